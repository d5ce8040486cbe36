/**
 * Cardinality constraints on the open sites. Each site is free, open or closed, and nested regions each open between
 * `least` and `most` of their sites. Region 0 holds every site and carries `maxCenters`. Branching adds regions.
 */
import type { PreparedProblem } from "../../prepared.js";
import { sum } from "../../support/arrays.js";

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
function fewestCenters({ demand, capacity, problem }: PreparedProblem): number {
  if (problem.maxOutliers >= problem.pointCount) return 0;
  let missing = sum(demand.toSorted().subarray(0, problem.pointCount - problem.maxOutliers)) * (1 - 1e-10);
  const capacities = capacity.toSorted();
  let count = 0;
  do missing -= capacities[capacities.length - ++count];
  while (missing > 0 && count < capacities.length);
  return count;
}

export function rootCardinality(prepared: PreparedProblem): Cardinality {
  const { required, maxCenters, siteCount } = prepared.problem;
  return {
    state: required.map((isRequired) => (isRequired ? OPEN : FREE)),
    regionOf: new Int32Array(siteCount),
    regions: [{ parent: -1, least: prepared.linear ? 0 : fewestCenters(prepared), most: maxCenters }],
  };
}
