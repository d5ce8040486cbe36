/** A subproblem's answer may be merged long after it was asked for. These tell whether it still can be. */

import { OUTLIER } from "../../../shared/task.js";
import { hasSiteRules, maxLoad, type Problem } from "../../model/problem.js";
import type { Clusters } from "./clusters.js";
import type { Better, NeighbourhoodOrder } from "./subproblem.js";

export interface Change {
  order: NeighbourhoodOrder;
  better: Better;
}

/** Whether its clusters are as they were when it was posted, and none of its other sites has opened. */
export function isCurrent(problem: Problem, clusters: Clusters, order: NeighbourhoodOrder): boolean {
  const { subproblem, assignment, centers } = order;
  const { points, sites, openElsewhere = [] } = subproblem;
  const { byCenter } = clusters;
  const { served, nearOutliers } = clusters.unionOf(centers);
  const near = new Set(nearOutliers);
  const isUnmoved = (point: number, at: number): boolean =>
    clusters.assignment[point] === assignment[at] && (assignment[at] !== OUTLIER || near.has(point));
  if (!points.every(isUnmoved) || served.length !== assignment.filter((site) => site !== OUTLIER).length) return false;
  if (sites.some((site) => byCenter.has(site) !== centers.includes(site))) return false;
  if (!hasSiteRules(problem)) return true;
  return byCenter.size === centers.length + openElsewhere.length && openElsewhere.every((site) => byCenter.has(site));
}

export function addedCenters({ order, better }: Change): number {
  return better.centers.length - order.centers.length;
}

/** Whether some current changes, made together, keep within the limits on the centers and the outliers. */
export function fitTogether(problem: Problem, clusters: Clusters, changes: Change[]): boolean {
  let [centers, outliers, weight] = [0, 0, 0];
  for (const change of changes) {
    const { order, better } = change;
    centers += addedCenters(change);
    order.subproblem.points.forEach((point, at) => {
      const added = Number(better.assignment[at] === OUTLIER) - Number(order.assignment[at] === OUTLIER);
      outliers += added;
      weight += added * problem.outlierWeight[point];
    });
  }
  const count = clusters.byCenter.size + centers;
  return (
    count <= problem.maxCenters &&
    (centers >= 0 || count >= problem.minCenters) &&
    clusters.outlierCount + outliers <= problem.maxOutliers &&
    (weight <= 0 || clusters.outlierWeight + weight <= maxLoad(problem.maxOutlierWeight))
  );
}
