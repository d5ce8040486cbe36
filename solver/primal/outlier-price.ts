/** The surcharge on outliers at which about as many points want to be one as the budgets allow. */

import type { Workspace } from "../engine/workspace.js";
import { indexesBelow } from "../support/arrays.js";
import { selectFitting, selectLargest } from "../support/select.js";
import type { Choices } from "./choices.js";
import { ASSIGNMENT } from "./choices.js";

/** What each point saves as an outlier, against its cheapest bin at these prices. */
function savingsOf({ prepared, problem }: Workspace, choices: Choices, prices: Float64Array): Float64Array {
  return problem.outlierCost.map((penalty, point) => {
    let served = prepared.ceiling;
    for (let slot = point * choices.width; slot < choices.end[point]; slot++) {
      const bin = choices.bin[slot];
      if (bin !== choices.outlierBin)
        served = Math.min(served, choices.cost[slot] + prices[bin] * prepared.demand[point]);
    }
    return served - penalty;
  });
}

/** For each outlier, when only their number is limited. */
export function pricePerOutlier(workspace: Workspace, choices: Choices, prices: Float64Array): number {
  const { maxOutliers, pointCount } = workspace.problem;
  const savings = savingsOf(workspace, choices, prices);
  const ids = new Int32Array(pointCount);
  selectLargest(savings, ids, 0, pointCount, maxOutliers);
  selectLargest(savings, ids, maxOutliers, pointCount, 1);
  return Math.max(0, savings[maxOutliers]);
}

/**
 * For each unit of weight. The choices then also keep a limit on the number: only the `maxOutliers` points that save most
 * may still be outliers, besides those that no center can take.
 */
export function pricePerWeight(workspace: Workspace, choices: Choices, prices: Float64Array): number {
  const { pointCount, maxOutliers, maxOutlierWeight, outlierWeight } = workspace.problem;
  const isPlaceable = (point: number): boolean =>
    choices.bin[point * choices.width + 1] < choices.outlierBin && choices.end[point] > point * choices.width + 1;
  const savings = savingsOf(workspace, choices, prices).map((saving, point) =>
    isPlaceable(point) ? saving : Infinity,
  );
  const ids = Int32Array.from(indexesBelow(pointCount));
  let price = 0;
  for (let round = 0; round < (maxOutliers < pointCount ? ASSIGNMENT.budgetRounds : 1); round++) {
    selectLargest(
      Float64Array.from(ids, (point) => savings[point] - price * outlierWeight[point]),
      ids,
      0,
      pointCount,
      maxOutliers,
    );
    const densities = Float64Array.from(ids, (point) => savings[point] / outlierWeight[point] || 0);
    const split = selectFitting(densities, ids, maxOutliers, outlierWeight, maxOutlierWeight);
    if (split === maxOutliers || densities[split] === Infinity) break;
    price = Math.max(price, densities[split]);
  }
  for (const point of ids.subarray(maxOutliers)) if (isPlaceable(point)) choices.forbidOutlier(point);
  workspace.work += 20 * pointCount;
  return price;
}
