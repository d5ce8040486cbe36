import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import type { Delivery } from "../../../shared/schema/webhook.js";
import { useRedis } from "../../support/redis.js";
import { DATA, OWNER, openStore } from "../../support/store.js";

const redis = useRedis();

/** The webhooks' side of a worker, driven by hand. Nothing is sent. */
function openWebhooks() {
  const service = openStore(redis.namespace(), { SITEQ_LEASE_SECONDS: "600" });
  const { store, work, submitBatch, nextTicket } = service;
  async function open() {
    await work.maintain();
    for (let ticket = await nextTicket("webhooks"); ticket; ticket = await nextTicket("webhooks")) {
      const claim = await work.webhooks.claim(ticket, randomUUID());
      if (!claim) continue;
      const { id, target } = await work.webhooks.read(claim);
      const end = (nextAttemptAt: string | null = null) =>
        work.webhooks.record(claim.token, { webhookId: id, ok: !nextAttemptAt, nextAttemptAt } as Delivery);
      return { id, ticket, token: claim.token, path: new URL(target.url).pathname.slice(1), end };
    }
    return null;
  }
  return {
    ...service,
    open,
    /** The path of each URL names the owner and the receiver. */
    async owe(owner: string, receivers: number[], each: number) {
      const hooks = receivers.map((port) => ({ webhook: { url: `http://127.0.0.1:${port}/${owner}${port}` } }));
      const { id } = await submitBatch({ data: DATA, jobs: hooks.flatMap((job) => Array(each).fill(job)) }, owner);
      await store.cancelBatch(owner, id);
      return id;
    },
    async openAll() {
      const paths: string[] = [];
      for (let delivery = await open(); delivery; delivery = await open()) paths.push(delivery.path);
      return paths;
    },
  };
}

test("owners take turns, and so do an owner's receivers", async () => {
  const { owe, open } = openWebhooks();
  await owe("ann", [1, 2], 2);
  await owe("bob", [1], 3);
  const paths: string[] = [];
  for (let delivery = await open(); delivery; delivery = await open()) {
    paths.push(delivery.path);
    await delivery.end();
  }
  expect(paths).toEqual(["ann1", "bob1", "ann2", "bob1", "ann1", "bob1", "ann2"]);
});

test("each owner that floods leaves half of the free places, and room for its own other receivers", async () => {
  const { owe, openAll } = openWebhooks();
  const ports = Array.from({ length: 10 }, (_, index) => index + 1);
  await owe("ann", ports, 12);
  expect(await openAll()).toHaveLength(96);
  await owe("ann", [11], 1);
  expect(await openAll()).toEqual(["ann11"]);
  await owe("bob", ports, 12);
  expect(await openAll()).toHaveLength(50);
  await owe("cat", [1], 1);
  expect(await openAll()).toEqual(["cat1"]);
});

test("a receiver gets 20 deliveries at once for each worker", async () => {
  const { work, owe, openAll } = openWebhooks();
  for (const id of ["a", "b"]) await work.heartbeat({ id, slots: 1, busy: 0, healthy: true, startedAt: 0 }, []);
  await owe(OWNER, [1], 45);
  expect(await openAll()).toHaveLength(40);
});

test("a retry that is not due has no ticket, and holds up no other message to its receiver", async () => {
  const { owe, open } = openWebhooks();
  await owe(OWNER, [1], 1);
  const first = await open();
  await first.end(new Date(Date.now() + 3_600_000).toISOString());
  expect(await open()).toBeNull();
  await owe(OWNER, [1], 1);
  expect((await open()).id).not.toBe(first.id);
  expect(await open()).toBeNull();
});

test("a ticket opens one delivery, a repeated claim gives the same, and an abandoned message comes again", async () => {
  const { work, owe, open } = openWebhooks();
  await owe(OWNER, [1], 2);
  const { id, ticket, token, end } = await open();
  expect(await work.webhooks.claim(ticket, randomUUID())).toBeNull();
  expect(await work.webhooks.claim(ticket, token)).toMatchObject({ message: { id } });
  await work.webhooks.abandon(token);
  expect(await work.webhooks.renew([token])).toEqual([token]);
  const next = await open();
  expect(next.id).toBe(id);
  // The end of the first delivery comes too late to change anything.
  await end();
  expect(await work.webhooks.claim(next.ticket, next.token)).toMatchObject({ message: { id, attempts: 0 } });
});

test("messages of format 2, which name no owner, are sent even if their work is deleted", async () => {
  const { store, redis: raw, settings, owe, open, contentKeys } = openWebhooks();
  const key = (name: string) => `{${settings.prefix}}:${name}`;
  const [kept, deleted] = [await owe(OWNER, [1], 1), await owe(OWNER, [2], 1)];
  await store.deleteBatch(OWNER, deleted);
  await raw.del(...(await contentKeys()).filter((name) => /:(messages:(line|turns)|outbox:delivery)/.test(name)));
  for (const [id, json] of Object.entries(await raw.hgetall(key("messages")))) {
    const ticket = `webhook-${id}-1-1-1`;
    await raw.hset(key("messages"), id, JSON.stringify({ ...JSON.parse(json), owner: undefined, ticket }));
    await raw.zadd(key("outbox:webhook"), Date.now() + 30_000, ticket);
  }

  const deliveries = [await open(), await open()];
  expect(deliveries.map(({ path }) => path).sort()).toEqual(["ann1", "ann2"]);
  for (const { end } of deliveries) await end();
  await store.deleteBatch(OWNER, kept);
  expect((await contentKeys()).filter((name) => /messages|outbox:(webhook|delivery)/.test(name))).toEqual([]);
});
