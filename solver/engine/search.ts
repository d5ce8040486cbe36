/**
 * What every method shares: the best solution, the best bound, the counters and the limits. Each improvement is sent
 * on at once, because the process may be killed at any moment and its parent then answers with what it has heard.
 */

import type { SolverSettings } from "../../shared/schema/solver.js";
import { GAP_TOLERANCE, type Reused, type SearchState, type SolverEnd, type SolverEvent } from "../../shared/task.js";
import { Throttle } from "../../shared/throttle.js";
import type { PlacedProblem } from "../costs/placed.js";
import { PreparedProblem } from "../costs/prepared.js";
import { admits, type Declaration, type DeclaredName } from "../model/admission.js";
import { objectiveOf } from "../model/feasibility.js";
import { type Feature, featuresOf } from "../model/features.js";
import {
  allocationOf,
  idleWorthKeeping,
  type Service,
  type Share,
  type Solution,
  solutionOf,
} from "../model/solution.js";
import { BOUND_ERROR, boundNeededFor, type ProofStep, safeBound } from "../support/bounds.js";
import type { Meter } from "../support/meter.js";
import { DEFAULT_TUNING, type Tuning } from "../support/params.js";
import type { Audit } from "./audit.js";
import { TIDYING, tidy } from "./tidy.js";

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

/** Where a covering problem has needed rows. The stages of a search, such as the probes of a radius, share it. */
export interface CoverRows {
  /** By position among the `Places`. */
  readonly points: Map<number, { multiplier: number }>;
  /** Of the points' k-d tree. */
  readonly splitNodes: Set<number>;
}

export interface SearchOptions {
  emit?: (event: SolverEvent) => void;
  /** The search of which this is a sub-solve. They share the clock and the meter, and its limit on work holds here too. */
  whole?: Search;
  /** When the time limit began to run, on the `performance.now()` clock. */
  startedAt?: number;
  tuning?: Tuning;
  /** The work that it may do, apart from looking for a first solution. It ends the search as the time limit does. */
  work?: number;
  /** A solution that costs no more than this is good enough. Only a bound above it then holds. */
  floor?: number;
  /** What other jobs of a batch have found. */
  reused?: Reused;
  audit?: Audit;
  coverRows?: CoverRows;
  /** These three make it the stand-in on which errands run. One that is called off has no time left. */
  prepared?: PreparedProblem;
  features?: Feature[];
  isCalledOff?: () => boolean;
}

export class Search {
  readonly startedAt: number;
  readonly tuning: Tuning;
  readonly features: Feature[];
  readonly meter: Meter;
  readonly reused: Reused | undefined;
  readonly audit: Audit | undefined;
  /** Those of the root bound, once `auto` has ended. */
  multipliers: Float64Array | undefined;
  readonly coverRows: CoverRows;
  /** The best solution so far. */
  incumbent: Solution | null = null;
  objective: number = Infinity;
  rootBound: number | null = null;
  /** If not 0, the cost of an optimal solution is a multiple of this, and bounds are rounded up to one. */
  costStep: number = 0;
  nodes: number = 0;
  solutionsFound: number = 0;
  /** The names of the bounds that have led, and the other steps of a proof that were taken. */
  readonly used: Set<DeclaredName | ProofStep> = new Set();
  readonly emit: (event: SolverEvent) => void;
  readonly whole: Search | undefined;
  private readonly isCalledOff: (() => boolean) | undefined;
  private readonly firstWork: number;
  private workLimit: number;
  private knownPrepared: PreparedProblem | undefined;
  private highestBound: number;
  private readonly reports: Throttle = new Throttle(REPORTING.progressMs);
  private loggedGap: { seconds: number; line: string } = { seconds: 0, line: "" };

  constructor(
    readonly problem: PlacedProblem,
    public settings: SolverSettings,
    options: SearchOptions = {},
  ) {
    const { emit = (): void => {}, whole, startedAt, tuning, work = Infinity, floor = 0, reused, audit } = options;
    this.coverRows = options.coverRows ?? { points: new Map(), splitNodes: new Set() };
    this.emit = emit;
    this.features = options.features ?? featuresOf(problem);
    this.whole = whole;
    this.startedAt = whole?.startedAt ?? startedAt ?? performance.now();
    this.tuning = tuning ?? whole?.tuning ?? DEFAULT_TUNING;
    this.meter = whole?.meter ?? { work: 0, simplexIterations: 0 };
    this.firstWork = this.meter.work;
    this.workLimit = this.firstWork + work;
    this.highestBound = floor;
    this.reused = reused;
    this.audit = whole?.audit ?? audit;
    this.knownPrepared = options.prepared;
    this.isCalledOff = whole?.isCalledOff ?? options.isCalledOff;
  }

  /** Whether it is an errand, or a part of one. */
  get isErrand(): boolean {
    return this.isCalledOff !== undefined;
  }

  get prepared(): PreparedProblem {
    this.knownPrepared ??= this.prepare();
    return this.knownPrepared;
  }

