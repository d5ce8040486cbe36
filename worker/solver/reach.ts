import { maxLoad, type Problem } from "./problem.js";

/** Coordinates compared before the scan gives up: a fraction of a second. */
const MOST_WORK = 4e7;

/** The points that no site can take, even alone. When not `complete`, there may be more. */
export function findUnreachable(problem: Problem): { points: number[]; complete: boolean } {
  const { pointCount, siteCount, demand, capacity, geometry } = problem;
  const points: number[] = [];
  if (geometry && problem.maxDistance === Infinity) return { points, complete: true };
  const takes = (site: number, point: number): boolean =>
    demand[point] <= maxLoad(capacity[site]) && problem.cost(point, site) < Infinity;
  let tries = MOST_WORK / (geometry?.dimensions ?? 1);
  for (let point = 0; point < pointCount; point++) {
    if (problem.sitesArePoints && takes(point, point)) continue;
    let site = 0;
    while (site < siteCount && !takes(site, point)) site++;
    if (site === siteCount) points.push(point);
    tries -= site;
    if (tries < 0) return { points, complete: false };
  }
  return { points, complete: true };
}
