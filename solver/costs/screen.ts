/**
 * The costs from one site to many points in many dimensions, where a distance takes long and boxes rule out little.
 *
 * Take a site in the group of pivot a, and a point in the group of pivot b. They are at least as far apart as their
 * projections on the line from a to b. A place's projection is (s_a − s_b) / (2 |a − b|), where s is its separation from a
 * pivot. For Manhattan distances, the triangle inequality gives the same with 1 in place of |a − b|. So one subtraction
 * rules out most points of other groups, and only the rest are measured.
 */
import { LEAST_COSINE_DISTANCE } from "../../shared/task.js";
import type { Geometry } from "./geometry.js";
import { Pivots } from "./pivots.js";
import type { PreparedProblem } from "./prepared.js";

/** Projections are moved toward each other by this share of their terms, which is far more than their rounding error. */
const MARGIN = 1e-9;

export class Screen {
  /** `measure` leaves its points here, and their costs in the same order. */
  readonly kept: Int32Array;
  readonly costs: Float64Array;

  private readonly pivots: Pivots;
  /** By point: its nearest pivot. */
  private readonly groups: Int32Array;
  /** For each two pivots: what turns a difference of separations into a projection. It is 0 if they coincide. */
  private readonly factors: Float64Array;
  /** By pivot, and then by point: the projection on the line from that pivot to the point's own. */
  private readonly projections: Float64Array;
  /** By pivot: the projection of `site` on the line from `home` to that pivot. */
  private readonly offsets: Float64Array;
  private site: number = -1;
  private home: number = 0;

  constructor(
    private readonly prepared: PreparedProblem,
    private readonly geometry: Geometry,
    private readonly meter: { work: number },
  ) {
    const { pointCount } = prepared;
    this.pivots = new Pivots(geometry, meter);
    const { count, places, separations } = this.pivots;
    this.kept = new Int32Array(pointCount);
    this.costs = new Float64Array(pointCount);
    this.groups = new Int32Array(pointCount);
    this.offsets = new Float64Array(count);
    this.factors = new Float64Array(count * count).map((_, at) => {
      const separation = geometry.separation(places, Math.floor(at / count), places, at % count);
      return separation > 0 ? 0.5 / (geometry.metric === "manhattan" ? 1 : Math.sqrt(separation)) : 0;
    });
    this.projections = new Float64Array(count * pointCount);
    for (let point = 0; point < pointCount; point++) {
      const group = this.pivots.nearestTo(geometry.points, point);
      this.groups[point] = group;
      for (let pivot = 0; pivot < count; pivot++) {
        const difference = separations[pivot] * (1 - MARGIN) - separations[group] * (1 + MARGIN);
        this.projections[pivot * pointCount + point] = difference * this.factors[pivot * count + group];
      }
    }
  }

  private aimAt(site: number): void {
    const { count, separations } = this.pivots;
    const home = this.pivots.nearestTo(this.geometry.sites, site);
    [this.site, this.home] = [site, home];
    for (let pivot = 0; pivot < count; pivot++) {
      const difference = separations[home] * (1 + MARGIN) - separations[pivot] * (1 - MARGIN);
      this.offsets[pivot] = difference * this.factors[home * count + pivot];
    }
  }

  private sift(list: Int32Array, from: number, to: number, rewards: Float64Array, floor: number): number {
    const { kept, groups, offsets } = this;
    const { demand, problem, pointCount } = this.prepared;
    const { weight } = problem;
    const { metric } = this.geometry;
    const projections = this.projections.subarray(this.home * pointCount);
    const square = metric === "sqeuclidean" ? 1 : metric === "cosine" ? 0.5 : 0;
    const zero = metric === "cosine" ? LEAST_COSINE_DISTANCE : 0;
    let count = 0;
    for (let at = from; at < to; at++) {
      const point = list[at];
      const apart = projections[point] - offsets[groups[point]];
      const least = square > 0 ? square * apart * Math.abs(apart) - zero : apart;
      if (rewards[point] - weight[point] * least > floor * demand[point]) kept[count++] = point;
    }
    return count;
  }

  /**
   * Of the listed points from `from` to `to`, it keeps at least those whose reward exceeds their cost by more than `floor`
   * for each unit of demand. Returns how many it kept.
   */
  measure(site: number, list: Int32Array, from: number, to: number, rewards: Float64Array, floor: number): number {
    if (site !== this.site) this.aimAt(site);
    const { prepared, geometry, kept, costs } = this;
    const { demand, problem } = prepared;
    const { weight, maxDistance } = problem;
    const count = this.sift(list, from, to, rewards, floor);
    geometry.separations(geometry.sites, site, geometry.points, kept, count, costs);
    const capacity = prepared.capacity[site];
    for (let at = 0; at < count; at++) {
      const point = kept[at];
      const distance = geometry.distanceAt(costs[at]);
      if (distance > maxDistance * (1 + 1e-6)) costs[at] = Infinity;
      else if (distance > maxDistance || demand[point] > capacity || problem.costs.tariff)
        costs[at] = prepared.cost(point, site);
      else costs[at] = weight[point] * distance;
    }
    this.meter.work += 2 * (to - from) + count * geometry.batchWork;
    return count;
  }
}
