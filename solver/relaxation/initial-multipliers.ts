import { OUTLIER } from "../../shared/task.js";
import type { Workspace } from "../engine/workspace.js";
import { clustersOf } from "../model/solution.js";
import { sum } from "../support/arrays.js";

const INITIAL_MULTIPLIERS = {
  /** A cluster's edge lies about this many mean distances from its center. */
  edge: 1.4,
  /** A multiplier's scale mixes the mean distance of its own cluster with that of all clusters. */
  ownCluster: 0.7,
  allClusters: 0.3,
  /** Where capacity is dear and distances are short, a scale is at least this share of its multiplier. */
  ofValue: 0.1,
  /** Every scale gets this share of the mean scale, so that none is 0. */
  leastScale: 0.05,
  /** With no solution, a multiplier starts at the cost of one of its point's nearest sites, at most this far down. */
  mostSites: 32,
  /** Where pairs cost nothing, a served point's multiplier starts at this share of its penalty. */
  ofPenalty: 0.3,
};

const SPREAD = {
  /** In the plane, the distances to a center deviate from their mean by about this share of it. */
  inPlane: 0.35,
  /** The least that `spreadOf` gives. */
  least: 0.1,
};

export interface Multipliers {
  values: Float64Array;
  /** A natural size of change for each multiplier. */
  scales: Float64Array;
}

/**
 * How much the distances within the clusters vary, against clusters in the plane. In many dimensions all points are about
 * equally far from their center, so the edge is near the mean, and a small change of the multipliers has a large effect.
 */
function spreadOf({ prepared, problem }: Workspace, clusters: Map<number, number[]>): number {
  if (!prepared.hasManyDimensions || prepared.freePairs) return 1;
  let [variance, squaredMean] = [0, 0];
  for (const [site, members] of clusters) {
    const distances = Float64Array.from(members, (point) => problem.costs.distance(point, site));
    const mean = sum(distances) / members.length;
    variance += sum(distances.map((distance) => (distance - mean) ** 2));
    squaredMean += members.length * mean ** 2;
  }
  return Math.max(SPREAD.least, Math.min(1, Math.sqrt(variance / squaredMean) / SPREAD.inPlane || 1));
}

/**
 * Guesses the multipliers from a solution. An optimal multiplier is about the cost at its cluster's edge, plus the
 * price of the capacity that its point uses, and its share of the opening cost.
 */
export function initialMultipliers(workspace: Workspace): Multipliers {
  const { prepared, problem, prices, search, sites } = workspace;
  const { pointCount, weight, outlierCost, outlierWeight } = problem;
  const { openingCost } = prepared;
  const values = new Float64Array(pointCount);
  const scales = new Float64Array(pointCount);
  const assignment = search.incumbent?.assignment ?? new Int32Array(pointCount).fill(OUTLIER);
  let servedCost = 0;
  let servedWeight = 0;
  let dearest = 0;
  const clusters = clustersOf(assignment);
  const spread = spreadOf(workspace, clusters);
  // A solution's capacity prices vary more than the relaxation's, where centers can be fractional. So a low one caps
  // them, and those below 0 are held near 0.
  const sortedPrices = Float64Array.from(clusters.keys(), (site) => prices[site]).sort();
  // With no more outliers than every solution has, their penalty is paid anyway, and says nothing of any price.
  const outliers = assignment.reduce((count, site) => count + Number(site === OUTLIER), 0);
  const isPenaltySunk = outliers > 0 && outliers === prepared.fewestOutliers;
  const lowPrice = isPenaltySunk ? 0 : Math.max(0, sortedPrices[sortedPrices.length >> 2]);
  for (const [site, members] of clusters) {
    const cost = members.reduce((total, point) => total + prepared.cost(point, site), 0);
    const mass = members.reduce((total, point) => total + weight[point], 0);
    const sizes = prepared.uncapacitated ? outlierWeight : prepared.demand;
    const load = prepared.isNetwork ? members.reduce((total, point) => total + sizes[point], 0) : 0;
    for (const point of members) {
      // The demands of a network are often skewed, and its opening costs a large part of the whole.
      const opening = Math.max(0, openingCost[site]) / (load > 0 ? load / sizes[point] : members.length);
      scales[point] = (weight[point] * cost) / (mass || 1) + opening;
      const own = prepared.cost(point, site);
      const edge = (1 - spread) * own + spread * Math.max(own, INITIAL_MULTIPLIERS.edge * (scales[point] - opening));
      const priced = Math.min(prices[site] * prepared.demand[point], lowPrice * prepared.demand[point] + scales[point]);
      values[point] = edge + opening + Math.max(priced, -scales[point] / 2);
      dearest = Math.max(dearest, values[point] - outlierCost[point]);
    }
    servedCost += cost;
    servedWeight += mass;
  }
  const meanDistance = servedCost / (servedWeight || 1);
  const highest = values.reduce((most, value) => Math.max(most, value), 0);
  const weightPrice =
    problem.maxOutlierWeight < Infinity && (INITIAL_MULTIPLIERS.edge * sum(values)) / sum(outlierWeight);
  assignment.forEach((site, point) => {
    if (site === OUTLIER && search.incumbent) {
      const budgetShare = weightPrice === false ? dearest : Math.max(0, weightPrice) * outlierWeight[point];
      values[point] = outlierCost[point] + (prepared.unlimitedOutliers ? 0 : budgetShare);
      if (isPenaltySunk) values[point] = Math.min(values[point], highest);
      scales[point] = Math.min(values[point], weight[point] * meanDistance || Infinity);
    } else if (site === OUTLIER) {
      sites.cheapestFor(
        point,
        Math.min(INITIAL_MULTIPLIERS.mostSites, Math.ceil(problem.siteCount / Math.max(1, problem.maxCenters))),
      );
      values[point] = sites.count > 0 ? prepared.cost(point, sites.found[sites.count - 1]) : outlierCost[point];
      if (prepared.freePairs) values[point] += (openingCost[0] * prepared.mostCenters) / pointCount;
      scales[point] = values[point];
    } else if (prepared.freePairs) {
      // Where distances cost nothing, only its penalty says what a point is worth.
      values[point] += INITIAL_MULTIPLIERS.ofPenalty * outlierCost[point];
      scales[point] += outlierCost[point];
    }
    scales[point] =
      INITIAL_MULTIPLIERS.ownCluster * scales[point] + INITIAL_MULTIPLIERS.allClusters * weight[point] * meanDistance;
    if (site !== OUTLIER) scales[point] = Math.max(scales[point], INITIAL_MULTIPLIERS.ofValue * values[point]);
  });
  const least = INITIAL_MULTIPLIERS.leastScale * (sum(scales) / pointCount) || 1;
  return { values, scales: scales.map((scale) => spread * (scale + least)) };
}
