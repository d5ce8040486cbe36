/** The store with no HTTP in front of it, and a worker's side of it that a test drives by hand. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import { onTestFinished } from "vitest";
import { createLogger } from "../../shared/logger.js";
import { limitsOf } from "../../shared/owner-limits.js";
import { buildResult, INITIAL_STATE } from "../../shared/result.js";
import type { Data } from "../../shared/schema/data.js";
import { loadSettings } from "../../shared/settings.js";
import { type Idempotency, Store } from "../../shared/store/index.js";
import type { QueueName } from "../../shared/store/tickets.js";
import { WorkStore } from "../../shared/store/work.js";
import { packBatch, packData, packJob, planBatch, planJob } from "../../shared/validate/index.js";
import { makeSecret } from "../../shared/webhook/target.js";
import { startWorker, type WorkerOptions } from "../../worker/worker.js";
import { type Namespace, TEST_ENV } from "./redis.js";

export const OWNER = "ann";
export const DATA = { points: [[0], [1], [5]] };
export const HOOK = { url: "http://127.0.0.1:9/hook" };

/** For states that no event announces. The test's time limit ends it. */
export async function until<Value>(look: () => Value | Promise<Value>) {
  for (;;) {
    const value = await look();
    if (value) return value as NonNullable<Value>;
    await sleep(20);
  }
}

export function sweepOf(total: number) {
  return { data: DATA, sweep: { "model.openingCost": { from: 1, to: total } } };
}

export function openStore(namespace: Namespace, env: Record<string, string> = {}) {
  const settings = loadSettings({ ...TEST_ENV, ...namespace.env, ...env });
  const logger = createLogger(settings);
  const store = new Store(settings, logger);
  const work = new WorkStore(settings, logger);
  const redis = new Redis(settings.redisUrl, { lazyConnect: true }).on("error", () => {});
  onTestFinished(async () => {
    await store.close();
    work.close();
    redis.disconnect();
  });
  const { limits } = settings;
  const context = (owner: string) => ({
    limits,
    webhookAllow: ["loopback"],
    bestPriority: limitsOf(settings.ownerLimits, owner).bestPriority,
    secret: makeSecret(),
    findSummary: (id: string) => store.getSummary(owner, id),
  });

  const takers: Record<string, Promise<Worker>> = {};
  async function openTaker(name: string) {
    const connected = new AbortController();
    const taker = new Worker(name, null, await work.queueOptions(connected.signal)).on("error", () => {});
    onTestFinished(() => taker.close(true).then(() => connected.abort()));
    return taker;
  }

  /** The next ticket in BullMQ's order. */
  async function nextTicket(name: QueueName) {
    await work.getLoad();
    takers[name] ??= openTaker(name);
    const job = await (await takers[name]).getNextJob("token", { block: false });
    await job?.moveToCompleted(null, "token", false);
    return job?.id;
  }

  /** Starts the next job as a worker would. Its unproven solution is the stored one, or all points to site 0. */
  async function claim() {
    for (let ticket = await nextTicket("solves"); ticket; ticket = await nextTicket("solves")) {
      const token = randomUUID();
      const claimed = await work.claim(ticket, token);
      if (!claimed || typeof claimed === "string") continue;
      const past = await claimed.loadPast();
      const task = { ...claimed, ...past, data: (await work.getData(claimed)) as Data };
      const assignment = task.start?.assignment ?? task.data.points?.map(() => 0) ?? null;
      const result = buildResult(task, {
        ...task.start,
        assignment,
        state: INITIAL_STATE,
        seconds: 1,
        stoppedBy: "timeLimit",
      });
      return {
        ...claimed,
        ...past,
        ticket,
        token,
        result,
        complete: (solverMs = 10) => work.complete(token, { result, solverMs }),
        fail: () => work.release(token, {}, { code: "solver_crashed", message: "It crashed." }),
      };
    }
    throw new Error("No job is waiting");
  }

  return {
    settings,
    store,
    work,
    redis,
    claim,
    nextTicket,
    /** One of BullMQ's queues, opened as an operator's tool would. */
    bullQueue(name: QueueName) {
      const queue = new Queue(name, { connection: redis, prefix: `{${settings.prefix}}:bull`, skipMetasUpdate: true });
      onTestFinished(() => queue.close());
      return queue.on("error", () => {});
    },
    putData: (data: Data = DATA, owner = OWNER) => store.putDataset(owner, packData(data, limits, [])),
    async submit(request: object = {}, owner = OWNER, idempotency?: Idempotency) {
      const spec = await planJob(packJob({ data: DATA, ...request }, limits), context(owner));
      return (await store.submitJob(owner, spec, idempotency)).value;
    },
    async plan(request: object) {
      const submission = packBatch(request, limits);
      return [await planBatch(submission, context(OWNER)), submission] as const;
    },
    async submitBatch(request: object, owner = OWNER, idempotency?: Idempotency) {
      const submission = packBatch(request, limits);
      const plan = await planBatch(submission, context(owner));
      return (await store.submitBatch(owner, plan, submission, idempotency)).value;
    },
    async addWorker(options: Partial<WorkerOptions> = {}) {
      const worker = await startWorker({ settings, logger, concurrency: 1, ...options });
      onTestFinished(() => worker.stop());
      return worker;
    },
    /** The keys that hold jobs, batches, datasets or webhooks, as opposed to counters and BullMQ's own. */
    async contentKeys() {
      const keys = await redis.keys(`{${settings.prefix}}:*`);
      return keys.filter(
        (key) => !/}:(format|sequence|metrics|totals|usage|limits|blobs|workers:live|bull:.*)$/.test(key),
      );
    },
    async ended(id: string) {
      const options = { signal: new AbortController().signal };
      const watch = id.startsWith("job") ? store.watchJob(OWNER, id, options) : store.watchBatch(OWNER, id, options);
      for await (const { type, value } of watch) if (type === "done") return value;
      throw new Error(`${id} is gone`);
    },
  };
}
