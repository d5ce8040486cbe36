/** Method `branch`: where its time and memory go, and the study of orders and cuts. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describeRun, inOrder, ORDERS, type StudyRun, VARIANTS, type Variant } from "../../cli/study/runs.js";
import { notesOn, studyMarkdown } from "../../cli/study/table.js";
import { formatNumber } from "../../formats/write/numbers.js";
import { builtPath } from "../../shared/package.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { SolverPool } from "../../solver/pool/pool.js";
import { type BenchRequest, referenceInstance } from "../instances.js";
import type { BenchOptions } from "../options.js";
import type { Profile } from "./profile.js";

async function printProfile(points: number, timeLimit: number): Promise<void> {
  const args = [builtPath("bench/branch/profile.js"), String(points), String(timeLimit)];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  const { seconds, nodes, secondsInHighs, peakBytes }: Profile = JSON.parse(stdout);
  const inHighs = `${((100 * secondsInHighs) / seconds).toFixed(0)}% of the time in HiGHS`;
  const run = `${formatNumber(nodes)} nodes in ${seconds.toFixed(0)} s`;
  console.log(`With no cuts on ${points} points: ${run}, ${inHighs}, and ${(peakBytes / 1e6).toFixed(0)} MB.\n`);
}

/** One run at a time, so that none takes processor time from another. */
async function solveEach(
  pool: SolverPool,
  instance: BenchRequest,
  variants: Variant[],
  timeLimit: number,
): Promise<StudyRun[]> {
  const runs: StudyRun[] = [];
  for (const { label, solver } of variants) {
    const task = {
      data: instance.data,
      model: resolveModel(instance.model),
      solver: resolveSolver({ ...solver, timeLimit }),
    };
    runs.push(describeRun(label, "completed", await pool.solve(task), { samples: [] }));
  }
  return runs;
}

async function printStudy(pool: SolverPool, points: number, timeLimit: number): Promise<void> {
  const instance = referenceInstance(1, points);
  const runs = await solveEach(pool, instance, VARIANTS, timeLimit);
  console.log(`### The study on ${points} points, C = ${instance.model.capacity}, ${timeLimit} s a run\n`);
  console.log(studyMarkdown(runs, notesOn(runs)));
}

/** The draws that close at the root say nothing about an order, so they are only counted. */
async function printOrdersWithLinking(
  pool: SolverPool,
  points: number,
  draws: number,
  timeLimit: number,
): Promise<void> {
  const runs: StudyRun[] = [];
  for (let draw = 1; draw <= draws; draw++) {
    const variants = ORDERS.map((order) => inOrder(order, ["linking"]));
    const solved = await solveEach(pool, referenceInstance(draw, points), variants, timeLimit);
    if (solved.some((run) => run.nodes !== 1))
      runs.push(...solved.map((run) => ({ ...run, run: `draw ${draw}, ${run.run}` })));
  }
  console.log(`### The orders with linking, on ${points} points\n`);
  console.log(studyMarkdown(runs, [`Closed at the root: ${draws - runs.length / ORDERS.length} of ${draws} draws.`]));
}

export async function run({ quick, seconds = quick ? 2 : 10 }: BenchOptions): Promise<void> {
  await printProfile(300, 3 * seconds);
  const pool = new SolverPool({ size: 1 });
  try {
    if (!quick) await printStudy(pool, 300, seconds);
    await printStudy(pool, 32, seconds);
    if (!quick) await printOrdersWithLinking(pool, 100, 5, seconds);
  } finally {
    await pool.close();
  }
}
