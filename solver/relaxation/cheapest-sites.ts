import { listCheapestSites } from "../costs/site-lists.js";
import type { Workspace } from "../engine/workspace.js";
import { BASE_MODEL, declareBound, onCharges, onNetwork } from "../model/admission.js";
import { ascending, sum } from "../support/arrays.js";
import { safeDifference } from "../support/bounds.js";
import type { Cardinality } from "./cardinality.js";
import { OutlierSelection } from "./outlier-selection.js";

export const CHEAPEST_SITES = declareBound("cheapestSites", {
  ...BASE_MODEL,
  ...onNetwork("relaxes"),
  contiguous: "relaxes",
  ...onCharges("handles"),
  closingCost: "handles",
  capacity: "relaxes",
  minLoad: "relaxes",
});

/** By point: its cost at its cheapest site, or as an outlier if no site may serve it. */
function cheapestCosts({ problem, sites }: Workspace): Float64Array {
  const { outlierCost, weight, costs } = problem;
  const nearest = listCheapestSites(sites, 1);
  return outlierCost.map((penalty, point) =>
    nearest[point] < 0
      ? penalty
      : costs.tariff
        ? costs.of(point, nearest[point])
        : weight[point] * costs.distance(point, nearest[point]),
  );
}

/** A bound that takes no search: each point goes to its cheapest site, and as few sites open as the capacities allow. */
export function cheapestSitesBound(
  workspace: Workspace,
  cardinality: Cardinality,
): { bound: number; multipliers: Float64Array; weightPrice: number } {
  const { prepared, problem } = workspace;
  const { pointCount, required } = problem;
  const { openingCost, baseCost } = prepared;
  const cheapest =
    problem.sitesArePoints && prepared.geometry ? new Float64Array(pointCount) : cheapestCosts(workspace);
  const outliers = new OutlierSelection(workspace, ascending(pointCount));
  const spared = outliers.select(cheapest);
  const optional = openingCost.filter((_, site) => !required[site]).sort();
  const least = cardinality.regions[0].least - prepared.requiredSites.length;
  const needed = optional.filter((cost, rank) => rank < least || cost < 0);
  const opening = sum(needed) + sum(openingCost.filter((_, site) => required[site]));
  return {
    bound: safeDifference(sum(cheapest) + opening + baseCost, spared, sum(cheapest) + opening + 3 * baseCost),
    multipliers: cheapest,
    weightPrice: outliers.weightPrice,
  };
}
