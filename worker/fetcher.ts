/** BullMQ's worker, made to tell whether it can fetch tickets, and to put one back. */
import { setTimeout as sleep } from "node:timers/promises";
import { type Job, type Processor, Worker, type WorkerOptions } from "bullmq";
import { BLOCK_SECONDS } from "../shared/store/dial.js";
import { within } from "./retry.js";

export const REST_MS = 500;
const RESET_MS = 2_000;
/** A Unix time in milliseconds that has passed by every clock. */
const LONG_AGO = 1;

export class Fetcher extends Worker {
  /** The `performance.now` time of the last answer to a fetch. An idle worker fetches every `BLOCK_SECONDS`. */
  answeredAt: number = performance.now();

  /**
   * BullMQ resets a blocking connection that is overdue or has failed. During a Cluster's failover that reset may never
   * end, and the worker would fetch no more. So neither step is waited for without a limit.
   */
  constructor(name: string, processor: Processor, options: WorkerOptions) {
    super(name, processor, options);
    const { backend } = this;
    const [wait, reconnect] = [backend.waitForJob.bind(backend), backend.reconnectBlocking.bind(backend)];
    backend.waitForJob = (seconds: number): ReturnType<typeof wait> => within(seconds * 1000 + RESET_MS, wait(seconds));
    backend.reconnectBlocking = async (): Promise<void> => void (await within(RESET_MS, reconnect()));
  }

  override get maximumBlockTimeout(): number {
    return BLOCK_SECONDS;
  }

  /**
   * Unlike `Job.moveToWait`, this wakes other workers for a ticket that has a priority. `Job.moveToDelayed` would date
   * the ticket by this host's clock, and a worker whose clock is behind would leave it waiting.
   */
  async putBack(id: string, token: string | undefined): Promise<void> {
    await this.backend.moveToDelayed(id, LONG_AGO, 0, token, { skipAttempt: true });
  }

  protected override async moveToActive(token: string, name?: string): Promise<Job> {
    try {
      const job = await super.moveToActive(token, name);
      this.answeredAt = performance.now();
      return job;
    } catch (error) {
      // BullMQ tries again at once after a refusal, which would leave this process no time for signals.
      await sleep(REST_MS);
      throw error;
    }
  }
}
