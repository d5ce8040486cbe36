/** The solver's entry: a task in, events and an ending out. */
import { gapLine } from "../shared/gap-log.js";
import type { Method, SolverSettings } from "../shared/schema/solver.js";
import type { SolverEnd, SolverEvent, Task } from "../shared/task.js";
import { solveAuto } from "./auto/index.js";
import { solveBranch } from "./branch/index.js";
import { type Highs, loadHighs } from "./highs.js";
import { reasonByCounting, reasonBySearch } from "./infeasible.js";
import { solveMip } from "./mip/index.js";
import { buildProblem, type Problem } from "./problem.js";
import { Search } from "./search.js";

/** Each returns when `search.stoppedBy` is set, with `search.bound` at `Infinity` if there is no solution. */
const METHODS: Record<Method, (search: Search, highs: Highs) => void> = {
  auto: solveAuto,
  mip: solveMip,
  branch: solveBranch,
};

/** The gap is logged again once the run is this much older: under 300 lines in a day. */
const GAP_LINE_SPACING = 1.07;

/** A search that keeps the course of its gap in the log, for readers who come after the events are gone. */
function loggingSearch(
  problem: Problem,
  settings: SolverSettings,
  emit: (event: SolverEvent) => void,
  startedAt: number,
): Search {
  let last = { seconds: 0, line: "" };
  const logGap = ({ objective, state, seconds }: Search): void => {
    if (objective === Infinity || seconds < last.seconds * GAP_LINE_SPACING) return;
    const line = gapLine(objective, state.bound ?? 0);
    if (line === last.line) return;
    last = { seconds, line };
    search.log(line);
  };
  const search: Search = new Search(
    problem,
    settings,
    (event) => {
      emit(event);
      if (event.type === "solution" || event.type === "progress") logGap(search);
    },
    startedAt,
  );
  return search;
}

/** `startedAt` is when the time limit began to run, on the `performance.now()` clock. */
export async function runSolver(
  task: Task,
  emit: (event: SolverEvent) => void,
  startedAt: number = performance.now(),
): Promise<SolverEnd> {
  const problem = buildProblem(task.data, task.model);
  const search = loggingSearch(problem, task.solver, emit, startedAt);
  const counted = reasonByCounting(problem);
  if (counted) {
    search.raiseBound(Infinity);
  } else {
    if (task.start) search.offer(task.start);
    METHODS[task.solver.method](search, await loadHighs());
  }

  const exhausted = !search.best && search.bound === Infinity;
  // With indexOrder the search saw only some of the solutions, and a result is never called infeasible.
  const restricted = task.solver.cuts?.includes("indexOrder");
  const infeasibleReason = exhausted && !restricted ? (counted ?? reasonBySearch(problem)) : null;
  if (exhausted) search.log(infeasibleReason ?? counted ?? "No solution obeys indexOrder");
  // HiGHS keeps its own clock, and may stop a moment before ours runs out.
  return { stoppedBy: search.stoppedBy ?? "timeLimit", infeasibleReason, state: search.state };
}
