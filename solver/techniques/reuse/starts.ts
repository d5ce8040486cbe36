/** Starts the heuristics and the dual ascent where similar jobs of the batch ended. */

import type { Workspace } from "../../engine/workspace.js";
import { openGreedily } from "../../primal/greedy.js";
import type { Descent } from "../../primal/relocate.js";
import { HEURISTICS } from "../../primal/relocate.js";
import { FIRST_SOLUTION } from "../../primal/start.js";
import type { Multipliers } from "../../relaxation/initial-multipliers.js";
import { sum } from "../../support/arrays.js";
import { REUSE } from "./lessons.js";

/** The request's `warmStart` is tried here too, because the first solution passes over it when there is an incumbent. */
export function tryReusedCenters(workspace: Workspace, descent: Descent): void {
  const { reused, settings } = workspace.search;
  if (!reused || !workspace.search.uses(HEURISTICS) || settings.cuts?.includes("indexOrder")) return;
  const urgency = new Float64Array(workspace.problem.pointCount).fill(1);
  for (const hint of [...(settings.warmStart ? [settings.warmStart.centers] : []), ...(reused.centers ?? [])]) {
    if (workspace.outOfBudget()) return;
    descent.descend(openGreedily(workspace, hint, urgency).centers, Infinity, FIRST_SOLUTION.leastProgress);
  }
}

/**
 * The multipliers and the smoothing to start from. `guess` is where a job starts with no help. The ascent moves in steps
 * of the scales, so from multipliers that are many scales away it takes far longer than from the guess, or stalls.
 */
export function reusedMultipliers({ search }: Workspace, guess: Multipliers): [Multipliers, number] {
  const multipliers = search.reused?.multipliers;
  if (multipliers?.length !== guess.values.length) return [guess, 1];
  const distance = sum(guess.values.map((value, point) => Math.abs(value - multipliers[point])));
  if (distance <= REUSE.farthestMultipliers * sum(guess.scales))
    return [{ ...guess, values: Float64Array.from(multipliers) }, REUSE.smoothing];
  search.log("The other job's multipliers do not suit this one, which starts from its own");
  return [guess, 1];
}
