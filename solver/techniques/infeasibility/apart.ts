/** Groups of points that lie apart cannot share a center, so each needs a whole number of its own. */

import type { PlacedProblem } from "../../costs/placed.js";
import type { ReachCheck } from "../../costs/reach.js";
import type { ReachGroup } from "../../costs/reach-groups.js";
import { maxLoad } from "../../model/problem.js";
import { pickRows, sortedValues, sum } from "../../support/arrays.js";
import { type Cause, counted, figure, outlierBudget } from "./words.js";

/** For each center that the group needs to serve all: how many more outliers it takes to do without it. */
function outliersPerCenter({ demand, capacity }: PlacedProblem, { points, sites }: ReachGroup): number[] {
  const [demands, capacities] = [pickRows(demand, points).sort(), pickRows(capacity, sites).sort().reverse()];
  const served: number[] = [];
  for (let [fitting, load, held] = [0, 0, 0]; fitting < demands.length && served.length < sites.length; ) {
    // A whole tolerance, for these sums are not taken in the order of any solution's.
    held += maxLoad(maxLoad(capacities[served.length]));
    const before = fitting;
    while (fitting < demands.length && load + demands[fitting] <= held) load += demands[fitting++];
    served.push(fitting - before);
  }
  return served;
}

function mostOutliers({ maxOutliers, maxOutlierWeight, outlierWeight }: PlacedProblem): number {
  const weights = maxOutlierWeight < Infinity ? sortedValues(outlierWeight) : null;
  let count = weights ? 0 : maxOutliers;
  for (let used = 0; weights && count < maxOutliers && used + weights[count] <= maxLoad(maxOutlierWeight); count++)
    used += weights[count];
  return count;
}

export function* apartCauses(problem: PlacedProblem, reach: ReachCheck): Generator<Cause> {
  const { maxCenters, siteCount, maxOutliers, maySplit, capacity, demand, maxDistance, circuity } = problem;
  const total = sum(demand);
  if (maxCenters >= siteCount || (maySplit && maxOutliers > 0) || !capacity.some((own) => own < total)) return;
  const groups = reach.groups(problem);
  if (groups.length < 2) return;
  const steps = Float64Array.from(groups.flatMap((group) => outliersPerCenter(problem, group))).sort();
  let spared = 0;
  for (let left = mostOutliers(problem); spared < steps.length && steps[spared] <= left; spared++)
    left -= steps[spared];
  const needed = steps.length - spared;
  if (needed <= maxCenters) return;
  const joins = maxDistance < Infinity ? `site within maxDistance ${figure(circuity * maxDistance)}` : "allowed pair";
  yield {
    text: `The points lie in ${groups.length} groups that no ${joins} joins, and ${outlierBudget(problem)}. To hold each group's demand takes at least ${counted(needed, "center")} in all, but maxCenters is ${maxCenters}`,
    hints: [],
    isOfDemand: true,
  };
}
