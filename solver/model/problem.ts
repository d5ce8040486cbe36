/**
 * A problem as typed arrays. costs/build-problem.ts makes one from a request.
 *
 *   minimise   Σ cost(i, j) x_ij + Σ openingCost_j y_j + Σ closingCost_j (1 − y_j) + Σ outlierCost_i z_i
 *   subject to Σ_j x_ij + z_i = 1,  minLoad_j y_j ≤ Σ_i demand_i x_ij ≤ capacity_j y_j,
 *              minCenters ≤ Σ y ≤ maxCenters,  Σ z ≤ maxOutliers,  Σ outlierWeight_i z_i ≤ maxOutlierWeight
 *              the limits on further loads, on groups of sites and on the budget, and contiguity
 *
 * The goals `coverage` and `centers` are this problem with other costs. The goal `radius` has its own objective.
 */

import type { ModelSettings } from "../../shared/schema/model.js";
import { CAPACITY_TOLERANCE } from "../../shared/task.js";
import type { Adjacency } from "./adjacency.js";

/** One kind of demand: how much each point has, and the limits of each site. */
export type LoadKind = Pick<Problem, "demand" | "capacity" | "minLoad">;

export interface SiteGroup {
  /** None is listed twice. */
  readonly sites: number[];
  readonly least: number;
  readonly most: number;
}

/** The rules of network design. */
export interface NetworkRules {
  /** By point: 1 if it may be divided. It is `null` if none may. */
  readonly maySplit: Uint8Array | null;
  /** The further demands that some site limits. */
  readonly furtherLoads: (LoadKind & { readonly name: string })[];
  /** In the order of the request. */
  readonly groups: SiteGroup[];
  readonly excluded: number[];
  /** `prices` are the opening costs as the request has them, under every goal. Compare their sum with `maxLoad(most)`. */
  readonly budget: { readonly prices: Float64Array; readonly most: number } | null;
  readonly closingCost: Float64Array | null;
  /** By point: the site that it is fixed to, or -1. See costs/fixed.ts. */
  readonly fixed: Int32Array | null;
  /** Set if the districts must be contiguous. Site j then stands at point j. */
  readonly adjacency: Adjacency | null;
}

export interface Problem extends NetworkRules {
  readonly pointCount: number;
  readonly siteCount: number;
  /** Site j is point j. */
  readonly sitesArePoints: boolean;
  readonly demand: Float64Array;
  /** The cost of a unit of each point's distance, with `rate` and `circuity`. It is 0 under the goals `coverage` and `centers`. */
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
  /** `Infinity` for no limit. It and `costs.distance` are the request's distances divided by `circuity`. */
  readonly maxDistance: number;
  readonly circuity: number;
  /** For a subproblem: whether the whole has a rule of network design, though this part may have none. */
  readonly isPartOfNetwork: boolean;
  /** `null` for a subproblem. */
  readonly origin: { readonly model: ModelSettings } | null;
  /** `distance` and `of`, which is the cost, are `Infinity` for a forbidden pair. */
  readonly costs: Record<"distance" | "of", (point: number, site: number) => number> & {
    /** Set if some pair costs more than `weight` times its distance. */
    readonly tariff: { readonly minCharge: number; readonly moveCost: number; readonly unitCost: Float64Array } | null;
  };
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

export function kindsOf(problem: Problem): LoadKind[] {
  return [problem, ...problem.furtherLoads];
}

/** Whether a center may be worth opening, or be needed, for other reasons than its points and `minCenters`. */
export function hasSiteRules({ groups, budget, closingCost }: Problem): boolean {
  return groups.length > 0 || budget !== null || closingCost !== null;
}

export function hasNetworkRules(problem: Problem): boolean {
  const { maySplit, furtherLoads, excluded, fixed, costs } = problem;
  return (
    hasSiteRules(problem) ||
    furtherLoads.length + excluded.length > 0 ||
    Boolean(problem.isPartOfNetwork || maySplit || fixed || costs.tariff)
  );
}
