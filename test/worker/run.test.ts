import { expect, test } from "vitest";
import { listeningAt } from "../../bench/service/processes.js";
import { runWorker } from "../../index.js";
import { childrenOf, ENDLESS, hasSolution, jobWhen, runRedis, runSiteq } from "../support/processes.js";
import { namespaceOn, useRedis } from "../support/redis.js";
import { OWNER, openStore, sweepOf, until } from "../support/store.js";

const redis = useRedis();

test("runWorker resolves when it is idle, at an abort and at its deadline, and leaves no process", async () => {
  const { settings, store, submit, submitBatch } = openStore(redis.namespace());
  const others = childrenOf(process.pid).length;
  await submitBatch(sweepOf(5));
  const options = { settings, concurrency: 1 };
  expect(await runWorker({ ...options, idleSeconds: 0 })).toEqual({ completed: 5, handedBack: 0, backlog: 0 });

  const { id } = await submit(ENDLESS);
  const stop = new AbortController();
  const running = runWorker({ ...options, signal: stop.signal });
  await jobWhen(store, id, hasSolution);
  stop.abort();
  expect(await running).toEqual({ completed: 0, handedBack: 1, backlog: 1 });
  expect(await runWorker({ ...options, maxSeconds: 3 })).toMatchObject({ completed: 0, backlog: 1 });
  expect(childrenOf(process.pid)).toHaveLength(others);
  await expect(runWorker({ ...options, maxSeconds: -1 })).rejects.toThrow(/maxSeconds/);
  await expect(runWorker({ ...options, threads: 0 })).rejects.toThrow(/threads/);
});

test("with --max-seconds a worker exits with 0, also while Redis is down", async () => {
  const server = await runRedis();
  await server.kill();
  expect(await runSiteq(["worker", "--max-seconds", 2, "--concurrency", 1], { REDIS_URL: server.url }).exited).toBe(0);
});

test("with --on-request a worker works only during a POST /work that has the secret", async () => {
  const namespace = redis.namespace();
  const { store, submit } = openStore(namespace);
  const env = { ...namespace.env, SITEQ_WAKE_SECRET: "s3cret", PORT: "0" };
  const worker = runSiteq(["worker", "--on-request", "--concurrency", 1, "--idle-exit", 0], env);
  const { id } = await submit();
  const url = await listeningAt(worker);
  const post = (secret: string) =>
    fetch(`${url}/work`, { method: "POST", headers: { authorization: `Bearer ${secret}` } });
  expect([(await fetch(`${url}/healthz`)).status, (await post("wrong")).status]).toEqual([200, 401]);
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "queued" });
  const answers = await Promise.all([1, 2].map(async () => (await post("s3cret")).json()));
  expect(answers).toContainEqual({ completed: 1, handedBack: 0, backlog: 0 });
  expect(childrenOf(worker.pid)).toEqual([]);

  const endless = await submit(ENDLESS);
  const answer = post("s3cret");
  await jobWhen(store, endless.id, hasSolution);
  expect(await worker.end("SIGTERM")).toBe(0);
  expect(await (await answer).json()).toEqual({ completed: 0, handedBack: 1, backlog: 1 });

  const open = runSiteq(["worker", "--on-request", "--host", "0.0.0.0"], namespace.env);
  expect([await open.exited, open.lines.join()]).toEqual([2, expect.stringContaining("SITEQ_WAKE_SECRET")]);
});

test("a worker that cannot take jobs warns, fails its health check, recovers, and obeys SIGTERM", async () => {
  const server = await runRedis();
  const namespace = namespaceOn(server.url);
  const { redis: raw, store } = openStore(namespace);
  const worker = runSiteq(["worker", "--port", 0, "--concurrency", 1], namespace.env);
  const url = await listeningAt(worker);
  const healthIs = (status: number) => until(async () => (await fetch(`${url}/healthz`)).status === status);
  await healthIs(200);

  // Only BullMQ fails on this key, so the worker's heartbeat goes on.
  const key = `{${namespace.prefix}}:bull:solves:prioritized`;
  await raw.set(key, "broken");
  await worker.says(/"level":"warn".*cannot take jobs: BullMQ.*WRONGTYPE/);
  await healthIs(503);
  await until(async () => (await store.getQueue()).workerDetails[0].healthy === false);
  await raw.del(key);
  await healthIs(200);

  await raw.set(key, "broken");
  await healthIs(503);
  expect(await worker.end("SIGTERM")).toBe(0);
});
