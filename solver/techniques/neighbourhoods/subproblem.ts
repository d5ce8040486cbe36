/** A few clusters as a subproblem, solved by the same bound and tree as the whole. */
import { OUTLIER } from "../../../shared/task.js";
import { restrict, type Subproblem } from "../../costs/restrict.js";
import { Search } from "../../engine/search.js";
import { Workspace } from "../../engine/workspace.js";
import { Relocator } from "../../primal/relocate.js";
import { RootBound } from "../../relaxation/root.js";
import { pickRows } from "../../support/arrays.js";
import { Prover } from "../proof/index.js";

const SUBPROBLEM = {
  gap: 1e-5,
  /** The whole problem's multipliers are a good start, so little smoothing is needed. */
  smoothing: 0.25,
  workLimit: { fixed: 200_000, perPair: 3000, most: 60_000_000 },
  /** What building a subproblem counts for. */
  setupWork: { fixed: 50_000, perPair: 10 },
};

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
    ? search.incumbent.assignment.map((at) => (at === OUTLIER ? OUTLIER : sites[at]))
    : null;
}
