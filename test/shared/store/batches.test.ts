import { expect, test } from "vitest";
import { seededRandom } from "../../../bench/instances.js";
import type { Job, JobStatus } from "../../../shared/schema/job.js";
import { ConflictError, type JobQuery, type Store } from "../../../shared/store/index.js";
import { useRedis } from "../../support/redis.js";
import { DATA, HOOK, OWNER, openStore, sweepOf } from "../../support/store.js";

const redis = useRedis();
const STATUSES: JobStatus[] = ["queued", "running", "completed", "failed", "cancelled"];

async function allJobs(store: Store, query: Partial<JobQuery> = {}) {
  const jobs: Job[] = [];
  for (let cursor: string | null = ""; cursor !== null; ) {
    const page = await store.listJobs(OWNER, { limit: 1000, ...query, cursor });
    jobs.push(...page.items);
    cursor = page.next;
  }
  return jobs;
}

test("each of 100,000 jobs can be read, listed and cancelled before it has a record", async () => {
  const { store, submitBatch, redis: raw, contentKeys } = openStore(redis.namespace());
  const sweep = { "model.maxCenters": { from: 1, to: 50_000 }, "solver.cuts": [null, ["linking"]] };
  const batch = await submitBatch({ data: DATA, sweep, label: "big" });
  const sizes = await Promise.all((await contentKeys()).map((key) => raw.memory("USAGE", key)));
  expect(sizes.reduce((sum, size) => Number(sum) + Number(size))).toBeLessThan(15_000);

  const last = `${batch.id.replace("batch", "job")}_99999`;
  const settings = { model: { maxCenters: 50_000 }, solver: { method: "mip" } };
  expect(await store.cancelJob(OWNER, last)).toMatchObject({ ...settings, batchId: batch.id, label: "big" });
  expect((await allJobs(store, { status: "cancelled" })).map(({ id }) => id)).toEqual([last]);
  expect((await store.listRows(OWNER, batch.id, { limit: 1 }))?.items).toMatchObject([
    { index: 0, status: "queued", params: { "model.maxCenters": 1, "solver.cuts": null } },
  ]);
  expect(await store.cancelBatch(OWNER, batch.id)).toMatchObject({ counts: { queued: 0, cancelled: 100_000 } });
  expect(await store.getJob(OWNER, last.replace("99999", "7"))).toMatchObject({ status: "cancelled" });
});

test("a lone job is next, priority outranks that, and two batches take turns", async () => {
  const { submit, submitBatch, claim } = openStore(redis.namespace());
  const first = await submitBatch(sweepOf(1000));
  await claim();
  const second = await submitBatch(sweepOf(1000));
  await submit({ priority: 6 });
  const lone = await submit();
  const urgent = await submitBatch({ data: DATA, jobs: [{ priority: 7 }, { priority: 4 }] });
  expect((await claim()).jobId).toBe(`${urgent.id.replace("batch", "job")}_1`);
  expect((await claim()).jobId).toBe(lone.id);

  const turns: string[] = [];
  while (turns.length < 22) turns.push(`batch_${(await claim()).jobId.split("_")[1]}`);
  expect(new Set(turns)).toEqual(new Set([first.id, second.id]));
  expect(Math.abs(turns.filter((id) => id === first.id).length - 11)).toBeLessThanOrEqual(2);
});

test("a stream of lone jobs does not starve a batch, nor a stream of small batches a large one", async () => {
  const { submit, submitBatch, claim } = openStore(redis.namespace());
  const large = (await submitBatch(sweepOf(100))).id.replace("batch", "job");
  for (const compete of [() => submit(), () => submitBatch(sweepOf(1))]) {
    const served: boolean[] = [];
    while (served.length < 12) {
      await compete();
      served.push((await claim()).jobId.startsWith(large));
    }
    expect(served.filter(Boolean).length).toBeGreaterThanOrEqual(3);
  }
});

