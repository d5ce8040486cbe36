/**
 * How a node is split in two.
 *
 * Closing one site does little when its neighbour can stand in for it. So the main split is on a region: a group of
 * nearby sites whose shares add up to, say, 1.4 must open at most one center or at least two. Once the sites are
 * nearly decided, the split is on a point: it goes to its likeliest site, or it does not.
 */
import type { Context } from "../context.js";
import { CLOSED, FREE, type Region } from "../dual/quotas.js";
import type { Shares } from "../dual/shares.js";
import { clusterSites, FAINT, type SiteCluster } from "./clusters.js";
import { forbidPair, type NodeScope, type TreeNode } from "./node.js";

/** How far from whole a count must be to tighten an old region, and to go before a split on a point that may be needed. */
const CLEAR = { oldRegion: 0.1, beforePoints: 0.05 };

export interface Split {
  /** Whether the fractional solution is nearer to the upper side. */
  leansUp: boolean;
  apply(node: TreeNode, up: boolean): void;
}

function fractionality(mass: number): number {
  return Math.min(mass - Math.floor(mass), Math.ceil(mass) - mass);
}

function limited(region: Region, mass: number, up: boolean): Region {
  return up ? { ...region, least: Math.ceil(mass) } : { ...region, most: Math.floor(mass) };
}

/** Tightens the outermost region whose count is clearly fractional. */
function splitOldRegion(scope: NodeScope, shares: Shares): Split | null {
  const { regions, regionOf } = scope.quotas;
  const masses = regions.map(() => 0);
  for (const site of scope.lists.sites) masses[regionOf[site]] += shares.site(site);
  for (let region = regions.length - 1; region > 0; region--) masses[regions[region].parent] += masses[region];
  const region = masses.findIndex((mass) => fractionality(mass) > CLEAR.oldRegion);
  if (region < 0) return null;
  return {
    leansUp: masses[region] % 1 > 0.5,
    apply(node: TreeNode, up: boolean): void {
      node.quotas = { ...node.quotas, regions: regions.with(region, limited(regions[region], masses[region], up)) };
    },
  };
}

/** Adds a region within an old one. The further a share must move to leave a cluster, the more the bound rises. */
function splitNewRegion(context: Context, scope: NodeScope, shares: Shares): Split | null {
  const { state, regionOf, regions } = scope.quotas;
  const free = regions.map((): number[] => []);
  for (const site of scope.lists.sites) if (state[site] === FREE) free[regionOf[site]].push(site);
  let best: { cluster: SiteCluster; parent: number; score: number } | null = null;
  for (let parent = 0; parent < regions.length; parent++) {
    for (const cluster of clusterSites(context, free[parent], shares)) {
      const fraction = fractionality(cluster.mass);
      const score = fraction * cluster.separation;
      const clear = fraction > (context.instance.unitDemands ? FAINT : CLEAR.beforePoints);
      if (clear && (!best || score > best.score)) best = { cluster, parent, score };
    }
  }
  if (!best) return null;
  const { cluster, parent } = best;
  const sites = cluster.cells.flat();
  return {
    leansUp: cluster.mass % 1 > 0.5,
    apply(node: TreeNode, up: boolean): void {
      const region = limited({ parent, least: 0, most: regions[parent].most }, cluster.mass, up);
      if (region.most === 0) {
        for (const site of sites) node.quotas.state[site] = CLOSED;
        return;
      }
      node.quotas = { ...node.quotas, regionOf: regionOf.slice(), regions: [...regions, region] };
      for (const site of sites) node.quotas.regionOf[site] = regions.length;
    },
  };
}

/** Splits on the point with the most demand in doubt. An unsettled point always has a pair and another option. */
function splitPoint(context: Context, scope: NodeScope, shares: Shares): Split {
  const pointOf = scope.lists.point;
  const { demand, pointCount } = context.instance;
  const likeliest = new Int32Array(pointCount).fill(-1);
  pointOf.forEach((point, pair) => {
    if (likeliest[point] < 0 || shares.pair(pair) > shares.pair(likeliest[point])) likeliest[point] = pair;
  });
  context.work += 3 * pointOf.length;
  const doubt = (point: number): number => (0.5 - Math.abs(shares.pair(likeliest[point]) - 0.5)) * demand[point];
  const point = scope.points.reduce((best, other) => (doubt(other) > doubt(best) ? other : best));
  return {
    leansUp: shares.pair(likeliest[point]) > 0.5,
    apply(node: TreeNode, up: boolean): void {
      if (up) node.mayBeOutlier[point] = 0;
      pointOf.forEach((other, pair) => {
        if (other === point && (pair === likeliest[point]) !== up) forbidPair(node, scope.corePair[pair]);
      });
    },
  };
}

export function chooseSplit(context: Context, scope: NodeScope, shares: Shares): Split {
  const onRegion = splitOldRegion(scope, shares) ?? splitNewRegion(context, scope, shares);
  context.search.used.add(onRegion ? "branchedOnRegion" : "branchedOnPoint");
  return onRegion ?? splitPoint(context, scope, shares);
}
