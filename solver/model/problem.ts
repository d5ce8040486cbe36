/**
 * A problem as typed arrays. costs/build-problem.ts makes one from a request.
 *
 *   minimise   Σ cost(i, j) x_ij + Σ openingCost_j y_j + Σ outlierCost_i z_i
 *   subject to Σ_j x_ij + z_i = 1,  minLoad_j y_j ≤ Σ_i demand_i x_ij ≤ capacity_j y_j,
 *              minCenters ≤ Σ y ≤ maxCenters,  Σ z ≤ maxOutliers,  Σ outlierWeight_i z_i ≤ maxOutlierWeight
 *
 * The goals `coverage` and `centers` are this problem with other costs. The goal `radius` has its own objective.
 */
import type { ModelSettings } from "../../shared/schema/model.js";
import { CAPACITY_TOLERANCE } from "../../shared/task.js";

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
  /** `null` for a subproblem. */
  readonly origin: { readonly model: ModelSettings } | null;
  /** `distance` and `of`, which is the cost, are `Infinity` for a forbidden pair. */
  readonly costs: Record<"distance" | "of", (point: number, site: number) => number>;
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