test("owners take turns, however many jobs and batches each has, and lone jobs keep their order", async () => {
  const { submit, submitBatch, claim } = openStore(redis.namespace());
  const lone = [];
  while (lone.length < 100) lone.push((await submit({}, "ann")).id);
  for (let batch = 0; batch < 10; batch++) await submitBatch(sweepOf(100), "bob");
  await submitBatch(sweepOf(100), "eve");
  const claims = [];
  while (claims.length < 12) claims.push(await claim());
  expect(claims.map(({ owner }) => owner)).toEqual(Array(4).fill(["ann", "bob", "eve"]).flat());
  expect(claims.filter(({ owner }) => owner === "ann").map(({ jobId }) => jobId)).toEqual(lone.slice(0, 4));
});

test("a claim gets past thousands of cancelled jobs", async () => {
  const { store, submitBatch, claim } = openStore(redis.namespace());
  const member = (await submitBatch(sweepOf(2501))).id.replace("batch", "job");
  await Promise.all(Array.from({ length: 2500 }, (_, index) => store.cancelJob(OWNER, `${member}_${index}`)));
  expect((await claim()).jobId).toBe(`${member}_2500`);
});

test("a list that breaks off is never seen, and its chunks are freed", async () => {
  const { store, work, plan, contentKeys } = openStore(redis.namespace());
  const jobs = Array.from({ length: 3000 }, (_, index) => ({ data: { points: [[index]] } }));
  const [whole, submission] = await plan({ jobs });
  const job = (index: number) => (index < 2500 ? whole.job(index) : expect.unreachable("broken off"));
  await expect(store.submitBatch(OWNER, { ...whole, job }, submission)).rejects.toThrow(/broken off/);
  expect(await allJobs(store)).toEqual([]);
  expect(await store.getQueue()).toMatchObject({ backlog: 0 });
  await work.maintain();
  expect(await contentKeys()).toEqual([]);
});

test("a failed job does not hold up its batch, and a retry runs only that one", async () => {
  const { store, submitBatch, claim } = openStore(redis.namespace(), { SITEQ_MAX_ATTEMPTS: "1" });
  const { id } = await submitBatch({ ...sweepOf(2), webhook: HOOK });
  const failed = await claim();
  await failed.fail();
  await (await claim()).complete();
  expect(await store.getBatch(OWNER, id)).toMatchObject({ status: "completed", counts: { completed: 1, failed: 1 } });
  const { error } = await store.getJob(OWNER, failed.jobId);
  expect([error?.code, (await store.getRow(OWNER, id, 0)).error]).toEqual([expect.any(String), error]);
  await expect(store.deleteJob(OWNER, failed.jobId)).rejects.toThrow(/part of a batch/);

  const counts = { queued: 1, completed: 1, failed: 0 };
  expect(await store.retryBatch(OWNER, id)).toMatchObject({ status: "running", finishedAt: null, counts });
  await (await claim()).complete();
  expect(await store.getJob(OWNER, failed.jobId)).toMatchObject({ status: "completed", error: null, attempts: 1 });
  expect(await store.getQueue()).toMatchObject({ queued: 0, running: 0, backlog: 2 });
});

test("cancelling a list fires each job's own webhook and the batch's, and deleting it frees its datasets", async () => {
  const { store, submitBatch, claim, contentKeys } = openStore(redis.namespace());
  const jobs = Array.from({ length: 1200 }, (_, i) => ({ data: { points: [[i]] }, webhook: i % 100 ? null : HOOK }));
  const { id } = await submitBatch({ jobs, webhook: HOOK });
  const attempts = [await claim(), await claim()];
  expect(await store.cancelBatch(OWNER, id)).toMatchObject({ status: "cancelled", counts: { cancelled: 1200 } });
  for (const attempt of attempts) expect(await attempt.complete()).toBe(false);
  expect(await store.getQueue()).toMatchObject({ queued: 0, running: 0, backlog: 13 });
  await expect(store.retryBatch(OWNER, id)).rejects.toThrow(ConflictError);
  await store.deleteBatch(OWNER, id);
  expect((await contentKeys()).filter((key) => /:(dataset|group):/.test(key))).toEqual([]);
});

