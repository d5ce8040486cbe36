/**
 * Cells: small groups of neighbouring points with about equal demands. In the coarse problem each cell is one point at
 * its centroid, with a demand of about 1. It only guides the search, and nothing is proven from it.
 */

import { Geometry } from "../../costs/geometry.js";
import { widestAxis } from "../../costs/kd-tree.js";
import type { KernelMetric } from "../../costs/kernel-metric.js";
import { PairCosts } from "../../costs/pair-costs.js";
import type { PlacedProblem } from "../../costs/placed.js";
import type { PreparedProblem } from "../../costs/prepared.js";
import { restrict } from "../../costs/restrict.js";
import { restrictTariff } from "../../costs/tariff.js";
import type { LoadKind } from "../../model/problem.js";
import { ascending, pickRows, sum } from "../../support/arrays.js";
import { selectFitting } from "../../support/select.js";

export const COARSE = {
  /** Up to so many sites for each cell, the coarse problem has them all. Otherwise it has one for each cell. */
  mostSitesPerCell: 2,
  /** The cells are drawn again if the first solution has this many times the centers that they were meant for. */
  leeway: 1.5,
  /** Free centers are given up if their first solution costs this share more on the points than on the cells. */
  mostError: 0.02,
  /** Among given sites, centers also descend on the points while the two costs differ by more than this share of the gap. */
  mostErrorOfGap: 0.1,
  /** After the points are shared out, it waits so many times that work. Centers that save this share halve the wait. */
  sharing: { wait: 3, halvingGain: 0.01 },
  setupWorkPerPoint: 100,
};

type Outliers = Pick<PlacedProblem, "outlierCost" | "outlierWeight" | "maxOutliers" | "maxOutlierWeight">;

export class Cells {
  /** The points, cell by cell. Cell c has those from `from[c]` to `to[c]`. */
  readonly points: Int32Array;
  readonly from: number[] = [];
  readonly to: number[] = [];
  /** A point with the demand of several cells is in each of them. This is its part in each, and otherwise 1. */
  readonly parts: number[] = [];
  /** The demand of a cell, in the units of the prepared problem. */
  readonly demand: number;
  readonly count: number;
  readonly weight: Float64Array;
  /** By cell: the point nearest to its centroid. */
  readonly middles: Int32Array;
  /** By cell: the side of a square over which its points would spread as much. */
  readonly sides: Float64Array;
  /** The longest side of the box around the points, roughly. */
  readonly extent: number;
  /** Whether points differ in their weight for a unit of demand, where capacities make that matter. */
  readonly mixesRatios: boolean;
  private readonly centroids: Float64Array;
  private readonly geometry: Geometry;
  private readonly outliers: Outliers;
  /** The capacity that a cell takes. It is a little less than its demand, so that the capacities still suffice. */
  private readonly size: number;

  /** There are about `wanted` cells. A whole number of them fills the first site. */
  constructor(
    private readonly prepared: PreparedProblem,
    readonly metric: KernelMetric,
    wanted: number,
    private readonly perCenter: number = prepared.tuning.cellsPerCenter,
  ) {
    const { pointCount, capacity, problem } = prepared;
    this.geometry = prepared.geometry as Geometry;
    const total = sum(prepared.demand);
    const fitting = Math.round((capacity[0] * wanted) / total);
    this.size = fitting > 0 && fitting < Infinity ? capacity[0] / fitting : total / wanted;
    this.count = Math.max(1, Math.floor(total / this.size + 1e-6));
    this.demand = total / this.count;
    this.points = ascending(pointCount).slice();
    this.extent = widestAxis(this.geometry.points, this.geometry.dimensions, this.points, 0, pointCount).width;
    const { weight } = problem;
    this.mixesRatios =
      !prepared.uncapacitated &&
      prepared.demand.some((own, point) => own * weight[0] !== prepared.demand[0] * weight[point]);
    this.split(0, pointCount, this.count, total, new Float64Array(pointCount));
    this.weight = this.totals(problem.weight);
    this.outliers = this.coarseOutliers();
    this.centroids = new Float64Array(this.count * this.geometry.dimensions);
    this.sides = new Float64Array(this.count);
    this.middles = new Int32Array(this.count).map((_, cell) => this.locate(cell));
  }

  /** Cuts some points, which have the demand `total`, into so many cells. */
  private split(from: number, to: number, cells: number, total: number, keys: Float64Array): void {
    const { points } = this;
    const { demand } = this.prepared;
    if (cells === 1 || to - from === 1) {
      for (let copy = 0; copy < cells; copy++) {
        this.from.push(from);
        this.to.push(to);
        this.parts.push(1 / cells);
      }
      return;
    }
    const ids = points.subarray(from, to);
    const { points: coordinates, dimensions } = this.geometry;
    const { axis } = widestAxis(coordinates, dimensions, points, from, to);
    for (let at = 0; at < ids.length; at++) keys[at] = coordinates[ids[at] * dimensions + axis];
    // Half a point more, so that the cut is at the nearest gap between points, on average.
    const half = total * ((cells >> 1) / cells + 0.5 / ids.length);
    const length = Math.max(1, Math.min(ids.length - 1, selectFitting(keys, ids, ids.length, demand, half)));
    let first = 0;
    for (let at = 0; at < length; at++) first += demand[ids[at]];
    const firstCells = Math.max(1, Math.min(cells - 1, Math.round((cells * first) / total) || 0));
    this.split(from, from + length, firstCells, first, keys);
    this.split(from + length, to, cells - firstCells, total - first, keys);
  }

