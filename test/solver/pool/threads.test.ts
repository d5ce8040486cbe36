import { readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { blobPoints, referenceInstance, sharedWorkRequest } from "../../../bench/instances.js";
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

const threadIdsOf = (pid: number) => readdirSync(`/proc/${pid}/task`).map(Number);
/** The processor time of one thread, in hundredths of a second. */
const ticksOf = (pid: number, id: number) =>
  Number(readFileSync(`/proc/${pid}/task/${id}/stat`, "utf8").split(") ")[1].split(" ")[11]);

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
  vi.stubEnv("SITEQ_SOLVER_RECYCLE_MB", "4096");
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

test("running solves share the idle cores, and give them back", () => {
  const shares = new CoreShares(8, 1);
  const begin = (asked?: number) => shares.begin(asked, 4096);
  const running = [begin()];
  const threads = () => running.map((share) => share.now());
  expect(threads()).toEqual([8]);
  running.push(begin(), begin());
  expect(threads()).toEqual([3, 3, 2]);
  running.push(begin(4));
  expect(threads()).toEqual([2, 1, 1, 4]);
  running.push(begin(12));
  expect(threads()).toEqual([1, 1, 1, 4, 12]);
  for (const share of running.splice(1)) share.end();
  expect(threads()).toEqual([8]);
});

test("a solve borrows no more threads than its memory can hold, and never has fewer than its slot", () => {
  expect(new CoreShares(16, 1).begin(undefined, 512).now()).toBe(3);
  expect(new CoreShares(2, 4).begin(undefined, 512).now()).toBe(4);
});

test("a solve borrows an idle slot's core, gives it to a job that arrives, and borrows it again", async () => {
  const others = liveChildrenOf(process.pid);
  const pool = new SolverPool({ size: 2, cores: 2, lazy: true });
  onTestFinished(() => pool.close());
  await pool.solve(parseTask(TINY));
  const { pid, helpers } = watchSolver(process.pid, others);
  const known = threadIdsOf(pid);
  const first = pool.solve(parseTask(LONG));
  await expect.poll(helpers, WAIT).toBe(1);
  const [helper] = threadIdsOf(pid).filter((id) => !known.includes(id));
  /** Whether the helper works while the solver's own thread does a third of a second's work. */
  const isHelped = async () => {
    const [own, before] = [ticksOf(pid, pid), ticksOf(pid, helper)];
    await expect.poll(() => ticksOf(pid, pid), WAIT).toBeGreaterThan(own + 30);
    return ticksOf(pid, helper) > before;
  };
  const stop = new AbortController();
  const second = pool.solve(parseTask(LONG), { signal: stop.signal });
  await expect.poll(isHelped, WAIT).toBe(false);
  expect([await isHelped(), await isHelped()]).toEqual([false, false]);
  stop.abort();
  await second;
  await expect.poll(isHelped, WAIT).toBe(true);
  await pool.close();
  expect(await first).toMatchObject({ stoppedBy: "cancel", outcome: "feasible" });
});

test.each([
  [799, false],
  [800, true],
])("under a memory limit of %i MB, that a helper solves nodes and subproblems is %s", async (memoryMb, isHelped) => {
  const { pool } = await readyPool({ threads: 2, memoryMb });
  const points = blobPoints({ points: 400, blobs: 4, seed: 2 }).map((coords, at) => ({
    coords,
    demand: 1 + (at % 11),
  }));
  const request = {
    data: { points },
    model: { maxCenters: 66, capacity: 38 },
    solver: { nodeLimit: 70, timeLimit: 600 },
  };
  const log: string[] = [];
  const { stoppedBy } = await pool.solve(parseTask(request), { onLog: (line) => log.push(line) });
  expect([stoppedBy, log.some((line) => line.includes("Solved by other threads"))]).toEqual(["nodeLimit", isHelped]);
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
