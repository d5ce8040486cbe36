import { OUTLIER } from "../../../shared/task.js";
import type { Context } from "../context.js";
import { indexesBelow } from "../support/arrays.js";

/**
 * A last try for any solution when room is very tight: best-fit decreasing, which minds distance only between equally
 * good fits. The outliers are the largest points that may be spared. Neighbourhoods repair the cost afterwards.
 */
export function fitDecreasing(context: Context, centers: number[]): void {
  const { instance, problem, search } = context;
  if (!search.tuning.heuristics) return;
  const { demand, pointCount } = instance;
  const left = centers.map((site) => instance.room[site]);
  const assignment = new Int32Array(pointCount).fill(OUTLIER);
  const largestFirst = indexesBelow(pointCount).sort((a, b) => demand[b] - demand[a]);
  for (const point of largestFirst.slice(problem.maxOutliers)) {
    let [best, least] = [-1, Infinity];
    centers.forEach((site, at) => {
      if (left[at] < demand[point] || left[at] > (left[best] ?? Infinity)) return;
      const cost = instance.cost(point, site);
      if (cost < (left[at] === left[best] ? least : Infinity)) [best, least] = [at, cost];
    });
    context.work += centers.length * instance.costWork;
    if (best < 0 || context.outOfBudget()) return;
    assignment[point] = centers[best];
    left[best] -= demand[point];
  }
  search.offer(assignment);
}
