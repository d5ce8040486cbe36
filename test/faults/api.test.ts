import { expect, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { runApi } from "../support/processes.js";
import { useRedis } from "../support/redis.js";
import { DATA, openStore, until } from "../support/store.js";

const redis = useRedis();

test("the API dies amid a submit, a wait and a stream: the client resumes, and no job is doubled", async () => {
  const namespace = redis.namespace();
  const { store, redis: raw, addWorker } = openStore(namespace);
  const api = await runApi(namespace.env);
  const client = new SiteqClient({ url: api.url });
  const waiting = client.run({ data: DATA, priority: 1 });
  const events = client.events((await client.submit({ data: DATA, priority: 1 })).id);
  await events.next();
  await until(async () => (await store.getQueue()).queued === 2);

  const submitting = client.submitBatch({ data: DATA, jobs: Array(30_000).fill({}) });
  while (!(await raw.exists(`{${namespace.prefix}}:expiry:groups`)));
  await api.end("SIGKILL");
  expect([2, 30_002]).toContain((await store.getQueue()).queued);

  await runApi(namespace.env, Number(new URL(api.url).port));
  const batch = await submitting;
  expect((await store.getMetrics()).submitted).toBe(30_002);
  await client.cancelBatch(batch.id);
  await addWorker();
  expect((await waiting).status).toBe("completed");
  const rest = [];
  for await (const event of events) rest.push(event.type);
  expect(rest.at(-1)).toBe("done");
  expect((await store.getMetrics()).submitted).toBe(30_002);
});

test("a job that was stored but never reached BullMQ is run all the same", async () => {
  const namespace = redis.namespace();
  const { redis: raw, submit, addWorker, ended } = openStore(namespace);
  // BullMQ's first step in adding a job fails on this key, which leaves things as a death at that moment would.
  const counter = `{${namespace.prefix}}:bull:solves:id`;
  await raw.set(counter, "broken");
  const { id } = await submit();
  expect(await raw.keys(`{${namespace.prefix}}:bull:solves:solve-*`)).toEqual([]);
  await raw.del(counter);
  await addWorker();
  expect(await ended(id)).toMatchObject({ status: "completed" });
});
