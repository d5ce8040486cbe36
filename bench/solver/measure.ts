/** One solve in a process of its own, so that its peak memory is its own: `measure.js auto|textbook NAME SECONDS [DIR]`. */
import { buildResult } from "../../shared/result.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { warmUp } from "../../solver/pool/warm-up.js";
import { buildProblem } from "../../solver/problem.js";
import { runSolver } from "../../solver/run.js";
import { type BenchRequest, referenceInstance } from "../instances.js";
import { solveTextbook } from "../textbook.js";
import { allCases } from "./cases.js";

export interface Measurement {
  objective: number | null;
  bound: number | null;
  proven: boolean;
  seconds: number;
  firstSolutionSeconds?: number;
  peakBytes: number;
}

type Run = Omit<Measurement, "peakBytes">;

async function byAuto({ data, model }: BenchRequest, timeLimit: number): Promise<Run> {
  const task = { data, model: resolveModel(model), solver: resolveSolver({ timeLimit }) };
  const startedAt = performance.now();
  const elapsed = (): number => (performance.now() - startedAt) / 1000;
  let assignment: Int32Array | null = null;
  let firstSolutionSeconds: number | undefined;
  const end = await runSolver(task, (event) => {
    if (event.type !== "solution") return;
    assignment = event.assignment;
    firstSolutionSeconds ??= elapsed();
  });
  const { objective, bound, outcome } = buildResult(task, { ...end, assignment, seconds: elapsed() });
  return { objective, bound, proven: outcome === "optimal", seconds: elapsed(), firstSolutionSeconds };
}

function byTextbook({ data, model }: BenchRequest, timeLimit: number): Promise<Run> {
  return solveTextbook(buildProblem(data, resolveModel(model)), timeLimit);
}

const [method, name, seconds, dataDir] = process.argv.slice(2);
const instance = await allCases(dataDir)
  .find((candidate) => candidate.name === name)
  ?.load();
if (!instance) throw new Error(`No case is called ${name}`);

// Both sides are warm, as a worker's solver process is. The interval holds the process open while it idles.
const keepAlive = setInterval(() => {}, 1000);
await (method === "auto" ? warmUp(() => Infinity) : byTextbook(referenceInstance(0, 40), 10));
clearInterval(keepAlive);
const run = await (method === "auto" ? byAuto : byTextbook)(instance, Number(seconds));
console.log(JSON.stringify({ ...run, peakBytes: process.resourceUsage().maxRSS * 1024 }));
