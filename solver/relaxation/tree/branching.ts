/**
 * The branching rules.
 *
 * Closing one site does little when its neighbour can stand in for it. So the main rule branches on a region: a group
 * of nearby sites whose y add up to, say, 1.4 must open at most one center, or at least two. Once the sites are nearly
 * decided, the rule branches on a point: it goes to its likeliest site, or it does not.
 */

import type { Workspace } from "../../engine/workspace.js";
import { hasSiteRules } from "../../model/problem.js";
import { CLOSED, FREE, OPEN, type Region } from "../cardinality.js";
import type { FractionalSolution } from "../fractional.js";
import type { Bounded } from "./ascent.js";
import { forbidPair, type LagrangianNode, type NodeScope } from "./node.js";
import { BRANCHING, groupSites, type SiteGroup } from "./site-groups.js";

export interface Branching {
  /** Whether the fractional solution is nearer to the upper side. */
  leansUp: boolean;
  apply(node: LagrangianNode, up: boolean): void;
}

function fractionality(mass: number): number {
  return Math.min(mass - Math.floor(mass), Math.ceil(mass) - mass);
}

function limited(region: Region, mass: number, up: boolean): Region {
  return up ? { ...region, least: Math.ceil(mass) } : { ...region, most: Math.floor(mass) };
}

/** By region: how many centers it has, with its inner regions. */
function massesOf({ cardinality, lists }: NodeScope, fractional: FractionalSolution): number[] {
  const { regions, regionOf } = cardinality;
  const masses = regions.map(() => 0);
  for (const site of lists.sites) masses[regionOf[site]] += fractional.site(site);
  for (let region = regions.length - 1; region > 0; region--) masses[regions[region].parent] += masses[region];
  return masses;
}

/** Tightens the outermost region whose count is clearly fractional. */
function branchOnOldRegion(regions: readonly Region[], masses: number[]): Branching | null {
  const region = masses.findIndex((mass) => fractionality(mass) > BRANCHING.oldRegion);
  if (region < 0) return null;
  return {
    leansUp: masses[region] % 1 > 0.5,
    apply(node: LagrangianNode, up: boolean): void {
      node.cardinality = {
        ...node.cardinality,
        regions: regions.with(region, limited(regions[region], masses[region], up)),
      };
    },
  };
}

/** Adds a region within an old one. The further a group is from other open sites, the more the bound rises. */
function branchOnNewRegion(workspace: Workspace, { scope, fractional, isSmoothed }: Bounded): Branching | null {
  const { noise: noises } = BRANCHING;
  const noise = isSmoothed ? noises.smoothed : workspace.prepared.unitDemands ? noises.volume : noises.beforePoints;
  const { state, regionOf, regions } = scope.cardinality;
  const free = regions.map((): number[] => []);
  for (const site of scope.lists.sites) if (state[site] === FREE) free[regionOf[site]].push(site);
  let best: { group: SiteGroup; parent: number; score: number } | null = null;
  for (let parent = 0; parent < regions.length; parent++) {
    for (const group of groupSites(workspace, free[parent], fractional)) {
      const fraction = fractionality(group.mass);
      const score = fraction * group.separation;
      if (fraction > noise && (!best || score > best.score)) best = { group, parent, score };
    }
  }
  if (!best) return null;
  const { group, parent } = best;
  const sites = group.cells.flat();
  return {
    leansUp: group.mass % 1 > 0.5,
    apply(node: LagrangianNode, up: boolean): void {
      const region = limited({ parent, least: 0, most: regions[parent].most }, group.mass, up);
      if (region.most === 0) {
        for (const site of sites) node.cardinality.state[site] = CLOSED;
        return;
      }
      node.cardinality = { ...node.cardinality, regionOf: regionOf.slice(), regions: [...regions, region] };
      for (const site of sites) node.cardinality.regionOf[site] = regions.length;
    },
  };
}

