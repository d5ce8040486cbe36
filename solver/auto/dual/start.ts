import { OUTLIER } from "../../../shared/task.js";
import { clustersOf } from "../../problem.js";
import type { Context } from "../context.js";
import { sum } from "../support/arrays.js";

export interface Multipliers {
  values: Float64Array;
  /** A natural size of change for each multiplier. */
  scales: Float64Array;
}

/** A cluster's edge lies about this many mean distances from its center. */
const EDGE = 1.4;

/**
 * Guesses the multipliers from a solution. At the optimum a point offers about what its cluster's edge costs, plus the
 * price of the room it takes and its share of the opening cost.
 */
export function guessMultipliers(context: Context): Multipliers {
  const { instance, problem, prices, search, sites } = context;
  const { pointCount, weight, outlierCost, openingCost } = problem;
  const values = new Float64Array(pointCount);
  const scales = new Float64Array(pointCount);
  const assignment = search.best ?? new Int32Array(pointCount).fill(OUTLIER);
  let servedCost = 0;
  let servedWeight = 0;
  let dearest = 0;
  const clusters = clustersOf(assignment);
  // Prices differ widely where whole centers fit the groups badly. In the relaxation, fractions of centers even that out.
  const sortedPrices = Float64Array.from(clusters.keys(), (site) => prices[site]).sort();
  const lowPrice = sortedPrices[sortedPrices.length >> 2];
  for (const [site, members] of clusters) {
    const cost = members.reduce((total, point) => total + instance.cost(point, site), 0);
    const mass = members.reduce((total, point) => total + weight[point], 0);
    const opening = openingCost[site] / members.length;
    for (const point of members) {
      scales[point] = (weight[point] * cost) / (mass || 1) + opening;
      const edge = Math.max(instance.cost(point, site), EDGE * (scales[point] - opening));
      values[point] =
        edge +
        opening +
        Math.min(prices[site] * instance.demand[point], lowPrice * instance.demand[point] + scales[point]);
      dearest = Math.max(dearest, values[point] - outlierCost[point]);
    }
    servedCost += cost;
    servedWeight += mass;
  }
  const meanDistance = servedCost / (servedWeight || 1);
  assignment.forEach((site, point) => {
    if (site === OUTLIER && search.best) {
      values[point] = outlierCost[point] + (instance.unlimitedOutliers ? 0 : dearest);
      scales[point] = Math.min(values[point], weight[point] * meanDistance || Infinity);
    } else if (site === OUTLIER) {
      sites.cheapestFor(point, Math.min(32, Math.ceil(problem.siteCount / Math.max(1, problem.maxCenters))));
      values[point] = sites.count > 0 ? instance.cost(point, sites.found[sites.count - 1]) : outlierCost[point];
      scales[point] = values[point];
    }
    scales[point] = 0.7 * scales[point] + 0.3 * weight[point] * meanDistance;
  });
  const least = 0.05 * (sum(scales) / pointCount) || 1;
  return { values, scales: scales.map((scale) => scale + least) };
}
