/** How rounding error is kept out of proofs. `Search.raiseBound` passes every bound through `safeBound`. */

/** The steps that a proof relies on. `npm run hunt` fails if it hardly reaches one, or a declaration. */
export const PROOF_STEPS = [
  "roundedUp",
  "boxPriced",
  "cornersPriced",
  "multipliersLoweredInBox",
  "multipliersLifted",
  "pairScreened",
  "multipliersLowered",
  "siteClosedAtRoot",
  "siteDominated",
  "pointsMerged",
  "hardPointAdded",
  "cellSplit",
  "coverSiteClosed",
  "coverSiteFixed",
  "coverSiteBranched",
  "coverSetBranched",
  "minLoadPriced",
  "minLoadCovered",
  "outliersCounted",
  "capacityCovered",
  "sitesPriced",
  "furtherLoadsPriced",
  "leafSolved",
  "outlierKnapsack",
  "outlierBisection",
  "pairLeftOutOfCore",
  "nodeSmoothed",
  "sitesShortlisted",
  "siteFixedAtNode",
  "pairFixedAtNode",
  "outlierFixedAtNode",
  "pairCutOff",
  "pointSettled",
  "branchedOnSite",
  "branchedOnRegion",
  "branchedOnPoint",
  "highsRan",
  "highsBranched",
  "highsSolutionCutOff",
  "penaltyAdded",
] as const;

export type ProofStep = (typeof PROOF_STEPS)[number];

/** The share that is taken off every bound. HiGHS has the largest error of any source, up to about half of this. */
export const BOUND_ERROR = 2e-10;
/** A bound is rounded up to the next step only if it passes the last one by this share of a step. */
const STEP_MARGIN = 0.01;
/** With more steps than this in a cost, `BOUND_ERROR` is too large a part of one step for rounding to help. */
const MOST_STEPS = 1e9;
/** Costs with more decimals than this have no common step. */
const MOST_DECIMALS = 4;

/**
 * A computed bound less its rounding error, and then rounded up to a multiple of `step`, which is 0 or divides the
 * cost of every solution.
 */
export function safeBound(computed: number, step: number): number {
  const lowered = Math.max(0, computed) * (1 - BOUND_ERROR);
  if (!(lowered < step * MOST_STEPS)) return lowered;
  return Math.max(lowered, Math.ceil(lowered / step - STEP_MARGIN) * step);
}

/** The lowest computed bound which shows that nothing costs less than `target`, given the `step` between costs. */
export function boundNeededFor(target: number, step: number): number {
  if (!(target < step * MOST_STEPS)) return target;
  const steps = Math.ceil(target / step);
  return Math.min(target, (steps - 1 + 2 * (STEP_MARGIN + BOUND_ERROR * steps)) * step);
}

/**
 * The difference of two sums, lowered by their rounding error. That error grows with the sums, which can be far larger
 * than their difference, so a Lagrangian bound needs this before it prunes anything or goes to `safeBound`.
 * If some added terms are negative, `magnitude` is the sum of their absolute values.
 */
export function safeDifference(added: number, subtracted: number, magnitude: number = added): number {
  return subtracted === -Infinity ? Infinity : added - subtracted - 2e-13 * (magnitude + Math.abs(subtracted));
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b > 0 ? greatestCommonDivisor(b, a % b) : a;
}

/** The greatest common divisor of the finite costs in units of 1 / `scale`, or `NaN` if one is no whole number of them. */
function commonDivisor(lists: Float64Array[], scale: number): number {
  let divisor = 0;
  for (const costs of lists) {
    for (let at = 0; at < costs.length; at++) {
      const scaled = costs[at] * scale;
      if (scaled === Math.floor(scaled) && (divisor === 1 || costs[at] === Infinity)) continue;
      const units = Math.round(scaled);
      if (Math.abs(scaled - units) > 4 * Number.EPSILON * units) return Number.NaN;
      divisor = greatestCommonDivisor(units, divisor);
    }
  }
  return divisor;
}

/** The largest decimal number, such as 1, 50 or 0.25, that divides every finite cost. It is 0 if there is none. */
export function commonStep(lists: Float64Array[]): number {
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const divisor = commonDivisor(lists, 10 ** decimals);
    if (divisor >= 0) return divisor / 10 ** decimals;
  }
  return 0;
}
