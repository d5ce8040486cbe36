import { Redis } from "ioredis";
import { expect, test } from "vitest";
import { WEBHOOKS_AT_ONCE } from "../../worker/webhook/processor.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";
import { DATA, OWNER, openStore, sweepOf, until } from "../support/store.js";

const redis = useRedis();

test("two workers share a sweep, each job runs once, and an idle exit drains it and its webhook", async () => {
  const { store, submitBatch, addWorker, contentKeys } = openStore(redis.namespace());
  const receiver = await startReceiver();
  const batch = await submitBatch({ ...sweepOf(60), webhook: { url: receiver.url } });
  const workers = await Promise.all([1, 2].map(() => addWorker({ idleExitSeconds: 0.1 })));
  await Promise.all(workers.map(({ stopped }) => stopped));

  const rows = (await store.listRows(OWNER, batch.id, { limit: 100 }))?.items ?? [];
  // Three centers, two with one trip of 1, or one with trips of 1 and 4.
  const optima = Array.from({ length: 60 }, (_, i) => Math.min(3 * (i + 1), 2 * (i + 1) + 1, i + 1 + 5));
  expect(rows.map(({ objective }) => objective)).toEqual(optima);
  expect(await store.getMetrics()).toMatchObject({ ended: { completed: 60 }, solveSeconds: { count: 60 } });
  expect(receiver.received).toHaveLength(1);
  expect(await store.getQueue()).toMatchObject({ backlog: 0, workers: 0 });
  await store.deleteBatch(OWNER, batch.id);
  expect(await contentKeys()).toEqual([]);
});

test("a webhook retry counts in the backlog once it is due, with no worker running", async () => {
  const namespace = redis.namespace();
  const { store, submit, addWorker } = openStore(namespace, { SITEQ_WEBHOOK_RETRY_SECONDS: "600" });
  const receiver = await startReceiver((response, index) => response.writeHead(index === 0 ? 503 : 200).end());
  const worker = await addWorker();
  const { id } = await submit({ webhook: { url: receiver.url } });
  await receiver.until(1);
  await worker.stop();
  expect(await store.listDeliveries(OWNER, "job", id)).toMatchObject([{ nextAttemptAt: expect.any(String) }]);
  expect((await store.getQueue()).backlog).toBe(0);

  // The ten minutes pass.
  const raw = new Redis(namespace.redisUrl);
  for (const set of await raw.keys(`{${namespace.prefix}}:messages:[dl]*`)) {
    await raw.zadd(set, 0, ...(await raw.zrange(set, 0, -1)));
  }
  raw.disconnect();
  expect((await store.getQueue()).backlog).toBe(1);
  await (await addWorker({ idleExitSeconds: 0 })).stopped;
  const attempts = [
    { attempt: 1, ok: false, statusCode: 503 },
    { attempt: 2, ok: true, nextAttemptAt: null },
  ];
  expect(await store.listDeliveries(OWNER, "job", id)).toMatchObject(attempts);
});

test("a receiver that hangs holds no solver slot", async () => {
  const { submit, submitBatch, addWorker, ended } = openStore(redis.namespace());
  await addWorker();
  const receiver = await startReceiver(() => {});
  await submitBatch({ data: DATA, jobs: Array(5).fill({ webhook: { url: receiver.url } }) });
  await receiver.until(5);
  expect(await ended((await submit()).id)).toMatchObject({ status: "completed" });
});

test("a receiver that hangs holds only its share of deliveries, and gets the rest when it answers", async () => {
  const { store, submit, submitBatch, addWorker, ended } = openStore(redis.namespace(), {
    SITEQ_WEBHOOK_TIMEOUT_SECONDS: "120",
  });
  let recover = () => {};
  const recovery = new Promise<void>((resolve) => {
    recover = resolve;
  });
  const hanging = await startReceiver((response) => recovery.then(() => response.end()));
  const healthy = await startReceiver();
  const total = WEBHOOKS_AT_ONCE + 10;
  await addWorker();
  await ended((await submitBatch({ data: DATA, jobs: Array(total).fill({ webhook: { url: hanging.url } }) })).id);
  await hanging.until(20);
  await submit({ webhook: { url: healthy.url } });
  await healthy.until(1);
  expect(hanging.received).toHaveLength(20);

  recover();
  await until(async () => (await store.getQueue()).backlog === 0);
  expect(new Set(hanging.received.map(({ headers }) => headers["webhook-id"])).size).toBe(total);
  expect((await store.getMetrics()).webhookAttempts).toEqual({ delivered: total + 1, failed: 0 });
});

test("a redelivery brings a waiting retry forward, and repeats a delivered webhook under its id", async () => {
  const { store, submit, addWorker } = openStore(redis.namespace(), { SITEQ_WEBHOOK_RETRY_SECONDS: "3600" });
  const receiver = await startReceiver((response, index) => response.writeHead(index === 0 ? 500 : 200).end());
  const { id } = await submit({ webhook: { url: receiver.url } });
  await expect(store.redeliver(OWNER, "job", id)).rejects.toThrow(/has not ended/);
  await addWorker();
  for (const attempts of [1, 2]) {
    await until(async () => (await store.listDeliveries(OWNER, "job", id))?.length === attempts);
    expect(await store.redeliver(OWNER, "job", id)).toBe(true);
  }
  const requests = await receiver.until(3);
  expect(new Set(requests.map(({ headers, body }) => headers["webhook-id"] + body)).size).toBe(1);
});
