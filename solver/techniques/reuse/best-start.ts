import { checkAssignment, InvalidSolutionError } from "../../../shared/check.js";
import type { Instance } from "../../../shared/instance.js";
import type { ListedSolution } from "../../../shared/reuse.js";
import { Appraiser, SUM_ERROR } from "./profile.js";
import type { Measure, SolutionTree } from "./solution-tree.js";

export interface Start {
  job: number;
  assignment: Int32Array;
  objective: number;
}

function objectiveIn(instance: Instance, assignment: Int32Array | undefined): number {
  try {
    return assignment ? checkAssignment(instance, assignment).objective : Infinity;
  } catch (error) {
    if (error instanceof InvalidSolutionError) return Infinity;
    throw error;
  }
}

/**
 * The best solution of the tree that passes the check, if it beats the job's `own`. Profiles are nearly always exact,
 * so it seldom loads more than one assignment.
 */
export async function findBestStart(
  tree: SolutionTree,
  instance: Instance,
  own: Int32Array | undefined,
  load: (job: number) => Promise<Int32Array | undefined>,
): Promise<Start | null> {
  const appraiser = new Appraiser(instance);
  const tried = new Set<ListedSolution | undefined>();
  const measure: Measure = (outline, solution) => (tried.has(solution) ? Infinity : appraiser.leastObjective(outline));
  let best: Start | null = null;
  let least = objectiveIn(instance, own);
  for (;;) {
    const solution = tree.least(measure, least * (1 - SUM_ERROR));
    if (!solution) return best;
    tried.add(solution);
    const assignment = await load(solution.job);
    const objective = objectiveIn(instance, assignment);
    if (assignment && objective < least) [best, least] = [{ job: solution.job, assignment, objective }, objective];
  }
}
