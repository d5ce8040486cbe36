/** A quick assignment to given sites. It may fail where one exists, and then breaks the outlier budget. */
import { OUTLIER } from "../../shared/task.js";
import { maxLoad, type Problem } from "../problem.js";

function assignInOrder(problem: Problem, sites: number[], order: number[], spared: Set<number>): Int32Array {
  const { demand, outlierCost, maxOutliers, pointCount } = problem;
  const assignment = new Int32Array(pointCount).fill(OUTLIER);
  const room = problem.capacity.map(maxLoad);
  let outliers = pointCount;
  const place = (point: number, below: number): void => {
    let cheapest = below;
    for (const site of sites) {
      const cost = demand[point] <= room[site] ? problem.cost(point, site) : Infinity;
      if (cost >= cheapest) continue;
      cheapest = cost;
      assignment[point] = site;
    }
    if (assignment[point] === OUTLIER) return;
    room[assignment[point]] -= demand[point];
    outliers--;
  };
  for (const point of order) {
    if (!spared.has(point)) place(point, maxOutliers < pointCount ? Infinity : outlierCost[point]);
  }
  // Points that found no room have used up some of the budget.
  for (const point of [...spared].reverse()) if (outliers > maxOutliers) place(point, Infinity);
  return assignment;
}

/** Places first the points that lose most by missing their best site; if that leaves too many out, the largest. */
export function assignTo(problem: Problem, sites: number[]): Int32Array {
  const { pointCount, maxOutliers, outlierCost, demand } = problem;
  const regret = new Float64Array(pointCount);
  const savedAsOutlier = new Float64Array(pointCount);
  for (let point = 0; point < pointCount; point++) {
    let best = Number.MAX_VALUE;
    let second = maxOutliers < pointCount ? Number.MAX_VALUE : outlierCost[point];
    for (const site of sites) {
      const cost = problem.cost(point, site);
      second = Math.min(second, Math.max(best, cost));
      best = Math.min(best, cost);
    }
    regret[point] = second - best;
    savedAsOutlier[point] = best - outlierCost[point];
  }
  const descending = (key: Float64Array): number[] => [...key.keys()].sort((a, b) => key[b] - key[a]);
  const farthest = descending(savedAsOutlier).slice(0, maxOutliers);
  const spared = new Set(farthest.filter((point) => savedAsOutlier[point] > 0));
  const byRegret = assignInOrder(problem, sites, descending(regret), spared);
  if (byRegret.filter((site) => site === OUTLIER).length <= maxOutliers) return byRegret;
  const bySize = descending(demand);
  return assignInOrder(problem, sites, bySize, new Set(bySize.slice(0, maxOutliers)));
}
