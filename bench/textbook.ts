/** The baseline of every speed ratio: the usual formulation of the goal, with linking and all binary, in HiGHS with its defaults. */

import type { PlacedProblem } from "../solver/costs/placed.js";
import { loadHighs, type ModelData } from "../solver/engine/highs.js";
import { Columns } from "../solver/formulation/columns.js";
import { CUT_WRITERS } from "../solver/formulation/cuts.js";
import { allPairs } from "../solver/formulation/pairs.js";
import { Rows } from "../solver/formulation/rows.js";

export interface TextbookRun {
  proven: boolean;
  objective: number | null;
  bound: number;
  /** Building the model and solving it; loading HiGHS is not counted. */
  seconds: number;
}

/** The limits on centers and outliers. */
function writeLimits(rows: Rows, problem: PlacedProblem, firstY: number, firstZ: number): void {
  const centers: [number, number] = [firstY, firstY + problem.siteCount];
  rows.addRange(centers).atMost(problem.maxCenters);
  if (problem.minCenters > 0) rows.addRange(centers).atLeast(problem.minCenters);
  if (problem.maxOutliers < problem.pointCount)
    rows.addRange([firstZ, firstZ + problem.pointCount]).atMost(problem.maxOutliers);
  if (problem.maxOutlierWeight === Infinity) return;
  for (const [point, weight] of problem.outlierWeight.entries()) rows.add(firstZ + point, weight);
  rows.atMost(problem.maxOutlierWeight);
}

function binaryModel(rows: Rows, problem: PlacedProblem, colCost: Float64Array, firstY: number): ModelData {
  const colLower = new Float64Array(colCost.length);
  colLower.set(problem.required, firstY);
  const [colUpper, integrality] = [new Float64Array(colCost.length).fill(1), new Int32Array(colCost.length).fill(1)];
  return { ...rows.toModel(colCost.length), colCost, colLower, colUpper, integrality };
}

/** Maximal covering and set covering, which need no variable for a pair. */
function coveringModel(problem: PlacedProblem): ModelData {
  const { pointCount, siteCount } = problem;
  const rows = new Rows();
  for (let point = 0; point < pointCount; point++) {
    for (let site = 0; site < siteCount; site++) if (problem.costs.of(point, site) < Infinity) rows.add(site);
    rows.add(siteCount + point).atLeast(1);
  }
  writeLimits(rows, problem, 0, siteCount);
  return binaryModel(rows, problem, Float64Array.from([...problem.openingCost, ...problem.outlierCost]), 0);
}

/** The model as a user would write it: no scaling, and no care for tolerances. */
function textbookModel(problem: PlacedProblem): ModelData {
  const { goal = "cost" } = problem.origin?.model ?? {};
  const hasLoads = problem.capacity.some(Number.isFinite) || problem.minLoad.some((least) => least > 0);
  if ((goal === "coverage" || goal === "centers") && !hasLoads) return coveringModel(problem);
  const columns = new Columns(problem, allPairs(problem));
  const rows = new Rows();
  columns.ofPoint.forEach((xs, point) => {
    rows.addAll(xs).add(columns.z(point)).equal(1);
  });
  columns.ofSite.forEach((xs, site) => {
    const load = (limit: number): Rows =>
      xs.reduce((row, x) => row.add(x, columns.demandOf(x)), rows).add(columns.y(site), -limit);
    if (problem.capacity[site] < Infinity) load(problem.capacity[site]).atMost(0);
    if (problem.minLoad[site] > 0) load(problem.minLoad[site]).atLeast(0);
  });
  writeLimits(rows, problem, columns.y(0), columns.z(0));
  CUT_WRITERS.linking(rows, columns, false);
  if (goal !== "radius") return binaryModel(rows, problem, columns.cost, columns.y(0));

  // The p-center model has one more variable, the radius.
  const radius = columns.count;
  columns.ofPoint.forEach((xs, point) => {
    for (const x of xs) rows.add(x, problem.costs.distance(point, columns.pairs.site[x]));
    rows.add(radius, -1).atMost(0);
  });
  const model = binaryModel(rows, problem, new Float64Array(radius + 1).fill(1, radius), columns.y(0));
  const colUpper = new Float64Array(radius + 1).fill(1).fill(Infinity, radius);
  return { ...model, colUpper, integrality: new Int32Array(radius + 1).fill(1, 0, radius) };
}

/** HiGHS may overrun `timeLimit` by far on large inputs. */
export async function solveTextbook(
  problem: PlacedProblem,
  timeLimit: number = Number.MAX_VALUE,
): Promise<TextbookRun> {
  const highs = await loadHighs();
  const startedAt = performance.now();
  return highs.withModel((model) => {
    model.options.set({ output_flag: false, time_limit: timeLimit });
    model.passModel(textbookModel(problem));
    const proven = model.run().modelStatus === highs.constants.modelStatus.optimal;
    const objective = model.getObjectiveValue();
    return {
      proven,
      objective: Number.isFinite(objective) ? objective : null,
      bound: Number(model.info.get("mip_dual_bound")),
      seconds: (performance.now() - startedAt) / 1000,
    };
  });
}
