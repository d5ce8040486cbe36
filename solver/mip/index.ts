/** Method `mip`: the whole formulation, with exactly the chosen cuts, in HiGHS's branch-and-cut. */

import { commonStep } from "../bounds.js";
import { Columns } from "../formulation/columns.js";
import { assignmentFormulation } from "../formulation/formulation.js";
import { usefulPairs } from "../formulation/pairs.js";
import { Relocator } from "../heuristics/relocate.js";
import { findFirstSolution } from "../heuristics/start.js";
import type { Highs } from "../highs.js";
import { FIRST_SOLUTION } from "../params.js";
import { tryReusedCenters } from "../reuse/starts.js";
import type { Search } from "../search.js";
import { Workspace } from "../workspace.js";
import { runMip } from "./run-mip.js";

export function solveMip(search: Search, highs: Highs): void {
  const workspace = new Workspace(search);
  const relocator = new Relocator(workspace);
  tryReusedCenters(workspace, relocator);
  findFirstSolution(workspace, relocator, FIRST_SOLUTION.startsBeforeLp);
  const columns = new Columns(search.problem, usefulPairs(search.problem));
  search.costStep = commonStep([columns.cost]);
  runMip(search, highs, {
    source: "mip",
    formulation: assignmentFormulation(columns, search.settings.cuts ?? ["linking"]),
  });
  if (search.incumbent && search.isProven()) search.rootBound ??= search.bound;
}
