/**
 * HiGHS's branch-and-cut on the core. The Lagrangian tree is far quicker on most problems, but its bound converges
 * slowly where many solutions tie or costs differ by many orders of magnitude. The simplex method has no such trouble.
 */
import { Columns } from "../formulation/columns.js";
import { CoveringFormulation } from "../formulation/covering.js";
import { assignmentFormulation, type Formulation } from "../formulation/formulation.js";
import type { Highs } from "../highs.js";
import { runMip } from "../mip/run-mip.js";
import type { Workspace } from "../workspace.js";
import type { CoverLists } from "./covering/lists.js";
import type { PairLists } from "./dual/pair-lists.js";

function formulationOf({ problem, search }: Workspace, core: PairLists, covering?: CoverLists): Formulation {
  if (covering) {
    search.used.add("highsCovered");
    return new CoveringFormulation(problem, core, covering.points);
  }
  const site = new Int32Array(core.point.length);
  core.sites.forEach((listed, position) => {
    site.fill(listed, core.start[position], core.start[position + 1]);
  });
  return assignmentFormulation(new Columns(problem, { point: core.point, site }), ["linking"]);
}

export function solveCoreInHighs(
  workspace: Workspace,
  highs: Highs,
  { core, nodes }: { core: PairLists; nodes: number },
  covering?: CoverLists,
): void {
  const { search } = workspace;
  search.log(`HiGHS takes the core for up to ${nodes} nodes`);
  search.report();
  runMip(search, highs, { source: "highsOnCore", formulation: formulationOf(workspace, core, covering), nodes });
}
