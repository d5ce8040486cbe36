/** The solver's entry: a task in, events and an ending out. */
import type { Method } from "../../shared/schema/solver.js";
import type { SolverEnd, SolverEvent, Task } from "../../shared/task.js";
import { solveAuto } from "./auto/index.js";
import { solveBranch } from "./branch/index.js";
import { type Highs, loadHighs } from "./highs.js";
import { reasonByCounting, reasonBySearch } from "./infeasible.js";
import { solveMip } from "./mip/index.js";
import { buildProblem } from "./problem.js";
import { Search } from "./search.js";

/** Each returns when `search.stoppedBy` is set, with `search.bound` at `Infinity` if there is no solution. */
const METHODS: Record<Method, (search: Search, highs: Highs) => void> = {
  auto: solveAuto,
  mip: solveMip,
  branch: solveBranch,
};

/** `startedAt` is when the time limit began to run, on the `performance.now()` clock. */
export async function runSolver(
  task: Task,
  emit: (event: SolverEvent) => void,
  startedAt: number = performance.now(),
): Promise<SolverEnd> {
  const problem = buildProblem(task.data, task.model);
  const search = new Search(problem, task.solver, emit, startedAt);
  const counted = reasonByCounting(problem);
  if (counted) {
    search.raiseBound(Infinity);
  } else {
    if (task.start) search.offer(task.start);
    METHODS[task.solver.method](search, await loadHighs());
  }

  const exhausted = !search.best && search.bound === Infinity;
  if (exhausted) search.rootBound = Number.isFinite(search.rootBound) ? search.rootBound : null;
  // With indexOrder the search saw only some of the solutions, and a result is never called infeasible.
  const restricted = task.solver.cuts?.includes("indexOrder");
  const infeasibleReason = exhausted && !restricted ? (counted ?? reasonBySearch(problem)) : null;
  if (exhausted) search.log(infeasibleReason ?? counted ?? "No solution obeys indexOrder");
  // HiGHS keeps its own clock, and may stop a moment before ours runs out.
  return { stoppedBy: search.stoppedBy ?? "timeLimit", infeasibleReason, state: search.state };
}
