/** Starts the dual ascent where similar jobs of the batch ended. */

import type { Workspace } from "../../engine/workspace.js";
import type { Multipliers } from "../../relaxation/initial-multipliers.js";
import { sum } from "../../support/arrays.js";
import { REUSE } from "./lessons.js";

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
