import { expect, onTestFinished, test } from "vitest";
import { referenceInstance, sharedWorkRequest } from "../../../bench/instances.js";
import { listeningAt, liveChildrenOf, threadsOf } from "../../../bench/service/processes.js";
import { SiteqClient } from "../../../client/client.js";
import { InputError, solve } from "../../../index.js";
import { parseTask } from "../../../shared/validate/index.js";
import { CoreShares } from "../../../solver/pool/core-shares.js";
import { localPool } from "../../../solver/pool/local.js";
import { SolverPool } from "../../../solver/pool/pool.js";
import { areGone, jobWhen, runSiteq, runWorker } from "../../support/processes.js";
import { useRedis } from "../../support/redis.js";
import { openStore } from "../../support/store.js";

const redis = useRedis();
const TINY = { data: { points: [[0], [1], [9]] }, model: { maxCenters: 1 } };
/** It gives helper threads work at once, and has no proof in any time that a test would wait. */
const LONG = {
  data: referenceInstance(1, 30_000).data,
  model: { maxCenters: 40, capacity: 760 },
  solver: { gap: 0, timeLimit: 600 },
};
const WAIT = { timeout: 60_000 };

/** Call it when the one solver process of `parent` is ready, and has yet to start a helper thread. */
function watchSolver(parent: number, others: number[] = []) {
  const [pid, ...more] = liveChildrenOf(parent).filter((child) => !others.includes(child));
  expect(more).toEqual([]);
  const own = threadsOf(pid);
  return { pid, helpers: () => threadsOf(pid) - own };
}

async function readyPool(options = {}) {
  const others = liveChildrenOf(process.pid);
  const pool = new SolverPool({ size: 1, ...options });
  onTestFinished(() => pool.close());
  await pool.ready();
  return { pool, ...watchSolver(process.pid, others) };
}

test("solve gives the same answer on 1, 2 and 3 threads", async () => {
  onTestFinished(() => localPool().close());
  const others = liveChildrenOf(process.pid);
  await solve(TINY);
  const { helpers } = watchSolver(process.pid, others);
  const answers = [];
  for (const threads of [1, 2, 3]) {
    const { stats, ...answer } = await solve(sharedWorkRequest(), { threads });
    expect([answer.stoppedBy, helpers()]).toEqual(["proof", threads - 1]);
    answers.push({ ...answer, stats: { ...stats, seconds: 0 } });
  }
  expect(answers[1]).toEqual(answers[0]);
  expect(answers[2]).toEqual(answers[0]);
});

test.each([0, 1.5, "2", null, 1025])("solve refuses %j threads", async (threads) => {
  await expect(solve(TINY, { threads })).rejects.toEqual(
    new InputError("The option threads must be a whole number from 1 to 1024."),
  );
});

test("solves that run together share the cores", async () => {
  const shares = new CoreShares(8);
  const lend = (asked?: number) => shares.lend(asked, async (threads) => threads);
  expect(await lend()).toBe(8);
  expect(await Promise.all([lend(), lend(), lend()])).toEqual([2, 2, 2]);
  expect(await Promise.all(Array.from({ length: 9 }, () => lend()))).toEqual(Array(9).fill(1));
  expect(await shares.lend(5, () => lend())).toBe(3);
  expect(await shares.lend(undefined, () => Promise.all([lend(), lend(12)]))).toEqual([1, 12]);
  await expect(shares.lend(8, () => Promise.reject(new Error("crashed")))).rejects.toThrow("crashed");
  expect(await lend()).toBe(8);
});

test("the memory limit holds for a process with helper threads", async () => {
  const { pool, pid, helpers } = await readyPool({ threads: 2, memoryMb: 250 });
  expect(await pool.solve(parseTask(sharedWorkRequest()))).toMatchObject({ stoppedBy: "proof" });
  expect(helpers()).toBe(1);
  const points = 400_000;
  const task = { ...parseTask(referenceInstance(1, points)), start: { assignment: new Int32Array(points).fill(-1) } };
  const { stoppedBy, warnings } = await pool.solve(task);
  expect([stoppedBy, areGone([pid])]).toEqual(["solverError", true]);
  expect(warnings[0].message).toMatch(/out of memory\. Use fewer threads.*250/);
});

test("a cancel ends the threads of up --threads, and keeps the best solution", async () => {
  const { env } = redis.namespace();
  const up = runSiteq(["up", "--port", 0, "--workers", 1, "--threads", 2], env);
  const client = new SiteqClient({ url: await listeningAt(up) });
  await client.run(TINY);
  const { pid, helpers } = watchSolver(up.pid);
  const { id } = await client.submit(LONG);
  for await (const { type, data } of client.events(id)) if (type === "progress" && data.objective !== null) break;
  await expect.poll(helpers, WAIT).toBe(1);
  await client.cancel(id);
  expect(await client.wait(id)).toMatchObject({ status: "cancelled", result: { outcome: "feasible" } });
  expect(areGone([pid])).toBe(true);
});

test("the threads of worker --threads die when the worker is killed", async () => {
  const namespace = redis.namespace();
  const { store, submit } = openStore(namespace);
  const worker = runWorker(namespace.env, "--threads", 3);
  await jobWhen(store, (await submit(TINY)).id, ({ status }) => status === "completed");
  const { pid, helpers } = watchSolver(worker.pid);
  await submit(LONG);
  await expect.poll(helpers, WAIT).toBe(2);
  await worker.end("SIGKILL");
  await expect.poll(() => areGone([pid]), WAIT).toBe(true);
});
