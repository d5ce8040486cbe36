/** The periodic tasks of every worker: it renews its own leases, and recovers the jobs of workers that have died. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../shared/logger.js";
import { StoreFormatError, StoreUnavailableError } from "../shared/store/errors.js";
import type { WorkStore } from "../shared/store/work.js";
import type { SolveProcessor } from "./solve.js";

const LONGEST_BEAT_MS = 1_000;

const WORKER_LOST = {
  code: "worker_lost",
  message: "The worker that ran this job died or lost Redis, on its last attempt. It may have run out of memory.",
};

export interface MaintenanceOptions {
  id: string;
  slots: number;
  leaseSeconds: number;
  logger: Logger;
}

export class Maintenance {
  private readonly startedAt: number = Date.now();
  private readonly leaseMs: number;
  /** The times of the first and the latest heartbeat in the current unbroken series. */
  private connected: { since: number; last: number } | null = null;

  constructor(
    private readonly store: WorkStore,
    private readonly solves: SolveProcessor,
    private readonly options: MaintenanceOptions,
  ) {
    this.leaseMs = options.leaseSeconds * 1000;
  }

  /** Repeats `task` at the interval of the heartbeat, until `signal` aborts. It rejects if Redis holds a newer format. */
  async repeat(task: () => Promise<void>, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await task().catch((err: unknown) => {
        if (err instanceof StoreFormatError) throw err;
        if (!(err instanceof StoreUnavailableError)) this.options.logger.error({ err }, "Maintenance failed");
      });
      await sleep(Math.min(LONGEST_BEAT_MS, this.leaseMs / 5), undefined, { signal }).catch(() => {});
    }
  }

  async beat(): Promise<void> {
    const { id, slots, logger } = this.options;
    const { tokens } = this.solves;
    // An attempt whose end is being stored has given up its slot.
    const busy = Math.min(tokens.length, slots);
    const revoked = await this.store.heartbeat({ id, slots, busy, startedAt: this.startedAt }, tokens);
    for (const token of revoked) this.solves.revoke(token);

    // After an outage of Redis all leases have lapsed. Their workers get time to renew them, and so keep their solves.
    const now = performance.now();
    const since = this.connected && now - this.connected.last < this.leaseMs / 2 ? this.connected.since : now;
    this.connected = { since, last: now };
    if (now - since < this.leaseMs / 3) return;
    for (const jobId of await this.store.recover(WORKER_LOST)) logger.warn({ jobId }, "Took a job from a lost worker");
  }

  /** Whether no work waits, and every running job's worker has been heard from in the last `milliseconds`. */
  async isQuiet(milliseconds: number): Promise<boolean> {
    const { queued, dueWebhooks, shortestLease = Infinity } = await this.store.getLoad();
    return queued + dueWebhooks === 0 && this.leaseMs - shortestLease < milliseconds;
  }
}
