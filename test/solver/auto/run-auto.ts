import { AS_IF_COARSE, AS_IF_LARGE } from "../../../bench/hunt/plans.js";
import { seededRandom } from "../../../bench/instances.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver, type Solver } from "../../../shared/schema/solver.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { loadHighs } from "../../../solver/engine/highs.js";
import { Search } from "../../../solver/engine/search.js";
import { solveAuto } from "../../../solver/methods/auto.js";
import { DEFAULT_TUNING, type Tuning } from "../../../solver/support/params.js";
import type { TinyRequest } from "../../support/brute-force.js";

export { AS_IF_COARSE, AS_IF_LARGE };

export function searchOf(request: TinyRequest, solver: Solver = {}, tuning: Partial<Tuning> = {}, work?: number) {
  const heard = { bounds: [] as number[], solutions: [] as Int32Array[], log: [] as string[] };
  const emit = (event) => {
    if (event.type === "solution") heard.solutions.push(event.assignment);
    if (event.type === "log") heard.log.push(event.line);
    else if (event.state) heard.bounds.push(event.state.bound ?? Infinity);
  };
  const problem = buildProblem(request.data, resolveModel(request.model));
  const search = new Search(problem, resolveSolver(solver), { emit, work, tuning: { ...DEFAULT_TUNING, ...tuning } });
  return { search, ...heard };
}

export async function runAuto(request: TinyRequest, solver: Solver, tuning: Partial<Tuning> = {}, work?: number) {
  const run = searchOf(request, solver, tuning, work);
  solveAuto(run.search, await loadHighs());
  return run;
}

/** Proposes the first feasible one of some random assignments. Returns whether there was one. */
export function proposePoorSolution(search: Search, seed: number) {
  const { pointCount, siteCount } = search.problem;
  const random = seededRandom(seed);
  for (let draw = 0; draw < 200 && !search.incumbent; draw++) {
    const sites = [-1, Math.floor(random() * siteCount), Math.floor(random() * siteCount)];
    search.propose(Int32Array.from({ length: pointCount }, () => sites[Math.floor(random() * 3)]));
  }
  return search.incumbent !== null;
}

export const seeds = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);
