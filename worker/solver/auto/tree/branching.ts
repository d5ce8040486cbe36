/**
 * Ways to split a node in two.
 *
 * Closing one site does little when its neighbour can stand in for it. So the main split is on a region: a group of
 * nearby sites whose shares add up to, say, 1.4 must open at most one center or at least two. Once the sites are
 * nearly decided, the split is on a point: it goes to its likeliest site, or it does not.
 */
import type { Context } from "../context.js";
import { CLOSED, FREE, OPEN, type Region } from "../dual/quotas.js";
import type { Shares } from "../dual/shares.js";
import { P } from "../knobs.js";
import { forbidPair, type NodeScope, type TreeNode } from "./node.js";

export interface Split {
  /** A guess at how much the bound rises. */
  score: number;
  /** The side nearer to the fractional solution. */
  likelier: 0 | 1;
  kind: number;
  apply(node: TreeNode, side: 0 | 1): void;
}

const FAINT = 0.02;

function fractionality(mass: number): number {
  return Math.min(mass - Math.floor(mass), Math.ceil(mass) - mass);
}

function limit(region: Region, mass: number, side: 0 | 1): Region {
  return side ? { ...region, least: Math.ceil(mass) } : { ...region, most: Math.floor(mass) };
}

function countSplit(mass: number, separation: number, kind: number, apply: Split["apply"]): Split {
  return { score: fractionality(mass) ** (P.fpow ?? 1) * separation, likelier: mass % 1 > 0.5 ? 1 : 0, kind, apply };
}

/** The splits on the free sites of one region, not counting those in regions within it. */
function clusterSplits(context: Context, region: number, sites: number[], shares: Shares, others: number[]): Split[] {
  const { instance } = context;
  const support = sites.filter((site) => shares.site(site) > FAINT);
  const apart = (a: number, b: number): number => Math.min(instance.siteDistance(a, b), 1e300);
  // Every site joins the nearest one with a real share, which keeps a stand-in from slipping out of its region.
  const cells = support.map((): number[] => []);
  for (const site of support.length > 0 ? sites : []) {
    let [nearest, least] = [0, Infinity];
    for (let at = 0; at < support.length && least > 0; at++) {
      const distance = support[at] === site ? -1 : apart(support[at], site);
      if (distance < least) [nearest, least] = [at, distance];
    }
    cells[nearest].push(site);
  }
  context.work += 3 * instance.costWork * support.length * (sites.length + support.length);

  // Single linkage: Prim's spanning tree, then its edges from shortest to longest.
  const edges: { a: number; b: number; length: number }[] = [];
  const pending = support.map((_, b) => ({ a: 0, b, length: Infinity }));
  for (let joined = pending.shift(); joined && pending.length > 0; ) {
    let shortest = 0;
    for (let at = 0; at < pending.length; at++) {
      const length = apart(support[joined.b], support[pending[at].b]);
      if (length < pending[at].length) pending[at] = { a: joined.b, b: pending[at].b, length };
      if (pending[at].length < pending[shortest].length) shortest = at;
    }
    joined = pending.splice(shortest, 1)[0];
    edges.push(joined);
  }
  edges.sort((a, b) => a.length - b.length);

  const splits: Split[] = [];
  const clusters = cells.map((cell, at) => ({
    members: [at],
    mass: cell.reduce((total, site) => total + shares.site(site), 0),
  }));
  const propose = ({ members, mass }: (typeof clusters)[number], separation: number): void => {
    if (fractionality(mass) < FAINT) return;
    splits.push(
      countSplit(mass, separation, members.length > 1 ? 1 : 0, (node, side) => {
        const { state, regions } = node.quotas;
        const regionOf = node.quotas.regionOf.slice();
        for (const member of members) for (const site of cells[member]) regionOf[site] = regions.length;
        const added = limit({ parent: region, least: 0, most: regions[region].most }, mass, side);
        if (added.most === 0) for (const member of members) for (const site of cells[member]) state[site] = CLOSED;
        else node.quotas = { state, regionOf, regions: [...regions, added] };
      }),
    );
  };
  for (const { a, b, length } of edges) {
    propose(clusters[a], length);
    propose(clusters[b], length);
    const merged = {
      members: [...clusters[a].members, ...clusters[b].members],
      mass: clusters[a].mass + clusters[b].mass,
    };
    for (const member of merged.members) clusters[member] = merged;
  }
  if (support.length > 0) {
    const outside = others.reduce(
      (least, site) => (support.includes(site) ? least : Math.min(least, apart(support[0], site))),
      Infinity,
    );
    propose(clusters[0], Math.min(outside, 2 * (edges.at(-1)?.length ?? Infinity), 1e300));
  }
  return splits;
}

export function siteSplits(context: Context, scope: NodeScope, shares: Shares): Split[] {
  const { state, regionOf, regions } = scope.quotas;
  const free = regions.map((): number[] => []);
  const masses = new Float64Array(regions.length);
  const support: number[] = [];
  for (const site of scope.lists.sites) {
    if (state[site] === FREE) free[regionOf[site]].push(site);
    if (shares.site(site) > FAINT) support.push(site);
    masses[regionOf[site]] += shares.site(site);
  }
  const splits = free.flatMap((sites, region) => clusterSplits(context, region, sites, shares, support));
  const widest = splits.reduce((most, split) => Math.max(most, split.score), 0) * 2 || 1;
  for (let region = regions.length - 1; region >= 0; region--) {
    const mass = masses[region];
    if (region > 0) masses[regions[region].parent] += mass;
    if (fractionality(mass) < FAINT) continue;
    splits.push(
      countSplit(mass, widest * (region === 0 ? 10 : 1), 2, (node, side) => {
        node.quotas = { ...node.quotas, regions: regions.with(region, limit(regions[region], mass, side)) };
      }),
    );
  }
  return splits;
}

/** There is always one of these while a point is unsettled. */
export function pointSplits(context: Context, scope: NodeScope, shares: Shares): Split[] {
  const { point: pointOf } = scope.lists;
  const { demand, pointCount } = context.instance;
  const likeliest = new Int32Array(pointCount).fill(-1);
  for (let pair = 0; pair < pointOf.length; pair++) {
    const best = likeliest[pointOf[pair]];
    if (best < 0 || shares.pair(pair) > shares.pair(best)) likeliest[pointOf[pair]] = pair;
  }
  context.work += 3 * pointOf.length;
  return Array.from(scope.points, (point) => {
    const chosen = likeliest[point];
    const share = shares.pair(chosen);
    return {
      score: Math.min(share, 1 - share) * demand[point],
      likelier: share > 0.5 ? 1 : 0,
      kind: 3,
      apply(node: TreeNode, side: 0 | 1): void {
        if (side) node.mayBeOutlier[point] = 0;
        for (let pair = 0; pair < pointOf.length; pair++) {
          if (pointOf[pair] === point && (pair === chosen) !== (side === 1)) forbidPair(node, scope.corePair[pair]);
        }
      },
    };
  });
}
export const _o = OPEN;
