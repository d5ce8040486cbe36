import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import type { Logger } from "../shared/logger.js";
import { defaultSolverMb } from "../shared/machine.js";
import type { Settings } from "../shared/settings.js";
import { StoreFormatError } from "../shared/store/errors.js";
import { backlogOf } from "../shared/store/status.js";
import { WorkStore } from "../shared/store/work.js";
import { SolverPool } from "../solver/pool/pool.js";
import { Consumer } from "./consumer.js";
import { Maintenance } from "./maintenance.js";
import { retryDuringOutage, within } from "./retry.js";
import { Slots } from "./slots.js";
import { SolveProcessor } from "./solve.js";
import { WEBHOOKS_AT_ONCE, WebhookProcessor } from "./webhook/processor.js";

/**
 * How long a stopping worker waits for Redis and for webhook receivers. Other workers recover what it leaves undone.
 */
const STOP_MS = 5_000;
/** How long it then has to read the backlog and to call the next worker. */
const FAREWELL_MS = 2_500;

export interface WorkerOptions {
  settings: Settings;
  logger: Logger;
  /** Solver slots. */
  concurrency: number;
  /** The threads of each slot. Default 1. */
  threads?: number;
  /** Stop after this long with nothing to do. A webhook retry that is not yet due is not waited for. */
  idleExitSeconds?: number;
  /** Hand the jobs back in time to have stopped this long after `startedAt`. */
  maxSeconds?: number;
  /** A `performance.now` time. Default: now. */
  startedAt?: number;
  /** An abort stops it, as `stop` does. */
  signal?: AbortSignal;
}

export interface WorkerSummary {
  /** The jobs that this worker completed. */
  completed: number;
  /** The jobs that it was still solving at its end, and returned to the queue. */
  handedBack: number;
  /** The work that still needs a worker, or `null` if Redis did not answer. */
  backlog: number | null;
}

export interface RunningWorker {
  id: string;
  /** Why it cannot take jobs, or `null` if it can. */
  readonly fault: string | null;
  readonly isStopping: boolean;
  /** Returns running jobs to the queue with their best solutions. That does not count as one of their attempts. */
  stop(): Promise<WorkerSummary>;
  /** Resolves when it has stopped, and no process or connection is left. It rejects if a newer siteq upgrades the data. */
  stopped: Promise<WorkerSummary>;
}

/** If Redis is down it starts all the same, and waits for it. It rejects if the data has a newer format or another blob store. */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  const worker = new Worker(options);
  await Promise.race([worker.started, worker.stopped]);
  return worker;
}

/** The last part of a limited life, which is kept for stopping. */
function marginMs(lifeMs: number): number {
  return Math.max(Math.min(lifeMs / 3, 1_000), Math.min(lifeMs / 8, STOP_MS));
}

class Worker implements RunningWorker {
  readonly id: string = `${hostname()}-${process.pid}-${randomBytes(2).toString("hex")}`;
  /** Resolves once Redis has answered or has failed to. */
  readonly started: Promise<unknown>;
  readonly stopped: Promise<WorkerSummary>;
  private readonly logger: Logger;
  private readonly store: WorkStore;
  private readonly pool: SolverPool;
  private readonly solves: SolveProcessor;
  private readonly slots: Slots;
  private readonly maintenance: Maintenance;
  private readonly consumers: Consumer[] = [];
  private readonly stopping: AbortController = new AbortController();
  /** Aborts when the worker no longer waits for Redis or for receivers. */
  private readonly giveUp: AbortController = new AbortController();
  private readonly deadline: number;
  private loggedFault: string | null = null;

  constructor(private readonly options: WorkerOptions) {
    const { settings, concurrency, maxSeconds = Infinity, startedAt = performance.now() } = options;
    const logger = options.logger.child({ workerId: this.id });
    const lifeMs = maxSeconds * 1000;
    this.logger = logger;
    this.deadline = startedAt + lifeMs;
    this.store = new WorkStore(settings, logger);
    const { memoryMb = defaultSolverMb(concurrency) } = settings.pool;
    this.pool = new SolverPool({ ...settings.pool, memoryMb, size: concurrency, threads: options.threads });
    this.slots = new Slots(concurrency);
    this.solves = new SolveProcessor(this.store, this.pool, this.slots, logger, this.giveUp.signal);
    const { leaseSeconds } = settings;
    this.maintenance = new Maintenance(this.store, this.solves, {
      ...{ id: this.id, slots: concurrency, leaseSeconds, maxSeconds, logger },
      isHealthy: (): boolean => this.consumers.every(({ fault }) => !fault),
    });

    const workMs = this.deadline - marginMs(lifeMs) - performance.now();
    const stop = (): void => this.stopping.abort();
    const timer = Number.isFinite(workMs) ? setTimeout(stop, Math.max(0, workMs)) : undefined;
    options.signal?.addEventListener("abort", stop);
    this.stopped = this.run().finally(async () => {
      clearTimeout(timer);
      options.signal?.removeEventListener("abort", stop);
      this.giveUp.abort();
      this.store.close();
      await this.pool.close();
      logger.info("Worker stopped");
    });
    if (options.signal?.aborted) stop();
    this.started = this.store.ping().then(
      () => {},
      (error: unknown): unknown => error instanceof StoreFormatError && this.stopped,
    );
  }

