import { expect, test } from "vitest";
import { useRedis } from "../../support/redis.js";
import { OWNER, openStore, sweepOf } from "../../support/store.js";

const redis = useRedis();
const forever = { signal: new AbortController().signal };

test("a watcher gets the current state, each change with a rising id, and the end", async () => {
  const { store, work, submit, claim } = openStore(redis.namespace());
  const { id } = await submit();
  const changes = store.watchJob(OWNER, id, forever);
  const next = async () => (await changes.next()).value;
  expect(await next()).toMatchObject({ id: 1, type: "status", value: { status: "queued" } });
  const attempt = await claim();
  expect(await next()).toMatchObject({ id: 2, type: "status", value: { status: "running" } });
  const progress = { seconds: 1, objective: null, bound: 0, gap: null, nodes: 0 };
  await work.report(attempt.token, { progress });
  expect(await next()).toMatchObject({ id: 3, type: "progress", value: { progress } });
  await attempt.complete();
  expect(await next()).toMatchObject({ id: 4, type: "done", value: { result: attempt.result } });
  expect(await next()).toBeUndefined();
  expect((await store.watchJob(OWNER, id, forever).next()).value).toMatchObject({ id: 4, type: "done" });
});

test("an abort ends a watch, and another owner's watch is empty", async () => {
  const { store, submit } = openStore(redis.namespace());
  const { id } = await submit();
  const controller = new AbortController();
  const changes = store.watchJob(OWNER, id, controller);
  await changes.next();
  const waiting = changes.next();
  expect((await store.watchJob("bob", id, forever).next()).done).toBe(true);
  controller.abort();
  expect((await waiting).done).toBe(true);
});

test("500 watchers of a batch and its jobs all see its cancel, through one connection", async () => {
  const { store, submitBatch, redis: raw } = openStore(redis.namespace());
  const { id } = await submitBatch(sweepOf(250));
  const watches = Array.from({ length: 250 }, (_, index) => [
    store.watchBatch(OWNER, id, { signal: new AbortController().signal }),
    store.watchJob(OWNER, `${id.replace("batch", "job")}_${index}`, { signal: new AbortController().signal }),
  ]).flat();
  await Promise.all(watches.map((watch) => watch.next()));
  await store.cancelBatch(OWNER, id);
  const ends = await Promise.all(watches.map((watch) => watch.next()));
  expect(new Set(ends.map(({ value }) => `${value.type} ${value.value.status}`))).toEqual(new Set(["done cancelled"]));
  // The store's two, the worker side's, and this one.
  expect(
    String(await raw.client("LIST"))
      .trim()
      .split("\n").length,
  ).toBeLessThanOrEqual(4);
});

test("an end that comes while the subscription is down is not missed", async () => {
  const { store, submit, redis: raw } = openStore(redis.namespace());
  const { id } = await submit();
  const changes = store.watchJob(OWNER, id, forever);
  await changes.next();
  await raw.client("KILL", "TYPE", "pubsub");
  await store.cancelJob(OWNER, id);
  expect((await changes.next()).value).toMatchObject({ type: "done" });
});
