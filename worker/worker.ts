import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "../shared/logger.js";
import type { Settings } from "../shared/settings.js";
import { StoreFormatError } from "../shared/store/errors.js";
import { WorkStore } from "../shared/store/work.js";
import { SolverPool } from "../solver/pool/pool.js";
import { Consumer } from "./consumer.js";
import { Maintenance } from "./maintenance.js";
import { retryDuringOutage } from "./retry.js";
import { Slots } from "./slots.js";
import { SolveProcessor } from "./solve.js";
import { WEBHOOKS_AT_ONCE, WebhookProcessor } from "./webhook/processor.js";

/**
 * How long a stopping worker waits for Redis and for webhook receivers. Other workers recover what it leaves undone.
 */
const STOP_MS = 5_000;

export interface WorkerOptions {
  settings: Settings;
  logger: Logger;
  /** Solver slots. */
  concurrency: number;
  /** Stop after this long with nothing to do. A webhook retry that is not yet due is not waited for. */
  idleExitSeconds?: number;
}

export interface RunningWorker {
  id: string;
  /** Returns running jobs to the queue with their best solutions. That does not count as one of their attempts. */
  stop(): Promise<void>;
  /** Resolves after `stop` or an idle exit, when no process or connection is left. It rejects if a newer siteq upgrades the data. */
  stopped: Promise<void>;
}

/** If Redis is down it starts all the same, and waits for it. It rejects if Redis holds a newer format. */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  const id = `${hostname()}-${process.pid}-${randomBytes(2).toString("hex")}`;
  const logger = options.logger.child({ workerId: id });
  const store = new WorkStore(options.settings, logger);
  await store.getLoad().catch((error: unknown) => {
    if (!(error instanceof StoreFormatError)) return;
    store.close();
    throw error;
  });

  const stopping = new AbortController();
  const pool = new SolverPool({ ...options.settings.pool, size: options.concurrency });
  const stopped = work({ ...options, logger }, id, store, pool, stopping).finally(async () => {
    store.close();
    await pool.close();
    logger.info("Worker stopped");
  });
  return {
    id,
    stopped,
    stop(): Promise<void> {
      stopping.abort();
      return stopped;
    },
  };
}

async function work(
  { settings, logger, concurrency, idleExitSeconds }: WorkerOptions,
  id: string,
  store: WorkStore,
  pool: SolverPool,
  stopping: AbortController,
): Promise<void> {
  const { signal } = stopping;
  const giveUp = new AbortController();
  const queues = await retryDuringOutage(() => store.queueOptions(giveUp.signal), signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
  if (!queues) return;

  const { leaseSeconds, webhook } = settings;
  const slots = new Slots(concurrency);
  const solves = new SolveProcessor(store, pool, slots, logger, giveUp.signal);
  const maintenance = new Maintenance(store, solves, { id, slots: concurrency, leaseSeconds, logger });
  const common = { ...queues, leaseSeconds, logger };
  const webhooks = new WebhookProcessor(store, webhook, logger, giveUp.signal);
  const solving = new Consumer("solves", (ticket) => solves.process(ticket), { ...common, concurrency });
  const consumers = [
    solving,
    new Consumer("webhooks", (ticket) => webhooks.process(ticket), { ...common, concurrency: WEBHOOKS_AT_ONCE }),
  ];
  slots.onDemand = (tickets: number): void => {
    solving.concurrency = tickets;
  };
  store.onRevoked((token) => solves.revoke(token));
  logger.info({ slots: concurrency }, "Worker started");

  async function maintain(): Promise<void> {
    await store.maintain();
    const idleMs = performance.now() - Math.max(...consumers.map(({ idleSince }) => idleSince));
    if (idleExitSeconds === undefined || idleMs < idleExitSeconds * 1000 || !(await maintenance.isQuiet(idleMs)))
      return;
    if (solves.tokens.length === 0) stopping.abort();
  }
  const loops = Promise.all([
    maintenance.repeat(maintain, signal),
    maintenance.repeat(() => maintenance.beat(), signal),
  ]);
  const fault = await Promise.race([signal.aborted || once(signal, "abort"), loops]).catch((error: unknown) => error);
  stopping.abort();

  const drained = Promise.allSettled([store.signOff(id), ...consumers.map((consumer) => consumer.close())]);
  solves.handBack();
  await Promise.race([drained, sleep(STOP_MS, undefined, { signal: giveUp.signal })]);
  giveUp.abort();
  if (fault instanceof StoreFormatError) throw fault;
}
