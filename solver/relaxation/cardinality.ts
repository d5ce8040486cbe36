/**
 * Cardinality constraints on the open sites. Each site is free, open or closed, and nested regions each open between
 * `least` and `most` of their sites. Region 0 holds every site and carries `minCenters` and `maxCenters`. Groups that
 * nest are regions, and branching adds more.
 */
import type { PreparedProblem } from "../costs/prepared.js";

export const FREE = 0;
export const OPEN = 1;
export const CLOSED = 2;

export interface Region {
  /** Always an earlier region; −1 for region 0. */
  readonly parent: number;
  readonly least: number;
  readonly most: number;
}

export interface Cardinality {
  readonly state: Uint8Array;
  /** Each site's innermost region. Shared between nodes, so never changed in place. */
  readonly regionOf: Int32Array;
  readonly regions: readonly Region[];
}

/** Fewer centers than this cannot hold the points that must be served. */
function fewestCenters({ capacity, leastServed, unlimitedOutliers }: PreparedProblem): number {
  if (unlimitedOutliers) return 0;
  let missing = leastServed;
  const capacities = capacity.toSorted();
  let count = 0;
  do missing -= capacities[capacities.length - ++count];
  while (missing > 0 && count < capacities.length);
  return count;
}

/** With `counts`, the limits are tightened to what the loads allow. */
export function rootCardinality(prepared: PreparedProblem, counts: boolean = true): Cardinality {
  const { required, minCenters, maxCenters, siteCount } = prepared.problem;
  const [least, most] = counts
    ? [Math.max(minCenters, fewestCenters(prepared)), prepared.mostCenters]
    : [minCenters, maxCenters];
  const regionOf = new Int32Array(siteCount);
  const regions: Region[] = [{ parent: -1, least, most }];
  for (const group of prepared.nestedGroups.toSorted((a, b) => b.sites.length - a.sites.length)) {
    regions.push({ parent: regionOf[group.sites[0]], least: group.least, most: group.most });
    for (const site of group.sites) regionOf[site] = regions.length - 1;
  }
  return {
    state: required.map((isRequired, site) => (isRequired ? OPEN : prepared.minLoad[site] < Infinity ? FREE : CLOSED)),
    regionOf,
    regions,
  };
}
