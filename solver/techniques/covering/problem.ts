/**
 * Recognises a covering problem by its costs, however it was written. Each point has one cost at all the sites that
 * reach it, and one other cost, or none, if no center does. So only the choice of sites matters.
 */

import { type PlacedProblem, sitesOf } from "../../costs/placed.js";
import type { Workspace } from "../../engine/workspace.js";
import { sum } from "../../support/arrays.js";

/** A limit on the points that no center reaches. */
export interface Budget {
  readonly load: Float64Array;
  readonly room: number;
}

export interface CoverProblem {
  /** By site: its opening cost, or `Infinity` if it is required or excluded, and so no choice. */
  readonly cost: Float64Array;
  /** How many sites may open beside the required ones. */
  readonly centers: number;
  /** What every solution pays: the required sites, and each point's least cost. */
  readonly base: number;
  /** By point: a site reaches it if the pair costs no more than this. */
  readonly near: Float64Array;
  /** By point: how much more it costs if no center reaches it, or `Infinity` if one must. */
  readonly penalty: Float64Array;
  readonly budgets: Budget[];
}

/** The sums of loads in another order may differ by this share. */
const ROOM_ERROR = 1e-12;

/** The point's cost where it is reached and where it is not, or `null` if it has more costs than that. */
function levelsOf(workspace: Workspace, point: number, isExcluded: Uint8Array): [number, number] | null {
  const { problem, prepared } = workspace;
  const unserved = problem.maxOutliers > 0 ? problem.outlierCost[point] : Infinity;
  const cap = prepared.penaltyCapsCosts ? unserved : Infinity;
  let [low, high, usable] = [Infinity, -Infinity, 0];
  for (const site of sitesOf(problem, point)) {
    const cost = problem.costs.of(point, site);
    if (isExcluded[site] || cost >= cap) continue;
    if (low < high && cost !== low && cost !== high) return null;
    low = Math.min(low, cost);
    high = Math.max(high, cost);
    usable++;
  }
  if (usable === 0) return [0, unserved];
  if (low === high) return low <= unserved ? [low, unserved] : null;
  // With a dearer cost at every other site, any center will do, as a "big M" in a matrix means.
  return problem.maxOutliers === 0 && usable === problem.siteCount - problem.excluded.length ? [low, high] : null;
}

function budgetsOf({ pointCount, maxOutliers, maxOutlierWeight, outlierWeight }: PlacedProblem): Budget[] {
  if (maxOutliers === 0) return [];
  const byWeight = maxOutlierWeight < Infinity ? [{ load: outlierWeight, room: maxOutlierWeight }] : [];
  const byCount = maxOutliers < pointCount ? [{ load: new Float64Array(pointCount).fill(1), room: maxOutliers }] : [];
  return [...byWeight, ...byCount].map(({ load, room }) => ({ load, room: room * (1 + ROOM_ERROR) }));
}

/** Returns `null` if the problem is no covering problem. */
export function asCovering(workspace: Workspace): CoverProblem | null {
  const { problem, prepared } = workspace;
  const { pointCount, siteCount, openingCost, required, maxOutliers, minCenters, maxCenters } = problem;
  if (!prepared.freePairs && (problem.geometry || !problem.origin)) return null;
  const isExcluded = new Uint8Array(siteCount);
  for (const site of problem.excluded) isExcluded[site] = 1;
  const cost = openingCost.slice();
  let [cheapest, dearest] = [Infinity, 0];
  for (let site = 0; site < siteCount; site++) {
    if (required[site] || isExcluded[site]) cost[site] = Infinity;
    else dearest = Math.max(dearest, cost[site]);
    cheapest = Math.min(cheapest, cost[site]);
  }
  const near = new Float64Array(pointCount);
  const penalty = maxOutliers > 0 ? problem.outlierCost.slice() : new Float64Array(pointCount).fill(Infinity);
  for (let point = 0; point < pointCount && !prepared.freePairs; point++) {
    const levels = levelsOf(workspace, point, isExcluded);
    if (!levels) return null;
    near[point] = levels[0];
    penalty[point] = levels[1] - levels[0];
    // To open one more site for it costs no more than to do without.
    if (maxOutliers === 0 && maxCenters === siteCount && penalty[point] >= dearest) penalty[point] = Infinity;
  }
  // The bounds know `minCenters` only as a least cost, which is enough if nothing but the number of centers costs.
  const countsCenters = (): boolean => cheapest === dearest && penalty.every((own) => own === 0 || own === Infinity);
  const { requiredSites } = prepared;
  if (minCenters > Math.max(1, requiredSites.length) && dearest > 0 && !countsCenters()) return null;
  const base = requiredSites.reduce((total, site) => total + openingCost[site], sum(near));
  return { cost, centers: maxCenters - requiredSites.length, base, near, penalty, budgets: budgetsOf(problem) };
}
