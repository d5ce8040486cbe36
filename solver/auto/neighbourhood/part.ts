/** A few clusters as a small problem of their own, solved by the same bound and tree as the whole. */
import { OUTLIER } from "../../../shared/task.js";
import { Geometry } from "../../geometry.js";
import type { Problem } from "../../problem.js";
import { Search } from "../../search.js";
import { Context } from "../context.js";
import { Root } from "../dual/root.js";
import { Relocator } from "../primal/relocate.js";
import { Prover } from "../prover.js";
import { pickRows } from "../support/arrays.js";

export interface Part {
  points: number[];
  sites: number[];
  maxCenters: number;
  maxOutliers: number;
}

const GAP = 1e-5;
/** The whole problem's multipliers are a good start. */
const SOFTNESS = 0.25;
const WORK_LIMIT = { perPair: 3000, most: 60_000_000 };
const SETUP_WORK = { fixed: 50_000, perPair: 10 };

function restrict(problem: Problem, { points, sites, maxCenters, maxOutliers }: Part): Problem {
  const { geometry: whole } = problem;
  const rows = (values: Float64Array, picked: number[]): Float64Array => pickRows(values, picked, whole?.dimensions);
  return {
    pointCount: points.length,
    siteCount: sites.length,
    sitesArePoints: false,
    demand: pickRows(problem.demand, points),
    weight: pickRows(problem.weight, points),
    outlierCost: pickRows(problem.outlierCost, points),
    capacity: pickRows(problem.capacity, sites),
    openingCost: pickRows(problem.openingCost, sites),
    required: Uint8Array.from(sites, (site) => problem.required[site]),
    maxCenters: Math.min(maxCenters, sites.length),
    maxOutliers: Math.min(maxOutliers, points.length),
    maxDistance: problem.maxDistance,
    geometry:
      whole && new Geometry(whole.metric, whole.dimensions, rows(whole.points, points), rows(whole.sites, sites)),
    cost: (point: number, site: number): number => problem.cost(points[point], sites[site]),
  };
}

/** Returns a site or `OUTLIER` for each of the part's points, if it finds better than `assignment` has for them. */
export function solvePart(whole: Context, wholeRoot: Root, part: Part, assignment: Int32Array): Int32Array | null {
  const { points, sites } = part;
  const pairs = points.length * sites.length;
  const limits = { gap: GAP, nodeLimit: null, seed: whole.random.below(2 ** 31) };
  const search = new Search(
    restrict(whole.problem, part),
    { ...whole.search.settings, ...limits },
    { startedAt: whole.search.startedAt, tuning: whole.tuning },
  );
  search.offer(
    Int32Array.from(points, (point) => (assignment[point] === OUTLIER ? OUTLIER : sites.indexOf(assignment[point]))),
  );
  const before = search.objective;

  const context = new Context(search, { gap: GAP });
  context.workLimit = Math.min(WORK_LIMIT.perPair * pairs, WORK_LIMIT.most);
  search.costStep = context.instance.costStep;
  context.prices.set(pickRows(whole.prices, sites));
  const values = pickRows(wholeRoot.best?.multipliers ?? wholeRoot.multipliers, points);
  const root = new Root(context, { values, scales: pickRows(wholeRoot.scales, points) }, SOFTNESS);
  const prover = new Prover(context, root, new Relocator(context));
  while (!context.mustStop()) prover.step();
  whole.work += context.work + SETUP_WORK.fixed + SETUP_WORK.perPair * pairs;
  return search.best && search.objective < before
    ? search.best.map((at) => (at === OUTLIER ? OUTLIER : sites[at]))
    : null;
}
