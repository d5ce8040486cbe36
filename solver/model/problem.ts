/**
 * A problem as typed arrays. build-problem.ts makes one from a request.
 *
 *   minimise   Σ cost(i, j) x_ij + Σ openingCost_j y_j + Σ outlierCost_i z_i
 *   subject to Σ_j x_ij + z_i = 1,  minLoad_j y_j ≤ Σ_i demand_i x_ij ≤ capacity_j y_j,
 *              minCenters ≤ Σ y ≤ maxCenters,  Σ z ≤ maxOutliers,  Σ outlierWeight_i z_i ≤ maxOutlierWeight
 *
 * The goals `coverage` and `centers` are this problem with other costs. The goal `radius` has its own objective.
 */
import type { ModelSettings } from "../../shared/schema/model.js";
import { CAPACITY_TOLERANCE, OUTLIER } from "../../shared/task.js";
import type { Geometry } from "../costs/geometry.js";
import type { ListedPairs } from "../costs/listed-pairs.js";
import type { PairCosts } from "../costs/pair-costs.js";
import { ascending, indexesWhere } from "../support/arrays.js";

/** The request that a problem was made from. */
export interface Origin {
  readonly model: ModelSettings;
  /** The problem of the same data with some settings changed. */
  variant(changes: Partial<ModelSettings>): Problem;
  pointId(point: number): string | number | undefined;
  siteId(site: number): string | number | undefined;
}

export interface Problem {
  readonly pointCount: number;
  readonly siteCount: number;
  /** Site j is point j. */
  readonly sitesArePoints: boolean;
  readonly demand: Float64Array;
  /** The cost of a unit of each point's distance. It is 0 under the goals `coverage` and `centers`. */
  readonly weight: Float64Array;
  readonly outlierCost: Float64Array;
  /** The weights as the request has them, under every goal. */
  readonly outlierWeight: Float64Array;
  /** `Infinity` for no limit. Compare loads with `maxLoad(capacity)`. */
  readonly capacity: Float64Array;
  /** Compare loads with `leastLoad(minLoad)`. */
  readonly minLoad: Float64Array;
  readonly openingCost: Float64Array;
  readonly required: Uint8Array;
  readonly minCenters: number;
  /** At most `siteCount`. */
  readonly maxCenters: number;
  /** At most `pointCount`, which means no limit. */
  readonly maxOutliers: number;
  /** What `minCoverage` leaves, with its tolerance. It is `Infinity` if `maxOutliers` can say the same. */
  readonly maxOutlierWeight: number;
  /** `Infinity` for no limit. */
  readonly maxDistance: number;
  /** `null` when distances come from a matrix or from listed pairs. */
  readonly geometry: Geometry | null;
  /** If set, every other pair is forbidden. */
  readonly listed: ListedPairs | null;
  /** In a coarse problem, by cell: the range over which its cost would vary if it lay at one of its points. */
  readonly spreads?: Float64Array;
  /** `null` for a subproblem. */
  readonly origin: Origin | null;
  readonly costs: PairCosts;
}

/** The most that a site may hold. Half the checker's tolerance, so that the order of a sum cannot matter. */
export function maxLoad(capacity: number): number {
  return capacity * (1 + CAPACITY_TOLERANCE / 2);
}

/** The same for the least that it must hold. */
export function leastLoad(minLoad: number): number {
  return minLoad * (1 - CAPACITY_TOLERANCE / 2);
}

export function hasOutlierLimit({ maxOutliers, pointCount, maxOutlierWeight }: Problem): boolean {
  return maxOutliers < pointCount || maxOutlierWeight < Infinity;
}

/** The sites that may have a finite cost for the point, in ascending order. Do not change the array. */
export function sitesOf({ listed, siteCount }: Problem, point: number): Int32Array {
  return listed?.sitesOf(point) ?? ascending(siteCount);
}

/** The same for the points of a site. */
export function pointsOf({ listed, pointCount }: Problem, site: number): Int32Array {
  return listed?.pointsOf(site) ?? ascending(pointCount);
}

/** Flags the sites that serve a point or are required, and the cheapest others that `minCenters` needs. */
export function openSitesOf(problem: Problem, assignment: Int32Array): Uint8Array {
  const { siteCount, minCenters, minLoad, openingCost } = problem;
  const open = problem.required.slice();
  for (let point = 0; point < assignment.length; point++)
    if (assignment[point] !== OUTLIER) open[assignment[point]] = 1;
  const missing = minCenters > 0 ? open.reduce((left, isOpen) => left - isOpen, minCenters) : 0;
  if (missing <= 0) return open;
  const spare = indexesWhere(siteCount, (site) => !open[site] && minLoad[site] === 0);
  for (const site of spare.sort((a, b) => openingCost[a] - openingCost[b]).slice(0, missing)) open[site] = 1;
  return open;
}

/** The cost of an assignment, or `Infinity` if it breaks a constraint. */
function costOf(problem: Problem, assignment: Int32Array): number {
  const load = new Float64Array(problem.siteCount);
  let total = 0;
  let outliers = 0;
  let outlierWeight = 0;
  for (let point = 0; point < problem.pointCount; point++) {
    const site = assignment[point];
    if (site === OUTLIER) {
      outliers++;
      outlierWeight += problem.outlierWeight[point];
      total += problem.outlierCost[point];
    } else {
      load[site] += problem.demand[point];
      total += problem.costs.of(point, site);
    }
  }
  if (outliers > problem.maxOutliers || outlierWeight > problem.maxOutlierWeight) return Infinity;
  const open = openSitesOf(problem, assignment);
  let centers = 0;
  for (let site = 0; site < problem.siteCount; site++) {
    if (!open[site]) continue;
    if (load[site] > maxLoad(problem.capacity[site]) || load[site] < leastLoad(problem.minLoad[site])) return Infinity;
    centers++;
    total += problem.openingCost[site];
  }
  return centers > problem.maxCenters || centers < problem.minCenters ? Infinity : total;
}

/** The greatest distance of a served point from its center. */
export function radiusOf(problem: Problem, assignment: Int32Array): number {
  return assignment.reduce(
    (most, site, point) => (site === OUTLIER ? most : Math.max(most, problem.costs.distance(point, site))),
    0,
  );
}

/** The objective of an assignment, or `Infinity` if it breaks a constraint. */
export function objectiveOf(problem: Problem, assignment: Int32Array): number {
  const cost = costOf(problem, assignment);
  return cost === Infinity || problem.origin?.model.goal !== "radius" ? cost : radiusOf(problem, assignment);
}

/** The points of each center. */
export function clustersOf(assignment: Int32Array): Map<number, number[]> {
  const clusters = new Map<number, number[]>();
  for (let point = 0; point < assignment.length; point++) {
    const site = assignment[point];
    if (site === OUTLIER) continue;
    const members = clusters.get(site);
    if (members) members.push(point);
    else clusters.set(site, [point]);
  }
  return clusters;
}
