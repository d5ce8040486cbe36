/**
 * Turns what a solver claims into the public result. The solution is rechecked and priced from the request, and a
 * claim that the recheck contradicts is dropped, with a `solver_error` warning that says why.
 */

import { type CheckedSolution, checkAssignment } from "./check.js";
import { Instance } from "./instance.js";
import type { Certificate, Outcome, Progress, Result, StoppedBy } from "./schema/result.js";
import type { SolverSettings } from "./schema/solver.js";
import { summarize } from "./summary.js";
import type { Allocation } from "./task.js";
import { GAP_TOLERANCE, OUTLIER, type SearchState, type Task } from "./task.js";
import { warningsFor } from "./warnings.js";
import { answerSentence } from "./words/sentence.js";
import { termsOf } from "./words/terms.js";

/**
 * How far a bound may pass a rechecked cost before it counts as false. The solver and the checker compute great-circle
 * distances by different formulas, which differ by up to this much between opposite and between equal places.
 */
const BOUND_TOLERANCE = { relative: 2e-8, absolute: 1e-10 };

/** The solver's distance on the globe may also be off by this much, in km or miles, however short it is. */
const GLOBE_ERROR = 4e-12;

/** The state of a search that has said nothing yet. */
export const INITIAL_STATE: Readonly<SearchState> = {
  bound: null,
  rootBound: null,
  nodes: 0,
  simplexIterations: 0,
  solutionsFound: 0,
};

export interface SolverReport extends Omit<Allocation, "assignment"> {
  /** The best one found: each point's site or `OUTLIER`. */
  assignment: ArrayLike<number> | null;
  state: SearchState;
  seconds: number;
  stoppedBy: StoppedBy;
  infeasibleReason?: string | null;
  infeasiblePoints?: number[];
  certificate?: Certificate | null;
  /** What went wrong, when `stoppedBy` is `solverError`. */
  error?: string;
}

/** The `indexOrder` cut removes solutions, so what the search proves says nothing about the user's problem. */
function isRestricted(solver: SolverSettings): boolean {
  return solver.cuts?.includes("indexOrder") ?? false;
}

/** A bound within rounding error of the objective is the objective, so that a closed gap reads 0. */
function clampBound(bound: number | null, objective: number | null): number | null {
  if (bound === null || !Number.isFinite(bound)) return null;
  return objective !== null && bound >= objective * (1 - GAP_TOLERANCE) ? objective : Math.max(0, bound);
}

function gapOf(objective: number | null, claimed: number | null): number | null {
  const bound = clampBound(claimed, objective);
  if (objective === null || bound === null) return null;
  return objective === 0 ? 0 : (objective - bound) / objective;
}

function isClosed(solver: SolverSettings, gap: number | null): boolean {
  return gap !== null && gap <= solver.gap + GAP_TOLERANCE;
}

function exceeds(bound: number | null, objective: number | null): boolean {
  if (bound === null || objective === null) return false;
  return bound - objective > BOUND_TOLERANCE.relative * objective + BOUND_TOLERANCE.absolute;
}

/** `objective` is that of a rechecked solution. */
export function buildProgress(
  solver: SolverSettings,
  objective: number | null,
  state: SearchState,
  seconds: number,
): Progress {
  const bound = isRestricted(solver) || exceeds(state.bound, objective) ? null : clampBound(state.bound, objective);
  return { seconds, objective, bound, gap: gapOf(objective, bound), nodes: state.nodes };
}

function contradictionIn(solver: SolverSettings, report: SolverReport, objective: number | null): string | null {
  if (isRestricted(solver)) return null;
  const { bound, rootBound } = report.state;
  if (report.infeasibleReason) {
    return objective === null ? null : "The solver called the problem infeasible, and it has a solution.";
  }
  const tooHigh = [bound, rootBound, report.certificate?.bound ?? null].find((claimed) => exceeds(claimed, objective));
  if (tooHigh) return `The solver claimed a bound of ${tooHigh}, and a solution costs ${objective}.`;
  if (report.stoppedBy === "proof" && !isClosed(solver, gapOf(objective, bound))) {
    return `The solver claimed a proof, with an objective of ${objective} and a bound of ${bound}.`;
  }
  return null;
}

