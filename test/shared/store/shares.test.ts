import { expect, test } from "vitest";
import { loadSettings } from "../../../shared/settings.js";
import { TooManyJobsError } from "../../../shared/store/index.js";
import { LARGE } from "../../support/blobs.js";
import { useRedis } from "../../support/redis.js";
import { DATA, OWNER, openStore, sweepOf, until } from "../../support/store.js";

const redis = useRedis();
const LOST = { code: "worker_lost", message: "It died." };
const limited = (limits: object) => ({ SITEQ_OWNER_LIMITS: JSON.stringify(limits) });

/** Runs jobs one after another, each for its owner's time, until `total` has passed. Returns each owner's share. */
async function play(claim, lengths: Record<string, number>, total: number) {
  const used = Object.fromEntries(Object.keys(lengths).map((owner) => [owner, 0]));
  for (let now = 0; now < total; ) {
    const { owner, complete } = await claim();
    await complete(lengths[owner]);
    used[owner] += lengths[owner];
    now += lengths[owner];
  }
  return used;
}

test("owners share solver time, however long their jobs are", async () => {
  const { store, submitBatch, claim } = openStore(redis.namespace());
  await submitBatch(sweepOf(1000), "ann");
  await submitBatch(sweepOf(1000), "bob");
  expect(await play(claim, { ann: 4000, bob: 200 }, 16_000)).toEqual({ ann: 8000, bob: 8000 });
  expect(await store.getUsage("bob")).toMatchObject({ solverSeconds: 8, jobs: 1000, unfinishedJobs: 960, slots: 0 });
});

test("a newcomer is not owed the past, nor is one who was away or had cancelled its work", async () => {
  const { store, submit, submitBatch, claim } = openStore(redis.namespace());
  await submitBatch(sweepOf(1000), "ann");
  await submit({}, "bob");
  await play(claim, { ann: 100, bob: 100 }, 200);
  await store.cancelBatch("cy", (await submitBatch(sweepOf(5), "cy")).id);
  await play(claim, { ann: 60_000 }, 180_000);
  for (const owner of ["bob", "cy", "dee"]) await submitBatch(sweepOf(1000), owner);
  expect(await play(claim, { ann: 100, bob: 100, cy: 100, dee: 100 }, 1200)).toEqual({
    ann: 300,
    bob: 300,
    cy: 300,
    dee: 300,
  });
});

test("an owner who submits one long job at a time keeps its debt", async () => {
  const { submit, submitBatch, claim } = openStore(redis.namespace());
  await submitBatch(sweepOf(1000), "bob");
  await submit({}, "ann");
  await play(claim, { ann: 4000, bob: 400 }, 4000);
  await submit({}, "ann");
  expect(await play(claim, { ann: 4000, bob: 400 }, 4000)).toEqual({ ann: 0, bob: 4000 });
});

test("slots that come free at once are shared, and a running job is charged as it runs", async () => {
  const { store, work, submitBatch, claim } = openStore(redis.namespace());
  await submitBatch(sweepOf(10), "ann");
  await submitBatch(sweepOf(10), "bob");
  const running = [await claim(), await claim(), await claim(), await claim()];
  expect(running.map(({ owner }) => owner).sort()).toEqual(["ann", "ann", "bob", "bob"]);
  await work.heartbeat({ id: "w", slots: 4, busy: 4, healthy: true, startedAt: 0 }, [running[0].token]);
  expect((await store.getUsage(running[0].owner)).solverSeconds).toBeGreaterThan(0);
});

test("an owner at its slots waits and says why, needs no worker, and holds nobody up", async () => {
  const { store, submit, submitBatch, claim } = openStore(
    redis.namespace(),
    limited({ "*": { slots: 2 }, bob: { slots: null } }),
  );
  const batch = await submitBatch({ ...sweepOf(5), priority: 1 });
  const [first] = [await claim(), await claim()];
  const lone = await submit();
  expect(lone.waiting).toEqual({ code: "slots", message: expect.stringContaining("the limit is 2 (slots in") });
  expect((await store.getBatch(OWNER, batch.id)).waiting.code).toBe("slots");
  expect(await store.getQueue()).toMatchObject({ queued: 4, running: 2, backlog: 2, slotsNeeded: 2 });
  await submitBatch(sweepOf(3), "bob");
  expect([(await claim()).owner, (await claim()).owner, (await claim()).owner]).toEqual(["bob", "bob", "bob"]);
  await expect(claim()).rejects.toThrow("No job is waiting");

  await first.complete();
  expect(await store.getJob(OWNER, lone.id)).not.toHaveProperty("waiting");
  expect((await claim()).jobId).toMatch(batch.id.replace("batch", "job"));
  await expect(claim()).rejects.toThrow("No job is waiting");
});