  get isStopping(): boolean {
    return this.stopping.signal.aborted;
  }

  get fault(): string | null {
    if (this.isStopping) return "it is stopping";
    return this.maintenance.fault ?? this.consumers.find(({ fault }) => fault)?.fault ?? null;
  }

  stop(): Promise<WorkerSummary> {
    this.stopping.abort();
    return this.stopped;
  }

  private async run(): Promise<WorkerSummary> {
    const { signal } = this.stopping;
    const aborted = once(signal, "abort");
    try {
      await Promise.race([aborted, this.work(signal)]);
    } finally {
      this.stopping.abort();
      await this.drain();
    }
    const farewell = Promise.all([this.store.getLoad().catch(() => null), this.store.wake({ leaving: true })]);
    const [load] = (await within(Math.min(FAREWELL_MS, this.msLeft * 0.7), farewell)) ?? [];
    return { ...this.solves.counts, backlog: load ? backlogOf(load) : null };
  }

  private async work(signal: AbortSignal): Promise<void> {
    const { store, solves, maintenance, logger } = this;
    const { settings, concurrency } = this.options;
    const queues = await retryDuringOutage(() => store.queueOptions(this.giveUp.signal), signal);
    // A worker with the wrong blob store must take no job.
    await retryDuringOutage(() => store.ping(), signal);
    if (signal.aborted) return;

    const common = { ...queues, leaseSeconds: settings.leaseSeconds, logger };
    const webhooks = new WebhookProcessor(store, settings.webhook, logger, this.giveUp.signal);
    const solving = new Consumer("solves", (ticket) => solves.process(ticket), { ...common, concurrency });
    this.consumers.push(
      solving,
      new Consumer("webhooks", (ticket) => webhooks.process(ticket), { ...common, concurrency: WEBHOOKS_AT_ONCE }),
    );
    this.slots.onDemand = (tickets: number): void => {
      solving.concurrency = tickets;
    };
    store.onRevoked((token) => solves.revoke(token));
    logger.info({ slots: concurrency }, "Worker started");

    await Promise.all([
      maintenance.repeat(() => maintenance.beat().finally(() => this.logFault()), signal),
      maintenance.repeat(() => maintenance.tend().then(() => this.stopIfIdle()), signal),
      maintenance.repeat(() => store.wake(), signal),
      maintenance.repeat(() => store.collectBlobs(), signal),
    ]);
  }

  private logFault(): void {
    const { fault } = this;
    if (this.isStopping || fault === this.loggedFault) return;
    if (fault) this.logger.warn(`This worker cannot take jobs: ${fault}`);
    else this.logger.info("This worker can take jobs again");
    this.loggedFault = fault;
  }

  private async stopIfIdle(): Promise<void> {
    const { idleExitSeconds = Infinity } = this.options;
    const idleMs = performance.now() - Math.max(...this.consumers.map(({ idleSince }) => idleSince));
    if (idleMs < idleExitSeconds * 1000 || !(await this.maintenance.isQuiet(idleMs))) return;
    if (this.solves.tokens.length === 0) this.stopping.abort();
  }

  /** Hands the running jobs back, and lets webhook deliveries finish. */
  private async drain(): Promise<void> {
    if (this.consumers.length === 0) return;
    const closing = [this.store.signOff(this.id), ...this.consumers.map((consumer) => consumer.close())];
    this.solves.handBack();
    const [closed, ms] = [Promise.allSettled(closing), Math.min(STOP_MS, this.msLeft / 2)];
    await within(ms / 2, closed);
    this.store.leaveBlobStore();
    await within(ms / 2, closed);
    this.giveUp.abort();
  }

  private get msLeft(): number {
    return Math.max(0, this.deadline - performance.now());
  }
}
