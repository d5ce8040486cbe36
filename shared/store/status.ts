/** The state of the whole service. It is all in Redis, so it is the same from every instance, and with no workers. */
import type { QueueState } from "../schema/queue.js";
import type { Backend } from "./backend.js";
import type { Histogram, Metrics } from "./types.js";
import { isoTime } from "./views.js";

/** Redis counts in powers of two milliseconds. Every second one is shown, from 1 ms to 18 hours. */
const LAST_BUCKET = 26;

export interface WorkerEntry {
  id: string;
  slots: number;
  busy: number;
  startedAt: number;
}

export interface Load {
  queued: number;
  running: number;
  dueWebhooks: number;
  /** Milliseconds until the first lease lapses. */
  shortestLease?: number;
  workers?: WorkerEntry[];
}

export async function readQueue(backend: Backend): Promise<QueueState> {
  const { queued, running, dueWebhooks, workers = [] } = await backend.run<Load>("read-queue");
  return {
    queued,
    running,
    // A running job counts even if its worker has died, because it then needs another.
    backlog: queued + running + dueWebhooks,
    workers: workers.length,
    workerDetails: workers
      .sort((a, b) => a.startedAt - b.startedAt)
      .map(({ id, slots, busy, startedAt }) => ({ id, slots, busy, startedAt: isoTime(startedAt) })),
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
