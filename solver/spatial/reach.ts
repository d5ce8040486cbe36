import { REACH_CHECK } from "../params.js";
import { maxLoad, type Problem, sitesOf } from "../problem.js";
import { KdTree } from "./kd-tree.js";

/** The points that no site can take, even alone. When not `complete`, there may be more. */
export function findUnreachable(problem: Problem): { points: number[]; complete: boolean } {
  const { pointCount, siteCount, demand, capacity, geometry, maxDistance } = problem;
  const points: number[] = [];
  if (geometry && maxDistance === Infinity) return { points, complete: true };

  let stepsLeft = REACH_CHECK.mostCoordinates / (geometry?.dimensions ?? 1);
  const takes = (site: number, point: number): boolean => {
    stepsLeft--;
    return demand[point] <= maxLoad(capacity[site]) && problem.cost(point, site) < Infinity;
  };
  let tree: KdTree | undefined;
  const reached = (point: number, node: number = 1): boolean => {
    if (!geometry) return sitesOf(problem, point).some((site) => takes(site, point));
    tree ??= new KdTree(geometry, geometry.sites, [...Array(siteCount).keys()], REACH_CHECK.leafSize);
    stepsLeft--;
    if (tree.distanceTo(node, geometry.points, point) > maxDistance * (1 + 1e-6)) return false;
    if (node < tree.firstLeaf) return reached(point, 2 * node) || reached(point, 2 * node + 1);
    return tree.items.subarray(tree.from[node], tree.to[node]).some((site) => takes(site, point));
  };

  for (let point = 0; point < pointCount; point++) {
    if (stepsLeft < 0) return { points, complete: false };
    if (!(problem.sitesArePoints && takes(point, point)) && !reached(point)) points.push(point);
  }
  return { points, complete: true };
}
