/** The reductions that the heuristics, the relaxation and the formulation share. */
import { commonStep } from "../support/bounds.js";
import { BASE_MODEL, declareReduction, onCharges, onNetwork } from "./admission.js";
import type { Problem } from "./problem.js";

/** A pair that costs as much as its point's penalty is never needed, as the point may be an outlier instead. */
export const PENALTY_CAP = declareReduction("penaltyCap", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  contiguous: "refuses",
  minLoads: "refuses",
  maxOutliers: "refuses",
  minCoverage: "refuses",
  minLoad: "refuses",
});

/** Where all of a point's pairs cost the same, only which sites reach which points matters, and not which center serves a point. */
export const COVERING_FORM = declareReduction("covering", {
  ...BASE_MODEL,
  ...onNetwork("refuses"),
  contiguous: "refuses",
  ...onCharges("handles"),
  split: "handles",
  excludedSites: "handles",
  capacity: "refuses",
  minLoad: "refuses",
});

/** Each point goes whole to one place, so limits on loads may be rounded, and knapsacks take no part of a point. */
export const WHOLE_POINTS = declareReduction("wholePoints", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  contiguous: "handles",
  split: "refuses",
});

/** A point that must stay whole has no pair with a site that it cannot fit. */
export const FITTING_PAIRS = declareReduction("fittingPairs", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  contiguous: "handles",
});

/** A number that divides the cost of every pair, center and outlier divides the optimum, so bounds are rounded up. */
export const COST_STEP = declareReduction("costStep", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  contiguous: "handles",
});

/** It is 0 if there is no such number, as when a share of a point has a cost. */
export function costStepOf(
  { maySplit, openingCost, closingCost, outlierCost }: Problem,
  pairCosts: Float64Array,
): number {
  if (maySplit && [outlierCost, pairCosts].some((costs) => costs.some((cost) => cost > 0 && cost < Infinity))) return 0;
  return commonStep([openingCost, outlierCost, pairCosts, ...(closingCost ? [closingCost] : [])]);
}
