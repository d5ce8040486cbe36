/** The solver's entry: a task in, events and an ending out. */

import type { Method } from "../../shared/schema/solver.js";
import type { Allocation, SolverEnd, Task } from "../../shared/task.js";
import { buildProblem } from "../costs/build-problem.js";
import { type Highs, loadHighs } from "../engine/highs.js";
import { Search, type SearchOptions } from "../engine/search.js";
import { endOffers } from "../errands/offers.js";
import { describeLeftOut } from "../model/admission.js";
import { sharesIn } from "../model/solution.js";
import { COUNTING } from "../techniques/infeasibility/causes.js";
import { explainByCounting, explainBySearch } from "../techniques/infeasibility/index.js";
import { isSettledByReuse, takeReusedBounds } from "../techniques/reuse/bound.js";
import { solveAuto } from "./auto.js";
import { solveBranch } from "./branch/index.js";
import { solveRadius } from "./goals/radius.js";
import { breakTies, TIE_BREAK } from "./goals/tie-break.js";
import { solveMip } from "./mip.js";

/** Each returns when `search.stoppedBy` is set, with `search.bound` at `Infinity` if there is no solution. */
const METHODS: Record<Method, (search: Search, highs: Highs) => void> = {
  auto: solveAuto,
  mip: solveMip,
  branch: solveBranch,
};

export function runSolver(task: Task, emit: SearchOptions["emit"]): Promise<SolverEnd> {
  const startedAt = performance.now();
  const { data, model, solver, start, reused } = task;
  return runSearch(new Search(buildProblem(data, model), solver, { emit, startedAt, reused }), start);
}

function solveGoal(search: Search, highs: Highs, restricted: boolean): void {
  const { origin } = search.problem;
  const solve = (stage: Search): void => {
    if (!isSettledByReuse(stage)) METHODS[stage.settings.method](stage, highs);
  };
  const goal = origin?.model.goal ?? "cost";
  if (!origin || goal === "cost") {
    solve(search);
    return;
  }
  const { timeLimit } = search.settings;
  search.settings = {
    ...search.settings,
    timeLimit: timeLimit - Math.min(TIE_BREAK.mostSeconds, TIE_BREAK.timeShare * timeLimit),
  };
  if (goal === "radius") solveRadius(search, origin, solve);
  else solve(search);
  if (!restricted && search.tuning.heuristics) breakTies(search, origin, timeLimit, solve);
}

/** `start` is a solution to go on from. */
export async function runSearch(search: Search, start?: Allocation): Promise<SolverEnd> {
  const { problem, settings } = search;
  // With indexOrder the search sees only some of the solutions, and a result is never called infeasible.
  const restricted = settings.cuts?.includes("indexOrder") ?? false;
  for (const line of describeLeftOut(search.features)) search.log(line);
  const counted = search.uses(COUNTING)
    ? explainByCounting(problem.asked ?? problem, () => search.secondsLeft <= 0)
    : null;
  if (counted) {
    search.raiseBound(COUNTING, Infinity);
  } else {
    if (start) search.propose(start.assignment, start.idle, sharesIn(start));
    if (!restricted) takeReusedBounds(search);
    const highs = await loadHighs();
    try {
      solveGoal(search, highs, restricted);
    } finally {
      const helped = endOffers();
      if (helped) search.log(helped);
    }
    if (!restricted && search.tuning.heuristics) search.finish();
  }

  const exhausted = !search.incumbent && search.bound === Infinity;
  const explanation =
    exhausted && !restricted ? (counted ?? explainBySearch(problem.asked ?? problem)) : { infeasibleReason: null };
  if (exhausted)
    search.log(explanation.infeasibleReason ?? counted?.infeasibleReason ?? "No solution obeys indexOrder");
  // HiGHS keeps its own clock, and may stop a moment before ours runs out.
  const stoppedBy = search.stoppedBy ?? "timeLimit";
  const { reused, multipliers } = search;
  const learnt = reused && { multipliers: multipliers && Float32Array.from(multipliers) };
  return { stoppedBy, ...explanation, state: search.state, ...learnt };
}
