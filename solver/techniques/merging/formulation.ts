/**
 * A relaxation in which equal points, and equal sites, are one. y counts the open sites of a class, and is the only
 * whole variable. x and z count points, which may split. With equal demands it has the optimum of the problem itself.
 */

import { sitesOf } from "../../costs/placed.js";
import type { PreparedProblem } from "../../costs/prepared.js";
import type { ModelData } from "../../engine/highs.js";
import type { Formulation } from "../../formulation/formulation.js";
import { BUDGET_ROWS, type SiteColumns, writeCapacity, writeMinLoad } from "../../formulation/limits.js";
import { Rows } from "../../formulation/rows.js";
import { type CostScale, NEGLIGIBLE_SHARE } from "../../formulation/scale.js";
import type { Service } from "../../model/solution.js";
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
    const { problem, demand, capacity, minLoad } = this.prepared;
    const colLower = new Float64Array(cost.length);
    const colUpper = Float64Array.from([
      ...pairs.map(({ points }) => points.length),
      ...classes.sites.map((sites) => (minLoad[sites[0]] < Infinity ? sites.length : 0)),
      ...classes.points.map((points) => points.length),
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
    const draft = { rows, upper: colUpper, onGrid: true };
    const demandOf = (x: number): number => demand[pairs[x].points[0]];
    classes.sites.forEach((sites, position) => {
      const [site, own] = [sites[0], { y: pairs.length + position, xs: ofSites[position], demandOf }];
      colLower[own.y] = problem.required[site] * sites.length;
      this.writeLinks(rows, site, own);
      writeCapacity(draft, own, capacity[site]);
      if (minLoad[site] < Infinity) writeMinLoad(draft, own, minLoad[site]);
    });
    const outlierWeight = Float64Array.from(classes.points, ([point]) => problem.outlierWeight[point]);
    for (const write of Object.values(BUDGET_ROWS))
      write(draft, {
        problem: { ...problem, outlierWeight },
        range: { y: [pairs.length, firstZ], z: [firstZ, cost.length] },
      });
    const integrality = new Int32Array(cost.length).fill(1, pairs.length, firstZ);
    const colCost = cost.map((value) => scale.coefficient(value));
    return { ...rows.toModel(cost.length), colCost, colLower, colUpper, integrality };
  }

  /**
   * Each x is at most a multiple of y. Where the points of one spot overfill the site, its capacity row says nearly as
   * much. The spot's small classes then get no row of their own, which makes the LP far smaller.
   */
  private writeLinks(rows: Rows, site: number, { y, xs }: SiteColumns): void {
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

  /** Opens as many sites of each class as y says, and assigns the points to them. */
  read(values: Float64Array): Service {
    const counts = values.subarray(this.pairs.length, this.firstZ);
    const centers = this.classes.sites.flatMap((sites, at) => sites.slice(0, Math.round(counts[at])));
    return { assignment: this.assign(centers), shares: [] };
  }
}
