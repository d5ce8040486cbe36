/** The periodic tasks of every worker: it renews its own leases, and recovers the jobs of workers that have died. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../shared/logger.js";
import { StoreFormatError, StoreUnavailableError } from "../shared/store/errors.js";
import type { WorkStore } from "../shared/store/work.js";
import { Throttle } from "../shared/throttle.js";
import type { SolveProcessor } from "./solve.js";

const LONGEST_BEAT_MS = 1_000;
/** A worker whose heartbeats have not reached Redis for this long fails its health check. */
const SILENCE_MS = 3_000;
const RECOUNT_MS = 10_000;

const WORKER_LOST = {
  code: "worker_lost",
  message: "The worker that ran this job died or lost Redis, on its last attempt. It may have run out of memory.",
};

export interface MaintenanceOptions {
  id: string;
  slots: number;
  leaseSeconds: number;
  /** The length of the worker's life, if it is limited. */
  maxSeconds?: number;
  isHealthy(): boolean;
  logger: Logger;
}

export class Maintenance {
  private readonly startedAt: number = Date.now();
  private readonly leaseMs: number;
  private readonly recounts: Throttle = new Throttle(RECOUNT_MS);
  /** The times of the first and the latest heartbeat in the current unbroken series. */
  private connected: { since: number; last: number } | null = null;

  constructor(
    private readonly store: WorkStore,
    private readonly solves: SolveProcessor,
    private readonly options: MaintenanceOptions,
  ) {
    this.leaseMs = options.leaseSeconds * 1000;
  }

  /** Why the worker is out of touch with Redis, or `null` if it is not. */
  get fault(): string | null {
    const isSilent = !this.connected || performance.now() - this.connected.last > SILENCE_MS;
    return isSilent ? "its heartbeat does not reach Redis" : null;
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
    const { id, slots, maxSeconds = Infinity, isHealthy, logger } = this.options;
    const { tokens } = this.solves;
    // An attempt whose end is being stored has given up its slot.
    const busy = Math.min(tokens.length, slots);
    const entry = { id, slots, busy, healthy: isHealthy(), startedAt: this.startedAt };
    const revoked = await this.store.heartbeat(entry, tokens);
    for (const token of revoked) this.solves.revoke(token);

    // After an outage of Redis all leases have lapsed. Their workers get time to renew them, and so keep their solves.
    // A short-lived worker allows less, or it would never recover a job.
    const now = performance.now();
    const since = this.connected && now - this.connected.last < this.leaseMs / 2 ? this.connected.since : now;
    this.connected = { since, last: now };
    if (now - since < Math.min(this.leaseMs / 3, maxSeconds * 200)) return;
    for (const jobId of await this.store.recover(WORKER_LOST)) logger.warn({ jobId }, "Took a job from a lost worker");
  }

  /** Resends tickets and frees what has expired. An idle worker also checks the counts now and then. */
  async tend(): Promise<void> {
    await this.store.maintain();
    if (this.solves.tokens.length === 0) await this.recounts.runIfDue(() => this.store.mendCounts());
  }

  /** Whether no work is ready, and every running job's worker has been heard from in the last `milliseconds`. */
  async isQuiet(milliseconds: number): Promise<boolean> {
    const { ready, shortestLease = Infinity } = await this.store.getLoad();
    return ready.jobs + ready.webhooks === 0 && this.leaseMs - shortestLease < milliseconds;
  }
}