  /** Sets the cell's centroid, and returns its point that is nearest to that. */
  private locate(cell: number): number {
    const { geometry, centroids } = this;
    const { dimensions, points: coordinates } = geometry;
    const { weight } = this.prepared.problem;
    const members = this.points.subarray(this.from[cell], this.to[cell]);
    const total = this.weight[cell] / this.parts[cell];
    for (const point of members) {
      const share = total > 0 ? weight[point] / total : 1 / members.length;
      for (let axis = 0; axis < dimensions; axis++)
        centroids[cell * dimensions + axis] += share * coordinates[point * dimensions + axis];
    }
    let [nearest, least] = [members[0], Infinity];
    let variance = 0;
    for (const point of members) {
      const separation = geometry.separation(coordinates, point, centroids, cell);
      variance += (geometry.metric === "manhattan" ? separation ** 2 / 1.5 : separation) / members.length;
      if (separation < least) [nearest, least] = [point, separation];
    }
    this.sides[cell] = Math.sqrt(6 * variance);
    return nearest;
  }

  /** The range of the distances to a center from a cell with this side. A squared distance grows faster far from the center. */
  spreadOf(side: number): number {
    const factor = this.geometry.metric === "sqeuclidean" ? Math.sqrt(this.perCenter) : 1;
    return factor * this.geometry.distanceOfShort(side);
  }

  /** By cell: the sum of its points' values. */
  totals(values: Float64Array): Float64Array {
    const { points, from, to, parts } = this;
    return new Float64Array(this.count).map((_, cell) => {
      let total = 0;
      for (let at = from[cell]; at < to[cell]; at++) total += values[points[at]];
      return total * parts[cell];
    });
  }

  /** With unequal demands, cells differ in their number of points, so a limit on that number becomes one on a weight. */
  private coarseOutliers(): Outliers {
    const { problem, pointCount, unitDemands } = this.prepared;
    const { maxOutliers, maxOutlierWeight } = problem;
    const outlierCost = this.totals(problem.outlierCost);
    if (unitDemands || maxOutlierWeight < Infinity || maxOutliers === 0 || maxOutliers === pointCount) {
      const outlierWeight = this.totals(problem.outlierWeight);
      return {
        outlierCost,
        outlierWeight,
        maxOutliers: Math.ceil((maxOutliers * this.count) / pointCount),
        maxOutlierWeight,
      };
    }
    const outlierWeight = Float64Array.from(this.parts, (part, cell) => part * (this.to[cell] - this.from[cell]));
    return { outlierCost, outlierWeight, maxOutliers: this.count, maxOutlierWeight: maxOutliers };
  }

  /**
   * Each cell has a demand of 1, and limits are rounded so that they are no tighter than the true ones. But a search over a
   * network's sizes of sites would find those that fit only thanks to such errors. There cells keep their demands, and may be divided.
   */
  private loadsAt(sites: number[]): LoadKind & Pick<PlacedProblem, "maySplit"> {
    const { prepared, count, size } = this;
    const excluded = new Set(prepared.problem.excluded);
    const capacity = pickRows(prepared.capacity, sites);
    const minLoad = Float64Array.from(sites, (site) => (excluded.has(site) ? 0 : prepared.minLoad[site] / this.demand));
    if (prepared.isNetwork && !prepared.uncapacitated) {
      const [demand, room] = [this.totals(prepared.demand), capacity].map((own) =>
        own.map((value) => value / this.demand),
      );
      return { demand, capacity: room, minLoad, maySplit: new Uint8Array(count).fill(1) };
    }
    return {
      demand: new Float64Array(count).fill(1),
      capacity: capacity.map((own) => Math.ceil(own / size - 1e-6)),
      minLoad: minLoad.map((least) => Math.floor(least + 1e-6)),
      maySplit: null,
    };
  }

  /** The coarse problem with some of the sites. */
  problemWith(sites: number[]): PlacedProblem {
    const { prepared, count, weight } = this;
    const { problem } = prepared;
    const { metric, dimensions, earthRadius } = this.geometry;
    const places = pickRows(this.geometry.sites, sites, dimensions);
    const geometry = new Geometry(metric, dimensions, this.centroids, places, earthRadius);
    const { maxDistance } = problem;
    const { tariff } = problem.costs;
    const charges = tariff && {
      ...restrictTariff(tariff, [...this.middles], sites),
      volume: this.totals(tariff.volume),
    };
    const minCenters = Math.min(problem.minCenters, sites.length);
    return {
      ...restrict(problem, { ...problem, points: [], sites, minCenters, openElsewhere: [] }),
      furtherLoads: prepared.furtherLoads.map(({ demand, capacity, minLoad }) => ({
        name: "",
        demand: this.totals(demand),
        capacity: pickRows(capacity, sites),
        minLoad: pickRows(minLoad, sites),
      })),
      ...this.outliers,
      pointCount: count,
      ...this.loadsAt(sites),
      weight,
      geometry,
      spreads: this.sides.map((side, cell) => weight[cell] * this.spreadOf(side)),
      costs: new PairCosts({ geometry, listed: null, matrix: null }, weight, maxDistance, charges),
    };
  }
}
