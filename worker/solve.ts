/** The solve processor: takes a job, runs it in the pool, and stores its end. */
import { randomUUID } from "node:crypto";
import { messageOf } from "../shared/errors.js";
import type { Logger } from "../shared/logger.js";
import type { Result } from "../shared/schema/result.js";
import type { Claim, Failure, Report, WorkStore } from "../shared/store/work.js";
import { SolverCrashError, type SolverPool } from "../solver/pool/pool.js";
import { Reporter } from "./reporter.js";
import { retryDuringOutage } from "./retry.js";

const DROPPED = "Attempt dropped: the job was cancelled, or is no longer this worker's";

export class SolveProcessor {
  /** The running attempts, by token. */
  private readonly attempts = new Map<string, AbortController>();
  private handingBack: boolean = false;

  /** Calls to the store are retried through an outage of Redis until `giveUp` aborts. */
  constructor(
    private readonly store: WorkStore,
    private readonly pool: SolverPool,
    private readonly logger: Logger,
    private readonly giveUp: AbortSignal,
  ) {}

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

  async process(ticket: string): Promise<undefined> {
    const token = randomUUID();
    await this.run(await this.claim(ticket, token), token);
  }

  /** Solves while the claim is on its way. Nothing can be stored without it, so if it fails only time is lost. */
  async processOffer(ticket: string, expected: Claim): Promise<void> {
    const token = randomUUID();
    const claimed = this.claim(ticket, token)
      .catch((err: unknown) => this.logger.warn({ err, jobId: expected.jobId }, "An offered job was not claimed"))
      .then((claim) => claim || this.revoke(token));
    await this.run(expected, token, claimed);
  }

  private claim(ticket: string, token: string): Promise<Claim | null> {
    return retryDuringOutage(() => this.store.claim(ticket, token), this.giveUp);
  }

  /** Runs a job, and those that the store gives this slot after it. No end is stored before `claimed` resolves. */
  private async run(claim: Claim | null, token: string, claimed?: Promise<unknown>): Promise<void> {
    while (claim) {
      const controller = new AbortController();
      const nextToken = randomUUID();
      this.attempts.set(token, controller);
      if (this.handingBack) controller.abort();
      try {
        const [end] = await Promise.all([this.solve(claim, token, controller.signal), claimed]);
        claim = await this.finish(claim, token, end, nextToken);
      } finally {
        this.attempts.delete(token);
      }
      token = nextToken;
    }
  }

  private async solve(claim: Claim, token: string, signal: AbortSignal): Promise<Report & { failure?: Failure }> {
    const { jobId, attempt, model, solver, start, datasetId } = claim;
    this.logger.debug({ jobId, attempt }, "Job started");
    const data = await retryDuringOutage(() => this.store.getData(claim), this.giveUp);
    if (!data) return { failure: { code: "data_missing", message: "The job's data is no longer in Redis." } };

    const task = { data, model, solver, start };
    const reporter = new Reporter(task, claim, (report) => this.store.report(token, report));
    const { onSolution, onCertificate, onProgress, onHistory, onLog } = reporter;
    const options = { dataKey: datasetId, signal, onSolution, onCertificate, onProgress, onHistory, onLog };
    try {
      return reporter.close(await this.pool.solve(task, options));
    } catch (error) {
      const code = error instanceof SolverCrashError ? error.code : "internal_error";
      return { ...reporter.close(), failure: { code, message: messageOf(error) } };
    }
  }

  /** Returns the job that the store gave this slot next, if it gave one. */
  private async finish(
    claim: Claim,
    token: string,
    { failure, ...report }: Report & { failure?: Failure },
    nextToken: string,
  ): Promise<Claim | null> {
    const fields = { jobId: claim.jobId, attempt: claim.attempt };
    const { result } = report;
    if (result && result.stoppedBy !== "cancel") {
      const chainToken = this.handingBack ? undefined : nextToken;
      const { stored, next } = await retryDuringOutage(
        () => this.store.complete(token, { ...report, result }, chainToken),
        this.giveUp,
      );
      this.logger.info({ ...fields, ...summarise(result) }, stored ? "Job completed" : DROPPED);
      return next;
    }
    const stored = await retryDuringOutage(() => this.store.release(token, report, failure), this.giveUp);
    if (stored && failure) this.logger.warn({ ...fields, ...failure }, "Attempt failed");
    else this.logger.info(fields, stored ? "Job handed back" : DROPPED);
    return null;
  }
}

function summarise({ outcome, stoppedBy, stats }: Result): object {
  return { outcome, stoppedBy, seconds: stats.seconds };
}
