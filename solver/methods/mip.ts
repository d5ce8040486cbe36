/** Method `mip`: the whole formulation, with exactly the chosen cuts, in HiGHS's branch-and-cut. */

import type { Highs } from "../engine/highs.js";
import type { Search } from "../engine/search.js";
import { Workspace } from "../engine/workspace.js";
import { Columns } from "../formulation/columns.js";
import { cutsOf } from "../formulation/cuts.js";
import { assignmentFormulation } from "../formulation/formulation.js";
import { usefulPairs } from "../formulation/pairs.js";
import { MIP, runMip } from "../formulation/run-mip.js";
import { COST_STEP, costStepOf } from "../model/reductions.js";
import { descentFor } from "../primal/districts/index.js";
import { Relocator } from "../primal/relocate.js";
import { FIRST_SOLUTION, findFirstSolution } from "../primal/start.js";

export function solveFormulation(search: Search, highs: Highs): void {
  const columns = new Columns(search.problem, usefulPairs(search.problem));
  search.costStep = search.uses(COST_STEP) ? costStepOf(search.problem, columns.cost.subarray(...columns.range.x)) : 0;
  runMip(search, highs, {
    source: MIP,
    formulation: assignmentFormulation(columns, cutsOf(search) ?? ["linking"]),
  });
  if (search.incumbent && search.isProven()) search.rootBound ??= search.bound;
}

export function solveMip(search: Search, highs: Highs): void {
  const workspace = new Workspace(search);
  search.start(() =>
    findFirstSolution(workspace, descentFor(workspace, new Relocator(workspace)), FIRST_SOLUTION.startsBeforeLp),
  );
  solveFormulation(search, highs);
}
