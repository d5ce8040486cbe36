/** The state of the whole service. It is all in Redis, so it is the same from every instance, and with no workers. */
import { limitsOf } from "../owner-limits.js";
import type { QueueState } from "../schema/queue.js";
import type { Usage } from "../schema/usage.js";
import type { Backend } from "./backend.js";
import type { Histogram, Metrics } from "./types.js";
import { isoTime } from "./views.js";

/** Redis counts in powers of two milliseconds. Every second one is shown, from 1 ms to 18 hours. */
const LAST_BUCKET = 26;

/** A worker sends this many webhooks in about a second, so they call for no more than one slot. */
const WEBHOOKS_A_SLOT = 200;

export interface WorkerEntry {
  id: string;
  slots: number;
  busy: number;
  healthy: boolean;
  startedAt: number;
}

export interface Load {
  queued: number;
  running: number;
  /** The queued jobs whose owners are at a limit. */
  held: number;
  dueWebhooks: number;
  /** The queued jobs and due webhooks whose BullMQ queue is not paused. */
  ready: { jobs: number; webhooks: number };
  /** Milliseconds until the first lease lapses. */
  shortestLease?: number;
  workers?: WorkerEntry[];
}

/** A running job counts even if its worker has died, because it then needs another. */
export function backlogOf({ queued, held, running, dueWebhooks }: Load): number {
  return queued - held + running + dueWebhooks;
}

export async function readQueue(backend: Backend): Promise<QueueState> {
  const load = await backend.run<Load>("read-queue");
  const { queued, running, ready, workers = [] } = load;
  return {
    queued,
    running,
    backlog: backlogOf(load),
    slotsNeeded: ready.jobs + running + Math.ceil(ready.webhooks / WEBHOOKS_A_SLOT),
    workers: workers.length,
    workerDetails: workers
      .sort((a, b) => a.startedAt - b.startedAt)
      .map(({ id, slots, busy, healthy, startedAt }) => ({ id, slots, busy, healthy, startedAt: isoTime(startedAt) })),
  };
}

export async function readUsage(backend: Backend, owner: string): Promise<Usage> {
  type Figures = Record<"solverMs" | "jobs" | "bytes" | "running" | "unfinished", number>;
  const { solverMs, jobs, bytes, running, unfinished } = await backend.run<Figures>("read-usage", { owner });
  return {
    solverSeconds: solverMs / 1000,
    jobs,
    unfinishedJobs: unfinished,
    slots: running,
    storedBytes: bytes,
    limits: limitsOf(backend.settings.ownerLimits, owner),
  };
}

export async function readMetrics(backend: Backend): Promise<Metrics> {
  const fields = await backend.connection.use((client) => client.hgetall(backend.key("metrics")));
  const count = (name: string): number => Number(fields[name] ?? 0);

  function histogram(name: string): Histogram {
    const buckets: Histogram["buckets"] = [];
    let total = 0;
    for (let power = 0; power < 64; power++) {
      total += count(`${name}:${power}`);
      if (power % 2 === 0 && power <= LAST_BUCKET) buckets.push({ le: 2 ** power / 1000, count: total });
    }
    return { buckets, sum: count(`${name}:sum`) / 1000, count: total };
  }

  return {
    submitted: count("submitted"),
    ended: { completed: count("completed"), failed: count("failed"), cancelled: count("cancelled") },
    outcomes: {
      optimal: count("optimal"),
      feasible: count("feasible"),
      infeasible: count("infeasible"),
      unknown: count("unknown"),
    },
    lostAttempts: count("lostAttempts"),
    webhookAttempts: { delivered: count("webhookDelivered"), failed: count("webhookFailed") },
    waitSeconds: histogram("wait"),
    solveSeconds: histogram("solve"),
  };
}
