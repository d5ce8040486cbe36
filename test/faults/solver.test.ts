import { expect, test } from "vitest";
import { referenceInstance } from "../../bench/instances.js";
import type { Job } from "../../shared/schema/job.js";
import { areGone, childrenOf, ENDLESS, hasSolution, jobWhen, runWorker } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";
import { DATA, OWNER, openStore, until } from "../support/store.js";

const redis = useRedis();

test("a worker outlives a solver that crashes or hangs, and each job ends with its best solution", async () => {
  const namespace = redis.namespace();
  const { store, submit, ended } = openStore(namespace);
  const worker = runWorker(namespace.env);
  async function strike(signal: NodeJS.Signals, timeLimit = 600) {
    const { id } = await submit({ ...ENDLESS, solver: { ...ENDLESS.solver, timeLimit } });
    await jobWhen(store, id, hasSolution);
    const [solver] = childrenOf(worker.pid);
    process.kill(solver, signal);
    return { id, solver };
  }

  const crashed = await strike("SIGKILL");
  const feasible = { outcome: "feasible", assignment: expect.any(Array) };
  expect(await ended(crashed.id)).toMatchObject({
    status: "completed",
    result: { ...feasible, stoppedBy: "solverError" },
  });

  const silent = await strike("SIGSTOP", 3);
  expect(await ended(silent.id)).toMatchObject({
    status: "completed",
    result: { ...feasible, stoppedBy: "timeLimit" },
  });

  const cancelled = await strike("SIGSTOP");
  expect(await store.cancelJob(OWNER, cancelled.id)).toMatchObject({ status: "cancelled", result: feasible });
  await until(() => areGone([silent.solver, cancelled.solver]));
  expect(await ended((await submit()).id)).toMatchObject({ result: { outcome: "optimal" } });
});

test("a job that keeps killing its process fails with the cause, counts in its batch and fires its webhook", async () => {
  const env = { SITEQ_SOLVER_MEMORY_MB: "1", SITEQ_MAX_ATTEMPTS: "2" };
  const { store, submitBatch, addWorker, ended } = openStore(redis.namespace(), env);
  const receiver = await startReceiver();
  await addWorker();
  const poison = { ...referenceInstance(1, 1000), solver: { method: "mip" }, webhook: { url: receiver.url } };
  const { id } = await submitBatch({ data: DATA, jobs: [poison], webhook: { url: receiver.url } });
  expect(await ended(id)).toMatchObject({ status: "completed", counts: { failed: 1 } });
  const [job] = (await store.listJobs(OWNER, { limit: 1 })).items as Job[];
  expect(job).toMatchObject({ status: "failed", attempts: 2, error: { code: "out_of_memory" } });
  const types = (await receiver.until(2)).map(({ body }) => JSON.parse(body).type);
  expect(types.sort()).toEqual(["batch.completed", "job.failed"]);
});
