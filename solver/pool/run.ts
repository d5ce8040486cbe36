/**
 * Supervises one solve. HiGHS can ignore its time limit and stay silent for minutes, so the only sure way to stop it is
 * to kill its process, and to answer with what it had said by then.
 */

import { explainOutOfMemory } from "../../shared/out-of-memory.js";
import type { SolverReport } from "../../shared/result.js";
import type { HistoryPoint } from "../../shared/schema/job.js";
import type { Certificate, Progress, Result } from "../../shared/schema/result.js";
import type { Allocation, EarlierAttempts, LastClaims, SearchState, Task } from "../../shared/task.js";
import { Throttle } from "../../shared/throttle.js";
import type { CoreShare } from "./core-shares.js";
import { HistorySampler } from "./history.js";
import { Incumbent, SolverCrashError } from "./incumbent.js";
import { BoundedLog } from "./log.js";
import type { Exit, ProcessListener, SolverProcess } from "./process.js";
import type { Reply } from "./protocol.js";

/** How long after its time limit a solver has to stop by itself, which keeps its process warm. */
const GRACE_MS = 400;
/** An attempt gets this long even if earlier ones have used up the time limit. */
const LEAST_SECONDS = 0.01;
/** The least time between reports. A job that ends sooner makes none. */
const REPORT_INTERVAL_MS = 50;
/** Checks and reports take at most this fraction of the parent's time, however large the solutions are. */
const REPORT_TIME_FRACTION = 0.1;
/** Progress is reported this often even when the solver says nothing, so that the elapsed time stays current. */
const HEARTBEAT_MS = 1000;

export interface Improvement {
  /** It has passed the check. */
  allocation: Allocation;
  progress: Progress;
  state: SearchState;
}

export interface RunOptions {
  /** Names the task's data. Tasks with the same key must have the same data, which is sent to a process only once. */
  dataKey?: string;
  /** Default: those of a slot, and a share of the idle slots' cores. */
  threads?: number;
  /** The solver gets the time that these have left, and all times count from their start. */
  earlier?: EarlierAttempts;
  /** An abort ends the solve with `stoppedBy: "cancel"` and the best solution so far. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Not every solution is reported, and the last may come only in the result. */
  onSolution?: (improvement: Improvement) => void;
  onCertificate?: (certificate: Certificate) => void;
  /** Called with each new point of the history, also in a solve that is too short for any report of progress. */
  onHistory?: (point: HistoryPoint) => void;
  onLog?: (line: string) => void;
  /** Called just before the result, with the solver's last claims as it made them. The result says if they stand. */
  onEnd?: (last: LastClaims) => void;
}

export class Run implements ProcessListener {
  readonly result: Promise<Result>;
  private settle: () => void = () => {};
  private readonly incumbent: Incumbent;
  private readonly log: BoundedLog;
  private ending: Pick<SolverReport, "stoppedBy" | "infeasibleReason" | "infeasiblePoints"> | null = null;
  private learnt: Omit<LastClaims, "state"> = {};
  private startedAt: number | null = null;
  private hasNews: boolean = false;
  private reportedBest: Allocation | null;
  private readonly reports: Throttle = new Throttle(REPORT_INTERVAL_MS, REPORT_TIME_FRACTION);
  private readonly heartbeats: Throttle = new Throttle(HEARTBEAT_MS);
  private readonly history: HistorySampler;
  private readonly samples: Throttle = new Throttle(0, REPORT_TIME_FRACTION);
  private timer: NodeJS.Timeout | undefined;
  private callbackError: { error: unknown } | null = null;

  constructor(
    private readonly solver: SolverProcess,
    private readonly task: Task,
    private readonly options: RunOptions,
    private readonly cores: CoreShare,
  ) {
    this.incumbent = new Incumbent(task, options.earlier);
    this.history = new HistorySampler(options.earlier?.history.at(-1));
    this.reportedBest = this.incumbent.best;
    this.log = new BoundedLog((line) => this.guarded(() => options.onLog?.(line)));
    this.result = new Promise<void>((resolve) => {
      this.settle = resolve;
    }).then(() => this.conclude());
    solver.listen(this);
    options.signal?.addEventListener("abort", this.cancel);
    if (solver.ready) this.start();
  }

  readonly cancel = (): void => {
    this.ending = { stoppedBy: "cancel" };
    this.solver.kill();
  };

