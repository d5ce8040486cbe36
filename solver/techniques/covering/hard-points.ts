/** Where every point must be covered, a few hard ones decide the answer. They are found as solutions miss them. */

import type { CoverRows } from "../../engine/search.js";
import type { Reach } from "./reach.js";
import { type Row, type Rows, rowOf } from "./rows.js";

const HARD_POINTS = {
  /** A fractional solution misses a point that it covers less than this. */
  covered: 0.95,
  /** It adds at most this share of the rows. */
  growth: 0.15,
};

export class HardPoints implements Rows {
  readonly rows: Row[] = [];
  readonly isExact: boolean = false;
  private readonly points: CoverRows["points"];

  constructor(private readonly reach: Reach) {
    this.points = reach.workspace.search.coverRows.points;
    for (const point of this.points.keys()) if (reach.matters[point]) this.add(point);
    if (this.rows.length === 0) this.refine([]);
  }

  private add(point: number): void {
    const row = rowOf(this.reach, point, point + 1, this.reach.sitesOf(point));
    row.multiplier = this.points.get(point)?.multiplier ?? 0;
    this.points.set(point, row);
    this.rows.push(row);
  }

  refine(sites: number[], shares?: number[]): boolean {
    const { reach, points } = this;
    const coverage = reach.coverageBy(sites, shares);
    const missed: number[] = [];
    for (let point = 0; point < coverage.length; point++)
      if (coverage[point] < HARD_POINTS.covered && reach.matters[point]) missed.push(point);
    const isWhole = !shares && sites.length > 0;
    const added = isWhole ? this.furthest(missed, sites) : this.leastCovered(missed, coverage);
    const before = this.rows.length;
    for (const point of added) if (!points.has(point)) this.add(point);
    reach.workspace.work += coverage.length;
    if (this.rows.length > before) reach.workspace.search.used.add("hardPointAdded");
    return this.rows.length > before;
  }

  /** One of each stretch of the missed points. */
  private leastCovered(missed: number[], coverage: Float64Array): number[] {
    const stride = Math.ceil(missed.length / (2 + HARD_POINTS.growth * this.rows.length));
    const chosen: number[] = [];
    for (let from = 0; from < missed.length; from += stride)
      chosen.push(missed.slice(from, from + stride).reduce((a, b) => (coverage[b] < coverage[a] ? b : a)));
    return chosen;
  }

  /** For each center, about the furthest of the missed points that are nearest to it. */
  private furthest(missed: number[], centers: number[]): number[] {
    const { workspace, points, sites } = this.reach;
    const { costs } = workspace.problem;
    const distance = (point: number, center: number): number =>
      costs.distance(points.items[point], sites.items[centers[center]]);
    const [chosen, longest] = [centers.map(() => -1), centers.map(() => -1)];
    let nearest = 0;
    for (const point of missed) {
      let least = distance(point, nearest);
      if (least <= longest[nearest]) continue;
      for (let center = 0; center < centers.length; center++) {
        const own = distance(point, center);
        if (own < least) [nearest, least] = [center, own];
      }
      workspace.work += 5 * centers.length;
      if (least > longest[nearest]) [chosen[nearest], longest[nearest]] = [point, least];
    }
    workspace.work += 8 * missed.length;
    return chosen.filter((point) => point >= 0);
  }
}
