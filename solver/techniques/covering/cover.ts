/** A set of centers for a covering problem, with what a swap needs to be priced quickly. */
import { OUTLIER } from "../../../shared/task.js";
import type { Workspace } from "../../engine/workspace.js";
import type { CoverLists } from "./lists.js";

export class Cover {
  readonly centers: number[] = [];
  readonly uncovered: number[];
  /** By point: how many centers cover it, and their indexes XORed, which names the center if there is one. */
  readonly count: Int32Array;
  readonly only: Int32Array;
  /** By center: the worth of the points that it alone covers. */
  readonly loss: Float64Array;
  private readonly position: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly lists: CoverLists,
    /** By point. It may change while the point is uncovered. */
    readonly worth: Float64Array,
  ) {
    const { pointCount, siteCount } = workspace.problem;
    this.count = new Int32Array(pointCount);
    this.only = new Int32Array(pointCount);
    this.loss = new Float64Array(siteCount);
    this.position = new Int32Array(pointCount);
    this.uncovered = lists.points.slice();
    for (const [at, point] of this.uncovered.entries()) this.position[point] = at;
  }

  open(site: number): void {
    const { count, only, loss, worth, uncovered, position } = this;
    const points = this.lists.pointsOf(site);
    loss[site] = 0;
    for (let at = 0; at < points.length; at++) {
      const point = points[at];
      if (count[point] === 1) loss[only[point]] -= worth[point];
      only[point] ^= site;
      if (count[point]++ > 0) continue;
      loss[site] += worth[point];
      const last = uncovered[uncovered.length - 1];
      uncovered[position[point]] = last;
      position[last] = position[point];
      uncovered.pop();
    }
    this.centers.push(site);
    this.workspace.work += 4 * points.length;
  }

  close(site: number): void {
    const { count, only, loss, worth, centers } = this;
    const points = this.lists.pointsOf(site);
    for (let at = 0; at < points.length; at++) {
      const point = points[at];
      only[point] ^= site;
      if (--count[point] === 1) loss[only[point]] += worth[point];
      else if (count[point] === 0) this.position[point] = this.uncovered.push(point) - 1;
    }
    centers.splice(centers.indexOf(site), 1);
    this.workspace.work += 4 * points.length + centers.length;
  }

  /** Makes these the centers, or the sites that dominate them. */
  moveTo(centers: number[]): void {
    const wanted = new Set(centers.map((site) => this.lists.standInFor(site)));
    for (const site of this.centers.slice()) if (!wanted.delete(site)) this.close(site);
    for (const site of wanted) this.open(site);
  }

  /** The cost, or `Infinity` if it leaves out too much. It counts every center, whether or not it serves a point. */
  get cost(): number {
    const { uncovered, centers, workspace } = this;
    const { outlierCost, outlierWeight, openingCost, maxOutliers, maxOutlierWeight } = workspace.problem;
    if (uncovered.length > maxOutliers) return Infinity;
    let [cost, weight] = [0, 0];
    for (let at = 0; at < uncovered.length; at++) {
      cost += outlierCost[uncovered[at]];
      weight += outlierWeight[uncovered[at]];
    }
    workspace.work += uncovered.length + centers.length;
    return weight > maxOutlierWeight ? Infinity : centers.reduce((total, site) => total + openingCost[site], cost);
  }

  assignmentTo(centers: number[]): Int32Array {
    const assignment = new Int32Array(this.count.length).fill(OUTLIER);
    for (const site of centers) for (const point of this.lists.allPointsOf(site)) assignment[point] = site;
    return assignment;
  }
}
