/** The test that every solution passes before the search keeps it. */

import { OUTLIER } from "../../shared/task.js";
import { pickRows, sum } from "../support/arrays.js";
import type { Feature } from "./features.js";
import { Ledger } from "./loads.js";
import { maxLoad, type Problem } from "./problem.js";
import { radiusOf, type Solution } from "./solution.js";

type Constraint = (solution: Solution, problem: Problem, ledger: Ledger) => boolean;

/** The ledger tests every kind of demand at once. */
const hasRoom: Constraint = ({ centers }, _, ledger) => centers.every((site) => ledger.hasRoom(site));
const hasLoad: Constraint = ({ centers }, _, ledger) => !centers.some((site) => ledger.isShort(site));
const hasOutlierRoom: Constraint = (_, __, ledger) => ledger.hasRoom(OUTLIER);

/** `null` marks a feature that only `costOf` needs to know. */
export const CONSTRAINTS: Record<Feature, Constraint | null> = {
  maxCenters: ({ centers }, { maxCenters }) => centers.length <= maxCenters,
  minCenters: ({ centers }, { minCenters }) => centers.length >= minCenters,
  maxOutliers: hasOutlierRoom,
  minCoverage: hasOutlierRoom,
  capacity: hasRoom,
  capacities: hasRoom,
  minLoad: hasLoad,
  minLoads: hasLoad,
  required: ({ centers }, { required }) => centers.filter((site) => required[site]).length === sum(required),
  split: ({ shares }, { maySplit }) => shares.every(({ point }) => maySplit?.[point]),
  groups: ({ open }, { groups }) =>
    groups.every(({ sites, least, most }) => {
      const count = sites.filter((site) => open[site]).length;
      return count >= least && count <= most;
    }),
  excludedSites: ({ open }, { excluded }) => !excluded.some((site) => open[site]),
  budget: ({ centers }, { budget }) => !budget || sum(pickRows(budget.prices, centers)) <= maxLoad(budget.most),
  contiguous: ({ assignment, centers }, { adjacency }) =>
    !adjacency || (centers.every((site) => assignment[site] === site) && adjacency.strays(assignment).length === 0),
  closingCost: null,
  minCharge: null,
  moveCost: null,
  unitCost: null,
  demand: null,
  maxDistance: null,
  outlierPenalty: null,
  weight: null,
  openingCost: null,
};

/** It is `Infinity` with a pair that is forbidden or too far. */
export function costOf(
  { costs, outlierCost, openingCost, closingCost }: Problem,
  { assignment, shares, centers, open }: Solution,
): number {
  const costAt = (point: number, site: number): number =>
    site === OUTLIER ? outlierCost[point] : costs.of(point, site);
  let total = 0;
  for (let point = 0; point < assignment.length; point++) total += costAt(point, assignment[point]);
  if (total === Infinity) return total;
  for (const { point, site, part } of shares) total += part * (costAt(point, site) - costAt(point, assignment[point]));
  if (closingCost) total += sum(closingCost.filter((_, site) => !open[site]));
  return Int32Array.from(centers)
    .sort()
    .reduce((cost, site) => cost + openingCost[site], total);
}

/** The objective of a solution, or `Infinity` if it breaks a constraint. */
export function objectiveOf(problem: Problem, solution: Solution): number {
  const ledger = new Ledger(problem, solution);
  if ([...new Set(Object.values(CONSTRAINTS))].some((keeps) => keeps && !keeps(solution, problem, ledger)))
    return Infinity;
  const cost = costOf(problem, solution);
  return cost === Infinity || problem.origin?.model.goal !== "radius"
    ? cost
    : problem.circuity * radiusOf(problem, solution);
}
