/** The solver's entry: a task in, events and an ending out. */
import type { Method } from "../shared/schema/solver.js";
import type { SolverEnd, Task } from "../shared/task.js";
import { solveAuto } from "./auto/index.js";
import { solveBranch } from "./branch/index.js";
import { type Highs, loadHighs } from "./highs.js";
import { reasonByCounting, reasonBySearch } from "./infeasible.js";
import { solveMip } from "./mip/index.js";
import { buildProblem } from "./problem.js";
import { Search, type SearchOptions } from "./search.js";

/** Each returns when `search.stoppedBy` is set, with `search.bound` at `Infinity` if there is no solution. */
const METHODS: Record<Method, (search: Search, highs: Highs) => void> = {
  auto: solveAuto,
  mip: solveMip,
  branch: solveBranch,
};

export function runSolver(task: Task, emit: SearchOptions["emit"]): Promise<SolverEnd> {
  const startedAt = performance.now();
  return runSearch(new Search(buildProblem(task.data, task.model), task.solver, { emit, startedAt }), task.start);
}

/** `start` is an assignment to go on from. */
export async function runSearch(search: Search, start?: Int32Array): Promise<SolverEnd> {
  const { problem, settings } = search;
  const counted = reasonByCounting(problem);
  if (counted) {
    search.raiseBound("counting", Infinity);
  } else {
    if (start) search.propose(start);
    METHODS[settings.method](search, await loadHighs());
  }

  const exhausted = !search.incumbent && search.bound === Infinity;
  // With indexOrder the search saw only some of the solutions, and a result is never called infeasible.
  const restricted = settings.cuts?.includes("indexOrder");
  const infeasibleReason = exhausted && !restricted ? (counted ?? reasonBySearch(problem)) : null;
  if (exhausted) search.log(infeasibleReason ?? counted ?? "No solution obeys indexOrder");
  // HiGHS keeps its own clock, and may stop a moment before ours runs out.
  return { stoppedBy: search.stoppedBy ?? "timeLimit", infeasibleReason, state: search.state };
}
