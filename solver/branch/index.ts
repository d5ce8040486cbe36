/** Method `branch`: our own branch-and-bound over HiGHS's LP solver, because HiGHS has no branching priorities. */

import { Context } from "../auto/context.js";
import { Relocator } from "../auto/primal/relocate.js";
import { findFirstSolution } from "../auto/primal/start.js";
import { Columns } from "../formulation/columns.js";
import { usefulPairs } from "../formulation/pairs.js";
import { CostScale } from "../formulation/scale.js";
import type { Highs } from "../highs.js";
import type { Search } from "../search.js";
import { Relaxation } from "./relaxation.js";
import { Rounding } from "./rounding.js";
import { type BranchListener, Trace } from "./trace.js";
import { Tree } from "./tree.js";

export function solveBranch(search: Search, highs: Highs, onBranch?: BranchListener): void {
  const context = new Context(search);
  const relocator = new Relocator(context);
  findFirstSolution(context, relocator);
  const columns = new Columns(search.problem, usefulPairs(search.problem));
  const trace = new Trace(search, columns, onBranch);
  let scale: CostScale;
  do {
    scale = new CostScale(columns, search.objective);
    search.log(scale.description);
    highs.withModel((model) => {
      const relaxation = new Relaxation(search, highs, model, columns, scale);
      new Tree(search, columns, scale, relaxation, new Rounding(context, relocator, columns), trace).explore();
    });
  } while (!search.stoppedBy && scale.tooCoarseFor(search.objective));
  trace.summarize();
}