/** Branches on the one of `points` with the most demand in doubt. An unsettled point always has a pair and another option. */
function branchOnPoint(
  workspace: Workspace,
  scope: NodeScope,
  fractional: FractionalSolution,
  points: Int32Array,
): Branching {
  const pointOf = scope.lists.point;
  const { demand, pointCount } = workspace.prepared;
  const likeliest = new Int32Array(pointCount).fill(-1);
  pointOf.forEach((point, pair) => {
    if (likeliest[point] < 0 || fractional.pair(pair) > fractional.pair(likeliest[point])) likeliest[point] = pair;
  });
  workspace.work += 3 * pointOf.length;
  workspace.search.used.add("branchedOnPoint");
  const doubt = (point: number): number => (0.5 - Math.abs(fractional.pair(likeliest[point]) - 0.5)) * demand[point];
  const point = points.reduce((best, other) => (doubt(other) > doubt(best) ? other : best));
  return {
    leansUp: fractional.pair(likeliest[point]) > 0.5,
    apply(node: LagrangianNode, up: boolean): void {
      if (up) node.mayBeOutlier[point] = 0;
      pointOf.forEach((other, pair) => {
        if (other === point && (pair === likeliest[point]) !== up) forbidPair(node, scope.corePair[pair]);
      });
    },
  };
}

/** Branches on the site with the most capacity in doubt. The knapsack over the sites does not see regions. */
function branchOnSite(scope: NodeScope, fractional: FractionalSolution): Branching | null {
  const doubt = (site: number): number => fractionality(fractional.site(site));
  const free = scope.lists.sites.filter(
    (site) => scope.cardinality.state[site] === FREE && doubt(site) > BRANCHING.leastOpen,
  );
  if (free.length === 0) return null;
  const score = (site: number): number => doubt(site) * Math.min(scope.capacity[site], scope.neededCapacity || 1);
  return openOrClose(free, score, fractional);
}

function openOrClose(free: Int32Array, score: (site: number) => number, fractional: FractionalSolution): Branching {
  const site = free.reduce((best, other) => (score(other) > score(best) ? other : best));
  return {
    leansUp: fractional.site(site) > 0.5,
    apply(node: LagrangianNode, up: boolean): void {
      node.cardinality.state[site] = up ? OPEN : CLOSED;
    },
  };
}

/** Returns `null` if the sites are nearly decided, or if they break a region's limit, so that a child would repeat the node. */
export function branchOnSites(workspace: Workspace, bounded: Bounded): Branching | null {
  const { scope, relaxation, fractional } = bounded;
  const { regions } = scope.cardinality;
  const masses = massesOf(scope, fractional);
  if (regions.some(({ least, most }, at) => Math.max(least - masses[at], masses[at] - most) > BRANCHING.oldRegion))
    return null;
  const onSite = relaxation.selection.binds ? branchOnSite(scope, fractional) : null;
  const onSites = onSite ?? branchOnOldRegion(regions, masses) ?? branchOnNewRegion(workspace, bounded);
  if (onSites) workspace.search.used.add(onSite ? "branchedOnSite" : "branchedOnRegion");
  return onSites;
}

/**
 * For when the sites are nearly decided. With whole points and no rule on the sites, the points decide them too. It
 * returns `null` if only shares are left.
 */
export function branchOnRest(workspace: Workspace, { scope, fractional }: Bounded): Branching | null {
  const { problem } = workspace;
  const { maySplit } = problem;
  const points = maySplit ? scope.points.filter((point) => !maySplit[point]) : scope.points;
  const isOwn = maySplit || hasSiteRules(problem);
  const free = scope.lists.sites.filter((site) => isOwn && scope.cardinality.state[site] === FREE);
  const doubt = (site: number): number => fractionality(fractional.site(site));
  if (points.length > 0 && !free.some((site) => doubt(site) > BRANCHING.leastOpen))
    return branchOnPoint(workspace, scope, fractional, points);
  return free.length > 0
    ? openOrClose(free, (site) => doubt(site) + BRANCHING.leastOpen * fractional.site(site), fractional)
    : null;
}
