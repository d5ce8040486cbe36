/**
 * What every method shares: the best solution, the best bound, the counters and the limits. Each improvement is sent
 * on at once, because the process may be killed at any moment and its parent then answers with what it has heard.
 */

import type { SolverSettings } from "../../shared/schema/solver.js";
import { GAP_TOLERANCE, type Reused, type SearchState, type SolverEnd, type SolverEvent } from "../../shared/task.js";
import { Throttle } from "../../shared/throttle.js";
import type { PlacedProblem } from "../costs/placed.js";
import { PreparedProblem } from "../costs/prepared.js";
import { admits, type Declaration } from "../model/admission.js";
import { objectiveOf } from "../model/feasibility.js";
import { type Solution, solutionOf } from "../model/solution.js";
import { BOUND_ERROR, boundNeededFor, safeBound } from "../support/bounds.js";
import { DEFAULT_TUNING, type Tuning } from "../support/params.js";
import { moveNearer } from "./nearer.js";
import { serveSelves } from "./self-serve.js";

export const REPORTING = {
  /** The least pause between two progress events. */
  progressMs: 100,
  /** The gap is logged again once the run is this many times older, which gives under 300 lines in a day. */
  gapLineSpacing: 1.07,
  /** `branch` logs this many branchings one by one, and then only a summary every few seconds. */
  listedBranchings: 200,
  summarySeconds: 5,
};

/** The narrowest gap that a search aims at. With `BOUND_ERROR` it is still within `GAP_TOLERANCE`. */
export const LEAST_GAP: number = GAP_TOLERANCE / 2;

export interface SearchOptions {
  emit?: (event: SolverEvent) => void;
  /** When the time limit began to run, on the `performance.now()` clock. */
  startedAt?: number;
  tuning?: Tuning;
  /** For a stage of another search: the work that `auto` may do after its first solution or its search for one. */
  workLimit?: number;
  /** For a stage too: a solution that costs no more than this is good enough. Only a bound above it then holds. */
  floor?: number;
  /** What other jobs of a batch have found. */
  reused?: Reused;
}

export class Search {
  readonly startedAt: number;
  readonly tuning: Tuning;
  readonly workLimit: number;
  readonly reused: Reused | undefined;
  /** Those of the root bound, once `auto` has ended. */
  multipliers: Float64Array | undefined;
  /** The work of `auto`, and of the stages that have ended. */
  work: number = 0;
  /** The best solution so far. */
  incumbent: Solution | null = null;
  objective: number = Infinity;
  rootBound: number | null = null;
  /** If not 0, the cost of an optimal solution is a multiple of this, and bounds are rounded up to one. */
  costStep: number = 0;
  nodes: number = 0;
  simplexIterations: number = 0;
  solutionsFound: number = 0;
  /** The sources that have raised the bound, and the other steps of a proof that were taken. */
  readonly used: Set<string> = new Set();
  readonly emit: (event: SolverEvent) => void;
  /** Under a goal other than `cost`: the problem with its own costs. */
  private priced: PreparedProblem | undefined;
  private highestBound: number;
  private readonly reports: Throttle = new Throttle(REPORTING.progressMs);
  private loggedGap: { seconds: number; line: string } = { seconds: 0, line: "" };

  constructor(
    readonly problem: PlacedProblem,
    public settings: SolverSettings,
    {
      emit = (): void => {},
      startedAt = performance.now(),
      tuning = DEFAULT_TUNING,
      workLimit = Infinity,
      floor = 0,
      reused,
    }: SearchOptions = {},
  ) {
    this.emit = emit;
    this.startedAt = startedAt;
    this.tuning = tuning;
    this.workLimit = workLimit;
    this.highestBound = floor;
    this.reused = reused;
  }

  /** No solution costs less. It starts at 0, as no cost is negative, and `Infinity` means proven infeasible. */
  get bound(): number {
    return this.highestBound;
  }

  /** The centers of the best solution, with those that serve nobody. */
  get centerCount(): number {
    return (this.incumbent ?? solutionOf(this.problem, new Int32Array(0))).centers.length;
  }

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get secondsLeft(): number {
    return this.settings.timeLimit - this.seconds;
  }

  get nodesLeft(): number {
    return Math.max(1, this.settings.nodeLimit ?? Infinity) - this.nodes;
  }

  /** A part of the search whose bound reaches this holds no solution that beats the best one by more than `gap`. */
  cutoffAt(gap: number): number {
    return this.incumbent ? boundNeededFor(this.objective * (1 - Math.max(gap, LEAST_GAP)), this.costStep) : Infinity;
  }

  /** The cutoff at the gap that the request asks for. */
  get cutoff(): number {
    return this.cutoffAt(this.settings.gap);
  }

