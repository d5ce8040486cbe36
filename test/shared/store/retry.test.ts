import { expect, test } from "vitest";
import type { Delivery } from "../../../shared/schema/webhook.js";
import { startReceiver } from "../../support/receiver.js";
import { useRedis } from "../../support/redis.js";
import { DATA, OWNER, openStore, until } from "../../support/store.js";

const redis = useRedis();
const ONE_ATTEMPT = { SITEQ_MAX_ATTEMPTS: "1" };
const INVALID = { model: { maxCenters: -1 } };

const jobIn = (batch: { id: string }, index: number) => `${batch.id.replace("batch", "job")}_${index}`;

/** Delivers every webhook that is owed, and returns them. */
async function deliverAll({ work, nextTicket }: ReturnType<typeof openStore>) {
  const sent = [];
  for (let ticket = await nextTicket("webhooks"); ticket; ticket = await nextTicket("webhooks")) {
    const claimed = await work.webhooks.claim(ticket, ticket);
    if (!claimed) continue;
    const { id, body } = await work.webhooks.read(claimed);
    await work.webhooks.record(ticket, { webhookId: id, ok: true, nextAttemptAt: null } as Delivery);
    sent.push({ id, ...JSON.parse(body) });
  }
  return sent;
}

test("a retried job opens its batch again, which ends once more, tells its webhook, and only then expires", async () => {
  const opened = openStore(redis.namespace(), ONE_ATTEMPT);
  const { store, work, submitBatch, claim, contentKeys } = opened;
  const expiry = () => opened.redis.zcard(`{${opened.settings.prefix}}:expiry:groups`);
  const webhook = { url: (await startReceiver()).url };
  const batch = await submitBatch({ data: DATA, webhook, jobs: [{}, {}, {}] });
  const lost = await claim();
  await lost.fail();
  await (await claim()).fail();
  await (await claim()).complete();
  expect(await expiry()).toBe(1);

  const tries = await Promise.allSettled([0, 1, 2].map(() => store.retryJob(OWNER, jobIn(batch, 0))));
  expect(tries.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "rejected"]);
  const counts = { queued: 1, running: 0, completed: 1, failed: 1, cancelled: 0 };
  expect(await store.getBatch(OWNER, batch.id)).toMatchObject({ status: "running", finishedAt: null, counts });
  expect(await store.getUsage(OWNER)).toMatchObject({ unfinishedJobs: 1 });
  // The first end's webhook is delivered late, and must not start the retention.
  const [first] = await deliverAll(opened);
  expect(first.data.counts).toMatchObject({ failed: 2 });
  expect(await expiry()).toBe(0);
  await expect(store.deleteBatch(OWNER, batch.id)).rejects.toThrow("has not ended");

  const again = await claim();
  expect(again).toMatchObject({ jobId: jobIn(batch, 0), attempt: 1 });
  expect(await lost.complete()).toBe(false);
  await again.complete();
  const [second, ...others] = await deliverAll(opened);
  expect([second.data.counts, others]).toEqual([{ ...counts, queued: 0, completed: 2 }, []]);
  expect(second.id).not.toBe(first.id);
  expect(await expiry()).toBe(1);
  await store.deleteBatch(OWNER, batch.id);
  await work.maintain();
  expect(await store.getQueue()).toMatchObject({ backlog: 0 });
  expect((await contentKeys()).filter((key) => /group|dataset|unfinished|jobs/.test(key))).toEqual([]);
});

test("a repeated retry of a lone job runs it once, even if it has failed again, and needs no ticket from the API", async () => {
  const { store, work, submit, claim, bullQueue } = openStore(redis.namespace(), ONE_ATTEMPT);
  const { id } = await submit();
  await (await claim()).fail();
  expect(await store.retryJob(OWNER, id, "k")).toMatchObject({ status: "queued", error: null, finishedAt: null });
  expect(await store.retryJob(OWNER, id, "k")).toMatchObject({ status: "queued" });
  await (await claim()).fail();
  expect(await store.retryJob(OWNER, id, "k")).toMatchObject({ status: "failed" });

  await store.retryJob(OWNER, id, "another");
  // As if the API had died between the script and BullMQ.
  await bullQueue("solves").drain();
  await until(() => work.maintain().then(() => bullQueue("solves").getPrioritizedCount()));
  await (await claim()).complete();
  await expect(store.retryJob(OWNER, id)).rejects.toThrow("The job is completed, and only a failed job");
  expect(await store.retryJob("bob", id)).toBeNull();
});

test("a retry is refused for an invalid job, in a cancelled batch and over the limit, and a batch's leaves invalid jobs", async () => {
  const env = { ...ONE_ATTEMPT, SITEQ_MAX_UNFINISHED_JOBS: "2" };
  const { store, submit, submitBatch, claim } = openStore(redis.namespace(), env);
  const batch = await submitBatch({ data: DATA, skipInvalid: true, jobs: [INVALID, {}, INVALID, {}, INVALID] });
  for (const index of [1, 3]) {
    const claimed = await claim();
    expect(claimed.jobId).toBe(jobIn(batch, index));
    await claimed.fail();
  }
  await expect(store.retryJob(OWNER, jobIn(batch, 0))).rejects.toThrow("request is invalid");
  expect((await store.retryBatch(OWNER, batch.id)).counts).toMatchObject({ queued: 2, failed: 3 });

  await (await claim()).fail();
  await submit();
  await expect(store.retryJob(OWNER, jobIn(batch, 1))).rejects.toThrow("too many unfinished jobs");
  expect((await store.cancelBatch(OWNER, batch.id)).counts).toMatchObject({ queued: 0, failed: 4, cancelled: 1 });
  await expect(store.retryJob(OWNER, jobIn(batch, 1))).rejects.toThrow("cancelled batch");
});

test("a batch of only invalid jobs ends at once, sends its webhooks, and frees everything after its own retention", async () => {
  const opened = openStore(redis.namespace());
  const { store, submit, submitBatch, claim, work, contentKeys } = opened;
  const kept = await submit();
  await (await claim()).complete();
  const before = await contentKeys();
  const webhook = { url: (await startReceiver()).url };
  const jobs = [{ ...INVALID, webhook, metadata: { row: 7 } }, INVALID];
  const request = { data: DATA, skipInvalid: true, retentionSeconds: 1, webhook, metadata: { night: 3 }, jobs };
  const idempotency = { key: "k", fingerprint: "f" };
  const batch = await submitBatch(request, OWNER, idempotency);
  expect(batch).toMatchObject({ status: "completed", invalid: 2, retentionSeconds: 1, counts: { failed: 2 } });
  expect((await deliverAll(opened)).sort((a, b) => a.type.localeCompare(b.type))).toMatchObject([
    { type: "batch.completed", data: { metadata: { night: 3 } } },
    {
      type: "job.failed",
      timestamp: batch.createdAt,
      data: { metadata: { row: 7 }, error: { code: "invalid_request" } },
    },
  ]);

  // The key of expired work is free, whether or not that work has been removed.
  await until(async () => !(await store.getBatch(OWNER, batch.id)));
  const next = await submitBatch({ data: DATA, skipInvalid: true, jobs: [INVALID] }, OWNER, idempotency);
  expect(next.id).not.toBe(batch.id);
  await work.maintain();
  expect((await store.findSubmitted(OWNER, "batch", idempotency)).value.id).toBe(next.id);
  await store.deleteBatch(OWNER, next.id);
  expect((await contentKeys()).sort()).toEqual(before.sort());
  expect(await store.getJob(OWNER, kept.id)).not.toBeNull();
});
