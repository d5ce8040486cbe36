import { expect, test } from "vitest";
import { ConflictError, TooManyJobsError } from "../../../shared/store/index.js";
import { useRedis } from "../../support/redis.js";
import { HOOK, OWNER, openStore, sweepOf } from "../../support/store.js";

const redis = useRedis();
const progress = { seconds: 1, objective: 6, bound: 1, gap: 5 / 6, nodes: 2 };

test("a job goes from queued to completed, and keeps its result and log", async () => {
  const { store, work, submit, claim } = openStore(redis.namespace());
  const { id, webhook } = await submit({ label: "north", webhook: HOOK, priority: 2 });
  expect(webhook?.secret).toMatch(/^whsec_/);
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "queued", label: "north", priority: 2, attempts: 0 });

  const { token, result } = await claim();
  await work.report(token, { progress, result, log: "half \ud83d" });
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "running", attempts: 1, progress, result: null });
  expect((await store.getSolution(OWNER, id))?.result).toEqual(result);

  await work.complete(token, { result });
  const job = await store.getJob(OWNER, id);
  expect(job).toMatchObject({ status: "completed", result });
  expect(job?.webhook).toEqual(HOOK);
  expect(await store.getLog(OWNER, id)).toBe("half \ufffd");
  expect(await store.getMetrics()).toMatchObject({
    submitted: 1,
    ended: { completed: 1, failed: 0, cancelled: 0 },
    outcomes: { feasible: 1, optimal: 0 },
    waitSeconds: { count: 1 },
    solveSeconds: { count: 1 },
  });
});

test("text and numbers pass through Redis unchanged", async () => {
  const { store, submit } = openStore(redis.namespace());
  const label = '{x}:"\\ \u0000 😀 %s */';
  const model = { openingCost: 0.1 + 0.2, capacity: 123456789.12345679 };
  const { id } = await submit({ label, model });
  expect((await store.listJobs(OWNER, { label, limit: 5 })).items).toMatchObject([{ id, label, model }]);
});

test("another owner, a made-up id and a key's name find nothing", async () => {
  const { store, submit, submitBatch } = openStore(redis.namespace());
  const job = await submit();
  const batch = await submitBatch(sweepOf(2));
  const member = batch.id.replace("batch", "job");
  expect(await store.getJob("bob", job.id)).toBeNull();
  expect(await store.cancelJob("bob", `${member}_0`)).toBeNull();
  expect(await store.cancelBatch("bob", batch.id)).toBeNull();
  expect(await store.listRows("bob", batch.id, { limit: 5 })).toBeNull();
  expect((await store.listJobs("bob", { limit: 5 })).items).toEqual([]);
  for (const id of ["meta", batch.id, member, `${member}_2`, `${member}_01`, `${job.id}_0`]) {
    expect(await store.getJob(OWNER, id), id).toBeNull();
  }
  expect(await store.getBatch(OWNER, job.id.replace("job", "batch"))).toBeNull();
  expect(await store.getQueue()).toMatchObject({ queued: 3 });
});

test("a cancel ends a running job at once with its best solution, and fences its worker", async () => {
  const { store, work, submit, claim } = openStore(redis.namespace());
  const { id } = await submit();
  const attempt = await claim();
  const best = { ...attempt.result, stoppedBy: "cancel" as const };
  await work.report(attempt.token, { progress, result: best });
  expect(await store.cancelJob(OWNER, id)).toMatchObject({ status: "cancelled", result: best });
  expect(await attempt.complete()).toBe(false);
  expect(await store.cancelJob(OWNER, id)).toMatchObject({ status: "cancelled", result: best });
  expect(await store.getQueue()).toMatchObject({ queued: 0, running: 0, backlog: 0 });
});

test("only an ended job can be deleted, and only an unfinished one cancelled", async () => {
  const { store, submit, claim, contentKeys } = openStore(redis.namespace());
  const { id } = await submit();
  await expect(store.deleteJob(OWNER, id)).rejects.toThrow(ConflictError);
  await (await claim()).complete();
  await expect(store.cancelJob(OWNER, id)).rejects.toThrow(ConflictError);
  expect(await store.deleteJob("bob", id)).toBe(false);
  expect(await store.deleteJob(OWNER, id)).toBe(true);
  expect(await contentKeys()).toEqual([]);
});

test("a ticket delivered twice starts one attempt, and a repeated claim gets the same one", async () => {
  const { work, submitBatch, claim } = openStore(redis.namespace());
  await submitBatch(sweepOf(5));
  const { ticket, token, jobId } = await claim();
  expect(await work.claim(ticket, "another")).toBe("used");
  expect(await work.claim(ticket, token)).toMatchObject({ jobId, attempt: 1 });
});

test("a hand-back costs no attempt, keeps the best solution, and goes first", async () => {
  const { work, submit, claim } = openStore(redis.namespace());
  const { id } = await submit();
  await submit();
  const { token, result } = await claim();
  await work.release(token, { result, log: "so far\n" });
  expect(await claim()).toMatchObject({
    jobId: id,
    attempt: 1,
    start: { assignment: Int32Array.of(0, 0, 0) },
    log: "so far\n",
  });
});

test("the last failed attempt fails the job", async () => {
  const { store, submit, claim } = openStore(redis.namespace());
  const { id } = await submit();
  for (let attempt = 1; attempt <= 3; attempt++) await (await claim()).fail();
  const error = { code: "solver_crashed", message: "It crashed." };
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "failed", attempts: 3, error });
});

test("an idempotency key gives one job to racing requests, for each owner", async () => {
  const { store, submit } = openStore(redis.namespace());
  const once = { key: "k", fingerprint: "a" };
  const jobs = await Promise.all([1, 2, 3].map(() => submit({ webhook: HOOK }, OWNER, once)));
  expect(jobs).toEqual([jobs[0], jobs[0], jobs[0]]);
  expect((await store.findSubmitted(OWNER, "job", once))?.value).toEqual(jobs[0]);
  await expect(submit({}, OWNER, { key: "k", fingerprint: "b" })).rejects.toThrow(/another request/);
  expect((await submit({}, "bob", once)).id).not.toBe(jobs[0].id);
  expect(await store.getQueue()).toMatchObject({ queued: 2 });
});

test("the limit of unfinished jobs is for each owner, and frees as jobs end", async () => {
  const { submit, submitBatch, claim } = openStore(redis.namespace(), { SITEQ_MAX_UNFINISHED_JOBS: "3" });
  await submitBatch(sweepOf(2));
  await expect(submitBatch(sweepOf(2))).rejects.toThrow(TooManyJobsError);
  await (await claim()).complete();
  await submitBatch(sweepOf(2));
  await expect(submit()).rejects.toThrow(/SITEQ_MAX_UNFINISHED_JOBS/);
  await submit({}, "bob");
});

test("an attempt's time and bound are carried unless its solver failed, and its certificate always", async () => {
  const { work, submit, claim } = openStore(redis.namespace());
  await submit();
  const first = await claim();
  const certificate = { bound: 1, multipliers: [1, 0, 0] };
  await work.release(first.token, { result: { ...first.result, bound: 2, certificate }, history: [[0.5, 6, 1]] });
  const second = await claim();
  expect(second.earlier).toEqual({ seconds: 1, bound: 2, certificate, history: [[0.5, 6, 1]] });
  await second.fail();
  expect((await claim()).earlier).toEqual({ seconds: 0, bound: null, certificate, history: [] });
});
