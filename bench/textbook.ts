/** The baseline of every speed ratio: the full formulation with linking, all binary, in HiGHS with its defaults. */
import { Columns } from "../solver/formulation/columns.js";
import { CUT_WRITERS } from "../solver/formulation/cuts.js";
import { allPairs } from "../solver/formulation/pairs.js";
import { Rows } from "../solver/formulation/rows.js";
import { loadHighs, type ModelData } from "../solver/highs.js";
import type { Problem } from "../solver/problem.js";

export interface TextbookRun {
  proven: boolean;
  objective: number | null;
  bound: number;
  /** Building the model and solving it; loading HiGHS is not counted. */
  seconds: number;
}

/** The model as a user would write it: no scaling, and no care for tolerances. */
function textbookModel(problem: Problem): ModelData {
  const columns = new Columns(problem, allPairs(problem));
  const rows = new Rows();
  columns.ofPoint.forEach((xs, point) => {
    rows.addAll(xs).add(columns.z(point)).equal(1);
  });
  columns.ofSite.forEach((xs, site) => {
    if (problem.capacity[site] === Infinity) return;
    for (const x of xs) rows.add(x, columns.demandOf(x));
    rows.add(columns.y(site), -problem.capacity[site]).atMost(0);
  });
  rows.addRange(columns.range.y).atMost(problem.maxCenters);
  if (problem.maxOutliers < problem.pointCount) rows.addRange(columns.range.z).atMost(problem.maxOutliers);
  CUT_WRITERS.linking(rows, columns, false);
  const colLower = new Float64Array(columns.count);
  colLower.set(problem.required, columns.y(0));
  const colUpper = new Float64Array(columns.count).fill(1);
  const integrality = new Int32Array(columns.count).fill(1);
  return { ...rows.toModel(columns.count), colCost: columns.cost, colLower, colUpper, integrality };
}

/** HiGHS may overrun `timeLimit` by far on large inputs. */
export async function solveTextbook(problem: Problem, timeLimit: number = Number.MAX_VALUE): Promise<TextbookRun> {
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
