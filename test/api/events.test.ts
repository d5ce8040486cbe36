import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { ENDLESS_JOB, runWorker, SMALL_JOB, serveApi, WAIT } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();

test("a job's stream starts with its state, shows progress, and ends with done", async () => {
  const { env } = redis.namespace();
  const api = await serveApi({ ...env, SITEQ_HEARTBEAT_SECONDS: "0.05" });
  const path = (await api.post("/v1/jobs", ENDLESS_JOB)).headers.location;
  const stream = await api.events(`${path}/events`);
  const events = await stream.until(() => true);
  expect(events).toMatchObject([{ type: "status", data: { status: "queued" } }]);
  const upToProgress = stream.until(({ type, data }) => type === "progress" && data.objective);
  await stream.heartbeat();

  await runWorker(env);
  events.push(...(await upToProgress));
  expect(events[1]).toMatchObject({ type: "status", data: { status: "running" } });
  expect(Object.keys(events.at(-1)?.data)).toEqual(["seconds", "objective", "bound", "gap", "nodes"]);
  await api.post(`${path}/cancel`);
  events.push(...(await stream.until()));
  expect(events.at(-1)).toMatchObject({ type: "done", data: (await api.get(`${path}`)).body });
  const ids = events.map(({ id }) => Number(id));
  expect(ids).toEqual([...new Set(ids)].sort((a, b) => a - b));
});

test("a stream resumes on another instance, with no repeat and no missed done", async () => {
  const { env } = redis.namespace();
  const [one, other] = [await serveApi(env), await serveApi(env)];
  const path = (await one.post("/v1/jobs", SMALL_JOB)).headers.location;
  const stream = await one.events(`${path}/events`);
  const resume = { "last-event-id": (await stream.next())?.id ?? "" };
  await one.app.close();
  expect(await stream.until()).toEqual([]);

  const before = await other.events(`${path}/events`, resume);
  await other.post(`${path}/cancel`);
  const after = await other.events(`${path}/events`, resume);
  const confused = await other.events(`${path}/events`, { "last-event-id": "999999" });
  for (const resumed of [before, after, confused]) {
    expect(await resumed.until()).toMatchObject([{ type: "done", data: { status: "cancelled" } }]);
  }
});

test("closing the app answers a waiting submit with its job", async () => {
  const api = await serveApi(redis.namespace().env);
  const waiting = api.post("/v1/jobs", SMALL_JOB, WAIT);
  await expect.poll(async () => (await api.get("/v1/queue")).body.queued, { timeout: 60_000 }).toBe(1);
  await api.app.close();
  expect(await waiting).toMatchObject({ status: 202, body: { status: "queued" } });
});

test("1,000 subscribers on two instances each get done, over a fixed number of Redis connections", async () => {
  const { env } = redis.namespace();
  const apis = [await serveApi(env), await serveApi(env)];
  const job = (await apis[0].post("/v1/jobs", SMALL_JOB)).headers.location;
  const sweep = { "model.capacity": { from: 1, to: 20 } };
  const batch = (await apis[1].post("/v1/batches", { ...SMALL_JOB, sweep })).headers.location;
  const subscribe = (count: number) =>
    Promise.all(
      Array.from({ length: count }, (_, index) => apis[index % 2].events(`${index % 4 < 2 ? job : batch}/events`)),
    );
  const admin = new Redis(redis.url);
  onTestFinished(() => admin.disconnect());
  const connections = async () => Number(/connected_clients:(\d+)/.exec(await admin.info("clients"))?.[1]);

  const streams = await subscribe(4);
  const withFew = await connections();
  for (let wave = 0; wave < 6; wave++) streams.push(...(await subscribe(166)));
  expect(await connections()).toBeLessThanOrEqual(withFew);

  await runWorker(env);
  const endings = await Promise.all(streams.map(async (stream) => (await stream.until()).at(-1)));
  const done = endings.filter((event) => event?.type === "done").map((event) => event?.data);
  expect(done).toHaveLength(1000);
  expect(done.filter(({ result, counts }) => result?.objective !== 9 && counts?.completed !== 20)).toEqual([]);
});

test("a resume after done gets 204, which stops an EventSource", async () => {
  const api = await serveApi(redis.namespace().env);
  const path = (await api.post("/v1/jobs", SMALL_JOB)).headers.location;
  await api.post(`${path}/cancel`);
  const [{ id }] = await (await api.events(`${path}/events`)).until();
  expect((await api.get(`${path}/events`, { "last-event-id": id })).status).toBe(204);
});

test("only a preference named wait is a wait, and answers vary by Prefer", async () => {
  const api = await serveApi(redis.namespace().env);
  const path = (await api.post("/v1/jobs", SMALL_JOB)).headers.location;
  await api.post(`${path}/cancel`);
  for (const [prefer, applied] of [
    ["foo;wait=2", undefined],
    ['foo="a, wait=2, b"', undefined],
    ['respond-async, WAIT = "3";x=1, wait=4', "wait=3"],
  ]) {
    const { headers } = await api.get(path, { prefer });
    expect([headers["preference-applied"], headers.vary], prefer).toEqual([applied, "Prefer"]);
  }
});
