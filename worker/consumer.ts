/** A BullMQ worker for one queue of tickets. */
import { DelayedError, type Job, WaitingError, Worker, type WorkerOptions } from "bullmq";
import type { Logger } from "../shared/logger.js";
import type { QueueName } from "../shared/store/tickets.js";

const REST_MS = 1_000;

/** The milliseconds after which an unused ticket is to be delivered again, or `undefined` if it was used. */
export type Postponement = number | undefined;

export interface ConsumerOptions extends Pick<WorkerOptions, "connection" | "prefix"> {
  concurrency: number;
  leaseSeconds: number;
  logger: Logger;
}

export class Consumer {
  private readonly worker: Worker;
  private active: number = 0;
  private lastActiveAt: number = performance.now();
  private stopping: boolean = false;
  /** The tickets in hand that BullMQ did not deliver. */
  private readonly offers = new Set<Promise<void>>();
  /** BullMQ's turns that wait for the slots which those hold. */
  private readonly parked: (() => void)[] = [];

  constructor(
    name: QueueName,
    private readonly processTicket: (ticket: string) => Promise<Postponement>,
    private readonly options: ConsumerOptions,
  ) {
    const { leaseSeconds, logger, ...common } = options;
    this.worker = new Worker(name, (job, token) => this.process(job, token), {
      ...common,
      // These settings make BullMQ redeliver a ticket whose worker died before using it. A job that has started is
      // protected by its lease instead.
      lockDuration: Math.ceil(leaseSeconds * 600),
      stalledInterval: Math.ceil(leaseSeconds * 200),
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: REST_MS,
    });
    this.worker.on("failed", (_, err) => logger.warn({ err }, `A ${name} ticket failed, and will be tried again`));
    this.worker.on("error", (err) => logger.debug({ err }, "BullMQ reported an error"));
  }

  /** The `performance.now` time since which no ticket has been in progress. */
  get idleSince(): number {
    return this.active > 0 ? performance.now() : this.lastActiveAt;
  }

  /** Runs `task` for a ticket that BullMQ does not have, if a slot is free. */
  offer(task: () => Promise<void>): boolean {
    if (this.stopping || this.active >= this.options.concurrency) return false;
    const done: Promise<void> = this.inSlot(task)
      .catch((err: unknown) => this.options.logger.warn({ err }, "An offered ticket failed, and will be tried again"))
      .then(() => {
        this.offers.delete(done);
        this.parked.shift()?.();
      });
    this.offers.add(done);
    return true;
  }

  /** Stops taking tickets, and resolves when those in progress are done. If Redis is down, it waits for Redis. */
  async close(): Promise<void> {
    this.stopping = true;
    await Promise.all([this.worker.close(), ...this.offers]);
  }

  private async process(job: Job, token: string | undefined): Promise<void> {
    const isFull = this.active >= this.options.concurrency;
    if (isFull || this.stopping) {
      // BullMQ counts an offer's slot as free. Other workers get the ticket, and this turn waits so as not to fetch again.
      const freed = isFull && new Promise<void>((resolve) => this.parked.push(resolve));
      await job.moveToWait(token);
      await freed;
      throw new WaitingError();
    }
    const laterMs = await this.inSlot(() => this.processTicket(job.id as string));
    if (laterMs === undefined) return;
    await job.moveToDelayed(Date.now() + laterMs, token);
    throw new DelayedError();
  }

  private async inSlot<Value>(task: () => Promise<Value>): Promise<Value> {
    this.active++;
    try {
      return await task();
    } finally {
      this.active--;
      this.lastActiveAt = performance.now();
    }
  }
}
