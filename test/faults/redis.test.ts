import { expect, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import type { Job } from "../../shared/schema/job.js";
import { StoreUnavailableError } from "../../shared/store/index.js";
import { ENDLESS, hasSolution, jobWhen, runApi, runRedis, runWorker } from "../support/processes.js";
import { startProxy } from "../support/proxy.js";
import { namespaceOn } from "../support/redis.js";
import { DATA, OWNER, openStore, sweepOf, until } from "../support/store.js";

function post(url: string, body: object = { data: DATA }) {
  const headers = { "content-type": "application/json" };
  return fetch(`${url}/v1/jobs`, { method: "POST", headers, body: JSON.stringify(body) });
}

async function expectUnavailable(url: string, cause: RegExp) {
  const response = await post(url);
  expect([response.status, response.headers.has("retry-after")]).toEqual([503, true]);
  expect(await response.text()).toMatch(cause);
}

test("Redis is killed: submits get 503, nothing acknowledged is lost, and a running solve goes on", async () => {
  const redis = await runRedis();
  const namespace = namespaceOn(redis.url);
  const { store, submit } = openStore(namespace);
  runWorker(namespace.env);
  const { url } = await runApi(namespace.env);
  const running = await submit(ENDLESS);
  await jobWhen(store, running.id, hasSolution);

  const accepted: string[] = [];
  const submitting = Array.from({ length: 4 }, async () => {
    for (let response = await post(url); response.ok; response = await post(url)) {
      accepted.push(((await response.json()) as Job).id);
    }
  });
  await until(() => accepted.length >= 20);
  await redis.kill();
  await Promise.all(submitting);
  await expectUnavailable(url, /cannot be reached/);
  expect([(await fetch(`${url}/healthz`)).status, (await fetch(`${url}/readyz`)).status]).toEqual([200, 503]);

  await redis.restart();
  const { progress } = await until(() => store.getJob(OWNER, running.id).catch(() => null));
  const later = await jobWhen(store, running.id, (job) => job.progress?.seconds !== progress?.seconds);
  expect(later).toMatchObject({ status: "running", attempts: 1 });
  await store.cancelJob(OWNER, running.id);
  const client = new SiteqClient({ url });
  for (const id of accepted) expect((await client.wait(id)).result?.outcome).toBe("optimal");
});

test("Redis is full: submits get 503, reading and deleting work, and all goes on when there is room", async () => {
  const namespace = namespaceOn((await runRedis()).url);
  const { store, redis, submit, submitBatch, ended } = openStore(namespace);
  const { url } = await runApi(namespace.env);
  const [doomed, batch] = [await submit(), await submitBatch(sweepOf(20))];
  await redis.config("SET", "maxmemory", "1");
  await expectUnavailable(url, /Redis is full/);
  await expect(submitBatch({ data: DATA, jobs: Array(2000).fill({}) })).rejects.toThrow(StoreUnavailableError);
  await store.cancelJob(OWNER, doomed.id);
  expect(await store.deleteJob(OWNER, doomed.id)).toBe(true);

  runWorker(namespace.env);
  await until(async () => (await store.getQueue()).workers === 1);
  await redis.config("SET", "maxmemory", "0");
  expect(await ended(batch.id)).toMatchObject({ counts: { completed: 20 } });
  expect((await store.getMetrics()).submitted).toBe(21);
});

test("Redis is silently cut off: submits get 503, and API, worker and a waiting client recover unaided", async () => {
  const redis = await runRedis();
  const proxy = await startProxy(redis.port);
  const namespace = namespaceOn(redis.url);
  const env = { ...namespace.env, REDIS_URL: `redis://127.0.0.1:${proxy.port}`, SITEQ_LEASE_SECONDS: "3" };
  const worker = runWorker(env);
  const { url } = await runApi(env);
  const client = new SiteqClient({ url });
  const { id } = await client.submit({ ...ENDLESS, solver: { ...ENDLESS.solver, timeLimit: 2 } } as never);
  const events = client.events(id);
  await events.next();
  await until(async () => (await client.getJob(id)).status === "running");

  proxy.cut();
  await expectUnavailable(url, /cannot be reached/);
  await worker.says(/Redis at \S+ is unavailable/);
  proxy.mend();
  let last: unknown;
  for await (const event of events) last = event;
  expect(last).toMatchObject({ type: "done", data: { status: "completed", attempts: 1 } });
  expect((await client.run({ data: DATA })).result?.outcome).toBe("optimal");
});

test("a Redis that is loading its data is not taken for one that keeps none", async () => {
  const redis = await runRedis({ "key-load-delay": 500, "loading-process-events-interval-bytes": 1024 });
  const namespace = namespaceOn(redis.url);
  const { redis: raw } = openStore(namespace);
  await raw.eval("for key = 1, 3000 do redis.call('SET', key, 1) end", 0);
  await Promise.all(Array.from({ length: 1100 }, (_, key) => raw.set(`${key}`, 2)));
  const api = await runApi(namespace.env);
  await redis.kill();
  await redis.restart();
  await api.says(/it is loading its data.*available again/s);
  expect(api.lines.join()).not.toContain("LOST");
});

test("a worker starts while Redis is down, and stops while it is down", async () => {
  const redis = await runRedis();
  const namespace = namespaceOn(redis.url);
  await redis.kill();
  const worker = runWorker(namespace.env);
  await worker.says(/ECONNREFUSED/);
  await redis.restart();
  const { submit, ended } = openStore(namespace);
  expect(await ended((await submit()).id)).toMatchObject({ status: "completed" });
  await redis.kill();
  expect(await worker.end("SIGTERM")).toBe(0);
});
