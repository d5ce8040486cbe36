/** Method `mip`: the whole formulation, with exactly the chosen cuts, in HiGHS's branch-and-cut. */

import type { Highs } from "../engine/highs.js";
import type { Search } from "../engine/search.js";
import { Workspace } from "../engine/workspace.js";
import { Columns } from "../formulation/columns.js";
import { assignmentFormulation } from "../formulation/formulation.js";
import { usefulPairs } from "../formulation/pairs.js";
import { MIP, runMip } from "../formulation/run-mip.js";
import { COST_STEP } from "../model/reductions.js";
import { Relocator } from "../primal/relocate.js";
import { FIRST_SOLUTION, findFirstSolution } from "../primal/start.js";
import { commonStep } from "../support/bounds.js";
import { tryReusedCenters } from "../techniques/reuse/starts.js";

export function solveMip(search: Search, highs: Highs): void {
  const workspace = new Workspace(search);
  const relocator = new Relocator(workspace);
  tryReusedCenters(workspace, relocator);
  findFirstSolution(workspace, relocator, FIRST_SOLUTION.startsBeforeLp);
  const columns = new Columns(search.problem, usefulPairs(search.problem));
  search.costStep = search.uses(COST_STEP) ? commonStep([columns.cost]) : 0;
  runMip(search, highs, {
    source: MIP,
    formulation: assignmentFormulation(columns, search.settings.cuts ?? ["linking"]),
  });
  if (search.incumbent && search.isProven()) search.rootBound ??= search.bound;
}
