/** Which sites reach which points. From here on, each is known by its position among the `Places`. */

import { OUTLIER } from "../../../shared/task.js";
import { pointsOf, sitesOf } from "../../costs/placed.js";
import { addUp, extend, lengthOf, Places, type Runs, separationWithin } from "../../costs/places.js";
import type { Workspace } from "../../engine/workspace.js";
import { pickRows } from "../../support/arrays.js";
import type { CoverProblem } from "./problem.js";

const REACH = {
  /** The pairs are counted at this many sites. */
  sample: 16,
  /** The runs of the last sites are kept, up to this many numbers. */
  kept: 2_000_000,
};

export class Reach {
  readonly points: Places;
  readonly sites: Places;
  /** As in `CoverProblem`, but by position. */
  readonly cost: Float64Array;
  readonly penalty: Float64Array;
  readonly loads: Float64Array[];
  /** 1 for a point that it costs something to miss, and that no required site reaches. */
  readonly matters: Uint8Array;
  private readonly limit: number;
  private readonly known: Map<number, Runs> = new Map();
  private knownSize: number = 0;

  constructor(
    readonly workspace: Workspace,
    readonly cover: CoverProblem,
  ) {
    const { geometry, pointCount, siteCount, costs } = workspace.problem;
    this.points = Places.of(geometry, "points", pointCount, workspace.tuning.leafSize);
    this.sites = Places.of(geometry, "sites", siteCount, workspace.tuning.leafSize);
    this.limit = geometry ? separationWithin(geometry, costs.reach) : 0;
    this.cost = pickRows(cover.cost, this.sites.items);
    this.penalty = pickRows(cover.penalty, this.points.items);
    this.loads = cover.budgets.map(({ load }) => pickRows(load, this.points.items));
    this.matters = new Uint8Array(pointCount);
    const settled = this.coverageBy(workspace.prepared.requiredSites.map((site) => this.sites.positions[site]));
    for (const values of [this.penalty, ...this.loads])
      for (let point = 0; point < pointCount; point++)
        if (values[point] > 0 && !settled[point]) this.matters[point] = 1;
    workspace.work += 10 * (pointCount + siteCount);
  }

  /** The sites that reach some place in a box. */
  sitesNear(low: Float64Array, high: Float64Array, first: number): Runs {
    return this.sites.near(low, high, first, this.limit, this.workspace.search.meter);
  }

  sitesOf(point: number): Runs {
    const { problem } = this.workspace;
    const { coordinates } = this.points;
    if (problem.geometry) return this.sitesNear(coordinates, coordinates, point * problem.geometry.dimensions);
    return this.runsAmong(sitesOf(problem, point), (site) => problem.costs.of(point, site) <= this.cover.near[point]);
  }

  pointsOf(site: number): Runs {
    const { problem, search } = this.workspace;
    const { coordinates } = this.sites;
    const runs =
      this.known.get(site) ??
      (problem.geometry
        ? this.points.near(coordinates, coordinates, site * problem.geometry.dimensions, this.limit, search.meter)
        : this.runsAmong(pointsOf(problem, site), (point) => problem.costs.of(point, site) <= this.cover.near[point]));
    if (this.knownSize > REACH.kept) this.known.clear();
    if (!this.known.has(site)) this.knownSize = (this.known.size > 0 ? this.knownSize : 0) + runs.length + 8;
    this.known.set(site, runs);
    return runs;
  }

  private runsAmong(places: Int32Array, reaches: (place: number) => boolean): Runs {
    const runs: Runs = [];
    for (let at = 0; at < places.length; at++) if (reaches(places[at])) extend(runs, places[at], places[at] + 1);
    this.workspace.work += 20 + 4 * places.length;
    return runs;
  }

  /** About how many pairs there are. */
  countPairs(): number {
    const { length } = this.cost;
    const stride = Math.ceil(length / REACH.sample);
    let pairs = 0;
    for (let site = stride >> 1; site < length; site += stride) pairs += stride * lengthOf(this.pointsOf(site));
    return pairs;
  }

  /** By point: how many of the sites reach it, or the sum of their `amounts`. */
  coverageBy(sites: number[], amounts: number[] | null = null): Float64Array {
    const lists = sites.map((site) => this.pointsOf(site));
    return addUp(this.penalty.length, lists, amounts, this.workspace.search.meter);
  }

  /** Proposes the solution that opens these sites, and returns whether it is the best so far. */
  propose(chosen: number[]): boolean {
    const { workspace, points, sites } = this;
    const { problem, prepared, search } = workspace;
    const centers = [...prepared.requiredSites.map((site) => sites.positions[site]), ...chosen];
    const mustServe = problem.maxOutliers === 0;
    if (mustServe && centers.length === 0)
      centers.push(this.cost.reduce((best, own, site) => (own < this.cost[best] ? site : best), 0));
    const assignment = new Int32Array(problem.pointCount).fill(mustServe ? sites.items[centers[0]] : OUTLIER);
    for (const center of centers) {
      const [runs, site] = [this.pointsOf(center), sites.items[center]];
      for (let at = 0; at < runs.length; at += 2)
        for (let point = runs[at]; point < runs[at + 1]; point++) assignment[points.items[point]] = site;
    }
    workspace.work += 20 * problem.pointCount;
    return search.propose(assignment);
  }
}
