/** A few clusters as a subproblem, solved by the same bound and tree as the whole. */

import { OUTLIER } from "../../../shared/task.js";
import { restrict, type Subproblem } from "../../costs/restrict.js";
import { subsolve } from "../../engine/subsolve.js";
import { Workspace } from "../../engine/workspace.js";
import type { ErrandKind } from "../../errands/stand-in.js";
import { objectiveOf } from "../../model/feasibility.js";
import { idleWorthKeeping, type Solution, solutionOf } from "../../model/solution.js";
import { Relocator } from "../../primal/relocate.js";
import type { Multipliers } from "../../relaxation/initial-multipliers.js";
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

/** Its arrays are by the subproblem's own points and sites. */
export interface NeighbourhoodOrder {
  subproblem: Subproblem;
  /** The whole's site for each point, and the whole's centers among the sites. */
  assignment: Int32Array;
  centers: number[];
  /** It is added to each site's opening cost. */
  centerPrice: number;
  seed: number;
  multipliers: Multipliers;
  prices: Float64Array;
  loadPrices: Float64Array[];
}

/** The new centers, and a site or `OUTLIER` for each point, in the whole's numbers. */
export interface Better extends Pick<Solution, "assignment" | "centers"> {
  /** What it saves, without the price of the centers. */
  gain: number;
}

export function orderFor(
  whole: Workspace,
  { best, multipliers, scales }: RootBound,
  subproblem: Subproblem,
  assignment: Int32Array,
  centers: number[],
  centerPrice: number,
): NeighbourhoodOrder {
  const { points, sites } = subproblem;
  return {
    subproblem,
    assignment: Int32Array.from(points, (point) => assignment[point]),
    centers,
    centerPrice,
    seed: whole.random.below(2 ** 31),
    multipliers: { values: pickRows(best?.multipliers ?? multipliers, points), scales: pickRows(scales, points) },
    prices: pickRows(whole.prices, sites),
    loadPrices: whole.loadPrices.map((prices) => pickRows(prices, sites)),
  };
}

function solveSubproblem(whole: Workspace, order: NeighbourhoodOrder): Better | null {
  const { subproblem, assignment, centers, centerPrice, seed, multipliers } = order;
  const { points, sites } = subproblem;
  const pairs = points.length * sites.length;
  const { workLimit, setupWork, gap, smoothing } = SUBPROBLEM;
  const plain = restrict(whole.problem, subproblem);
  const problem = { ...plain, openingCost: plain.openingCost.map((cost) => cost + centerPrice) };
  const own = assignment.map((site) => (site === OUTLIER ? OUTLIER : sites.indexOf(site)));
  const work = Math.min(workLimit.fixed + workLimit.perPair * pairs, workLimit.most);
  const settings = { gap, seed };
  const open = centers.map((site) => sites.indexOf(site));
  const start = solutionOf(problem, own, idleWorthKeeping(problem, { assignment: own, shares: [] }, open));
  const { incumbent, objective } = subsolve(whole.search, { problem, settings, work, start }, (search) => {
    const workspace = new Workspace(search, { gap });
    search.costStep = workspace.prepared.costStep;
    workspace.prices.set(order.prices);
    for (const [kind, prices] of workspace.loadPrices.entries()) prices.set(order.loadPrices[kind]);
    const relocator = new Relocator(workspace);
    // The start leaves out the smaller shares of divided points, so it may be none.
    if (problem.maySplit) relocator.descend(open, 0);
    const root = new RootBound(
      workspace,
      { values: multipliers.values.slice(), scales: multipliers.scales },
      smoothing,
    );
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
    gain: objectiveOf(problem, start) - objective + centerPrice * (incumbent.centers.length - start.centers.length),
  };
}

export const NEIGHBOURHOOD_ERRAND: ErrandKind<null, NeighbourhoodOrder, Better | null> = {
  name: "neighbourhood",
  setUp: (workspace) => (order) => solveSubproblem(workspace, order),
};
