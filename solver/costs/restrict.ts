import { NO_NETWORK_RULES } from "../model/problem.js";
import { pickRows, sum } from "../support/arrays.js";
import type { PlacedProblem } from "./placed.js";

export interface Subproblem
  extends Pick<PlacedProblem, "minCenters" | "maxCenters" | "maxOutliers" | "maxOutlierWeight"> {
  points: number[];
  sites: number[];
}

/** The problem of some points and sites, which have new indexes in it. */
export function restrict(problem: PlacedProblem, { points, sites, ...limits }: Subproblem): PlacedProblem {
  const geometry = problem.geometry?.restrictedTo(points, sites) ?? null;
  return {
    ...NO_NETWORK_RULES,
    pointCount: points.length,
    siteCount: sites.length,
    sitesArePoints: false,
    demand: pickRows(problem.demand, points),
    weight: pickRows(problem.weight, points),
    outlierCost: pickRows(problem.outlierCost, points),
    outlierWeight: pickRows(problem.outlierWeight, points),
    capacity: pickRows(problem.capacity, sites),
    minLoad: pickRows(problem.minLoad, sites),
    openingCost: pickRows(problem.openingCost, sites),
    required: Uint8Array.from(sites, (site) => problem.required[site]),
    minCenters: limits.minCenters,
    maxCenters: Math.min(limits.maxCenters, sites.length),
    maxOutliers: Math.min(limits.maxOutliers, points.length),
    maxOutlierWeight:
      limits.maxOutlierWeight < sum(pickRows(problem.outlierWeight, points)) ? limits.maxOutlierWeight : Infinity,
    maxDistance: problem.maxDistance,
    circuity: problem.circuity,
    geometry,
    listed: null,
    origin: null,
    costs: problem.costs.restrictedTo(points, sites, geometry),
  };
}
