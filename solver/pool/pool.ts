/**
 * A pool of solver processes that stay loaded between jobs. A solve never runs on the caller's event loop, and can
 * always be stopped.
 */
import { thisMachine } from "../../shared/machine.js";
import type { Result } from "../../shared/schema/result.js";
import type { Task } from "../../shared/task.js";
import { CoreShares } from "./core-shares.js";
import { Incumbent } from "./incumbent.js";
import { SolverProcess } from "./process.js";
import { Run, type RunOptions } from "./run.js";

export { SolverCrashError } from "./incumbent.js";

export interface PoolOptions {
  /** The most solves at once. Others wait their turn. */
  size: number;
  /** The threads of each slot. A solve that names no number of its own also borrows those of the idle slots. */
  threads?: number;
  /** It lends no more than these. Default: the machine's. */
  cores?: number;
  /** Start a process only when a solve needs one, and let the program exit without `close()`. */
  lazy?: boolean;
  /** A process is killed above this. */
  memoryMb?: number;
  /** A process is replaced after this many jobs. */
  recycleJobs?: number;
  /** It is also replaced after a job that leaves it larger than this, because the WebAssembly heap never shrinks. */
  recycleMb?: number;
}

export class SolverPool {
  private readonly options: Required<Omit<PoolOptions, "threads" | "cores">>;
  private readonly shares: CoreShares;
  private readonly processes = new Set<SolverProcess>();
  /** The most recently used process is last, and is taken first, because it is likely to hold the next job's data. */
  private readonly idle: SolverProcess[] = [];
  private readonly runs = new Set<Run>();
  private readonly waiting = new Set<() => void>();
  private closed: boolean = false;

  constructor(options: PoolOptions) {
    const { size, threads = 1, lazy = false, memoryMb = 4096, recycleJobs = 10_000, recycleMb = 512 } = options;
    this.options = { size, lazy, memoryMb, recycleJobs, recycleMb };
    this.shares = new CoreShares(Math.min(size * threads, options.cores ?? thisMachine().cores), threads);
    while (!lazy && this.idle.length < size) this.idle.push(this.spawn());
  }

  /** Resolves when the processes have loaded HiGHS. There is no need to wait for it before solving. */
  async ready(): Promise<void> {
    await Promise.all([...this.processes].map((solver) => solver.started));
  }

  /** Gives a lazy pool a process that was started before it. */
  adopt(solver: SolverProcess): void {
    this.putBack(this.track(solver));
  }

  /** Rejects with `SolverCrashError` if the solver fails with no solution in hand. */
  async solve(task: Task, options: RunOptions = {}): Promise<Result> {
    if (this.closed) throw new Error("The solver pool is closed");
    const { signal } = options;
    const isCancelled = (): boolean => this.closed || (signal?.aborted ?? false);
    while (!isCancelled() && this.runs.size >= this.options.size) await this.turn(signal);
    if (isCancelled()) {
      this.wakeNext();
      return new Incumbent(task, options.earlier).result({ stoppedBy: "cancel" }, options.earlier?.seconds ?? 0);
    }

    const solver = this.take();
    const cores = this.shares.begin(options.threads, solver.memoryMb);
    const run = new Run(solver, task, options, cores);
    this.runs.add(run);
    try {
      return await run.result;
    } finally {
      cores.end();
      this.runs.delete(run);
      this.putBack(solver);
      this.wakeNext();
    }
  }

  /** Cancels every solve, and resolves when no process is left. */
  async close(): Promise<void> {
    this.closed = true;
    for (const run of this.runs) run.cancel();
    for (const solver of this.processes) solver.kill();
    await Promise.all([...this.processes].map((solver) => solver.ended));
  }

  private spawn(): SolverProcess {
    return this.track(new SolverProcess(this.options.memoryMb));
  }

  private track(solver: SolverProcess): SolverProcess {
    this.processes.add(solver);
    void solver.ended.then(() => this.processes.delete(solver));
    return solver;
  }

  private take(): SolverProcess {
    let solver = this.idle.pop();
    while (solver && !solver.usable) solver = this.idle.pop();
    if (this.options.lazy) solver?.holdParent(true);
    return solver ?? this.spawn();
  }

  private putBack(solver: SolverProcess): void {
    const { lazy, recycleJobs, recycleMb } = this.options;
    if (solver.usable && solver.jobsDone < recycleJobs && solver.residentBytes <= recycleMb * 2 ** 20) {
      if (lazy) solver.holdParent(false);
      this.idle.push(solver);
    } else {
      solver.kill();
      if (!lazy && !this.closed) this.idle.unshift(this.spawn());
    }
  }

  private turn(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake);
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      this.waiting.add(wake);
      signal?.addEventListener("abort", wake);
    });
  }

  private wakeNext(): void {
    if (this.closed || this.runs.size < this.options.size) this.waiting.values().next().value?.();
  }
}
