/** The solve processor: trades a ticket for a job, runs it in the pool, and stores its end. */
import { randomUUID } from "node:crypto";
import { messageOf } from "../shared/errors.js";
import type { Logger } from "../shared/logger.js";
import type { Claim, Failure, Legacy, Report, WorkStore } from "../shared/store/work.js";
import { traceFields } from "../shared/trace.js";
import { SolverCrashError } from "../solver/pool/incumbent.js";
import type { SolverPool } from "../solver/pool/pool.js";
import type { Outcome, Ticket } from "./consumer.js";
import { Reporter } from "./reporter.js";
import { retryDuringOutage, retryUntilStopped } from "./retry.js";
import { ReuseFinder } from "./reuse.js";
import type { Slots } from "./slots.js";

const DROPPED = "Attempt dropped: the job was cancelled, or is no longer this worker's";
const USED = "This ticket has started an attempt before. If that attempt was lost, its job gets a new ticket.";
const ALONE = "A worker died under this job, so it now runs alone in its worker";
const PUT_BACK: Outcome = { laterMs: 0 };

type End = Report & { failure?: Failure; legacy?: Legacy };

export class SolveProcessor {
  readonly counts = { completed: 0, handedBack: 0 };
  /** The running attempts, by token. */
  private readonly attempts = new Map<string, AbortController>();
  private readonly finder: ReuseFinder;
  private handingBack: boolean = false;

  /** Calls to the store are retried through an outage until `giveUp` aborts. */
  constructor(
    private readonly store: WorkStore,
    private readonly pool: SolverPool,
    private readonly slots: Slots,
    private readonly logger: Logger,
    private readonly giveUp: AbortSignal,
  ) {
    this.finder = new ReuseFinder(store.reuse);
  }

  get tokens(): string[] {
    return [...this.attempts.keys()];
  }

  /** Stops an attempt that the store has ended. Whatever it still writes is refused. */
  revoke(token: string): void {
    this.attempts.get(token)?.abort();
  }

  handBack(): void {
    this.handingBack = true;
    for (const attempt of this.attempts.values()) attempt.abort();
  }

  async process(ticket: Ticket): Promise<Outcome> {
    const token = randomUUID();
    try {
      return await this.slots.hold(async () => {
        const ran = (await this.slots.use(() => this.run(ticket, token))) ?? PUT_BACK;
        return "claim" in ran ? this.finish(ran.claim, token, ran.end) : ran;
      });
    } finally {
      this.attempts.delete(token);
    }
  }

  /** The part of an attempt that needs a slot. It returns the ticket's outcome if no attempt started. */
  private async run(ticket: Ticket, token: string): Promise<{ claim: Claim; end: End } | Outcome> {
    if (this.handingBack) return PUT_BACK;
    const claim = await retryDuringOutage(() => this.store.claim(ticket.id, token), this.giveUp);
    if (claim === "used") return { failed: USED };
    if (claim === "alone") return PUT_BACK;
    if (!claim) return { done: { status: "no job was left" } };

    const controller = new AbortController();
    this.attempts.set(token, controller);
    if (this.handingBack) controller.abort();
    const { signal } = controller;
    const solve = (): Promise<End> => this.solve(ticket, claim, token, signal);
    return { claim, end: await (claim.isSuspect ? this.slots.alone(solve, signal) : solve()) };
  }

  private async solve(ticket: Ticket, claim: Claim, token: string, signal: AbortSignal): Promise<End> {
    const { jobId, attempt, model, solver, datasetId, reuse, isSuspect } = claim;
    this.logger.debug({ jobId, attempt, ...traceFields(claim.trace) }, "Job started");
    ticket.showData({ jobId, attempt });
    const [data, past] =
      (await retryUntilStopped(() => Promise.all([this.store.getData(claim), claim.loadPast()]), signal)) ?? [];
    if (!past) return { solverMs: 1 };
    if (!data) return { failure: { code: "data_missing", message: "The job's data is no longer stored." } };

    const { start, earlier } = past;
    const own = { data, model, solver, start };
    const inherited = reuse && (await retryUntilStopped(() => this.finder.find(reuse, datasetId, own), signal));
    const task = inherited?.task ?? own;
    const withProfile = (report: Report): Report =>
      inherited && report.result?.assignment ? { ...report, profile: inherited.profile(report.result) } : report;
    const reporter = new Reporter(task, { ...past, attempt }, (report) => {
      const { progress } = report;
      // Bull Board draws the field `progress` as a percentage.
      const percent = progress && Math.min(100, Math.round((100 * progress.seconds) / solver.timeLimit));
      if (progress) ticket.showProgress({ progress: percent, ...progress });
      return this.store.report(token, withProfile(report));
    });
    for (const note of [...(isSuspect ? [ALONE] : []), ...(inherited?.notes ?? [])]) reporter.onLog(note);
    if (inherited || isSuspect) await retryUntilStopped(() => reporter.begin(inherited?.objective), signal);

    const { onSolution, onCertificate, onProgress, onHistory, onLog } = reporter;
    const options = { dataKey: datasetId, earlier, signal, onSolution, onCertificate, onProgress, onHistory, onLog };
    const startedAt = performance.now();
    let end: End;
    try {
      const result = await this.pool.solve(task, { ...options, onEnd: inherited?.onEnd });
      end = { ...withProfile(reporter.close(result)), legacy: inherited?.legacy(result) };
    } catch (error) {
      const code = error instanceof SolverCrashError ? error.code : "internal_error";
      end = { ...reporter.close(), failure: { code, message: messageOf(error) } };
    }
    return { ...end, solverMs: performance.now() - startedAt };
  }

  private async finish(
    { jobId, attempt, trace }: Claim,
    token: string,
    { failure, legacy, ...report }: End,
  ): Promise<Outcome> {
    const { result } = report;
    const about = { jobId, attempt, ...traceFields(trace) };
    const isComplete = result && result.stoppedBy !== "cancel";
    const stored = await retryDuringOutage(
      () =>
        isComplete
          ? this.store.complete(token, { ...report, result }, legacy)
          : this.store.release(token, report, failure),
      this.giveUp,
    );
    if (!stored) {
      this.logger.info(about, DROPPED);
      return { done: { jobId, status: "dropped" } };
    }
    if (isComplete) {
      const { outcome, stoppedBy, stats } = result;
      this.counts.completed++;
      this.logger.info({ ...about, outcome, stoppedBy, seconds: stats.seconds }, "Job completed");
      return { done: { jobId, status: "completed", outcome } };
    }
    if (failure) {
      this.logger.warn({ ...about, ...failure }, "Attempt failed");
      return { failed: `${failure.code}: ${failure.message}` };
    }
    this.counts.handedBack++;
    this.logger.info(about, "Job handed back");
    return { done: { jobId, status: "handed back" } };
  }
}
