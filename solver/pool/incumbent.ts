/**
 * The best checked solution of one solve, with the solver's latest state. The parent process keeps it, and so can give
 * a result at any moment, even after the solver process has died.
 */

import { checkAssignment, InvalidSolutionError } from "../../shared/check.js";
import { Instance } from "../../shared/instance.js";
import { buildProgress, buildResult, INITIAL_STATE, type SolverReport } from "../../shared/result.js";
import type { Certificate, Progress, Result } from "../../shared/schema/result.js";
import type { Allocation, EarlierAttempts, SearchState, Task } from "../../shared/task.js";

export type CrashCode = "solver_crashed" | "out_of_memory" | "invalid_solution";

/** The solver failed before it had any valid solution. */
export class SolverCrashError extends Error {
  override readonly name: string = "SolverCrashError";

  constructor(
    readonly code: CrashCode,
    message: string,
  ) {
    super(message);
  }
}

function higher(one: number | null, other: number | null): number | null {
  return one === null || (other !== null && other > one) ? other : one;
}

export class Incumbent {
  /** The solver's newest solution. Only the newest is checked, so a burst of solutions costs one check. */
  unchecked: Allocation | null = null;
  /** The best solution that passed the check. */
  best: Allocation | null = null;
  certificate: Certificate | null = null;
  failure: SolverCrashError | null = null;
  objective: number | null = null;
  private readonly instance: Instance;
  private readonly earlierBound: number | null;
  private latest: SearchState = INITIAL_STATE;

  constructor(
    private readonly task: Task,
    earlier?: EarlierAttempts,
  ) {
    this.certificate = earlier?.certificate ?? null;
    this.earlierBound = higher(earlier?.bound ?? null, this.certificate?.bound ?? null);
    this.instance = new Instance(task.data, task.model);
    // An invalid starting solution is ignored, and is not a failure of the solver.
    if (task.start) this.consider(task.start);
  }

  /** The bound is the higher of the solver's and that of earlier attempts. The recheck holds it against every solution. */
  get state(): SearchState {
    return { ...this.latest, bound: higher(this.latest.bound, this.earlierBound) };
  }

  set state(state: SearchState) {
    this.latest = state;
  }

  /** Keeps the certificate unless an earlier attempt's is stronger, and returns whether it did. */
  considerCertificate(certificate: Certificate): boolean {
    if (certificate.bound < (this.certificate?.bound ?? -Infinity)) return false;
    this.certificate = certificate;
    return true;
  }

  /** Checks the solver's newest solution, and keeps it if it is the best. */
  check(): void {
    const defect = this.unchecked && this.consider(this.unchecked);
    this.unchecked = null;
    if (defect) {
      this.failure = new SolverCrashError("invalid_solution", `The solver's solution failed the check: ${defect}.`);
    }
  }

  progress(seconds: number): Progress {
    return buildProgress(this.task.solver, this.objective, this.state, seconds);
  }

  /** The bound that the search itself has reached. Unlike that of `progress`, it is also given under `indexOrder`. */
  get searchBound(): number {
    return buildProgress({ ...this.task.solver, cuts: null }, this.objective, this.state, 0).bound ?? 0;
  }

  /** Throws the failure if there was one and no solution is in hand. */
  result(ending: Pick<SolverReport, "stoppedBy" | "infeasibleReason" | "infeasiblePoints">, seconds: number): Result {
    this.check();
    const { best, certificate, failure } = this;
    const found = { assignment: null, ...best, certificate, seconds };
    if (!failure) return buildResult(this.task, { ...ending, ...found, state: this.state });
    if (!best) throw failure;
    // The solver may have pruned its search with the invalid solution's cost, so its bounds are dropped.
    const state = failure.code === "invalid_solution" ? { ...this.state, bound: null, rootBound: null } : this.state;
    const error = failure.message;
    return buildResult(this.task, { stoppedBy: "solverError", error, ...found, state });
  }

  /** Returns what is wrong with the solution, if anything. */
  private consider(allocation: Allocation): string | null {
    try {
      const { objective } = checkAssignment(this.instance, allocation.assignment, allocation);
      // A later solution of the same objective is cheaper, and its sum may be rounded otherwise.
      if (objective <= (this.objective ?? Infinity) * (1 + 1e-12))
        [this.best, this.objective] = [allocation, objective];
      return null;
    } catch (error) {
      if (error instanceof InvalidSolutionError) return error.message;
      throw error;
    }
  }
}