/** A bound that differs from the objective by no more than the weights make of `GLOBE_ERROR` is the objective. */
function withinGlobeError(instance: Instance, report: SolverReport, objective: number | null): SolverReport {
  const { goal = "cost", rate = 1, circuity = 1 } = instance.model;
  if (instance.metric !== "haversine" || objective === null || goal === "centers" || goal === "coverage") return report;
  let weight = 0;
  for (let point = 0; point < instance.pointCount; point++) weight += instance.weight(point);
  const error = GLOBE_ERROR * circuity * (goal === "radius" ? 1 : rate * weight);
  const { state, certificate } = report;
  // A proof leaves a gap of its own below the solver's objective.
  const snap = (bound: number | null): number | null =>
    bound && Math.abs(bound - objective) <= error + GAP_TOLERANCE * objective ? objective : bound;
  const isOver = certificate && certificate.bound > objective && snap(certificate.bound) === objective;
  return {
    ...report,
    state: { ...state, bound: snap(state.bound), rootBound: snap(state.rootBound) },
    ...(isOver && { certificate: { ...certificate, bound: objective } }),
  };
}

function withoutClaims(report: SolverReport, error: string): SolverReport {
  const state = { ...report.state, bound: null, rootBound: null };
  return { ...report, state, stoppedBy: "solverError", infeasibleReason: null, certificate: null, error };
}

function outcomeOf(solver: SolverSettings, solution: CheckedSolution | null, progress: Progress): Outcome {
  if (!solution) return "unknown";
  return isClosed(solver, progress.gap) ? "optimal" : "feasible";
}

function toPublic(assignment: ArrayLike<number>): (number | null)[] {
  const sites = new Array<number | null>(assignment.length);
  for (let point = 0; point < assignment.length; point++) {
    sites[point] = assignment[point] === OUTLIER ? null : assignment[point];
  }
  return sites;
}

/** Throws `InvalidSolutionError` if the assignment breaks a constraint. */
export function buildResult(task: Task, claimed: SolverReport): Result {
  const { solver } = task;
  const instance = new Instance(task.data, task.model);
  const solution = claimed.assignment && checkAssignment(instance, claimed.assignment, claimed);
  const { assignment, splits = [] } = claimed;
  const figures =
    assignment && solution && summarize(instance, { assignment, splits }, solution.centers, solution.distances);
  const objective = solution?.objective ?? null;
  const rounded = withinGlobeError(instance, claimed, objective);
  const contradiction = contradictionIn(solver, rounded, objective);
  const report = contradiction ? withoutClaims(rounded, contradiction) : rounded;

  const { state, seconds } = report;
  const progress = buildProgress(solver, objective, state, seconds);
  const reason = (!isRestricted(solver) && report.infeasibleReason) || null;
  const result: Result = {
    sentence: "",
    outcome: reason ? "infeasible" : outcomeOf(solver, solution, progress),
    stoppedBy: report.stoppedBy,
    objective,
    bound: reason ? null : progress.bound,
    gap: progress.gap,
    cost: solution?.cost ?? null,
    costDetail: solution?.costDetail ?? null,
    summary: figures?.summary ?? null,
    centers: figures?.centers ?? null,
    assignment: report.assignment && toPublic(report.assignment),
    ...(assignment && instance.allowsSplits && { splits }),
    outliers: solution?.outliers ?? null,
    reason,
    ...(reason && report.infeasiblePoints && { infeasiblePoints: report.infeasiblePoints }),
    warnings: warningsFor(task, instance, {
      error: report.error,
      isRestricted: isRestricted(solver),
      provedNone: report.stoppedBy === "proof" && !report.assignment,
    }),
    stats: {
      seconds,
      nodes: state.nodes,
      simplexIterations: state.simplexIterations,
      solutionsFound: state.solutionsFound,
      rootBound: clampBound(state.rootBound, isRestricted(solver) ? null : objective),
      ...(isRestricted(solver) && { restrictedGap: gapOf(objective, state.bound) }),
    },
    ...(solver.certificate && { certificate: (!reason && report.certificate) || null }),
  };
  const answer = { data: task.data, model: task.model, solver, result };
  result.terms = termsOf(answer);
  result.sentence = answerSentence(answer);
  return result;
}
