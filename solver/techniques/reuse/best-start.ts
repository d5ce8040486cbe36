import { checkAssignment, InvalidSolutionError } from "../../../shared/check.js";
import type { Instance } from "../../../shared/instance.js";
import type { ListedSolution } from "../../../shared/reuse.js";
import type { Allocation } from "../../../shared/task.js";
import { Appraiser, SUM_ERROR } from "./profile.js";
import type { Measure, SolutionTree } from "./solution-tree.js";

/** Profiles do not see all of `minCharge`, groups and fixed points, so with those a job could load every solution. */
const MOST_LOADS = 16;

export interface Start {
  job: number;
  allocation: Allocation;
  objective: number;
}

function objectiveIn(instance: Instance, allocation: Allocation | undefined): number {
  try {
    return allocation ? checkAssignment(instance, allocation.assignment, allocation).objective : Infinity;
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
  own: Allocation | undefined,
  load: (job: number) => Promise<Allocation | undefined>,
): Promise<Start | null> {
  const appraiser = new Appraiser(instance);
  const tried = new Set<ListedSolution | undefined>();
  const measure: Measure = (outline, solution) => (tried.has(solution) ? Infinity : appraiser.leastObjective(outline));
  let best: Start | null = null;
  let least = objectiveIn(instance, own);
  for (;;) {
    const solution = tree.least(measure, least * (1 - SUM_ERROR));
    if (!solution || tried.size === MOST_LOADS) return best;
    tried.add(solution);
    const loaded = await load(solution.job);
    // The centers that served nobody there may be needless here.
    for (const allocation of loaded ? [{ ...loaded, idle: [] }, ...(loaded.idle?.length ? [loaded] : [])] : []) {
      const objective = objectiveIn(instance, allocation);
      if (objective < least) [best, least] = [{ job: solution.job, allocation, objective }, objective];
    }
  }
}
