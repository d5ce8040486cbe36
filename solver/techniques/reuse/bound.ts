/** What a search does with the bounds that other jobs have proven for relaxations of its problem. */

import type { Search } from "../../engine/search.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import { kindsOf, type LoadKind, maxLoad, type Problem } from "../../model/problem.js";
import { indexesWhere, sum } from "../../support/arrays.js";
import { BOUND_ERROR } from "../../support/bounds.js";

const REUSED = declareBound("reused", { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "handles" });

/** Every solution leaves out this much weight, because even the largest centers cannot hold more of this demand. */
function leastWeightLeftOut(problem: Problem, { demand, capacity }: LoadKind): number {
  const { outlierWeight, maxCenters, pointCount, siteCount, maySplit } = problem;
  const total = sum(demand);
  const isWhole = !maySplit && total < Number.MAX_SAFE_INTEGER && demand.every(Number.isInteger);
  const loads = capacity.map((own) => (isWhole ? Math.floor(maxLoad(own)) : maxLoad(own))).sort();
  let excess = total * (isWhole ? 1 : 1 - BOUND_ERROR) - sum(loads.subarray(siteCount - maxCenters));
  if (!(excess > 0)) return 0;
  // A fractional knapsack leaves out the points with least weight for their demand.
  const density = (point: number): number => outlierWeight[point] / demand[point];
  let weight = 0;
  for (const point of indexesWhere(pointCount, (own) => demand[own] > 0).sort((a, b) => density(a) - density(b))) {
    weight += outlierWeight[point] * Math.min(1, excess / demand[point]);
    excess -= demand[point];
    if (excess <= 0) break;
  }
  return weight;
}

/** A bound from a lower penalty rises by the difference, times the weight that every solution leaves out. */
export function takeReusedBounds(search: Search): void {
  const { problem, reused } = search;
  if (!reused || !search.uses(REUSED)) return;
  if (reused.infeasible) search.raiseBound(REUSED, Infinity);
  if (!reused.bounds?.length || !problem.origin) return;
  const { goal = "cost", outlierPenalty: penalty } = problem.origin.model;
  const leftOut =
    goal === "cost" && penalty ? Math.max(...kindsOf(problem).map((kind) => leastWeightLeftOut(problem, kind))) : 0;
  for (const { bound, outlierPenalty } of reused.bounds) {
    const added = ((penalty ?? 0) - outlierPenalty) * leftOut;
    // Its rounding error is already off. To take that off again at each job would in the end open a closed gap.
    search.raiseBound(REUSED, bound / (1 - BOUND_ERROR) + added);
    if (added > 0) search.used.add("penaltyAdded");
  }
  search.log(`Starting from a bound of ${search.bound}, which follows from other jobs`);
}

/** Whether the solution and the bounds of other jobs leave nothing to do. A certificate needs its own ascent. */
export function isSettledByReuse(search: Search): boolean {
  return search.used.has(REUSED.name) && search.isProven() && !(search.settings.certificate && search.incumbent);
}
