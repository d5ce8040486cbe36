/** A few clusters as a subproblem, solved by the same bound and tree as the whole. */

import { OUTLIER } from "../../../shared/task.js";
import { restrict, type Subproblem } from "../../costs/restrict.js";
import { subsolve } from "../../engine/subsolve.js";
import { Workspace } from "../../engine/workspace.js";
import { idleWorthKeeping, type Solution, solutionOf } from "../../model/solution.js";
import { Relocator } from "../../primal/relocate.js";
import { Prover } from "../../relaxation/prover.js";
import { RootBound } from "../../relaxation/root.js";
import { pickRows } from "../../support/arrays.js";

const SUBPROBLEM = {
  gap: 1e-5,
  /** The whole problem's multipliers are a good start, so little smoothing is needed. */
  smoothing: 0.25,
  workLimit: { fixed: 200_000, perPair: 3000, most: 60_000_000 },
  /** What building a subproblem counts for. */
  setupWork: { fixed: 50_000, perPair: 10 },
};

/** Returns its centers, and a site or `OUTLIER` for each of its points, if it finds better than `assignment` and `centers`. */
export function solveSubproblem(
  whole: Workspace,
  wholeRoot: RootBound,
  subproblem: Subproblem,
  assignment: Int32Array,
  centers: number[],
): Pick<Solution, "assignment" | "centers"> | null {
  const { points, sites } = subproblem;
  const pairs = points.length * sites.length;
  const { workLimit, setupWork, gap, smoothing } = SUBPROBLEM;
  const problem = restrict(whole.problem, subproblem);
  const own = Int32Array.from(points, (point) =>
    assignment[point] === OUTLIER ? OUTLIER : sites.indexOf(assignment[point]),
  );
  const work = Math.min(workLimit.fixed + workLimit.perPair * pairs, workLimit.most);
  const settings = { gap, seed: whole.random.below(2 ** 31) };
  const open = centers.map((site) => sites.indexOf(site));
  const start = solutionOf(problem, own, idleWorthKeeping(problem, { assignment: own, shares: [] }, open));
  const { incumbent } = subsolve(whole.search, { problem, settings, work, start }, (search) => {
    const workspace = new Workspace(search, { gap });
    search.costStep = workspace.prepared.costStep;
    workspace.prices.set(pickRows(whole.prices, sites));
    for (const [kind, prices] of workspace.loadPrices.entries()) prices.set(pickRows(whole.loadPrices[kind], sites));
    const relocator = new Relocator(workspace);
    // The start leaves out the smaller shares of divided points, so it may be none.
    if (problem.maySplit) relocator.descend(open, 0);
    const values = pickRows(wholeRoot.best?.multipliers ?? wholeRoot.multipliers, points);
    const root = new RootBound(workspace, { values, scales: pickRows(wholeRoot.scales, points) }, smoothing);
    const prover = new Prover(workspace, root, relocator);
    for (const steps of [prover.ascend(), prover.shrinkCore(), prover.branch()])
      while (!workspace.mustStop() && !steps.next().done);
  });
  whole.work += setupWork.fixed + setupWork.perPair * pairs;
  if (!incumbent) return null;
  const hasSameCenters =
    incumbent.centers.length === start.centers.length && start.centers.every((site) => incumbent.open[site]);
  if (hasSameCenters && (problem.maySplit || incumbent.assignment.every((at, point) => at === own[point]))) return null;
  return {
    assignment: incumbent.assignment.map((at) => (at === OUTLIER ? OUTLIER : sites[at])),
    centers: incumbent.centers.map((at) => sites[at]),
  };
}
