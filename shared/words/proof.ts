/** How a search ended, in words. */
import type { Outcome, StoppedBy } from "../schema/result.js";
import { resolveSolver } from "../schema/solver.js";
import { GAP_TOLERANCE } from "../task.js";

export const STOPS: Record<StoppedBy, string> = {
  proof: "the search ended",
  timeLimit: "the time limit was reached",
  nodeLimit: "the node limit was reached",
  cancel: "it was stopped",
  solverError: "the solver failed",
};

/** A result has these, and so has a row of a batch. */
interface Proven {
  outcome: Outcome | null;
  gap: number | null;
}

/**
 * "Within 8% of the best, as asked", to show in place of "Optimal". It is `null` unless the outcome is `optimal` only
 * because the request allowed a wider gap than the default.
 */
export function withinAskedGap({ outcome, gap }: Proven): string | null {
  if (outcome !== "optimal" || gap === null || gap <= resolveSolver().gap + GAP_TOLERANCE) return null;
  const percent = 100 * (gap - GAP_TOLERANCE);
  const scale = percent > 1 ? 1 : percent > 0.1 ? 10 : 100;
  return `Within ${Math.ceil(percent * scale) / scale}% of the best, as asked`;
}