  prepare(...without: Declaration[]): PreparedProblem {
    return new PreparedProblem(
      this.problem,
      this.tuning,
      this.settings.timeLimit,
      (own) => !without.includes(own) && this.uses(own),
    );
  }

  /** The work since it began, with that of its sub-solves. */
  get spent(): number {
    return this.meter.work - this.firstWork;
  }

  get isOutOfWork(): boolean {
    return this.meter.work >= this.workLimit || this.whole?.isOutOfWork === true;
  }

  /** Looks for a first solution, which its own limit on work neither stops nor counts. It is told the work that is left. */
  start(findSolution: (workLeft: number) => void): void {
    const left = this.workLimit - this.meter.work;
    this.workLimit = Infinity;
    findSolution(left);
    this.workLimit = this.meter.work + left;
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
    return this.isCalledOff?.() ? 0 : this.settings.timeLimit - this.seconds;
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
    if (this.secondsLeft <= 0 || this.isOutOfWork) return "timeLimit";
    return this.nodesLeft <= 0 ? "nodeLimit" : null;
  }

  get state(): SearchState {
    const { bound, rootBound, nodes, solutionsFound } = this;
    const { simplexIterations } = this.meter;
    return { bound: Number.isFinite(bound) ? bound : null, rootBound, nodes, simplexIterations, solutionsFound };
  }

  /** Whether it is switched on, and valid for this problem. */
  admits(declaration: Declaration): boolean {
    const switches: Record<string, unknown> = this.tuning;
    if (switches[declaration.name] === false) return false;
    for (const { name } of declaration.needs) if (switches[name] === false) return false;
    return admits(this.features, declaration);
  }

  /** The same, for a caller that then runs it. */
  uses(declaration: Declaration): boolean {
    const isUsed = this.admits(declaration);
    if (isUsed) this.audit?.ran(declaration, this.features);
    return isUsed;
  }

  /** Keeps a copy of the assignment if it is feasible and the best so far. The `idle` sites open even with no point. */
  propose(assignment: Int32Array, idle?: number[], shares?: Share[]): boolean {
    return this.keep(
      solutionOf(this.problem, assignment, idle, shares),
      (objective) => objective < this.objective * (1 - 1e-12),
    );
  }

  /** The same, where the sites of `open` that serve nobody count only if the solution is the better for them. */
  proposeAt(open: number[], service: Service): boolean {
    const { assignment, shares } = service;
    const kept = idleWorthKeeping(this.problem, service, open);
    return this.propose(assignment, kept, shares) || this.propose(assignment, open, shares);
  }

  /** Takes the solution in place of the best one if it is as good. */
  prefer(solution: Solution): void {
    this.keep(solution, (objective) => objective <= this.objective * (1 + 1e-13));
  }

  /** The last step of a job. Afterwards no point is cheaper at another center, at a new one, or as an outlier. */
  finish(): void {
    const tidied = this.incumbent && this.tidied(this.incumbent, this.objective, true);
    if (tidied) this.store(...tidied);
  }

  /** A job may be stopped at any solution, so each is tidied. */
  private keep(proposed: Solution, isWanted: (objective: number) => boolean): boolean {
    const objective = objectiveOf(this.problem, proposed);
    if (objective === Infinity || !isWanted(objective)) return false;
    const tidied = this.whole || this.isErrand ? null : this.tidied(proposed, objective, false);
    this.store(...(tidied ?? [{ ...proposed, assignment: proposed.assignment.slice() }, objective]));
    return true;
  }

  /** It passes the feasibility test as any other solution must. */
  private tidied(solution: Solution, objective: number, final: boolean): [Solution, number] | null {
    const assignment = this.uses(TIDYING) && tidy(this.prepared, this.meter, solution, final);
    const { shares, centers } = solution;
    const idle = assignment && idleWorthKeeping(this.problem, { assignment, shares }, centers);
    const tidied = assignment && idle && solutionOf(this.problem, assignment, idle, shares);
    const reached = tidied ? objectiveOf(this.problem, tidied) : Infinity;
    return tidied && reached <= objective * (1 + 1e-12) ? [tidied, reached] : null;
  }

  private store(solution: Solution, objective: number): void {
    [this.incumbent, this.objective] = [solution, objective];
    this.solutionsFound++;
    // The line goes first, so that a solve that is stopped with this solution has it in its log.
    this.logGap();
    this.emit({ type: "solution", ...allocationOf(this.problem, solution), state: this.state });
  }

  /**
   * The only way for a bound to become a claim. It takes off the rounding error, and returns what is left.
   *
   * `computed` must hold for every solution. A source that has pruned at a cutoff therefore passes at most that cutoff.
   * Any other passes its bound as it is, even above the best solution, so that the recheck can catch a false one.
   */
  raiseBound(source: Declaration<"bound">, computed: number): number {
    if (Number.isNaN(computed)) throw new Error(`The bound from "${source.name}" is not a number`);
    if (!this.uses(source)) throw new Error(`The bound from "${source.name}" is not valid for this problem`);
    const bound = safeBound(computed, this.costStep);
    this.audit?.ruledOut(source.name, this.problem, bound, () => true);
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
