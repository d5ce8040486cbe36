/** Reads and solves one long table in a process of its own, so that the peak memory is its own: `measure.js FILE K SECONDS`. */
import { readFile } from "node:fs/promises";
import { readDataFile } from "../../formats/read/index.js";
import { buildResult } from "../../shared/result.js";
import { parseTask } from "../../shared/validate/task.js";
import { runSolver } from "../../solver/methods/run.js";

export interface Measurement {
  readSeconds: number;
  checkSeconds: number;
  /** The peak before the solve. */
  peakBytes: number;
  solve?: { seconds: number; outcome: string; gap: number | null; peakBytes: number };
}

const [path, maxCenters, timeLimit] = process.argv.slice(2);
const peakBytes = (): number => process.resourceUsage().maxRSS * 1024;
let last = performance.now();

function lap(): number {
  const start = last;
  last = performance.now();
  return (last - start) / 1000;
}

const { data } = await readDataFile(null, { costs: { bytes: await readFile(path) }, strict: true });
const readSeconds = lap();
const task = parseTask({
  data,
  model: { maxCenters: Number(maxCenters) },
  solver: { timeLimit: Number(timeLimit) || undefined },
});
const measurement: Measurement = { readSeconds, checkSeconds: lap(), peakBytes: peakBytes() };
if (Number(timeLimit) > 0) {
  let assignment: Int32Array | null = null;
  const end = await runSolver(task, (event) => {
    if (event.type === "solution") assignment = event.assignment;
  });
  const seconds = lap();
  const { outcome, gap } = buildResult(task, { ...end, assignment, seconds });
  measurement.solve = { seconds, outcome, gap, peakBytes: peakBytes() };
}
console.log(JSON.stringify(measurement));
