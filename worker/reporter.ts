/** Stores what a running solve has found, so that a cancel or the loss of this worker keeps the best solution. */
import { buildResult, INITIAL_STATE } from "../shared/result.js";
import type { Certificate, Progress, Result } from "../shared/schema/result.js";
import type { Claim, Report } from "../shared/store/work.js";
import type { SearchState, Task } from "../shared/task.js";
import type { Improvement } from "../solver/pool/run.js";

/** The least pause between two reports. Large solutions make it longer, to hold reporting to a share of the time. */
const PAUSE_MS = 100;
const REPORTING_SHARE = 0.1;
/** The log is written whole, so less often. */
const LOG_PAUSE_MS = 1_000;
const EARLIER_LOG_CHARACTERS = 50_000;

export class Reporter {
  private best: Int32Array | null;
  private stored: Int32Array | null;
  private certificate: Certificate | null = null;
  private storedCertificate: Certificate | null = null;
  private state: SearchState = INITIAL_STATE;
  private progress: Progress | null = null;
  private log: string;
  private storedLog: { length: number; at: number };
  private timer: NodeJS.Timeout | undefined;
  private hasNews: boolean = false;
  private closed: boolean = false;

  /** `send` may fail: the next report makes up for it. */
  constructor(
    private readonly task: Task,
    { log, attempt }: Claim,
    private readonly send: (report: Report) => Promise<unknown>,
  ) {
    this.best = this.stored = task.start ?? null;
    this.log = log || attempt > 1 ? `${log.slice(-EARLIER_LOG_CHARACTERS)}--- started again ---\n` : "";
    this.storedLog = { length: 0, at: -Infinity };
  }

  readonly onSolution = ({ assignment, state }: Improvement): void => {
    this.best = assignment;
    this.state = state;
  };

  readonly onCertificate = (certificate: Certificate): void => {
    this.certificate = certificate;
  };

  /** The pool calls it after each solution too, and at least once a second. */
  readonly onProgress = (progress: Progress): void => {
    this.progress = progress;
    this.hasNews = true;
    this.timer ??= setTimeout(() => this.flush());
  };

  readonly onLog = (line: string): void => {
    this.log += `${line}\n`;
  };

  /** Stops reporting, and returns the last report, for the caller to store with the attempt's end. */
  close(result?: Result): Report {
    this.closed = true;
    clearTimeout(this.timer);
    const log = this.log || undefined;
    if (!result) return { log };
    const { objective, bound, gap, stats } = result;
    return { log, result, progress: { seconds: stats.seconds, objective, bound, gap, nodes: stats.nodes } };
  }

  private async flush(): Promise<void> {
    if (!this.hasNews || !this.progress) {
      this.timer = undefined;
      return;
    }
    this.hasNews = false;
    const { best, certificate, progress } = this;
    const at = performance.now();
    const logIsDue = this.log.length > this.storedLog.length && at - this.storedLog.at >= LOG_PAUSE_MS;
    const log = logIsDue ? this.log : undefined;
    let pause = PAUSE_MS;
    try {
      const state = { ...this.state, bound: progress.bound, nodes: progress.nodes };
      const result = buildResult(this.task, {
        assignment: best,
        certificate,
        state,
        seconds: progress.seconds,
        stoppedBy: "cancel",
      });
      const sending = this.send({
        progress,
        log,
        result: {
          ...result,
          ...(best === this.stored && { assignment: null }),
          ...(result.certificate === this.storedCertificate && { certificate: undefined }),
        },
      });
      pause = Math.max(pause, (performance.now() - at) / REPORTING_SHARE);
      await sending;
      this.stored = best;
      this.storedCertificate = result.certificate ?? null;
      if (log) this.storedLog = { length: log.length, at };
    } catch {
      this.hasNews = true;
    }
    if (!this.closed) this.timer = setTimeout(() => this.flush(), pause);
  }
}
