/**
 * With its defaults, HiGHS's branch-and-cut closes some exact packings at a wrong optimum, in two separate ways.
 * This file turns both off. docs/proofs.md has the measured rates, and `npm run hunt` fails without them.
 */

import { LEAST_GAP, type Search } from "../engine/search.js";
import { sum } from "../support/arrays.js";
import { BOUND_ERROR } from "../support/bounds.js";
import { Random } from "../support/random.js";
import { type CostScale, mipTolerance } from "./scale.js";

/** The largest relative change to a cost. It counts as rounding error, so it must stay well below `BOUND_ERROR`. */
const PERTURBATION = BOUND_ERROR / 4;

const NO_HEURISTICS = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
};

/**
 * When all costs are multiples of one step, HiGHS prunes every node whose bound is more than 1e-6 above the next
 * better multiple. Its bounds have larger errors than that, so it can prune the optimum. No option turns this off, so
 * each cost is changed by a tiny random share, which leaves no common step for HiGHS to find.
 */
export function perturb(costs: ArrayLike<number>): Float64Array {
  const random = new Random(1);
  return Float64Array.from(costs, (cost) => cost * (1 + PERTURBATION * (2 * random.next() - 1)));
}

export function mipOptions(search: Search, costs: Float64Array, scale: CostScale): Record<string, number | boolean> {
  const { problem, settings, costStep, tuning } = search;
  const dearest = Math.min(search.objective, sum(costs));
  return {
    // HiGHS's handling of interchangeable sites can cut off every optimum. Perturbed costs hide most such sites from
    // it, but a cost of 0 stays 0.
    mip_detect_symmetry: false,
    // Both gaps are a little narrower than what ends the search, so that rounding cannot leave it open.
    mip_rel_gap: Math.max(0.999 * settings.gap, LEAST_GAP / 2),
    mip_abs_gap: scale.scaled(Math.max(0, 0.95 * costStep - 5 * BOUND_ERROR * dearest)),
    mip_feasibility_tolerance: mipTolerance(problem),
    random_seed: settings.seed,
    ...(!tuning.heuristics && NO_HEURISTICS),
  };
}