  /** Whether the best solution is proven to be within `gap`, or the problem infeasible. */
  isProven(gap: number = this.settings.gap): boolean {
    const needed = this.incumbent ? this.objective * (1 - Math.max(gap, LEAST_GAP)) : Infinity;
    // A search that has pruned everything at the cutoff passes that as its bound, and `raiseBound` lowers it.
    return this.bound >= needed * (1 - 1.5 * BOUND_ERROR);
  }

  /** Why the search must end now, if it must. */
  get stoppedBy(): SolverEnd["stoppedBy"] | null {
    if (this.isProven()) return "proof";
    if (this.secondsLeft <= 0) return "timeLimit";
    return this.nodesLeft <= 0 ? "nodeLimit" : null;
  }

  get state(): SearchState {
    const { bound, rootBound, nodes, simplexIterations, solutionsFound } = this;
    return { bound: Number.isFinite(bound) ? bound : null, rootBound, nodes, simplexIterations, solutionsFound };
  }

  /** Whether it is switched on, and valid for this problem. Ask last, when it is otherwise sure to run. */
  uses(declaration: Declaration): boolean {
    const switches: Record<string, unknown> = this.tuning;
    return switches[declaration.name] !== false && admits(this.problem, declaration);
  }

  /** Keeps a copy of the assignment if it is feasible and the best so far. The `idle` sites open even with no point. */
  propose(assignment: Int32Array, idle?: number[]): boolean {
    return this.keep(
      solutionOf(this.problem, assignment, idle),
      (objective) => objective < this.objective * (1 - 1e-12),
    );
  }

  /** Takes the solution in place of the best one if it is as good. */
  prefer(solution: Solution): void {
    this.keep(solution, (objective) => objective <= this.objective * (1 + 1e-13));
  }

  /** The only way to the incumbent. The tidied solution is tested as the proposed one is. */
  private keep(proposed: Solution, isWanted: (objective: number) => boolean): boolean {
    const { problem, tuning } = this;
    const objective = objectiveOf(problem, proposed);
    if (objective === Infinity || !isWanted(objective)) return false;
    const assignment = proposed.assignment.slice();
    let hasMoved = true;
    if (problem.origin && (problem.origin.model.goal ?? "cost") !== "cost") {
      // The goal leaves much open, and a job may be stopped at any solution.
      this.priced ??= new PreparedProblem(
        problem.origin.variant({ goal: "cost" }),
        { ...tuning, tabulatedPairs: 0 },
        0,
      );
      moveNearer(this.priced, assignment);
    } else {
      hasMoved = serveSelves(problem, assignment);
    }
    const tidied = hasMoved ? solutionOf(problem, assignment) : null;
    const tidiedObjective = tidied ? objectiveOf(problem, tidied) : Infinity;
    [this.incumbent, this.objective] =
      tidied && tidiedObjective <= objective * (1 + 1e-13)
        ? [tidied, tidiedObjective]
        : [{ ...proposed, assignment: proposed.assignment.slice() }, objective];
    this.solutionsFound++;
    // The line goes first, so that a solve that is stopped with this solution has it in its log.
    this.logGap();
    this.emit({ type: "solution", assignment: this.incumbent.assignment, state: this.state });
    return true;
  }

  /**
   * The only way for a bound to become a claim. It takes off the rounding error, and returns what is left.
   *
   * `computed` must hold for every solution. A source that has pruned at a cutoff therefore passes at most that cutoff.
   * Any other passes its bound as it is, even above the best solution, so that the recheck can catch a false one.
   */
  raiseBound(source: Declaration<"bound">, computed: number): number {
    if (Number.isNaN(computed)) throw new Error(`The bound from "${source.name}" is not a number`);
    if (!admits(this.problem, source)) throw new Error(`The bound from "${source.name}" is not valid for this problem`);
    const bound = safeBound(computed, this.costStep);
    if (bound > this.highestBound) {
      this.highestBound = bound;
      this.used.add(source.name);
      if (bound > computed) this.used.add("roundedUp");
    }
    this.reportIfDue();
    return bound;
  }

  reportIfDue(): void {
    if (this.reports.waitMs === 0) this.report();
  }

  /** Sends the state now. Call it before work that may stay silent for long. */
  report(): void {
    this.reports.run(() => this.emit({ type: "progress", state: this.state }));
    this.logGap();
  }

  private logGap(): void {
    const { objective, seconds } = this;
    if (!this.incumbent || seconds < this.loggedGap.seconds * REPORTING.gapLineSpacing) return;
    const percent = objective > 0 ? Math.max(0, 100 * (1 - this.bound / objective)) : 0;
    const [best, bound] = [objective, this.bound].map((value) => Number(value.toPrecision(9)));
    const line = `Gap ${percent.toFixed(4)}%: objective ${best}, bound ${bound}`;
    if (line === this.loggedGap.line) return;
    this.loggedGap = { seconds, line };
    this.log(line);
  }

  log(line: string): void {
    this.emit({ type: "log", line: `${this.seconds.toFixed(2).padStart(7)}s  ${line}` });
  }
}
