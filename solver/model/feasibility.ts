/** The test that every solution passes before the search keeps it. */

import { OUTLIER } from "../../shared/task.js";
import { sum } from "../support/arrays.js";
import type { Feature } from "./features.js";
import { Ledger } from "./loads.js";
import type { Problem } from "./problem.js";
import { radiusOf, type Solution } from "./solution.js";

type Constraint = (solution: Solution, problem: Problem, ledger: Ledger) => boolean;

/** `null` marks a feature that only `costOf` needs to know. */
export const CONSTRAINTS: Record<Feature, Constraint | null> = {
  maxCenters: ({ centers }, { maxCenters }) => centers.length <= maxCenters,
  minCenters: ({ centers }, { minCenters }) => centers.length >= minCenters,
  maxOutliers: (_, { maxOutliers }, { outliers }) => outliers <= maxOutliers,
  minCoverage: (_, { maxOutlierWeight }, { outlierWeight }) => outlierWeight <= maxOutlierWeight,
  capacity: ({ centers }, _, ledger) => centers.every((site) => ledger.hasRoom(site)),
  minLoad: ({ centers }, _, ledger) => !centers.some((site) => ledger.isShort(site)),
  required: ({ centers }, { required }) => centers.filter((site) => required[site]).length === sum(required),
  // A point's demand goes whole to one place.
  demand: ({ shares }) => shares.length === 0,
  maxDistance: null,
  outlierPenalty: null,
  weight: null,
  openingCost: null,
};

/** It is `Infinity` with a pair that is forbidden or too far. */
export function costOf(
  { costs, outlierCost, openingCost }: Problem,
  { assignment, shares, centers }: Solution,
): number {
  const costAt = (point: number, site: number): number =>
    site === OUTLIER ? outlierCost[point] : costs.of(point, site);
  let total = 0;
  for (let point = 0; point < assignment.length; point++) total += costAt(point, assignment[point]);
  if (total === Infinity) return total;
  for (const { point, site, part } of shares) total += part * (costAt(point, site) - costAt(point, assignment[point]));
  return Int32Array.from(centers)
    .sort()
    .reduce((cost, site) => cost + openingCost[site], total);
}

/** The objective of a solution, or `Infinity` if it breaks a constraint. */
export function objectiveOf(problem: Problem, solution: Solution): number {
  const ledger = new Ledger(problem, solution);
  if (Object.values(CONSTRAINTS).some((keeps) => keeps && !keeps(solution, problem, ledger))) return Infinity;
  const cost = costOf(problem, solution);
  return cost === Infinity || problem.origin?.model.goal !== "radius" ? cost : radiusOf(problem, solution.assignment);
}
