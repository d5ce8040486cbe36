import { expect, test } from "vitest";
import type { Delivery } from "../../../shared/schema/webhook.js";
import { useRedis } from "../../support/redis.js";
import { DATA, HOOK, OWNER, openStore, sweepOf, until } from "../../support/store.js";

const redis = useRedis();
const BRIEF = { SITEQ_RETENTION_SECONDS: "0.3" };

test("data is stored once by content, and for each owner apart", async () => {
  const { store, putData, submit, submitBatch, contentKeys } = openStore(redis.namespace());
  const data = { points: Array.from({ length: 5000 }, (_, index) => [index, index / 7]) };
  const dataset = await putData(data);
  expect(await putData(data)).toEqual(dataset);
  expect((await submit({ data })).datasetId).toBe(dataset.id);
  await submitBatch({ ...sweepOf(10_000), data });
  expect((await contentKeys()).filter((key) => key.includes(":dataset:"))).toHaveLength(1);
  expect(JSON.parse(String(await store.getDataJson(OWNER, dataset.id)))).toEqual(data);
  expect(await store.getDataset("bob", dataset.id)).toBeNull();
  expect(await store.getDataJson("bob", dataset.id)).toBeNull();
  expect(await store.deleteDataset("bob", dataset.id)).toBe(false);
});

test("a deleted dataset is gone for its owner, and lives on for its jobs", async () => {
  const { store, putData, submitBatch, plan, claim, contentKeys } = openStore(redis.namespace());
  const ids = [(await putData({ points: [[1]] })).id, (await putData()).id];
  const batch = await submitBatch({ sweep: { data: ids } });
  const late = await plan({ data: ids[1], jobs: [{}] });
  for (const id of ids) await store.deleteDataset(OWNER, id);
  expect(await store.getDataset(OWNER, ids[1])).toBeNull();
  await expect(store.submitBatch(OWNER, ...late)).rejects.toThrow(/does not exist/);

  await (await claim()).complete();
  const { complete, result } = await claim();
  expect(result.assignment).toHaveLength(DATA.points.length);
  await complete();
  await store.deleteBatch(OWNER, batch.id);
  expect(await contentKeys()).toEqual([]);
});

test("retention frees every key of ended work with no worker running, and nothing that is needed", async () => {
  const { store, putData, submit, submitBatch, claim, contentKeys } = openStore(redis.namespace(), BRIEF);
  const waiting = await submit({ priority: 9 });
  const used = await putData();
  const unused = await putData({ points: [[7]] });
  const job = await submit({}, OWNER, { key: "k", fingerprint: "f" });
  const batch = await submitBatch(sweepOf(3));
  for (let left = 4; left > 0; left--) await (await claim()).complete();

  await until(async () => (await store.listJobs(OWNER, { limit: 9 })).items.length === 1);
  await until(async () => !(await store.getDataset(OWNER, unused.id)));
  expect(await store.getJob(OWNER, job.id)).toBeNull();
  expect(await store.getBatch(OWNER, batch.id)).toBeNull();
  expect(await store.getDataset(OWNER, used.id)).toEqual(used);
  expect(await store.getJob(OWNER, waiting.id)).toMatchObject({ status: "queued" });

  await (await claim()).complete();
  await until(async () => (await store.getQueue()) && (await contentKeys()).length === 0);
});

test("a job outlives its retention while its webhook is tried, and the webhook outlives a deletion", async () => {
  const { store, work, submit, claim, nextTicket, contentKeys } = openStore(redis.namespace(), BRIEF);
  const [kept, deleted, plain] = [await submit({ webhook: HOOK }), await submit({ webhook: HOOK }), await submit()];
  for (let left = 3; left > 0; left--) await (await claim()).complete();
  await store.deleteJob(OWNER, deleted.id);
  await until(async () => !(await store.getJob(OWNER, plain.id)));
  await work.maintain();
  expect(await store.getJob(OWNER, kept.id)).toMatchObject({ status: "completed" });

  for (const { id } of [kept, deleted]) {
    const claimed = await work.webhooks.claim((await nextTicket("webhooks")) as string, id);
    const webhook = await work.webhooks.read(claimed);
    expect(webhook).toMatchObject({ about: id, type: "job.completed" });
    await work.webhooks.record(id, { webhookId: webhook.id, ok: true, nextAttemptAt: null } as Delivery);
  }
  await work.maintain();
  expect(await contentKeys()).toEqual([]);
});
