/** The reductions that the heuristics, the relaxation and the formulation share. */
import { BASE_MODEL, declareReduction, onNetwork } from "./admission.js";

/** A pair that costs as much as its point's penalty is never needed, as the point may be an outlier instead. */
export const PENALTY_CAP = declareReduction("penaltyCap", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  minLoads: "refuses",
  maxOutliers: "refuses",
  minCoverage: "refuses",
  minLoad: "refuses",
});

/** Where pairs cost nothing, only which sites reach which points matters, and not which center serves a point. */
export const COVERING_FORM = declareReduction("covering", {
  ...BASE_MODEL,
  ...onNetwork("refuses"),
  capacity: "refuses",
  minLoad: "refuses",
});

/** Each point goes whole to one place, so limits on loads may be rounded, and a point that cannot fit has no pair. */
export const WHOLE_POINTS = declareReduction("wholePoints", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  split: "refuses",
});

/** A number that divides the cost of every pair, center and outlier divides the optimum, so bounds are rounded up. */
export const COST_STEP = declareReduction("costStep", { ...BASE_MODEL, ...onNetwork("handles"), split: "refuses" });
