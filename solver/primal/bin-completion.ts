/**
 * Bin completion, for demands that fill the centers almost exactly. Moving one point at a time seldom finds such a
 * packing. This fills one center at a time around the largest point left, and backtracks when it wastes too much.
 */
import { OUTLIER } from "../../shared/task.js";
import type { Workspace } from "../engine/workspace.js";
import { indexesWhere } from "../support/arrays.js";

const BIN_COMPLETION = {
  /** It recurses once for each point. */
  mostPoints: 1000,
  /** With more spare capacity than this share of the demand, the other heuristics find a packing. */
  mostSpare: 0.03,
  work: 5_000_000,
};

class BinCompletion {
  readonly assignment: Int32Array;
  private readonly workLimit: number;

  /** `points` is sorted by falling demand. */
  constructor(
    private readonly workspace: Workspace,
    private readonly points: number[],
  ) {
    this.assignment = new Int32Array(workspace.problem.pointCount).fill(OUTLIER);
    this.workLimit = workspace.work + BIN_COMPLETION.work;
  }

  /** Places the remaining points in the `empty` centers, which may leave `spare` capacity unused. */
  pack(empty: number[], spare: number): boolean {
    const { prepared } = this.workspace;
    const first = this.points.findIndex((point) => this.assignment[point] === OUTLIER);
    if (first < 0) return true;
    const point = this.points[first];
    const allowed = empty.filter((site) => prepared.cost(point, site) < Infinity);
    allowed.sort((a, b) => prepared.cost(point, a) - prepared.cost(point, b));
    this.workspace.work += first + 20 * empty.length;
    // Of the centers with one capacity, only the nearest is tried.
    const tried = new Set<number>();
    return allowed.some((site) => {
      if (tried.has(prepared.capacity[site])) return false;
      tried.add(prepared.capacity[site]);
      const others = empty.filter((other) => other !== site);
      return this.add(
        first,
        site,
        prepared.capacity[site],
        (unused) => unused <= spare && this.pack(others, spare - unused),
      );
    });
  }

  /** Adds the point at `position` to the site, then later points in every way that fits, until `finish` succeeds. */
  private add(position: number, site: number, capacity: number, finish: (unused: number) => boolean): boolean {
    const { workspace, points, assignment } = this;
    const { demand } = workspace.prepared;
    const unused = capacity - demand[points[position]];
    assignment[points[position]] = site;
    let triedDemand = Number.NaN;
    for (let next = position + 1; next < points.length && workspace.work < this.workLimit; next++) {
      const point = points[next];
      workspace.work += 2;
      if (assignment[point] !== OUTLIER || demand[point] > unused || demand[point] === triedDemand) continue;
      if (workspace.prepared.cost(point, site) === Infinity) continue;
      triedDemand = demand[point];
      if (this.add(next, site, unused, finish)) return true;
    }
    if (workspace.work < this.workLimit && finish(unused)) return true;
    assignment[points[position]] = OUTLIER;
    return false;
  }
}

/** Tries to serve every point that is worth serving from the fewest of `centers` that could hold them all. */
export function completeBins(workspace: Workspace, centers: number[]): void {
  const { prepared, problem, search } = workspace;
  const { demand, capacity, pointCount } = prepared;
  if (prepared.unitDemands || pointCount > BIN_COMPLETION.mostPoints || !search.tuning.binCompletion) return;
  const points = indexesWhere(
    pointCount,
    (point) =>
      !prepared.unlimitedOutliers || centers.some((site) => prepared.cost(point, site) < problem.outlierCost[point]),
  ).sort((a, b) => demand[b] - demand[a]);
  const total = points.reduce((sum, point) => sum + demand[point], 0);

  const fewest: number[] = [];
  let spare = -total;
  for (const site of centers.toSorted(
    (a, b) => problem.required[b] - problem.required[a] || capacity[b] - capacity[a] || 0,
  )) {
    if (spare >= 0) break;
    fewest.push(site);
    spare += capacity[site];
  }
  if (spare < 0 || spare > BIN_COMPLETION.mostSpare * total) return;
  const { incumbent } = search;
  if (
    incumbent &&
    points.every((point) => incumbent.assignment[point] !== OUTLIER) &&
    search.centerCount <= fewest.length
  )
    return;
  const completion = new BinCompletion(workspace, points);
  if (completion.pack(fewest, spare)) search.propose(completion.assignment);
}
