import { OUTLIER } from "../../shared/task.js";
import type { Workspace } from "../engine/workspace.js";
import { indexesBelow } from "../support/arrays.js";
import { HEURISTICS } from "./relocate.js";

/**
 * A last try for any solution when capacity is very tight: best-fit decreasing, which looks at distance only
 * between equally good fits. The largest points become the outliers. Later steps bring the cost down.
 */
export function bestFitDecreasing(workspace: Workspace, centers: number[]): void {
  const { prepared, problem, search } = workspace;
  if (!search.uses(HEURISTICS)) return;
  const { demand, pointCount } = prepared;
  const left = centers.map((site) => prepared.capacity[site]);
  const assignment = new Int32Array(pointCount).fill(OUTLIER);
  const largestFirst = indexesBelow(pointCount).sort((a, b) => demand[b] - demand[a]);
  let [budget, weightBudget] = [problem.maxOutliers, problem.maxOutlierWeight];
  for (const point of largestFirst) {
    if (budget > 0 && problem.outlierWeight[point] <= weightBudget) {
      budget--;
      weightBudget -= problem.outlierWeight[point];
      continue;
    }
    let [best, least] = [-1, Infinity];
    centers.forEach((site, at) => {
      if (left[at] < demand[point] || left[at] > (left[best] ?? Infinity)) return;
      const cost = prepared.cost(point, site);
      if (cost < (left[at] === left[best] ? least : Infinity)) [best, least] = [at, cost];
    });
    workspace.work += centers.length * prepared.costWork;
    if (best < 0 || workspace.outOfBudget()) return;
    assignment[point] = centers[best];
    left[best] -= demand[point];
  }
  search.propose(assignment);
}
