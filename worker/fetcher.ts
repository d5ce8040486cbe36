/** BullMQ's worker, made to tell whether it can fetch tickets. */
import { setTimeout as sleep } from "node:timers/promises";
import { type Job, Worker } from "bullmq";
import { BLOCK_SECONDS } from "../shared/store/dial.js";

export const REST_MS = 500;

export class Fetcher extends Worker {
  /** The `performance.now` time of the last answer to a fetch. An idle worker fetches every `BLOCK_SECONDS`. */
  answeredAt: number = performance.now();

  override get maximumBlockTimeout(): number {
    return BLOCK_SECONDS;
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
