/** Runs the solver in this process, and holds its answers against brute force. */
import { expect } from "vitest";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver, type Solver } from "../../shared/schema/solver.js";
import type { SolverEvent } from "../../shared/task.js";
import { runSolver } from "../../solver/methods/run.js";
import { bruteForce, priceOf, type TinyRequest } from "./brute-force.js";

export async function solveHere(request: TinyRequest, solver: Solver, assignment?: Int32Array) {
  const start = assignment && { assignment };
  const events: SolverEvent[] = [];
  const task = { data: request.data, model: resolveModel(request.model), solver: resolveSolver(solver), start };
  const end = await runSolver(task, (event) => events.push(event));
  const solutions = events.flatMap((event) => (event.type === "solution" ? [event.assignment] : []));
  const log = events.flatMap((event) => (event.type === "log" ? [event.line] : []));
  const states = [...events.flatMap((event) => ("state" in event ? [event.state] : [])), end.state];
  const objectives = solutions.map((assignment) => priceOf(request, assignment));
  const certificate = events.findLast((event) => event.type === "certificate")?.certificate;
  return { ...end, certificate, solutions, objectives, objective: objectives.at(-1) ?? null, log, states };
}

/** The run ends in a proof of the true optimum or of infeasibility, and never claims a bound above the optimum. */
export async function expectBruteForceAnswer(request: TinyRequest, solver: Solver, label: string) {
  const optimum = bruteForce(request);
  const run = await solveHere(request, { gap: 0, ...solver });
  expect(run.stoppedBy, label).toBe("proof");
  expect(run.objectives, label).not.toContain(null);
  expect(run.state.solutionsFound, label).toBe(run.solutions.length);
  expect(run.infeasibleReason !== null, label).toBe(optimum === null);
  if (optimum === null) return run;
  const within = 1 - (solver.gap ?? 0) - 2e-9;
  expect((run.objective ?? Infinity) * within, label).toBeLessThanOrEqual(optimum);
  expect(run.state.bound, label).toBeGreaterThanOrEqual((run.objective ?? Infinity) * within);
  const highest = Math.max(...run.states.flatMap((state) => [state.bound ?? Infinity, state.rootBound ?? 0]));
  expect(highest, label).toBeLessThanOrEqual(optimum * (1 + 2e-9));
  return run;
}
