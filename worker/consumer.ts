/** A BullMQ worker for one queue of tickets. */
import { setTimeout as sleep } from "node:timers/promises";
import { DelayedError, type Job, UnrecoverableError, type WorkerOptions } from "bullmq";
import { messageOf } from "../shared/errors.js";
import type { Logger } from "../shared/logger.js";
import { BLOCK_SECONDS } from "../shared/store/dial.js";
import { HISTORY_LENGTH, type QueueName } from "../shared/store/tickets.js";
import { Fetcher, REST_MS } from "./fetcher.js";

/** A consumer counts as faulty for this long after an error, and when an idle one has had no answer for this long. */
const FAULT_MS = 3 * BLOCK_SECONDS * 1000;
/** The wait before a ticket whose processor threw is tried again. */
const RETRY_MS = 1_000;

/** A ticket in hand. What is shown on it is for BullMQ's dashboards, and siteq never reads it. */
export interface Ticket {
  id: string;
  showData(data: object): void;
  showProgress(progress: object): void;
}

/** What became of a ticket. An unused one is kept in hand for `laterMs`, and then delivered again. */
export type Outcome = { done: object } | { failed: string } | { laterMs: number };

export interface ConsumerOptions extends Pick<WorkerOptions, "connection" | "prefix" | "skipVersionCheck"> {
  concurrency: number;
  leaseSeconds: number;
  logger: Logger;
}

export class Consumer {
  private readonly worker: Fetcher;
  private readonly logger: Logger;
  private active: number = 0;
  private lastError: { message: string; at: number } | null = null;
  private lastActiveAt: number = performance.now();

  constructor(
    private readonly name: QueueName,
    private readonly processTicket: (ticket: Ticket) => Promise<Outcome>,
    { leaseSeconds, logger, ...common }: ConsumerOptions,
  ) {
    this.logger = logger;
    this.worker = new Fetcher(name, (job, token) => this.process(job, token), {
      ...common,
      // These settings make BullMQ redeliver a ticket whose worker died before using it. A job that has started is
      // protected by its lease instead.
      lockDuration: Math.ceil(leaseSeconds * 600),
      stalledInterval: Math.ceil(leaseSeconds * 200),
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      drainDelay: BLOCK_SECONDS,
      runRetryDelay: REST_MS,
      removeOnComplete: { count: HISTORY_LENGTH },
      removeOnFail: { count: HISTORY_LENGTH },
    });
    // An error that lasts is logged as a warning, through `fault`.
    this.worker.on("error", (err) => {
      this.lastError = { message: messageOf(err), at: performance.now() };
      logger.debug({ err }, "BullMQ reported an error");
    });
  }

  /** Why it cannot take tickets, or `null` if it can. */
  get fault(): string | null {
    const { lastError, name } = this;
    const workedAt = Math.max(this.worker.answeredAt, this.lastActiveAt);
    const now = performance.now();
    if (lastError && lastError.at > workedAt && now - lastError.at < FAULT_MS) {
      return `BullMQ cannot use the queue ${name}: ${lastError.message}`;
    }
    return this.active === 0 && now - workedAt > FAULT_MS ? `BullMQ gets no answer for the queue ${name}` : null;
  }

  /** The `performance.now` time since which no ticket has been in progress. */
  get idleSince(): number {
    return this.active > 0 ? performance.now() : this.lastActiveAt;
  }

  set concurrency(tickets: number) {
    this.worker.concurrency = tickets;
  }

  /** Stops taking tickets, and resolves when those in progress are done. If Redis is down, it waits for Redis. */
  close(): Promise<void> {
    return this.worker.close();
  }

  private async process(job: Job, token: string | undefined): Promise<object> {
    this.active++;
    const ticket: Ticket = {
      id: job.id as string,
      showData: (data: object): void => void job.updateData(data).catch(() => {}),
      showProgress: (progress: object): void => void job.updateProgress(progress).catch(() => {}),
    };
    const outcome = await this.processTicket(ticket).catch((err: unknown): Outcome => {
      this.logger.warn({ err, queue: this.name }, "A ticket will be tried again");
      return { laterMs: RETRY_MS };
    });
    this.active--;
    this.lastActiveAt = performance.now();
    if ("done" in outcome) return outcome.done;
    if ("failed" in outcome) throw new UnrecoverableError(outcome.failed);
    if (outcome.laterMs > 0) await sleep(outcome.laterMs, undefined, { ref: false });
    await this.worker.putBack(ticket.id, token);
    throw new DelayedError();
  }
}