  onReply(reply: Reply): void {
    switch (reply.type) {
      case "ready":
        if (this.solver.usable) this.start();
        break;
      case "log":
        this.log.add(reply.line);
        break;
      case "solution":
      case "progress":
        if (reply.type === "solution")
          this.incumbent.unchecked = { assignment: reply.assignment, splits: reply.splits, idle: reply.idle };
        this.incumbent.state = reply.state;
        this.hasNews = true;
        this.sample();
        break;
      case "certificate":
        if (!this.incumbent.considerCertificate(reply.certificate)) break;
        this.guarded(() => this.options.onCertificate?.(reply.certificate));
        break;
      case "threw":
        this.fail({ cause: reply.message, stderr: "" });
        this.solver.kill();
        break;
      case "end":
        this.incumbent.state = reply.end.state;
        this.learnt = reply.end;
        if (this.ending?.stoppedBy !== "cancel") this.ending = reply.end;
        this.finish();
    }
  }

  onExit(exit: Exit): void {
    if (exit.stderr) this.log.add(exit.stderr.trim());
    if (!this.ending) this.fail(exit);
    this.finish();
  }

  private fail({ cause, stderr }: Exit): void {
    const use = { method: this.task.solver.method, threads: this.cores.own, memoryMb: this.solver.memoryMb };
    const outOfMemory = explainOutOfMemory(`${cause} ${stderr}`, use);
    this.incumbent.failure ??= outOfMemory
      ? new SolverCrashError("out_of_memory", outOfMemory)
      : new SolverCrashError("solver_crashed", `The solver process crashed: ${cause}.`);
  }

  private get seconds(): number {
    const own = this.startedAt === null ? 0 : (performance.now() - this.startedAt) / 1000;
    return (this.options.earlier?.seconds ?? 0) + own;
  }

  /** The clock starts once the process is ready, so that its start-up does not use up a short time limit. */
  private start(): void {
    this.startedAt = performance.now();
    this.heartbeats.run(() => {});
    const { timeLimit } = this.task.solver;
    const left = Math.max(timeLimit - (this.options.earlier?.seconds ?? 0), Math.min(timeLimit, LEAST_SECONDS));
    const solver = { ...this.task.solver, timeLimit: left };
    const threads = { most: this.cores.most, now: this.cores.now() };
    this.solver.send({ ...this.task, solver, start: this.incumbent.best ?? undefined }, this.options.dataKey, threads);
    this.timer = setTimeout(this.tick, REPORT_INTERVAL_MS);
  }

  private readonly tick = (): void => {
    this.solver.setThreads(this.cores.now());
    this.reports.run(() => {
      this.sample();
      if (this.hasNews || this.heartbeats.waitMs === 0) this.heartbeats.run(() => this.report());
    });
    const msLeft = (this.task.solver.timeLimit - this.seconds) * 1000 + GRACE_MS;
    if (msLeft > 0) {
      this.timer = setTimeout(this.tick, Math.min(this.reports.waitMs, msLeft));
    } else {
      this.ending ??= { stoppedBy: "timeLimit" };
      this.solver.kill();
    }
  };

  /** Adds a point to the history if one is due. Its objective is that of a checked solution. */
  private sample(): void {
    const { incumbent, seconds } = this;
    const { onHistory } = this.options;
    if (!onHistory || !this.history.isDue(seconds)) return;
    if (incumbent.unchecked) this.samples.runIfDue(() => incumbent.check());
    if (incumbent.objective === null || incumbent.unchecked || incumbent.failure) return;
    const point = this.history.take(seconds, incumbent.objective, incumbent.searchBound);
    if (point) this.guarded(() => onHistory(point));
  }

  private report(): void {
    this.hasNews = false;
    this.incumbent.check();
    const { best, state, failure } = this.incumbent;
    if (failure) return void this.solver.kill();
    const improved = best !== this.reportedBest;
    this.reportedBest = best;
    const progress = this.incumbent.progress(this.seconds);
    this.guarded(() => {
      if (improved && best) this.options.onSolution?.({ allocation: best, progress, state });
      this.options.onProgress?.(progress);
    });
  }

  /** Runs a caller's callback. If it throws, this solve is cancelled and rejects with that error. */
  private guarded(callback: () => void): void {
    try {
      callback();
    } catch (error) {
      this.callbackError ??= { error };
      this.cancel();
    }
  }

  private finish(): void {
    clearTimeout(this.timer);
    this.solver.listen(null);
    this.options.signal?.removeEventListener("abort", this.cancel);
    this.settle();
  }

  private conclude(): Result {
    this.log.close();
    if (this.callbackError) throw this.callbackError.error;
    this.options.onEnd?.({ ...this.learnt, state: this.incumbent.state });
    return this.incumbent.result(this.ending ?? { stoppedBy: "solverError" }, this.seconds);
  }
}
