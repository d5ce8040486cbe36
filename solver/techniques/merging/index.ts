/**
 * Duplicates make the Lagrangian tree search the same solutions again and again. With them merged, few whole variables
 * are left, and HiGHS soon finds how many centers each place should have.
 */

import { OUTLIER } from "../../../shared/task.js";
import type { SideTask, Task } from "../../engine/scheduler.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import { assign } from "../../primal/assign.js";
import type { Context, Technique } from "../context.js";
import { takeTurn } from "../highs/index.js";
import { findDuplicates, hasMorePlaces, MERGED } from "./duplicates.js";
import { MergedFormulation, mergedPairs } from "./formulation.js";

const MERGING = declareBound("merging", {
  ...BASE_MODEL,
  ...onNetwork("refuses"),
  contiguous: "refuses",
  demand: "relaxes",
});

class MergedProblem implements SideTask {
  /** It is `undefined` before the first turn, which only looks for duplicates, and `null` once it can add nothing. */
  private formulation: MergedFormulation | null | undefined;
  private workPerColumn: number = MERGED.workPerColumn;

  constructor(private readonly context: Context) {}

  dueAt(length: number): number {
    const { formulation } = this;
    const { tuning, problem } = this.context.workspace;
    const { pointCount, siteCount, geometry, listed } = problem;
    if (formulation === null) return Infinity;
    const looked = geometry
      ? MERGED.workPerPlace * (pointCount + siteCount)
      : (listed?.count ?? pointCount * siteCount);
    const wait = formulation ? length * (MERGED.fixedWork + this.workPerColumn * formulation.cost.length) : 20 * looked;
    return tuning.auxiliaryDelay * Math.max(MERGED.fixedWork, wait);
  }

  run(length: number): void {
    const { formulation, context } = this;
    if (!formulation) this.formulation = this.merge();
    else if (takeTurn(context, { source: MERGING, formulation }, "the problem with duplicates merged", length))
      this.formulation = null;
  }

  private merge(): MergedFormulation | null {
    const { workspace } = this.context;
    const { problem, prepared } = workspace;
    // When the sites are the points, every two places make a pair.
    const mostPlaces = problem.sitesArePoints ? Math.sqrt(MERGED.mostScanned) : MERGED.mostPairs;
    if (hasMorePlaces(problem, mostPlaces)) return null;
    const classes = findDuplicates(problem);
    const size = classes.points.length * classes.sites.length;
    const largest = MERGED.mostShare * problem.pointCount * problem.siteCount;
    if (size > largest) return null;
    this.workPerColumn *= Math.max(MERGED.leastWaitShare, size / largest);
    const pairs = size <= MERGED.mostScanned ? mergedPairs(prepared, classes, MERGED.mostPairs) : null;
    return pairs && new MergedFormulation(prepared, classes, pairs, (centers) => this.assignTo(centers));
  }

  /** Each assignment looks at the centers that are cheap at the prices of the last. */
  private assignTo(centers: number[]): Int32Array {
    const { workspace } = this.context;
    let best = assign(workspace, centers);
    for (let pass = 1; best && !best.choices?.complete && pass < MERGED.assignments; pass++) {
      const next = assign(workspace, centers);
      if (next && next.cost < best.cost) best = next;
    }
    return best?.assignment ?? new Int32Array(workspace.problem.pointCount).fill(OUTLIER);
  }
}

export const merging: Technique = {
  ...MERGING,
  start(context: Context): Task {
    return { side: new MergedProblem(context) };
  },
};
