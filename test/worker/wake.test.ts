import { expect, onTestFinished, test } from "vitest";
import { runWorker } from "../../worker/run.js";
import { ENDLESS, hasSolution, jobWhen } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";
import { OWNER, openStore, sweepOf, until } from "../support/store.js";

const redis = useRedis();

async function setUp(answer?: Parameters<typeof startReceiver>[0], more: Record<string, string> = {}) {
  const [namespace, calls] = [redis.namespace(), await startReceiver(answer)];
  const env = { SITEQ_WAKE_URL: calls.url, SITEQ_WAKE_SECRET: "s3cret", ...more };
  return {
    ...openStore(namespace, env),
    calls,
    other: openStore(namespace, env),
    bookings: `{${namespace.prefix}}:wakes`,
  };
}

test("submits to two instances make one call, and it is made again if no worker comes", async () => {
  const { submit, other, calls, redis: raw, bookings } = await setUp(() => {});
  await Promise.all(Array.from({ length: 20 }, (_, index) => (index % 2 ? submit() : other.submit())));
  expect(await calls.until(1)).toMatchObject([{ headers: { authorization: "Bearer s3cret" } }]);
  const [booking, ...others] = await raw.zrange(bookings, 0, -1);
  expect(others).toEqual([]);
  await raw.zadd(bookings, 0, booking);
  expect(JSON.parse((await calls.until(2))[1].body)).toEqual({ backlog: 20 });
});

test("a refused call does not fail the submit, and is repeated", async () => {
  const { submit, calls } = await setUp((response) => response.writeHead(503).end());
  expect(await submit()).toMatchObject({ status: "queued" });
  await calls.until(2);
});

test("a paused queue calls for nobody, and a due webhook does", async () => {
  const { store, submit, calls, bullQueue, redis: raw, bookings } = await setUp();
  await bullQueue("solves").pause();
  const { id } = await submit({ webhook: { url: "http://127.0.0.1:9/hook" } });
  expect(await raw.exists(bookings)).toBe(0);
  await store.cancelJob(OWNER, id);
  expect(await raw.exists(bookings)).toBe(1);
  await calls.until(1);
});

test("a long backlog calls for more workers up to the setting, and one that leaves calls the next", async () => {
  const {
    store,
    work,
    submitBatch,
    calls,
    redis: raw,
    bookings,
  } = await setUp(undefined, {
    SITEQ_WAKE_MAX_WORKERS: "3",
  });
  await submitBatch(sweepOf(100));
  let workers = 0;
  const beat = (id: number) => work.heartbeat({ id: `w${id}`, slots: 1, busy: 1, healthy: true, startedAt: 0 }, []);
  const beatAll = () => Promise.all(Array.from({ length: workers }, (_, id) => beat(id)));
  await until(async () => {
    workers = calls.received.length;
    await beatAll();
    return workers === 3;
  });
  await raw.set(`${bookings}:behind`, 0);
  await store.getQueue();
  expect(await raw.exists(bookings)).toBe(0);

  await work.signOff("w0");
  await work.wake({ leaving: true });
  await calls.until(4);
});

test("the time, the solution, the bound and the history carry over to the next attempt", async () => {
  const { store, submit, addWorker, ended } = openStore(redis.namespace());
  const { id } = await submit({ ...ENDLESS, solver: { ...ENDLESS.solver, timeLimit: 4 } });
  const first = await addWorker();
  await jobWhen(store, id, (job) => hasSolution(job) && job.progress.bound > 0 && job.progress.seconds > 1);
  expect(await first.stop()).toEqual({ completed: 0, handedBack: 1, backlog: 1 });
  const before = (await store.getSolution(OWNER, id)).result;
  const { samples } = await store.getHistory(OWNER, id);

  await addWorker();
  const resumed = await jobWhen(store, id, (job) => job.progress.seconds !== before.stats.seconds);
  expect(resumed.progress.seconds).toBeGreaterThan(before.stats.seconds);
  expect(resumed.progress.bound).toBeGreaterThanOrEqual(before.bound);
  const { result } = await ended(id);
  expect(result).toMatchObject({ stoppedBy: "timeLimit", warnings: [] });
  expect(result.objective).toBeLessThanOrEqual(before.objective);
  expect((await store.getHistory(OWNER, id)).samples[0]).toEqual(samples[0]);
});

test("from no workers, a sweep and a job that outlives two workers end, and nothing is left running", async () => {
  const running = new Set<AbortController>();
  const { store, settings, submit, submitBatch, ended } = await setUp(
    async (response) => {
      const life = new AbortController();
      running.add(life);
      response.end(JSON.stringify(await runWorker({ settings, concurrency: 1, idleSeconds: 0, signal: life.signal })));
      running.delete(life);
    },
    { SITEQ_WAKE_MAX_WORKERS: "2" },
  );
  const endLives = () => running.forEach((life) => void life.abort());
  onTestFinished(endLives);
  const receiver = await startReceiver();
  const webhook = { url: receiver.url };
  const long = await submit({ ...ENDLESS, solver: { ...ENDLESS.solver, timeLimit: 4 }, webhook });
  const batch = await submitBatch({ ...sweepOf(50), webhook });
  for (const seconds of [0.5, 1.5]) {
    await jobWhen(store, long.id, (job) => job.status === "running" && job.progress?.seconds > seconds);
    endLives();
  }

  expect(await ended(batch.id)).toMatchObject({ counts: { completed: 50 } });
  expect(await ended(long.id)).toMatchObject({ status: "completed", attempts: 1, result: { stoppedBy: "timeLimit" } });
  expect(await store.getLog(OWNER, long.id)).toContain("--- started again ---");
  await receiver.until(2);
  await until(() => running.size === 0);
});
