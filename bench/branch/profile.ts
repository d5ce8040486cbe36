/** A process of its own for one run of `branch` with no cuts, so that its peak memory is that run's alone. */
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { type Highs, type HighsModel, loadHighs } from "../../solver/engine/highs.js";
import { Search } from "../../solver/engine/search.js";
import { solveBranch } from "../../solver/methods/branch/index.js";
import { referenceInstance } from "../instances.js";

export interface Profile {
  seconds: number;
  nodes: number;
  /** Only `run` counts: passing the model, changing bounds and reading solutions count as ours. */
  secondsInHighs: number;
  peakBytes: number;
}

const [points, timeLimit] = process.argv.slice(2).map(Number);
const highs = await loadHighs();
let secondsInHighs = 0;

function timeRuns(model: HighsModel): HighsModel {
  const run = model.run.bind(model);
  model.run = (callbacks): ReturnType<HighsModel["run"]> => {
    const from = performance.now();
    const result = run(callbacks);
    secondsInHighs += (performance.now() - from) / 1000;
    return result;
  };
  return model;
}

const timed = {
  ...highs,
  withModel: (use: (model: HighsModel) => void): void => highs.withModel((model) => use(timeRuns(model))),
} as Highs;

const { data, model } = referenceInstance(1, points);
const settings = resolveSolver({ method: "branch", cuts: [], timeLimit });
const search = new Search(buildProblem(data, resolveModel(model)), settings);
solveBranch(search, timed);
const { seconds, nodes } = search;
console.log(
  JSON.stringify({
    seconds,
    nodes,
    secondsInHighs,
    peakBytes: process.resourceUsage().maxRSS * 1024,
  } satisfies Profile),
);