test("work waits while its owner's storage is full, tells its watchers, and goes on after a deletion", async () => {
  const { store, submit, submitBatch, addWorker, ended } = openStore(
    redis.namespace(),
    limited({ ann: { storedBytes: 30_000 } }),
  );
  await addWorker();
  const earlier = await submitBatch(sweepOf(10));
  await ended(earlier.id);
  const { id } = await submitBatch(sweepOf(18));
  for await (const { value } of store.watchBatch(OWNER, id, { signal: new AbortController().signal })) {
    expect(value.finishedAt).toBeNull();
    if (value.waiting) break;
  }
  const { storedBytes } = await store.getUsage(OWNER);
  expect(storedBytes).toBeGreaterThanOrEqual(30_000);
  expect(storedBytes).toBeLessThan(40_000);
  const other = await submit({}, "bob");
  await until(async () => (await store.getJob("bob", other.id)).status === "completed");
  expect((await store.getBatch(OWNER, id)).waiting.message).toMatch(/storage is full: the limit is 30,000.*Delete/);

  await store.deleteBatch(OWNER, earlier.id);
  expect(await ended(id)).toMatchObject({ counts: { completed: 18 } });
  await store.deleteBatch(OWNER, id);
  expect(await store.getUsage(OWNER)).toMatchObject({ storedBytes: 0, jobs: 28, limits: { storedBytes: 30_000 } });
});

test("data that alone would fill the storage is refused, and an API with a higher limit lets held work go on", async () => {
  const namespace = redis.namespace();
  const { submit, putData, claim } = openStore(namespace, limited({ "*": { storedBytes: 200 } }));
  await expect(putData(LARGE)).rejects.toThrow(/would fill all your storage: the limit is 200/);
  await expect(submit({ data: LARGE })).rejects.toMatchObject({ status: 413 });
  const { id, waiting } = await submit();
  expect(waiting.code).toBe("storedBytes");
  await expect(claim()).rejects.toThrow("No job is waiting");
  await openStore(namespace).store.ping();
  expect((await claim()).jobId).toBe(id);
});

test("a priority that is better than the owner's is refused, and the default is no better", async () => {
  const { submit, submitBatch } = openStore(
    redis.namespace(),
    limited({ "*": { bestPriority: 7, unfinishedJobs: 2 } }),
  );
  await expect(submit({ priority: 6 })).rejects.toThrow(
    /^priority is better .* 7 \(bestPriority in SITEQ_OWNER_LIMITS\)/,
  );
  await expect(submitBatch({ data: DATA, jobs: [{}, { priority: 1 }] })).rejects.toThrow(/^jobs\[1\].priority/);
  await expect(submitBatch({ ...sweepOf(2), priority: 1 })).rejects.toThrow(/^priority/);
  expect([(await submit()).priority, (await submit({ priority: 9 })).priority]).toEqual([7, 9]);
  await expect(submit()).rejects.toThrow(TooManyJobsError);
  await expect(submit()).rejects.toThrow(/unfinishedJobs in SITEQ_OWNER_LIMITS/);
});

test.each([
  ["{slots: 4}", /must be JSON such as/],
  ['{"slots": 4}', /has "slots", which must be an object with some of slots, bestPriority/],
  ['{"*": {"slot": 4}}', /has "\*", which must be an object with some of/],
  ['{"*": {"slots": 0}}', /has "\*.slots", which must be at least 1/],
  ['{"anne": {"slots": 1}}', /names the owner "anne", who has no key/],
])("SITEQ_OWNER_LIMITS=%s is refused", (text, message) => {
  expect(() => loadSettings({ SITEQ_OWNER_LIMITS: text, SITEQ_API_KEYS: "ann:secret" })).toThrow(message);
});

