/**
 * A request as typed arrays.
 *
 *   minimise   Σ cost(i, j) x_ij + Σ openingCost_j y_j + Σ outlierCost_i z_i
 *   subject to Σ_j x_ij + z_i = 1,  Σ_i demand_i x_ij ≤ capacity_j y_j,  Σ y ≤ maxCenters,  Σ z ≤ maxOutliers
 */
import type { Data, PointObject, SiteObject } from "../shared/schema/data.js";
import type { ModelSettings } from "../shared/schema/model.js";
import { CAPACITY_TOLERANCE, OUTLIER, RADIUS_TOLERANCE } from "../shared/task.js";
import { ListedPairs } from "./listed-pairs.js";
import { Geometry } from "./spatial/geometry.js";
import { ascending } from "./support/arrays.js";

export interface Problem {
  readonly pointCount: number;
  readonly siteCount: number;
  /** Site j is point j. */
  readonly sitesArePoints: boolean;
  readonly demand: Float64Array;
  readonly weight: Float64Array;
  /** weight · outlierPenalty */
  readonly outlierCost: Float64Array;
  /** `Infinity` for no limit. Compare loads with `maxLoad(capacity)`. */
  readonly capacity: Float64Array;
  readonly openingCost: Float64Array;
  readonly required: Uint8Array;
  /** At most `siteCount`. */
  readonly maxCenters: number;
  /** At most `pointCount`, which means no limit. */
  readonly maxOutliers: number;
  /** `Infinity` for no limit. */
  readonly maxDistance: number;
  /** `null` when distances come from a matrix or from listed pairs. */
  readonly geometry: Geometry | null;
  /** If set, every other pair is forbidden. */
  readonly listed: ListedPairs | null;
  /** weight · distance, or `Infinity` when the pair is forbidden or too far. */
  cost(point: number, site: number): number;
}

/** The most that a site may hold. Half the checker's tolerance, so that the order of a sum cannot matter. */
export function maxLoad(capacity: number): number {
  return capacity * (1 + CAPACITY_TOLERANCE / 2);
}

/** The sites that may have a finite cost for the point, in ascending order. Do not change the array. */
export function sitesOf({ listed, siteCount }: Problem, point: number): Int32Array {
  return listed?.sitesOf(point) ?? ascending(siteCount);
}

/** The same for the points of a site. */
export function pointsOf({ listed, pointCount }: Problem, site: number): Int32Array {
  return listed?.pointsOf(site) ?? ascending(pointCount);
}

function column<Item extends PointObject | SiteObject>(
  places: (number[] | Item)[] | undefined,
  length: number,
  read: (place: Item) => number | undefined,
  fallback: number,
): Float64Array {
  const values = new Float64Array(length).fill(fallback);
  places?.forEach((place, index) => {
    if (!Array.isArray(place)) values[index] = read(place) ?? fallback;
  });
  return values;
}

export function buildProblem(data: Data, model: ModelSettings): Problem {
  const { points, sites, costs, pairs } = data;
  const pointCount = (costs ?? points ?? []).length;
  const siteCount = (costs?.[0] ?? sites ?? points ?? []).length;
  const weight = column(points, pointCount, (point: PointObject) => point.weight, 1);
  const maxDistance = model.maxDistance ?? Infinity;
  const geometry = costs || pairs ? null : Geometry.of(data);
  const listed = pairs && new ListedPairs(pairs, pointCount, siteCount);
  const reach = geometry ? maxDistance * (1 + RADIUS_TOLERANCE / 2) : maxDistance;
  return {
    pointCount,
    siteCount,
    sitesArePoints: !sites && pointCount === siteCount,
    demand: column(points, pointCount, (point: PointObject) => point.demand, 1),
    weight,
    outlierCost: weight.map((value) => value * (model.outlierPenalty ?? 0)),
    capacity: column(sites, siteCount, (site: SiteObject) => site.capacity, model.capacity ?? Infinity),
    openingCost: column(sites, siteCount, (site: SiteObject) => site.openingCost, model.openingCost),
    required: Uint8Array.from(column(sites, siteCount, (site: SiteObject) => Number(site.required ?? 0), 0)),
    maxCenters: Math.min(model.maxCenters ?? Infinity, siteCount),
    maxOutliers: Math.min(model.maxOutliers ?? Infinity, pointCount),
    maxDistance,
    geometry,
    listed: listed ?? null,
    cost(point: number, site: number): number {
      const distance = geometry
        ? geometry.distance(point, site)
        : (costs?.[point][site] ?? listed?.distance(point, site) ?? null);
      return distance === null || distance > reach ? Infinity : weight[point] * distance;
    },
  };
}

/** The objective of an assignment, or `Infinity` if it breaks a constraint. */
export function objectiveOf(problem: Problem, assignment: Int32Array): number {
  const load = new Float64Array(problem.siteCount);
  const open = problem.required.slice();
  let total = 0;
  let outliers = 0;
  for (let point = 0; point < problem.pointCount; point++) {
    const site = assignment[point];
    if (site === OUTLIER) {
      outliers++;
      total += problem.outlierCost[point];
    } else {
      open[site] = 1;
      load[site] += problem.demand[point];
      total += problem.cost(point, site);
    }
  }
  let centers = 0;
  for (let site = 0; site < problem.siteCount; site++) {
    if (!open[site]) continue;
    if (load[site] > maxLoad(problem.capacity[site])) return Infinity;
    centers++;
    total += problem.openingCost[site];
  }
  return centers > problem.maxCenters || outliers > problem.maxOutliers ? Infinity : total;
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
