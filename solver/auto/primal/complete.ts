/**
 * Bin completion, for demands that fill the centers almost exactly. Moving one point at a time seldom finds such a
 * packing. This fills one center at a time around the largest point left, and backtracks when it wastes too much.
 */
import { OUTLIER } from "../../../shared/task.js";
import type { Context } from "../context.js";
import { indexesWhere } from "../support/arrays.js";

const BIN_COMPLETION = { mostPoints: 1000, mostSpare: 0.03, work: 5_000_000 };

class BinCompletion {
  readonly assignment: Int32Array;
  private readonly workLimit: number;

  /** `points` is sorted by falling demand. */
  constructor(
    private readonly context: Context,
    private readonly points: number[],
  ) {
    this.assignment = new Int32Array(context.problem.pointCount).fill(OUTLIER);
    this.workLimit = context.work + BIN_COMPLETION.work;
  }

  /** Places the remaining points in the `empty` centers, which may leave `spare` capacity unused. */
  pack(empty: number[], spare: number): boolean {
    const { instance } = this.context;
    const first = this.points.findIndex((point) => this.assignment[point] === OUTLIER);
    if (first < 0) return true;
    const point = this.points[first];
    const allowed = empty.filter((site) => instance.cost(point, site) < Infinity);
    allowed.sort((a, b) => instance.cost(point, a) - instance.cost(point, b));
    this.context.work += first + 20 * empty.length;
    // Of the centers with one capacity, only the nearest is tried.
    const tried = new Set<number>();
    return allowed.some((site) => {
      if (tried.has(instance.room[site])) return false;
      tried.add(instance.room[site]);
      const others = empty.filter((other) => other !== site);
      return this.add(
        first,
        site,
        instance.room[site],
        (unused) => unused <= spare && this.pack(others, spare - unused),
      );
    });
  }

  /** Adds the point at `position` to the site, then later points in every way that fits, until `finish` succeeds. */
  private add(position: number, site: number, capacity: number, finish: (unused: number) => boolean): boolean {
    const { context, points, assignment } = this;
    const { demand } = context.instance;
    const unused = capacity - demand[points[position]];
    assignment[points[position]] = site;
    let triedDemand = Number.NaN;
    for (let next = position + 1; next < points.length && context.work < this.workLimit; next++) {
      const point = points[next];
      context.work += 2;
      if (assignment[point] !== OUTLIER || demand[point] > unused || demand[point] === triedDemand) continue;
      if (context.instance.cost(point, site) === Infinity) continue;
      triedDemand = demand[point];
      if (this.add(next, site, unused, finish)) return true;
    }
    if (context.work < this.workLimit && finish(unused)) return true;
    assignment[points[position]] = OUTLIER;
    return false;
  }
}

/** Tries to serve every point that is worth serving from the fewest of `centers` that could hold them all. */
export function completeBins(context: Context, centers: number[]): void {
  const { instance, problem, search } = context;
  const { demand, room, pointCount } = instance;
  if (instance.unitDemands || pointCount > BIN_COMPLETION.mostPoints || !search.tuning.binCompletion) return;
  const points = indexesWhere(
    pointCount,
    (point) =>
      !instance.unlimitedOutliers || centers.some((site) => instance.cost(point, site) < problem.outlierCost[point]),
  ).sort((a, b) => demand[b] - demand[a]);
  const total = points.reduce((sum, point) => sum + demand[point], 0);

  const fewest: number[] = [];
  let spare = -total;
  for (const site of centers.toSorted((a, b) => problem.required[b] - problem.required[a] || room[b] - room[a] || 0)) {
    if (spare >= 0) break;
    fewest.push(site);
    spare += room[site];
  }
  if (spare < 0 || spare > BIN_COMPLETION.mostSpare * total) return;
  const { best } = search;
  if (best && points.every((point) => best[point] !== OUTLIER) && search.centerCount <= fewest.length) return;
  const completion = new BinCompletion(context, points);
  if (completion.pack(fewest, spare)) search.offer(completion.assignment);
}