test("jobs that lose their worker together lose no attempt, and each then has a worker to itself", async () => {
  const namespace = redis.namespace();
  const env = { SITEQ_LEASE_SECONDS: "1", SITEQ_MAX_ATTEMPTS: "1" };
  const [dead, one, two] = [openStore(namespace, env), openStore(namespace, env), openStore(namespace, env)];
  const [killer, neighbour] = [await dead.submit(), await dead.submit()];
  await dead.claim();
  const { token } = await dead.claim();
  await dead.work.heartbeat({ id: "w", slots: 2, busy: 2, healthy: true, startedAt: 0 }, [token]);
  const recovered = [];
  await until(async () => recovered.push(...(await one.work.recover(LOST))) === 2);
  expect(await one.store.getJob(OWNER, neighbour.id)).toMatchObject({ status: "queued", attempts: 0 });

  const suspect = await one.claim();
  const ticket = await two.nextTicket("solves");
  expect(await one.work.claim(ticket, "a token")).toBe("alone");
  const other = await two.work.claim(ticket, "a token");
  expect([suspect, other]).toMatchObject([{ isSuspect: true }, { isSuspect: true }]);
  const [healthy, healthyToken] = suspect.jobId === killer.id ? [two, "a token"] : [one, suspect.token];
  await healthy.work.complete(healthyToken, { result: suspect.result });
  await until(async () => (await dead.work.recover(LOST)).length === 1);
  expect(await one.store.getJob(OWNER, killer.id)).toMatchObject({ status: "failed", error: LOST });
  expect(await one.store.getJob(OWNER, neighbour.id)).toMatchObject({ status: "completed", attempts: 1 });
});

test("a worker starts a suspect only when its other jobs have ended, and takes no other meanwhile", async () => {
  const { store, work, submit, nextTicket, addWorker, ended } = openStore(redis.namespace(), {
    SITEQ_LEASE_SECONDS: "1",
  });
  const endless = { data: LARGE, model: { maxCenters: 70, capacity: 44 }, solver: { gap: 0, timeLimit: 600 } };
  const suspect = await submit(endless);
  await work.claim(await nextTicket("solves"), "a token");
  const neighbour = await submit(endless);
  await addWorker({ concurrency: 3 });
  await until(async () => (await store.getJob(OWNER, suspect.id)).attempts === 2);
  const later = await submit();
  const statuses = async () => (await store.listJobs(OWNER, { limit: 3 })).items.map(({ status }) => status);
  await until(async () => (await store.getJob(OWNER, neighbour.id)).progress?.seconds > 1.5);
  expect(await statuses()).toEqual(["queued", "running", "queued"]);

  await store.cancelJob(OWNER, neighbour.id);
  await until(async () => (await store.getJob(OWNER, suspect.id)).progress?.objective);
  expect(await statuses()).toEqual(["queued", "cancelled", "running"]);
  expect(await store.getLog(OWNER, suspect.id)).toMatch(/runs alone/);
  await store.cancelJob(OWNER, suspect.id);
  expect(await ended(later.id)).toMatchObject({ status: "completed", attempts: 1 });
  expect(await work.recover(LOST)).toEqual([]);
});

test("counts that a cut log has left wrong are mended", async () => {
  const { store, work, redis: client, settings, submit, submitBatch, claim } = openStore(redis.namespace());
  await submitBatch(sweepOf(3));
  await claim();
  for (const owner of [OWNER, "bob"])
    await client.hdel(`{${settings.prefix}}:group:${(await submit({}, owner)).id.slice(4)}`, "meta");
  expect(await store.getQueue()).toMatchObject({ queued: 4 });
  expect((await store.listJobs("bob", { limit: 5, status: "queued" })).items).toEqual([]);
  await work.mendCounts();
  expect(await store.getQueue()).toMatchObject({ queued: 2, running: 1, backlog: 3 });
  expect(await store.getUsage("bob")).toMatchObject({ unfinishedJobs: 0 });
  expect([(await claim()).owner, (await claim()).owner]).toEqual([OWNER, OWNER]);
  await expect(claim()).rejects.toThrow("No job is waiting");
});

test("no job starts while Redis is full", async () => {
  const { work, redis: client, submitBatch, nextTicket, claim } = openStore(redis.namespace());
  await submitBatch(sweepOf(3));
  const running = await claim();
  const ticket = await nextTicket("solves");
  await client.config("SET", "maxmemory", "1");
  try {
    await expect(work.claim(ticket, "a token")).rejects.toThrow(/Redis is full/);
    expect(await running.complete()).toBe(true);
  } finally {
    await client.config("SET", "maxmemory", "0");
  }
  expect(await work.claim(ticket, "a token")).toMatchObject({ attempt: 1 });
});
