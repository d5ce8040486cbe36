/** Method `branch`: our own branch-and-bound over HiGHS's LP solver, because HiGHS has no branching priorities. */

import type { Highs } from "../../engine/highs.js";
import type { Search } from "../../engine/search.js";
import { Workspace } from "../../engine/workspace.js";
import { Columns } from "../../formulation/columns.js";
import { usefulPairs } from "../../formulation/pairs.js";
import { CostScale } from "../../formulation/scale.js";
import { descentFor } from "../../primal/districts/index.js";
import { Relocator } from "../../primal/relocate.js";
import { FIRST_SOLUTION, findFirstSolution } from "../../primal/start.js";
import { LpRelaxation } from "./relaxation.js";
import { Rounding } from "./rounding.js";
import { type BranchListener, Trace } from "./trace.js";
import { LpTree } from "./tree.js";

export function solveBranch(search: Search, highs: Highs, onBranch?: BranchListener): void {
  const workspace = new Workspace(search);
  const relocator = new Relocator(workspace);
  search.start(() => findFirstSolution(workspace, descentFor(workspace, relocator), FIRST_SOLUTION.startsBeforeLp));
  const columns = new Columns(search.problem, usefulPairs(search.problem));
  // Without the rules of network design, its bounds are those of the LPs as they are, for studies of the cuts.
  search.costStep = workspace.prepared.isNetwork ? workspace.prepared.costStep : 0;
  const trace = new Trace(search, columns, onBranch);
  let scale: CostScale;
  do {
    scale = new CostScale(columns, search.objective);
    search.log(scale.description);
    highs.withModel((model) => {
      const relaxation = new LpRelaxation(search, highs, model, columns, scale);
      new LpTree(search, columns, scale, relaxation, new Rounding(workspace, relocator, columns), trace).explore();
    });
  } while (!search.stoppedBy && scale.tooCoarseFor(search.objective));
  trace.summarize();
}
