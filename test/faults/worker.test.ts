import { expect, test } from "vitest";
import type { Job } from "../../shared/schema/job.js";
import { areGone, childrenOf, ENDLESS, hasSolution, jobWhen, runWorker } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";
import { OWNER, openStore, until } from "../support/store.js";

const redis = useRedis();

function setUp(extra: Record<string, string> = {}) {
  const namespace = redis.namespace();
  const env = { ...namespace.env, SITEQ_LEASE_SECONDS: "2", ...extra };
  return { ...openStore(namespace, env), env };
}

test("a killed worker's job goes on elsewhere from its best solution, and its solver dies with it", async () => {
  const { store, submit, env } = setUp();
  const first = runWorker(env);
  const { id } = await submit(ENDLESS);
  await jobWhen(store, id, hasSolution);
  const solvers = childrenOf(first.pid);
  expect(solvers).toHaveLength(1);
  await first.end("SIGKILL");
  await until(() => areGone(solvers));
  const before = (await store.getJob(OWNER, id)) as Job;

  await until(async () => (await store.getQueue()).workers === 0);
  expect(await store.getQueue()).toMatchObject({ backlog: 1 });
  runWorker(env, "--idle-exit", 0.1);
  const resumed = await jobWhen(
    store,
    id,
    (job) => job.attempts === 2 && job.progress?.seconds !== before.progress?.seconds,
  );
  expect(resumed.progress?.objective).toBeLessThanOrEqual(before.progress?.objective as number);
  const cancelled = await store.cancelJob(OWNER, id);
  expect(cancelled?.result).toMatchObject({ outcome: "feasible", stoppedBy: "cancel" });
  expect(cancelled?.result?.assignment).toHaveLength(80);
  expect(await store.getLog(OWNER, id)).toContain("--- started again ---");
});

test("a paused worker that comes back cannot overwrite the result or count twice", async () => {
  const { store, work, submitBatch, claim, env } = setUp();
  const worker = runWorker(env);
  const batch = await submitBatch({ ...ENDLESS, jobs: [{ solver: { timeLimit: 3 } }] });
  const id = `${batch.id.replace("batch", "job")}_0`;
  await jobWhen(store, id, hasSolution);
  process.kill(worker.pid, "SIGSTOP");

  await until(async () => (await work.recover({ code: "worker_lost", message: "" })).length > 0);
  await (await claim()).complete();
  const ended = await store.getJob(OWNER, id);
  process.kill(worker.pid, "SIGCONT");
  await worker.says(/Attempt dropped/);
  expect(await store.getJob(OWNER, id)).toEqual(ended);
  expect(await store.getBatch(OWNER, batch.id)).toMatchObject({ counts: { running: 0, completed: 1 } });
  expect(await store.getMetrics()).toMatchObject({ ended: { completed: 1 }, lostAttempts: 1 });
});

test("SIGTERM hands a running job back with its best solution, at no cost of an attempt", async () => {
  const { store, submit, env } = setUp({ SITEQ_LEASE_SECONDS: "60" });
  const worker = runWorker(env);
  const { id } = await submit(ENDLESS);
  await jobWhen(store, id, hasSolution);
  const solvers = childrenOf(worker.pid);
  expect(await worker.end("SIGTERM")).toBe(0);
  expect(areGone(solvers)).toBe(true);
  expect(await store.getJob(OWNER, id)).toMatchObject({ status: "queued", attempts: 0 });
  expect((await store.getSolution(OWNER, id))?.result?.assignment).toHaveLength(80);
  expect(await store.getQueue()).toMatchObject({ queued: 1, running: 0, workers: 0 });
});

test("a job whose worker dies on its last attempt fails, keeps its solution, and fires its webhook", async () => {
  const { store, submit, addWorker, ended, env } = setUp({ SITEQ_MAX_ATTEMPTS: "1" });
  const receiver = await startReceiver();
  const worker = runWorker(env);
  const { id, webhook } = await submit({ ...ENDLESS, webhook: { url: receiver.url } });
  await jobWhen(store, id, hasSolution);
  await worker.end("SIGKILL");
  await addWorker();
  const failure = { status: "failed", error: { code: "worker_lost" }, result: { stoppedBy: "solverError" } };
  expect(await ended(id)).toMatchObject(failure);
  const [request] = await receiver.until(1);
  expect(request.verify(webhook?.secret as string)).toMatchObject({ type: "job.failed", data: failure });
});

test("a webhook whose worker is killed while sending it is sent again, with the same id and body", async () => {
  const { submit, addWorker, env } = setUp();
  const receiver = await startReceiver((response, index) => index > 0 && response.end());
  const worker = runWorker(env);
  await submit({ webhook: { url: receiver.url } });
  await receiver.until(1);
  await worker.end("SIGKILL");
  await addWorker();
  const [first, second] = await receiver.until(2);
  expect([second.headers["webhook-id"], second.body]).toEqual([first.headers["webhook-id"], first.body]);
});
