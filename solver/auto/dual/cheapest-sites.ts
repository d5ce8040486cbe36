import { safeDifference } from "../../bounds.js";
import { ascending, sum } from "../../support/arrays.js";
import type { Workspace } from "../../workspace.js";
import type { Cardinality } from "./cardinality.js";
import { OutlierSelection } from "./outlier-selection.js";

/** A bound that takes no search: each point goes to its cheapest site, and as few sites open as the capacities allow. */
export function cheapestSitesBound(
  workspace: Workspace,
  cardinality: Cardinality,
): { bound: number; multipliers: Float64Array; weightPrice: number } {
  const { prepared, problem } = workspace;
  const { pointCount, outlierCost, openingCost, required } = problem;
  const cheapest = new Float64Array(pointCount).map((_, point) => {
    if (problem.sitesArePoints && prepared.geometry) return 0;
    const { sites } = workspace;
    sites.cheapestFor(point, 1);
    return sites.count > 0 ? prepared.cost(point, sites.found[0]) : outlierCost[point];
  });
  const outliers = new OutlierSelection(workspace, ascending(pointCount));
  const spared = outliers.select(cheapest);
  const optional = openingCost.filter((_, site) => !required[site]).sort();
  const needed = optional.subarray(0, Math.max(0, cardinality.regions[0].least - prepared.requiredSites.length));
  const opening = sum(needed) + sum(openingCost.filter((_, site) => required[site]));
  return {
    bound: safeDifference(sum(cheapest) + opening, spared),
    multipliers: cheapest,
    weightPrice: outliers.weightPrice,
  };
}
