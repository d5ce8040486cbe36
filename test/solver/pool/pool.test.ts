import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { referenceInstance } from "../../../bench/instances.js";
import { liveChildrenOf as solversOf } from "../../../bench/service/processes.js";
import { builtPath } from "../../../shared/package.js";
import { parseTask } from "../../../shared/validate/index.js";
import { SolverPool } from "../../../solver/pool/pool.js";
import { areGone } from "../../support/processes.js";

const tiny = (far = 9) => parseTask({ data: { points: [[0], [1], [far]] }, model: { maxCenters: 1 } });
/** HiGHS takes minutes over it, and is silent for most of them. */
const hardRequest = (timeLimit = 600) => ({ ...referenceInstance(1, 600), solver: { method: "mip", timeLimit } });
const hard = (timeLimit = 600) => ({
  ...parseTask(hardRequest(timeLimit)),
  start: { assignment: new Int32Array(600).fill(-1) },
});
const ALL_OUTLIERS = 600 * 20;

function poolOf(options = {}) {
  const pool = new SolverPool({ size: 1, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

test("jobs wait their turn, and share one warm process", async () => {
  const pool = poolOf();
  const before = solversOf(process.pid);
  const results = await Promise.all([5, 6, 7].map((far) => pool.solve(tiny(far))));
  expect(results.map(({ outcome, objective }) => [outcome, objective])).toEqual([
    ["optimal", 5],
    ["optimal", 6],
    ["optimal", 7],
  ]);
  expect(before).toHaveLength(1);
  expect(solversOf(process.pid)).toEqual(before);
  await pool.close();
  expect(solversOf(process.pid)).toEqual([]);
});

test("data is sent once for a key, and again after it was pushed out", async () => {
  const pool = poolOf();
  for (const far of [2, 3, 2, 4, 5, 6, 7, 2, 3, 7]) {
    expect((await pool.solve(tiny(far), { dataKey: `${far}` })).objective).toBe(far);
  }
  const task = tiny(7);
  task.data.toJSON = () => expect.unreachable("the data was sent again");
  expect((await pool.solve(task, { dataKey: "7" })).objective).toBe(7);
});

test("a process is replaced after its share of jobs, or when it has grown", async () => {
  for (const [options, jobs] of [
    [{ recycleJobs: 2 }, 2],
    [{ recycleMb: 1 }, 1],
  ]) {
    const pool = poolOf(options);
    const first = solversOf(process.pid);
    for (let job = 0; job < jobs; job++) await pool.solve(tiny());
    await expect.poll(() => areGone(first), { timeout: 30_000 }).toBe(true);
    expect((await pool.solve(tiny())).outcome).toBe("optimal");
    await pool.close();
  }
});

test("a solver that is frozen past its time limit is killed, and its best solution kept", async () => {
  const pool = poolOf();
  await pool.ready();
  process.kill(solversOf(process.pid)[0], "SIGSTOP");
  expect(await pool.solve(hard(0.1))).toMatchObject({
    outcome: "feasible",
    stoppedBy: "timeLimit",
    objective: ALL_OUTLIERS,
  });
  expect((await pool.solve(tiny())).outcome).toBe("optimal");
});

test("a cancel keeps the best solution, while solving and while waiting", async () => {
  const pool = poolOf();
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  const [running, waiting, next] = await Promise.all([
    pool.solve(hard(), options),
    pool.solve(hard(), options),
    pool.solve(tiny()),
  ]);
  expect(running).toMatchObject({ outcome: "feasible", stoppedBy: "cancel" });
  expect(waiting).toMatchObject({ stoppedBy: "cancel", objective: ALL_OUTLIERS });
  expect(next.outcome).toBe("optimal");
});

test("closing cancels every solve", async () => {
  const pool = poolOf();
  const solves = Promise.all([1, 2, 3].map(() => pool.solve(hard())));
  await pool.close();
  expect((await solves).map((result) => result.stoppedBy)).toEqual(["cancel", "cancel", "cancel"]);
});

test("a crash keeps a solution in hand, and rejects without one", async () => {
  const pool = poolOf();
  await pool.ready();
  const [first] = solversOf(process.pid);
  const kept = pool.solve(hard());
  process.kill(first, "SIGKILL");
  expect(await kept).toMatchObject({
    outcome: "feasible",
    stoppedBy: "solverError",
    warnings: [{ code: "solver_error" }],
  });

  await pool.ready();
  const [second] = solversOf(process.pid);
  process.kill(second, "SIGSTOP");
  const lost = pool.solve(tiny());
  process.kill(second, "SIGKILL");
  await expect(lost).rejects.toMatchObject({ name: "SolverCrashError", code: "solver_crashed" });
});

test("a solver that passes its memory cap is stopped, and says so", async () => {
  const outcome = await poolOf({ memoryMb: 150 }).solve(hard());
  expect(outcome.warnings[0].message).toMatch(/out of memory.*150/);
});

test("a signal meant for the whole service does not end a solver", async () => {
  const pool = poolOf();
  await pool.ready();
  const before = solversOf(process.pid);
  for (const signal of ["SIGINT", "SIGTERM"]) process.kill(before[0], signal);
  expect((await pool.solve(tiny())).outcome).toBe("optimal");
  expect(solversOf(process.pid)).toEqual(before);
});

test("a callback that throws rejects its own solve", async () => {
  const onProgress = () => expect.unreachable("from the callback");
  await expect(poolOf().solve(hard(), { onProgress })).rejects.toThrow("from the callback");
});

function scriptWithSolve(body: string) {
  const script = `import { solve } from ${JSON.stringify(builtPath("solver/pool/solve.js"))}; ${body}`;
  const parent = spawn(process.execPath, ["--input-type=module", "-e", script], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void parent.kill("SIGKILL"));
  return parent;
}

test("a solver inside HiGHS dies when its parent is killed", async () => {
  const parent = scriptWithSolve(
    `await solve(${JSON.stringify(hardRequest())}, { onProgress: (p) => p.seconds > 1.5 && console.log() })`,
  );
  await once(parent.stdout, "data");
  const solvers = solversOf(parent.pid);
  expect(solvers).toHaveLength(1);
  parent.kill("SIGKILL");
  await expect.poll(() => areGone(solvers), { timeout: 10_000 }).toBe(true);
});

test("solve() lets its program exit, but not before its answers", async () => {
  const parent = scriptWithSolve(`for (const far of [3, 4])
    console.log((await solve({ data: { points: [[0], [far]] }, model: { maxCenters: 1 } })).objective + "")`);
  const [output, [code]] = await Promise.all([parent.stdout.toArray(), once(parent, "close")]);
  expect([output.join(""), code]).toEqual(["3\n4\n", 0]);
});
