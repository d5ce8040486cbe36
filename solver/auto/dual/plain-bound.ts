import { safeDifference } from "../../bounds.js";
import type { Context } from "../context.js";
import { sum } from "../support/arrays.js";
import { OutlierChoice } from "./outlier-choice.js";
import type { Quotas } from "./quotas.js";

/** A bound that takes no search: each point at its cheapest site, and the cheapest sites that the quota needs. */
export function plainBound(
  { instance, problem, sites }: Context,
  quotas: Quotas,
): { bound: number; multipliers: Float64Array } {
  const { pointCount, outlierCost, openingCost, required, maxOutliers } = problem;
  const cheapest = new Float64Array(pointCount).map((_, point) => {
    if (problem.sitesArePoints && instance.geometry) return 0;
    sites.cheapestFor(point, 1);
    return sites.count > 0 ? instance.cost(point, sites.found[0]) : outlierCost[point];
  });
  const spared = new OutlierChoice(outlierCost, [...cheapest.keys()], maxOutliers).choose(cheapest);
  const optional = openingCost.filter((_, site) => !required[site]).sort();
  const needed = optional.subarray(0, Math.max(0, quotas.regions[0].least - instance.requiredSites.length));
  const opening = sum(needed) + sum(openingCost.filter((_, site) => required[site]));
  return { bound: safeDifference(sum(cheapest) + opening, spared), multipliers: cheapest };
}
