/**
 * A relaxation in which equal points, and equal sites, are one. y counts the open sites of a class, and is the only
 * whole variable. x and z count points, which may split. With equal demands it has the optimum of the problem itself.
 */

import { sitesOf } from "../../costs/placed.js";
import type { PreparedProblem } from "../../costs/prepared.js";
import type { ModelData } from "../../engine/highs.js";
import type { Exclusion } from "../../formulation/exclusions.js";
import type { Formulation } from "../../formulation/formulation.js";
import { Rows } from "../../formulation/rows.js";
import { type CostScale, DemandScale, NEGLIGIBLE_SHARE } from "../../formulation/scale.js";
import type { Classes } from "./duplicates.js";

/** The members of a class of points, and of a class of sites by its position. */
export interface MergedPair {
  points: number[];
  position: number;
  cost: number;
}

/** The pairs that an optimal solution may need, or `null` if there are more than `most`. */
export function mergedPairs(prepared: PreparedProblem, classes: Classes, most: number): MergedPair[] | null {
  const { problem, penaltyCapsCosts } = prepared;
  const positionOf = new Map(classes.sites.map(([first], position) => [first, position]));
  const firstSites = Int32Array.from(positionOf.keys());
  const pairs: MergedPair[] = [];
  for (const points of classes.points) {
    for (const site of problem.listed ? sitesOf(problem, points[0]) : firstSites) {
      const [position, cost] = [positionOf.get(site), prepared.cost(points[0], site)];
      const isUseful = cost < (penaltyCapsCosts ? problem.outlierCost[points[0]] : Infinity);
      if (position !== undefined && isUseful) pairs.push({ points, position, cost });
    }
    if (pairs.length > most) return null;
  }
  return pairs;
}

/** The columns are x for each pair, then y for each class of sites, then z for each class of points. */
export class MergedFormulation implements Formulation {
  readonly cost: Float64Array;
  private readonly firstZ: number;

  constructor(
    private readonly prepared: PreparedProblem,
    private readonly classes: Classes,
    private readonly pairs: MergedPair[],
    private readonly assign: (centers: number[]) => Int32Array,
  ) {
    const { openingCost, outlierCost } = prepared.problem;
    this.firstZ = pairs.length + classes.sites.length;
    this.cost = Float64Array.from([
      ...pairs.map(({ cost }) => cost),
      ...classes.sites.map(([site]) => openingCost[site]),
      ...classes.points.map(([point]) => outlierCost[point]),
    ]);
  }

  model(scale: CostScale): ModelData {
    const { classes, pairs, cost, firstZ } = this;
    const { problem, minLoad } = this.prepared;
    const colLower = new Float64Array(cost.length);
    const colUpper = Float64Array.from([
      ...pairs.map(({ points }) => points.length),
      ...classes.sites.map((sites) => (minLoad[sites[0]] < Infinity ? sites.length : 0)),
      ...classes.points.map((points) => (problem.maxOutliers > 0 ? points.length : 0)),
    ]);
    const ofPoints = new Map(classes.points.map((points): [number[], number[]] => [points, []]));
    const ofSites = classes.sites.map((): number[] => []);
    pairs.forEach(({ points, position }, x) => {
      ofPoints.get(points)?.push(x);
      ofSites[position].push(x);
    });
    const rows = new Rows();
    classes.points.forEach((points, at) => {
      rows
        .addAll(ofPoints.get(points) ?? [])
        .add(firstZ + at)
        .equal(points.length);
    });
    classes.sites.forEach((sites, position) => {
      colLower[pairs.length + position] = problem.required[sites[0]] * sites.length;
      this.writeSite(rows, sites[0], pairs.length + position, ofSites[position]);
    });
    this.writeBudgets(rows);
    const integrality = new Int32Array(cost.length).fill(1, pairs.length, firstZ);
    const colCost = cost.map((value) => scale.coefficient(value));
    return { ...rows.toModel(cost.length), colCost, colLower, colUpper, integrality };
  }

  private writeSite(rows: Rows, site: number, y: number, xs: number[]): void {
    const { demand } = this.prepared;
    const [capacity, least] = [this.prepared.capacity[site], this.prepared.minLoad[site]];
    const demandOf = (x: number): number => demand[this.pairs[x].points[0]];
    this.writeLinks(rows, site, y, xs);
    if (capacity > 0 && capacity < Infinity) {
      const scale = new DemandScale(capacity, true);
      for (const x of xs) if (demandOf(x) >= capacity * NEGLIGIBLE_SHARE) rows.add(x, scale.demand(demandOf(x)));
      rows.add(y, -scale.capacity(capacity)).atMost(0);
    }
    if (least > 0 && least < Infinity) {
      const scale = new DemandScale(least, true);
      for (const x of xs) rows.add(x, scale.capacity(Math.max(least * NEGLIGIBLE_SHARE, Math.min(demandOf(x), least))));
      rows.add(y, -scale.demand(least)).atLeast(0);
    }
  }

  /**
   * Each x is at most a multiple of y. Where the points of one spot overfill the site, its capacity row says nearly as
   * much. The spot's small classes then get no row of their own, which makes the LP far smaller.
   */
  private writeLinks(rows: Rows, site: number, y: number, xs: number[]): void {
    const { problem, demand } = this.prepared;
    const capacity = this.prepared.capacity[site];
    const spotOf = ([point]: number[]): number => problem.costs.distance(point, site);
    const loads = new Map<number, number>();
    for (const x of xs) {
      const { points } = this.pairs[x];
      loads.set(spotOf(points), (loads.get(spotOf(points)) ?? 0) + points.length * demand[points[0]]);
    }
    for (const x of xs) {
      const { points } = this.pairs[x];
      const size = demand[points[0]];
      const fitting = size > 0 ? Math.floor((capacity / size) * (1 + 1e-12)) : Infinity;
      const isInCapacityRow = capacity > 0 && size >= capacity * NEGLIGIBLE_SHARE;
      if (isInCapacityRow && points.length < fitting && (loads.get(spotOf(points)) ?? 0) > capacity) continue;
      rows.add(x).add(y, -Math.min(points.length, fitting)).atMost(0);
    }
  }

  private writeBudgets(rows: Rows): void {
    const { firstZ, cost, pairs, classes } = this;
    const { minCenters, maxCenters, maxOutliers, maxOutlierWeight, outlierWeight } = this.prepared.problem;
    rows.addRange([pairs.length, firstZ]).atMost(maxCenters);
    rows.addRange([pairs.length, firstZ]).atLeast(minCenters);
    rows.addRange([firstZ, cost.length]).atMost(maxOutliers);
    if (maxOutlierWeight === Infinity) return;
    const scale = new DemandScale(maxOutlierWeight, true);
    classes.points.forEach(([point], at) => {
      const weight = Math.min(outlierWeight[point], 2 * maxOutlierWeight);
      if (weight >= maxOutlierWeight * NEGLIGIBLE_SHARE) rows.add(firstZ + at, scale.demand(weight));
    });
    rows.atMost(scale.capacity(maxOutlierWeight));
  }

  /** Opens as many sites of each class as y says, and assigns the points to them. */
  round(values: Float64Array): Int32Array {
    const counts = values.subarray(this.pairs.length, this.firstZ);
    return this.assign(this.classes.sites.flatMap((sites, at) => sites.slice(0, Math.round(counts[at]))));
  }

  valuesOf(): null {
    return null;
  }

  exclusionsFor(): Exclusion[] {
    return [];
  }
}
