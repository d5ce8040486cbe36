import { expect, test } from "vitest";
import { blobPoints } from "../../bench/instances.js";
import { verifyResult } from "../../shared/verify.js";
import { Reporter } from "../../worker/reporter.js";
import { ReuseFinder } from "../../worker/reuse.js";
import { useRedis } from "../support/redis.js";
import { DATA, OWNER, openStore } from "../support/store.js";

const redis = useRedis();
const data = { points: blobPoints({ points: 40, blobs: 3, seed: 1 }) };

function open() {
  const opened = openStore(redis.namespace());
  const { store, work, settings } = opened;
  const rowsOf = async (id: string) => (await store.listRows(OWNER, id, { limit: 1000 }))?.items ?? [];
  const hashOf = (id: string) => `{${settings.prefix}}:group:${id.replace("batch_", "")}`;
  const finder = new ReuseFinder(work.reuse);
  return {
    ...opened,
    rowsOf,
    hashOf,
    reuseFields: async (id: string) =>
      (await opened.redis.hkeys(hashOf(id))).filter((name) => name.startsWith("reuse:")),
    /** Claims the next job and finds what it starts from, as a worker would. */
    async inherit() {
      const claimed = await opened.claim();
      const { model, solver, start, reuse, datasetId, result } = claimed;
      const inherited = await finder.find(reuse, datasetId, { data: DATA, model, solver, start });
      return { ...claimed, ...inherited, report: { result, profile: inherited.profile(result) } };
    },
  };
}

test("a sweep has the same optima with reuse, on two workers, and only then stores anything for it", async () => {
  const { store, submitBatch, addWorker, ended, rowsOf, reuseFields, contentKeys } = open();
  await Promise.all([addWorker(), addWorker()]);
  const sweep = { "model.capacity": [40, 30, 12, 11], "model.outlierPenalty": [20, 30, 40] };
  const request = { data, model: { maxCenters: 3 }, sweep };
  const [plain, reusing] = [await submitBatch(request), await submitBatch({ ...request, reuse: true })];
  await Promise.all([ended(plain.id), ended(reusing.id)]);

  const [expected, rows] = await Promise.all([rowsOf(plain.id), rowsOf(reusing.id)]);
  for (const [index, row] of rows.entries()) {
    expect(row.outcome).toBe("optimal");
    expect(row.objective / expected[index].objective).toBeCloseTo(1, 3);
  }
  const logs = async (some) => (await Promise.all(some.map(({ jobId }) => store.getLog(OWNER, jobId)))).join();
  for (const line of ["Reusing the solution", "Reusing the multipliers", "Starting from a bound"]) {
    expect(await logs(rows)).toContain(line);
    expect(await logs(expected)).not.toContain(line);
  }
  expect([plain.reuse, await reuseFields(plain.id)]).toEqual([undefined, []]);
  const kept = new Set((await reuseFields(reusing.id)).map((name) => name.split(":")[1]));
  expect([reusing.reuse, [...kept]]).toEqual([true, ["solutions"]]);
  for (const { id } of [plain, reusing]) await store.deleteBatch(OWNER, id);
  expect(await contentKeys()).toEqual([]);
});

test("every method keeps an earlier solution with no time, and proofs stay with their data and model", async () => {
  const { store, submitBatch, addWorker, ended, rowsOf } = open();
  const timeLimit = 1e-6;
  const far = { points: data.points.map((point) => point.map((value) => value / 2)) };
  const jobs = [
    { solver: { cuts: ["indexOrder"] } },
    {},
    ...["auto", "mip", "branch"].map((method) => ({ model: { maxCenters: 4 }, solver: { method, timeLimit } })),
    { solver: { certificate: true } },
    { data: far },
  ];
  const { id } = await submitBatch({ data, model: { maxCenters: 3, capacity: 15 }, jobs, reuse: true });
  await addWorker();
  await ended(id);
  const [restricted, best, auto, mip, branch, certified, halved] = await rowsOf(id);
  expect(best.outcome).toBe("optimal");
  expect(best.objective).toBeLessThan(restricted.objective);
  for (const row of [auto, mip, branch]) {
    expect(row.outcome).toBe("feasible");
    expect(row.objective).toBeLessThanOrEqual(best.objective);
  }
  const job = await store.getJob(OWNER, certified.jobId);
  expect(job.result.certificate.bound).toBeGreaterThan(0.9 * best.objective);
  expect(verifyResult({ ...job, data }, job.result).faults).toEqual([]);
  expect([halved.outcome, halved.objective]).toEqual(["optimal", expect.closeTo(best.objective / 2)]);
  expect(await store.getLog(OWNER, halved.jobId)).not.toContain("Reusing");
});