test("pages cover every job and batch once, under any filter", async () => {
  const { store, submit, submitBatch } = openStore(redis.namespace());
  const oldest = await submitBatch({ data: DATA, label: "a", jobs: [{}, { label: "rare" }, { label: null }] });
  await Promise.all(Array.from({ length: 520 }, () => submit()));
  const newest = await submitBatch({ ...sweepOf(5), label: "a" });
  await store.cancelBatch(OWNER, newest.id);

  const jobs = await allJobs(store);
  expect(jobs).toHaveLength(528);
  expect(await allJobs(store, { limit: 3 })).toEqual(jobs);
  for (const label of ["a", "rare", "none"]) {
    expect(await allJobs(store, { label, limit: 2 })).toEqual(jobs.filter((job) => job.label === label));
  }
  expect(await allJobs(store, { batchId: oldest.id, limit: 2 })).toEqual(jobs.slice(-3));
  const page = await store.listBatches(OWNER, { limit: 1, label: "a" });
  expect(page.items).toMatchObject([{ id: newest.id }]);
  expect(await store.listBatches(OWNER, { limit: 1, cursor: page.next ?? "" })).toEqual({
    items: [oldest],
    next: null,
  });
  expect((await store.listBatches(OWNER, { limit: 5, status: "queued" })).items).toEqual([oldest]);
  await expect(store.listJobs(OWNER, { limit: 1, cursor: "x" })).rejects.toThrow(/cursor/);
});

test.each([1, 2, 3])("counts stay exact under random operations, seed %i", async (seed) => {
  const { store, work, submit, submitBatch, claim } = openStore(redis.namespace(), { SITEQ_MAX_ATTEMPTS: "1" });
  const random = seededRandom(seed);
  const pick = <Item>(items: Item[]) => items[Math.floor(random() * items.length)];
  const batches = [await submitBatch(sweepOf(6))];
  const attempts = [await claim()];
  const waits = async () => (await store.getQueue()).queued > 0;
  const start = async () => (await waits()) && attempts.push(await claim());
  const recent = () => pick(attempts.slice(-3));
  const operations = [
    ...[start, start, start, start],
    () => submit({ priority: pick([4, 5]) }),
    async () => batches.push(await submitBatch({ data: DATA, jobs: [{ priority: 4 }, { webhook: HOOK }, {}, {}] })),
    () => recent().complete(),
    () => recent().fail(),
    () => work.release(recent().token, {}),
    async () => store.cancelJob(OWNER, pick(await allJobs(store)).id),
    () => random() < 0.4 && store.cancelBatch(OWNER, pick(batches).id),
    () => store.retryBatch(OWNER, pick(batches).id),
  ];
  for (let step = 0; step < 150; step++) {
    await Promise.resolve(pick(operations)()).catch((error) => expect(error).toBeInstanceOf(ConflictError));
    if (step % 10 !== 9) continue;
    const jobs = await allJobs(store);
    const countsOf = (some: Job[]) =>
      Object.fromEntries(STATUSES.map((status) => [status, some.filter((job) => job.status === status).length]));
    for (const { id, counts, finishedAt } of (await store.listBatches(OWNER, { limit: 100 })).items) {
      expect(counts).toEqual(countsOf(jobs.filter(({ batchId }) => batchId === id)));
      expect(finishedAt === null).toBe(counts.queued + counts.running > 0);
    }
    const { queued, running } = countsOf(jobs);
    expect(await store.getQueue()).toMatchObject({ queued, running });
    const status = pick(STATUSES);
    expect(await allJobs(store, { status })).toEqual(jobs.filter((job) => job.status === status));
  }
  // Every queued job can still be reached through a ticket.
  while (await waits()) await (await claim()).complete();
});
