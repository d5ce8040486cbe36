/** A few clusters as a subproblem, solved by the same bound and tree as the whole. */
import { OUTLIER } from "../../../shared/task.js";
import { Relocator } from "../../heuristics/relocate.js";
import { SUBPROBLEM } from "../../params.js";
import { restrict, type Subproblem } from "../../restrict.js";
import { Search } from "../../search.js";
import { pickRows } from "../../support/arrays.js";
import { Workspace } from "../../workspace.js";
import { RootBound } from "../dual/root.js";
import { Prover } from "../prover.js";

/** Returns a site or `OUTLIER` for each of its points, if it finds better than `assignment` has for them. */
export function solveSubproblem(
  whole: Workspace,
  wholeRoot: RootBound,
  subproblem: Subproblem,
  assignment: Int32Array,
): Int32Array | null {
  const { points, sites } = subproblem;
  const pairs = points.length * sites.length;
  const limits = { gap: SUBPROBLEM.gap, nodeLimit: null, seed: whole.random.below(2 ** 31) };
  const search = new Search(
    restrict(whole.problem, subproblem),
    { ...whole.search.settings, ...limits },
    { startedAt: whole.search.startedAt, tuning: whole.tuning },
  );
  search.propose(
    Int32Array.from(points, (point) => (assignment[point] === OUTLIER ? OUTLIER : sites.indexOf(assignment[point]))),
  );
  const before = search.objective;

  const workspace = new Workspace(search, { gap: SUBPROBLEM.gap });
  const { fixed, perPair, most } = SUBPROBLEM.workLimit;
  workspace.workLimit = Math.min(fixed + perPair * pairs, most);
  search.costStep = workspace.prepared.costStep;
  workspace.prices.set(pickRows(whole.prices, sites));
  const values = pickRows(wholeRoot.best?.multipliers ?? wholeRoot.multipliers, points);
  const root = new RootBound(workspace, { values, scales: pickRows(wholeRoot.scales, points) }, SUBPROBLEM.smoothing);
  const prover = new Prover(workspace, root, new Relocator(workspace));
  while (!workspace.mustStop()) prover.step();
  whole.work += workspace.work + SUBPROBLEM.setupWork.fixed + SUBPROBLEM.setupWork.perPair * pairs;
  return search.incumbent && search.objective < before
    ? search.incumbent.map((at) => (at === OUTLIER ? OUTLIER : sites[at]))
    : null;
}
