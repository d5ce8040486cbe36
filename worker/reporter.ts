/** Stores what a running solve has found, so that a cancel or the loss of this worker keeps the best solution. */

import { buildProgress, buildResult, INITIAL_STATE } from "../shared/result.js";
import type { HistoryPoint } from "../shared/schema/job.js";
import type { Certificate, Progress, Result } from "../shared/schema/result.js";
import type { Claim, Past, Report } from "../shared/store/work.js";
import type { Allocation, EarlierAttempts, SearchState, Task } from "../shared/task.js";
import { Throttle } from "../shared/throttle.js";
import type { Improvement } from "../solver/pool/run.js";

/** The least time between two reports. */
const REPORT_INTERVAL_MS = 100;
/** Reports of large solutions are spaced further apart, so that they take at most this fraction of the worker's time. */
const REPORT_TIME_FRACTION = 0.1;
const EARLIER_LOG_CHARACTERS = 50_000;

export class Reporter {
  private best: Allocation | null;
  private stored: Allocation | null;
  private certificate: Certificate | null;
  private storedCertificate: Certificate | null;
  private state: SearchState = INITIAL_STATE;
  private progress: Progress | null = null;
  private readonly earlier: EarlierAttempts | undefined;
  private log: string;
  private history: HistoryPoint[];
  /** The points since the last progress. They may be of a solution that is not here yet, and that a cancel would lose. */
  private readonly newPoints: HistoryPoint[] = [];
  /** Whether the log or the history has grown since it was stored. */
  private hasNewRecords: boolean = true;
  private readonly reports: Throttle = new Throttle(REPORT_INTERVAL_MS, REPORT_TIME_FRACTION);
  private timer: NodeJS.Timeout | undefined;
  private hasNews: boolean = false;
  private closed: boolean = false;

  /** A failure of `send` loses nothing, because the next report includes what it held. */
  constructor(
    private readonly task: Task,
    { log, attempt, start, earlier }: Past & Pick<Claim, "attempt">,
    private readonly send: (report: Report) => Promise<unknown>,
  ) {
    this.best = task.start ?? null;
    this.stored = start ?? null;
    this.earlier = earlier;
    this.certificate = this.storedCertificate = earlier?.certificate ?? null;
    this.history = earlier?.history ?? [];
    this.log = log || attempt > 1 ? `${log.slice(-EARLIER_LOG_CHARACTERS)}--- started again ---\n` : "";
  }

  readonly onSolution = ({ allocation, state }: Improvement): void => {
    this.best = allocation;
    this.state = state;
  };

  readonly onCertificate = (certificate: Certificate): void => {
    this.certificate = certificate;
  };

  /** The pool calls it after each solution too, and at least once a second. */
  readonly onProgress = (progress: Progress): void => {
    this.progress = progress;
    this.acceptPoints();
    this.hasNews = true;
    this.timer ??= setTimeout(() => this.flush());
  };

  readonly onLog = (line: string): void => {
    this.log += `${line}\n`;
    this.hasNewRecords = true;
  };

  readonly onHistory = (point: HistoryPoint): void => {
    this.newPoints.push(point);
  };

  /** Reports before the solve. With the `objective` of a solution that it takes over, it stores that solution. */
  async begin(objective: number | undefined): Promise<void> {
    const records = this.takeRecords();
    const { bound = null, seconds = 0 } = this.earlier ?? {};
    if (objective === undefined) await this.send(records);
    else await this.store(buildProgress(this.task.solver, objective, { ...this.state, bound }, seconds), records);
  }

  /** Stops reporting, and returns the last report, for the caller to store with the attempt's end. */
  close(result?: Result): Report {
    this.closed = true;
    clearTimeout(this.timer);
    if (result) this.acceptPoints();
    const records = this.takeRecords();
    if (!result) return records;
    const { objective, bound, gap, stats } = result;
    return { ...records, result, progress: { seconds: stats.seconds, objective, bound, gap, nodes: stats.nodes } };
  }

  private async flush(): Promise<void> {
    if (!this.hasNews || !this.progress) {
      this.timer = undefined;
      return;
    }
    this.hasNews = false;
    const { progress } = this;
    // A cancel keeps only what is stored, so the log and the history must not lag behind the solution.
    const records = this.hasNewRecords ? this.takeRecords() : undefined;
    try {
      await this.reports.run(() => this.store(progress, records));
    } catch {
      this.hasNews = true;
      if (records) this.hasNewRecords = true;
    }
    if (!this.closed) this.timer = setTimeout(() => this.flush(), this.reports.waitMs);
  }

  /** It makes a new list, because a report that is on its way holds the old one. */
  private acceptPoints(): void {
    if (this.newPoints.length === 0) return;
    this.history = this.history.concat(this.newPoints.splice(0));
    this.hasNewRecords = true;
  }

  private takeRecords(): Report {
    this.hasNewRecords = false;
    return { log: this.log || undefined, history: this.history };
  }

  /** Stores the result that a cancel would give now. It leaves out an assignment or certificate that is already stored. */
  private async store(progress: Progress, records: Report | undefined): Promise<void> {
    const { best, certificate } = this;
    const { bound, nodes, seconds } = progress;
    const state = { ...this.state, bound, nodes };
    const result = buildResult(this.task, {
      assignment: null,
      ...best,
      certificate,
      state,
      seconds,
      stoppedBy: "cancel",
    });
    await this.send({
      ...records,
      progress,
      result: {
        ...result,
        ...(best === this.stored && { assignment: null }),
        ...(result.certificate === this.storedCertificate && { certificate: undefined }),
      },
    });
    this.stored = best;
    this.storedCertificate = result.certificate ?? null;
  }
}
