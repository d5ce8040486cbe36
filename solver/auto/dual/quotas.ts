/**
 * Limits on which sites open. Each site is free, open or closed, and nested regions each open between `least` and
 * `most` of their sites. Region 0 holds every site and carries `maxCenters`. The tree branches by adding regions.
 */
import type { Instance } from "../instance.js";
import { sum } from "../support/arrays.js";

export const FREE = 0;
export const OPEN = 1;
export const CLOSED = 2;

export interface Region {
  /** Always an earlier region; −1 for region 0. */
  readonly parent: number;
  readonly least: number;
  readonly most: number;
}

export interface Quotas {
  readonly state: Uint8Array;
  /** Each site's innermost region. Shared between nodes, so never changed in place. */
  readonly regionOf: Int32Array;
  readonly regions: readonly Region[];
}

/** Fewer centers than this cannot hold the points that must be served. */
function fewestCenters({ demand, room, problem }: Instance): number {
  if (problem.maxOutliers >= problem.pointCount) return 0;
  let missing = sum(demand.toSorted().subarray(0, problem.pointCount - problem.maxOutliers)) * (1 - 1e-10);
  const rooms = room.toSorted();
  let count = 0;
  do missing -= rooms[rooms.length - ++count];
  while (missing > 0 && count < rooms.length);
  return count;
}

export function rootQuotas(instance: Instance): Quotas {
  const { required, maxCenters, siteCount } = instance.problem;
  return {
    state: required.map((isRequired) => (isRequired ? OPEN : FREE)),
    regionOf: new Int32Array(siteCount),
    regions: [{ parent: -1, least: instance.linear ? 0 : fewestCenters(instance), most: maxCenters }],
  };
}
