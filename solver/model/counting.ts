/** What counting alone says about every solution. */

import { allEqual, indexesBelow, sortedValues, sum } from "../support/arrays.js";
import { hasOutlierLimit, leastLoad, type Problem } from "./problem.js";

/** At most the demand that any solution serves. `demand` is the problem's own, or the same in other units. */
export function leastDemandServed(problem: Problem, demand: Float64Array = problem.demand): number {
  const { pointCount, maxOutliers, maxOutlierWeight, outlierWeight } = problem;
  if (!hasOutlierLimit(problem)) return 0;
  const byCount = sum(sortedValues(demand).subarray(0, pointCount - maxOutliers));
  if (maxOutlierWeight === Infinity) return byCount;
  // A fractional knapsack leaves out the points with most demand for their weight.
  const density = (point: number): number => demand[point] / outlierWeight[point] || 0;
  let [served, left] = [0, maxOutlierWeight];
  for (const point of indexesBelow(pointCount).sort((a, b) => density(b) - density(a) || 0)) {
    const weight = outlierWeight[point];
    if (weight > left) served += (demand[point] * (weight - left)) / weight;
    left = Math.max(0, left - weight);
  }
  return Math.max(byCount, served);
}

/** More centers than this cannot all have their `minLoad` out of `total`. */
export function mostCentersFor(minLoad: Float64Array, total: number): number {
  if (allEqual(minLoad, 0)) return minLoad.length;
  const sorted = minLoad.toSorted();
  let count = 0;
  for (let used = 0; count < sorted.length && leastLoad(used + sorted[count]) <= total; count++) used += sorted[count];
  return count;
}

/** Fewer outliers than this leave more demand than the largest centers can hold. */
export function fewestOutliersFor(demand: Float64Array, capacity: Float64Array, centers: number): number {
  const held = sum(sortedValues(capacity).subarray(capacity.length - centers)) * (1 + 1e-10);
  const sorted = sortedValues(demand);
  let served = 0;
  for (let load = 0; served < sorted.length && load + sorted[served] <= held; served++) load += sorted[served];
  return sorted.length - served;
}
