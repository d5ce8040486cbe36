/** A few clusters as a subproblem, solved by the same bound and tree as the whole. */
import { OUTLIER } from "../../../shared/task.js";
import { Relocator } from "../../heuristics/relocate.js";
import { SUBPROBLEM } from "../../params.js";
import type { Problem } from "../../problem.js";
import { Search } from "../../search.js";
import { pickRows, sum } from "../../support/arrays.js";
import { Workspace } from "../../workspace.js";
import { RootBound } from "../dual/root.js";
import { Prover } from "../prover.js";

export interface Subproblem extends Pick<Problem, "minCenters" | "maxCenters" | "maxOutliers" | "maxOutlierWeight"> {
  points: number[];
  sites: number[];
}

function restrict(problem: Problem, { points, sites, ...limits }: Subproblem): Problem {
  return {
    pointCount: points.length,
    siteCount: sites.length,
    sitesArePoints: false,
    demand: pickRows(problem.demand, points),
    weight: pickRows(problem.weight, points),
    outlierCost: pickRows(problem.outlierCost, points),
    outlierWeight: pickRows(problem.outlierWeight, points),
    capacity: pickRows(problem.capacity, sites),
    minLoad: pickRows(problem.minLoad, sites),
    openingCost: pickRows(problem.openingCost, sites),
    required: Uint8Array.from(sites, (site) => problem.required[site]),
    minCenters: limits.minCenters,
    maxCenters: Math.min(limits.maxCenters, sites.length),
    maxOutliers: Math.min(limits.maxOutliers, points.length),
    maxOutlierWeight:
      limits.maxOutlierWeight < sum(pickRows(problem.outlierWeight, points)) ? limits.maxOutlierWeight : Infinity,
    maxDistance: problem.maxDistance,
    geometry: problem.geometry?.restrictedTo(points, sites) ?? null,
    listed: null,
    origin: null,
    distance: (point: number, site: number): number => problem.distance(points[point], sites[site]),
    cost: (point: number, site: number): number => problem.cost(points[point], sites[site]),
  };
}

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
  workspace.workLimit = Math.min(SUBPROBLEM.workLimit.perPair * pairs, SUBPROBLEM.workLimit.most);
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
