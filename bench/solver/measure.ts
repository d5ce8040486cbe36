/** One solve in a process of its own, so that its peak memory is its own. Its one argument is a `Setup` as JSON. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Instance } from "../../shared/instance.js";
import { buildResult } from "../../shared/result.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import type { SolverEnd, SolverEvent, Task } from "../../shared/task.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { useThreads } from "../../solver/kernels/threads.js";
import { runSolver } from "../../solver/methods/run.js";
import { warmUp } from "../../solver/pool/warm-up.js";
import { DEFAULT_TUNING } from "../../solver/support/params.js";
import { coveringCases } from "../covering/cases.js";
import { referenceInstance } from "../instances.js";
import { networkCases } from "../network/cases.js";
import { territoryCases } from "../territories/cases.js";
import { solveTextbook } from "../textbook.js";
import type { LoadedCase } from "./case.js";
import { allCases } from "./cases.js";
import { mixedCases } from "./mixed-cases.js";
import { Recorder } from "./recorder.js";
import { scaleCases } from "./scale-cases.js";
import { type Measurement, practise, type Setup } from "./setup.js";

type Run = Omit<Measurement, "peakBytes">;

interface Solver {
  solve(task: Task, emit: (event: SolverEvent) => void): Promise<SolverEnd>;
  warmUp: typeof warmUp;
}

async function loadSolver({ against, without }: Setup): Promise<Solver> {
  if (!against) {
    // A changed copy of the tuning would have another shape, and V8 would drop the code that the warm-up optimised.
    if (without && without !== "warmUp") DEFAULT_TUNING[without] = false;
    return { solve: runSolver, warmUp };
  }
  // The releases keep these two files in different places.
  const url = (...paths: string[]): string =>
    pathToFileURL(paths.map((path) => join(against, "dist", path)).find(existsSync) ?? against).href;
  return {
    solve: (await import(url("solver/methods/run.js", "solver/run.js", "worker/solver/run.js"))).runSolver,
    warmUp: (await import(url("solver/pool/warm-up.js", "worker/pool/warm-up.js"))).warmUp,
  };
}

async function bySiteq({ data, model, solver: settings, floored }: LoadedCase, setup: Setup): Promise<Run> {
  const solver = await loadSolver(setup);
  if (setup.without !== "warmUp") await practise(solver.warmUp);

  const task = { data, model: resolveModel(model), solver: resolveSolver({ ...settings, timeLimit: setup.seconds }) };
  useThreads(setup.threads ?? 1);
  const recorder = new Recorder(buildProblem(data, task.model), setup.untilGap);
  const end = await recorder.follow((emit) => solver.solve(task, emit));
  const result = buildResult(task, { ...end, assignment: null, ...recorder.allocation, state: end.state, seconds: 0 });
  const { seconds, history } = recorder;
  const instance = new Instance(data);
  const flooredCost = (): number | undefined =>
    result.assignment?.reduce<number>(
      (sum, site, point) => sum + Math.floor(instance.distance(point, site ?? 0) ?? 0),
      0,
    );
  return {
    objective: result.objective,
    bound: result.outcome === "infeasible" ? Number.MAX_VALUE : result.bound,
    value: (floored ? flooredCost() : result.objective) ?? null,
    proven: result.outcome === "optimal" || result.outcome === "infeasible",
    error: result.warnings.find(({ code }) => code === "solver_error")?.message,
    seconds,
    history,
  };
}

async function byTextbook(loaded: LoadedCase, { seconds }: Setup): Promise<Run> {
  const [practice, problem] = [referenceInstance(0, 40), loaded].map(({ data, model }) =>
    buildProblem(data, resolveModel(model)),
  );
  await solveTextbook(practice);
  const run = await solveTextbook(problem, seconds);
  return { ...run, value: run.objective };
}

const setup: Setup = JSON.parse(process.argv[2]);
const loaded = await [
  ...allCases(setup.dataDir),
  ...mixedCases(),
  ...scaleCases(),
  ...networkCases(setup.dataDir),
  ...coveringCases(setup.dataDir),
  ...territoryCases(setup.dataDir),
]
  .find(({ name }) => name === setup.name)
  ?.load();
if (!loaded) throw new Error(`No case is called ${setup.name}`);
const run = await (setup.textbook ? byTextbook : bySiteq)(loaded, setup);
console.log(JSON.stringify({ ...run, peakBytes: process.resourceUsage().maxRSS * 1024 }));
