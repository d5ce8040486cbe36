/** A BullMQ worker for one queue of tickets. */
import { type Job, WaitingError, Worker, type WorkerOptions } from "bullmq";
import type { Logger } from "../shared/logger.js";
import type { QueueName } from "../shared/store/tickets.js";

const REST_MS = 1_000;

export interface ConsumerOptions extends Pick<WorkerOptions, "connection" | "prefix" | "concurrency"> {
  leaseSeconds: number;
  logger: Logger;
}

export class Consumer {
  private readonly worker: Worker;
  private active: number = 0;
  private lastActiveAt: number = performance.now();
  private stopping: boolean = false;

  constructor(
    name: QueueName,
    private readonly processTicket: (ticket: string) => Promise<void>,
    { leaseSeconds, logger, ...options }: ConsumerOptions,
  ) {
    this.worker = new Worker(name, (job, token) => this.process(job, token), {
      ...options,
      // These bring back a ticket whose worker died before using it. A job that has started has a lease in the store.
      lockDuration: Math.ceil(leaseSeconds * 600),
      stalledInterval: Math.ceil(leaseSeconds * 200),
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: REST_MS,
    });
    this.worker.on("failed", (_, err) => logger.warn({ err }, `A ${name} ticket failed, and will be tried again`));
    this.worker.on("error", (err) => logger.debug({ err }, "BullMQ reported an error"));
  }

  /** Since when no ticket has been in hand, on the clock of `performance.now`. */
  get idleSince(): number {
    return this.active > 0 ? performance.now() : this.lastActiveAt;
  }

  /** Takes no more tickets, and resolves when those in hand are done. With Redis down, it waits for Redis. */
  async close(): Promise<void> {
    this.stopping = true;
    await this.worker.close();
  }

  private async process(job: Job, token: string | undefined): Promise<void> {
    if (this.stopping) {
      await job.moveToWait(token);
      throw new WaitingError();
    }
    this.active++;
    try {
      await this.processTicket(job.id as string);
    } finally {
      this.active--;
      this.lastActiveAt = performance.now();
    }
  }
}
