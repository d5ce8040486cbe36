/** Method `mip`: the whole formulation, with exactly the chosen cuts, in HiGHS's branch-and-cut. */

import { Context } from "../auto/context.js";
import { Relocator } from "../auto/primal/relocate.js";
import { findFirstSolution } from "../auto/primal/start.js";
import { commonStep } from "../bounds.js";
import { Columns } from "../formulation/columns.js";
import { usefulPairs } from "../formulation/pairs.js";
import type { Highs } from "../highs.js";
import type { Search } from "../search.js";
import { runMip } from "./run-mip.js";

export function solveMip(search: Search, highs: Highs): void {
  const context = new Context(search);
  findFirstSolution(context, new Relocator(context));
  const columns = new Columns(search.problem, usefulPairs(search.problem));
  search.costStep = commonStep([columns.cost]);
  runMip(search, highs, { source: "mip", columns, cuts: search.settings.cuts ?? ["linking"] });
  if (search.best && search.isProven()) search.rootBound ??= search.bound;
}
