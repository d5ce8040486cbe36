/** Method `branch`: our own branch-and-bound over HiGHS's LP solver, because HiGHS has no branching priorities. */

import { Columns } from "../formulation/columns.js";
import { usefulPairs } from "../formulation/pairs.js";
import { CostScale } from "../formulation/scale.js";
import { Relocator } from "../heuristics/relocate.js";
import { findFirstSolution } from "../heuristics/start.js";
import type { Highs } from "../highs.js";
import { FIRST_SOLUTION } from "../params.js";
import { tryReusedCenters } from "../reuse/starts.js";
import type { Search } from "../search.js";
import { Workspace } from "../workspace.js";
import { LpRelaxation } from "./relaxation.js";
import { Rounding } from "./rounding.js";
import { type BranchListener, Trace } from "./trace.js";
import { LpTree } from "./tree.js";

export function solveBranch(search: Search, highs: Highs, onBranch?: BranchListener): void {
  const workspace = new Workspace(search);
  const relocator = new Relocator(workspace);
  tryReusedCenters(workspace, relocator);
  findFirstSolution(workspace, relocator, FIRST_SOLUTION.startsBeforeLp);
  const columns = new Columns(search.problem, usefulPairs(search.problem));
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
