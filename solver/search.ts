/**
 * What every method shares: the best solution, the best bound, the counters and the limits. Each improvement is sent
 * on at once, because the process may be killed at any moment and its parent then answers with what it has heard.
 */
import type { SolverSettings } from "../shared/schema/solver.js";
import { GAP_TOLERANCE, type SearchState, type SolverEnd, type SolverEvent } from "../shared/task.js";
import { objectiveOf, type Problem } from "./problem.js";
import { serveSelves } from "./self-serve.js";

const PROGRESS_INTERVAL_MS = 100;

export class Search {
  best: Int32Array | null = null;
  objective: number = Infinity;
  /** No cost is negative, so 0 is always a bound. `Infinity` means proven infeasible. */
  bound: number = 0;
  rootBound: number | null = null;
  nodes: number = 0;
  simplexIterations: number = 0;
  solutionsFound: number = 0;
  private reportedAt: number = -Infinity;

  constructor(
    readonly problem: Problem,
    readonly settings: SolverSettings,
    private readonly emit: (event: SolverEvent) => void,
    /** When the solve began, on the `performance.now()` clock. */
    readonly startedAt: number = performance.now(),
  ) {}

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get secondsLeft(): number {
    return this.settings.timeLimit - this.seconds;
  }

  /** A part of the search whose bound reaches this holds nothing worth finding. */
  get cutoff(): number {
    return this.best ? this.objective * (1 - Math.max(this.settings.gap, GAP_TOLERANCE / 2)) : Infinity;
  }

  /** Why the search must end now, if it must. */
  get stoppedBy(): SolverEnd["stoppedBy"] | null {
    if (this.bound >= this.cutoff) return "proof";
    if (this.secondsLeft <= 0) return "timeLimit";
    return this.nodes >= Math.max(1, this.settings.nodeLimit ?? Infinity) ? "nodeLimit" : null;
  }

  get state(): SearchState {
    const { rootBound, nodes, simplexIterations, solutionsFound } = this;
    const bound = Math.min(this.bound, this.objective);
    return { bound: Number.isFinite(bound) ? bound : null, rootBound, nodes, simplexIterations, solutionsFound };
  }

  /** Keeps a copy of the assignment if it is feasible and the best so far. */
  offer(assignment: Int32Array): boolean {
    if (!(objectiveOf(this.problem, assignment) < this.objective * (1 - 1e-12))) return false;
    this.best = assignment.slice();
    serveSelves(this.problem, this.best);
    this.objective = objectiveOf(this.problem, this.best);
    this.solutionsFound++;
    this.emit({ type: "solution", assignment: this.best, state: this.state });
    return true;
  }

  /** `bound` must hold for every solution better than the best one. */
  raiseBound(bound: number): void {
    if (bound > this.bound) this.bound = bound;
    this.reportIfDue();
  }

  reportIfDue(): void {
    if (performance.now() - this.reportedAt >= PROGRESS_INTERVAL_MS) this.report();
  }

  /** Sends the state now. Call it before work that may stay silent for long. */
  report(): void {
    this.reportedAt = performance.now();
    this.emit({ type: "progress", state: this.state });
  }

  log(line: string): void {
    this.emit({ type: "log", line: `${this.seconds.toFixed(2).padStart(7)}s  ${line}` });
  }
}
