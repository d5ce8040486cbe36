/**
 * The lower bound that a certificate's multipliers prove, computed from the request alone. It shares no code with the
 * solver. docs/proofs.md gives the formula.
 */
import type { Instance } from "./instance.js";
import { CAPACITY_TOLERANCE, RADIUS_TOLERANCE } from "./task.js";

export interface LagrangianBound {
  value: number;
  /** At least the rounding error of `value`. */
  error: number;
}

/** A distance may be rounded across `maxDistance`. This is more than that error, and less than the solver allows. */
const REACH = 1 + RADIUS_TOLERANCE / 4;

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The largest `least` values, and the positive ones after them up to `most` in all. */
function largest(values: number[], least: number, most: number | null): number[] {
  const sorted = values.toSorted((a, b) => b - a || 0);
  return sorted.filter((value, rank) => rank < least || (value > 0 && rank < (most ?? Infinity)));
}

/**
 * The fractional knapsack of one site: the most that it can earn from points that each pay their multiplier. It is
 * `-Infinity` for a site that cannot get its `minLoad`.
 */
function earnings(instance: Instance, site: number, multipliers: number[]): number {
  const reach = (instance.model.maxDistance ?? Infinity) * (instance.reach === instance.model.maxDistance ? 1 : REACH);
  const [least, capacity] = [instance.minLoad(site) * (1 - CAPACITY_TOLERANCE / 4), instance.capacity(site)];
  const items: { profit: number; demand: number }[] = [];
  instance.forEachPointOf(site, (point, distance) => {
    const [profit, demand] = [multipliers[point] - instance.weight(point) * distance, instance.demand(point)];
    if (distance <= reach && (profit > 0 || (least > 0 && demand > 0))) items.push({ profit, demand });
  });
  if (capacity < Infinity || least > 0) items.sort((a, b) => b.profit / b.demand - a.profit / a.demand || 0);
  let [earned, load] = [0, 0];
  for (const { profit, demand } of items) {
    const wanted = profit > 0 ? capacity : least;
    if (load + demand > wanted)
      return least > capacity ? -Infinity : earned + (profit * Math.max(0, wanted - load)) / demand;
    earned += profit;
    load += demand;
  }
  return load < least ? -Infinity : earned;
}

/** The most weight that may be left out, and the most points, which is no more than the lightest that fit in it. */
function outlierBudgets(instance: Instance): { weight: number; count: number | null } {
  const { maxOutliers, minCoverage = 0 } = instance.model;
  const weights = Array.from({ length: instance.pointCount }, (_, point) => instance.weight(point));
  const weight = total(weights) * (1 - minCoverage * (1 - CAPACITY_TOLERANCE / 4));
  if (minCoverage === 0) return { weight, count: maxOutliers };
  let left = weight;
  const fitting = weights
    .sort((a, b) => a - b)
    .filter((own) => {
      left -= own;
      return left >= 0;
    });
  return { weight, count: Math.min(maxOutliers ?? Infinity, fitting.length) };
}

/** L(u). No solution costs less, whatever the multipliers and the price are. It takes time in proportion to the pairs. */
export function lagrangianBound(instance: Instance, multipliers: number[], coveragePrice: number = 0): LagrangianBound {
  const { minCenters = 0, maxCenters, outlierPenalty } = instance.model;
  const required: number[] = [];
  const optional: number[] = [];
  for (let site = 0; site < instance.siteCount; site++) {
    const gain = earnings(instance, site, multipliers) - instance.openingCost(site);
    (instance.isRequired(site) ? required : optional).push(gain);
  }
  const budgets = outlierBudgets(instance);
  const price = (outlierPenalty ?? 0) + coveragePrice;
  const gains = [
    ...required,
    ...largest(optional, minCenters - required.length, maxCenters === null ? null : maxCenters - required.length),
    ...largest(
      multipliers.map((value, point) => value - price * instance.weight(point)),
      0,
      budgets.count,
    ),
    coveragePrice * budgets.weight,
  ];
  if (gains.includes(-Infinity)) return { value: Infinity, error: 0 };
  const magnitude = total(multipliers.map(Math.abs)) + total(gains.map(Math.abs));
  return { value: total(multipliers) - total(gains), error: (multipliers.length + 100) * Number.EPSILON * magnitude };
}