const sweepOf = (total: number) => ({ data: DATA, sweep: { "solver.seed": { from: 1, to: total } }, reuse: true });

test("a cancelled job's solution is reused, and a job shows as running only once it holds that", async () => {
  const { store, work, submitBatch, inherit, rowsOf } = open();
  const { id } = await submitBatch(sweepOf(3));
  const first = await inherit();
  await work.report(first.token, first.report);
  await store.cancelJob(OWNER, first.jobId);

  const second = await inherit();
  expect(await store.getJob(OWNER, second.jobId)).toMatchObject({ status: "queued", startedAt: null });
  await new Reporter(second.task, second, (report) => work.report(second.token, report)).begin(second.objective);
  expect((await store.getBatch(OWNER, id))?.counts).toMatchObject({ queued: 1, running: 1 });
  const third = await inherit();
  await store.cancelBatch(OWNER, id);
  expect(await work.report(third.token, third.report)).toBe(false);
  expect((await rowsOf(id)).map(({ status, objective }) => `${status} ${objective}`)).toEqual([
    "cancelled 6",
    "cancelled 6",
    "cancelled null",
  ]);
  expect((await store.getJob(OWNER, third.jobId))?.startedAt).toBeNull();
  expect(await store.getQueue()).toMatchObject({ queued: 0, running: 0 });
});

test("a job whose worker is lost before its first report runs again", async () => {
  const { store, work, submitBatch, claim, redis: client, settings } = open();
  const { id } = await submitBatch(sweepOf(1));
  const lost = await claim();
  await client.zadd(`{${settings.prefix}}:leases`, 0, lost.token);
  expect(await work.recover({ code: "worker_lost", message: "It is gone." })).toEqual([lost.jobId]);
  const again = await claim();
  expect([again.attempt, await lost.complete(), await again.complete()]).toEqual([2, false, true]);
  expect(await store.getBatch(OWNER, id)).toMatchObject({ status: "completed", counts: { queued: 0, completed: 1 } });
});

test("a failed job's solution is reused, and does not stand in for an equal one that will stay", async () => {
  const { work, submitBatch, inherit, settings } = open();
  settings.maxAttempts = 1;
  await submitBatch(sweepOf(3));
  const failed = await inherit();
  await work.release(failed.token, failed.report, { code: "solver_crashed", message: "It crashed." });
  const second = await inherit();
  expect([second.notes, second.report.profile]).toEqual([["Reusing the solution of job 0"], failed.report.profile]);
  await work.complete(second.token, second.report);
  expect((await inherit()).report.profile).toBeUndefined();
});

test("a worker reads the solutions again if a failover has undone some", async () => {
  const { work, submitBatch, inherit, redis: client, hashOf } = open();
  const { id } = await submitBatch(sweepOf(4));
  const [undone, other] = [await inherit(), await inherit()];
  await work.complete(undone.token, undone.report);
  expect((await inherit()).notes).toEqual(["Reusing the solution of job 0"]);
  await client.hdel(hashOf(id), `reuse:solutions:${undone.datasetId}`, "0:assignment");
  await work.complete(other.token, other.report);
  expect((await inherit()).notes).toEqual(["Reusing the solution of job 1"]);
});

test.each([
  ["number", 258, 1, 256],
  ["size", 4, 3e6, 2],
])("lessons are limited in %s, and the first solution outlives them", async (_, jobs, length, kept) => {
  const { work, submitBatch, inherit, reuseFields } = open();
  const { id } = await submitBatch(sweepOf(jobs + 1));
  for (let job = 0; job < jobs; job++) {
    const { token, report, onEnd, legacy } = await inherit();
    onEnd({ state: { bound: null }, multipliers: new Float32Array(length).fill(job) });
    await work.complete(token, report, legacy(report.result));
  }
  // Each lesson has two fields, and so has the list with its one solution.
  expect(await reuseFields(id)).toHaveLength(2 * kept + 2);
  const { notes, task } = await inherit();
  expect(notes).toEqual(["Reusing the solution of job 0", `Reusing the multipliers of job ${jobs - 1}`]);
  expect([task.reused.multipliers.length, task.reused.multipliers[0]]).toEqual([length, jobs - 1]);
});
