/**
 * HiGHS's branch-and-cut on the core. The Lagrangian tree is far quicker on most problems, but its bound converges
 * slowly where many solutions tie or costs differ by many orders of magnitude. The simplex method has no such trouble.
 */

import type { Highs } from "../../engine/highs.js";
import type { Workspace } from "../../engine/workspace.js";
import { Columns } from "../../formulation/columns.js";
import { CoveringFormulation } from "../../formulation/covering.js";
import { assignmentFormulation, type Formulation } from "../../formulation/formulation.js";
import { runMip } from "../../formulation/run-mip.js";
import { BASE_MODEL, declareBound } from "../../model/admission.js";
import type { PairLists } from "../../relaxation/pair-lists.js";
import { TREE_BOUND } from "../../relaxation/tree/tree.js";
import type { Auxiliary } from "../context.js";
import type { CoverLists } from "../covering/lists.js";
import type { Prover } from "../proof/index.js";

export const ON_CORE = declareBound("highsOnCore", BASE_MODEL, TREE_BOUND);

export const HIGHS_TURNS = {
  /** HiGHS gets the core once `auto` has done about as much work as HiGHS needs to get anywhere. */
  fixedWork: 20_000_000,
  workPerSquaredPair: 300,
  /**
   * The covering formulation has no column for a pair, so HiGHS gets it far sooner, unless it has many. Its cuts
   * earn most where every point must be covered.
   */
  workPerCoveringPair: { full: 500, partial: 20_000 },
  manyCoveringPairs: 50_000,
  firstNodes: 200,
};

export class HighsOnCore implements Auxiliary {
  constructor(
    private readonly workspace: Workspace,
    private readonly highs: Highs,
    private readonly prover: Prover,
    private readonly covering?: CoverLists,
  ) {}

  private get core(): PairLists | null | undefined {
    return this.prover.core ?? this.covering?.core;
  }

  dueAt(length: number): number {
    const { core, covering } = this;
    const { tuning, problem } = this.workspace;
    const { fixedWork, workPerSquaredPair, workPerCoveringPair, manyCoveringPairs } = HIGHS_TURNS;
    if (!core || !tuning.highsOnCore) return Infinity;
    const perPair = workPerCoveringPair[problem.maxOutliers > 0 ? "partial" : "full"];
    const wait = covering
      ? perPair * covering.pairCount * (1 + covering.pairCount / manyCoveringPairs)
      : fixedWork + workPerSquaredPair * core.point.length ** 2;
    return tuning.highsDelay * length * wait;
  }

  run(length: number): void {
    const { core } = this;
    const { search } = this.workspace;
    const nodes = HIGHS_TURNS.firstNodes * length;
    if (!core) return;
    search.log(`HiGHS takes the core for up to ${nodes} nodes`);
    search.report();
    runMip(search, this.highs, { source: ON_CORE, formulation: this.formulationOf(core), nodes });
  }

  private formulationOf(core: PairLists): Formulation {
    const { problem, search } = this.workspace;
    if (this.covering) {
      search.used.add("highsCovered");
      return new CoveringFormulation(problem, core, this.covering.points);
    }
    const site = new Int32Array(core.point.length);
    core.sites.forEach((listed, position) => {
      site.fill(listed, core.start[position], core.start[position + 1]);
    });
    return assignmentFormulation(new Columns(problem, { point: core.point, site }), ["linking"]);
  }
}
