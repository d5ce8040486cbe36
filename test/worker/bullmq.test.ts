import { RedisQueueBackend } from "bullmq";
import { expect, onTestFinished, test, vi } from "vitest";
import { createLogger } from "../../shared/logger.js";
import { HISTORY_LENGTH } from "../../shared/store/tickets.js";
import { Consumer } from "../../worker/consumer.js";
import { ENDLESS, hasSolution, jobWhen } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";
import { DATA, OWNER, openStore, sweepOf, until } from "../support/store.js";

const redis = useRedis();

test("each attempt is one BullMQ job, which names it, for lone jobs, sweeps and lists", async () => {
  const { store, submit, submitBatch, addWorker, ended, bullQueue } = openStore(redis.namespace());
  const queue = bullQueue("solves");
  const worker = await addWorker({ concurrency: 2 });
  for (let count = 0; count < 20; count++) await ended((await submit()).id);
  await ended((await submitBatch(sweepOf(150))).id);
  const list = { data: DATA, jobs: Array.from({ length: 80 }, (_, index) => ({ priority: 1 + (index % 3) })) };
  for (const { id } of [await submitBatch(sweepOf(100)), await submitBatch(list)]) await ended(id);
  await worker.stop();

  const ids = (await store.listJobs(OWNER, { limit: 1000 })).items.map(({ id }) => id).sort();
  expect(ids).toHaveLength(350);
  const tickets = await queue.getJobs();
  expect(tickets.map(({ data }) => data.jobId).sort()).toEqual(ids);
  for (const { data, returnvalue } of tickets) {
    expect(returnvalue).toEqual({ jobId: data.jobId, status: "completed", outcome: "optimal" });
  }
});

test("BullMQ's history is bounded", async () => {
  const { redis: raw, submitBatch, addWorker, ended, bullQueue } = openStore(redis.namespace());
  const earlier = Array.from({ length: HISTORY_LENGTH - 10 }, (_, index) => [index, `solve-5-0${index}`]);
  await raw.zadd(bullQueue("solves").toKey("completed"), ...earlier.flat());
  const worker = await addWorker();
  await ended((await submitBatch(sweepOf(20))).id);
  await worker.stop();
  expect(await bullQueue("solves").getCompletedCount()).toBe(HISTORY_LENGTH);
});

test("BullMQ shows the running job with its progress, and then how its attempt ended", async () => {
  const { store, submit, addWorker, bullQueue } = openStore(redis.namespace());
  const queue = bullQueue("solves");
  const worker = await addWorker();
  const { id } = await submit(ENDLESS);
  await jobWhen(store, id, hasSolution);
  const active = await until(async () => (await queue.getActive()).find(({ progress }) => progress.objective));
  expect(active).toMatchObject({ data: { jobId: id, attempt: 1 }, progress: { progress: expect.any(Number) } });
  await worker.stop();
  expect(await queue.getCompleted()).toMatchObject([{ returnvalue: { jobId: id, status: "handed back" } }]);
  expect(await queue.getJobCounts()).toMatchObject({ active: 0, prioritized: 1 });
});

test("a pause stops lone jobs and a running sweep, and a resume starts them", async () => {
  const { store, submit, submitBatch, addWorker, ended, bullQueue } = openStore(redis.namespace());
  const queue = bullQueue("solves");
  await addWorker();
  const batch = await submitBatch(sweepOf(50_000));
  await until(async () => (await store.getMetrics()).ended.completed > 0);
  expect((await store.getQueue()).slotsNeeded).toBeGreaterThan(0);
  await queue.pause();
  await until(async () => (await queue.getActiveCount()) === 0);
  const before = await store.getQueue();
  const lone = await submit();
  // A second worker's first heartbeat comes after it has asked BullMQ for work.
  await addWorker();
  await until(async () => (await store.getQueue()).workers === 2);
  expect(await store.getQueue()).toMatchObject({ running: 0, queued: before.queued + 1, slotsNeeded: 0 });

  await store.cancelBatch(OWNER, batch.id);
  await queue.resume();
  expect(await ended(lone.id)).toMatchObject({ status: "completed" });
});

test.each(["drain", "obliterate", "finish"])("no work is lost if a tool does %s the tickets", async (how) => {
  const { store, submit, submitBatch, addWorker, ended, bullQueue, nextTicket } = openStore(redis.namespace());
  const receiver = await startReceiver();
  await store.cancelJob(OWNER, (await submit({ webhook: { url: receiver.url } })).id);
  const work = [await submit({ priority: 1 }), await submitBatch(sweepOf(100))];
  for (const name of ["solves", "webhooks"] as const) {
    const queue = bullQueue(name);
    if (how === "finish") while (await nextTicket(name));
    else await queue[how]();
    expect(await queue.count()).toBe(0);
  }
  await addWorker();
  for (const { id } of work) expect(await ended(id)).toMatchObject({ status: "completed" });
  await receiver.until(1);
});

test("a ticket that was fetched ahead goes to another worker if the slot stays busy", async () => {
  const { store, submit, submitBatch, addWorker, ended } = openStore(redis.namespace());
  await addWorker();
  await ended((await submitBatch(sweepOf(30))).id);
  const long = await submit(ENDLESS);
  const short = await submit();
  await jobWhen(store, long.id, hasSolution);
  expect(await store.getQueue()).toMatchObject({ running: 1, queued: 1 });
  await addWorker();
  expect(await ended(short.id)).toMatchObject({ status: "completed", attempts: 1 });
});

test.each(["puts back", "throws on"])("a ticket that a worker with a fast clock %s goes to the next", async (how) => {
  const { work, settings, submit, addWorker, ended, bullQueue } = openStore(redis.namespace());
  const { id } = await submit();
  const connected = new AbortController();
  onTestFinished(() => {
    connected.abort();
    vi.useRealTimers();
  });
  const queues = await work.queueOptions(connected.signal);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_600_000, shouldAdvanceTime: true });
  await new Promise((resolve) => {
    async function refuse() {
      resolve(fast.close());
      if (how === "throws on") throw new Error("It failed.");
      return { laterMs: 0 };
    }
    const fast = new Consumer("solves", refuse, {
      ...queues,
      concurrency: 1,
      leaseSeconds: 600,
      logger: createLogger(settings),
    });
  });
  vi.useRealTimers();
  expect(await bullQueue("solves").count()).toBe(1);
  await addWorker();
  expect(await ended(id)).toMatchObject({ status: "completed", attempts: 1 });
});

test("a worker goes on fetching if BullMQ never ends a wait, as during a Cluster's failover", async () => {
  const { submit, addWorker, ended } = openStore(redis.namespace());
  const stuck = vi.spyOn(RedisQueueBackend.prototype, "waitForJob");
  onTestFinished(() => stuck.mockRestore());
  for (const _ of ["solves", "webhooks"]) stuck.mockReturnValueOnce(new Promise(() => {}));
  await addWorker();
  await until(() => stuck.mock.calls.length >= 2);
  expect(await ended((await submit()).id)).toMatchObject({ status: "completed" });
});
