/**
 * The lower bound that a certificate's multipliers prove, computed from the request alone. It shares no code with the
 * solver. docs/proofs.md gives the formula.
 */
import type { Instance } from "./instance.js";
import { RADIUS_TOLERANCE } from "./task.js";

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

function largestPositive(values: number[], count: number | null): number[] {
  const positive = values.filter((value) => value > 0).sort((a, b) => b - a);
  return positive.slice(0, Math.max(0, count ?? Infinity));
}

/** The fractional knapsack of one site: the most that it can earn from points that each pay their multiplier. */
function earnings(instance: Instance, site: number, multipliers: number[]): number {
  const reach = (instance.model.maxDistance ?? Infinity) * (instance.metric ? REACH : 1);
  const items: { profit: number; demand: number }[] = [];
  instance.forEachPointOf(site, (point, distance) => {
    const profit = multipliers[point] - instance.weight(point) * distance;
    if (profit > 0 && distance <= reach) items.push({ profit, demand: instance.demand(point) });
  });
  let capacityLeft = instance.capacity(site);
  if (capacityLeft < Infinity) items.sort((a, b) => a.demand / a.profit - b.demand / b.profit);
  let earned = 0;
  for (const { profit, demand } of items) {
    if (demand > capacityLeft) return earned + (profit * capacityLeft) / demand;
    earned += profit;
    capacityLeft -= demand;
  }
  return earned;
}

/** L(u). No solution costs less, whatever the multipliers are. It takes time in proportion to the pairs. */
export function lagrangianBound(instance: Instance, multipliers: number[]): LagrangianBound {
  const { maxCenters, maxOutliers, outlierPenalty } = instance.model;
  const required: number[] = [];
  const optional: number[] = [];
  for (let site = 0; site < instance.siteCount; site++) {
    const gain = earnings(instance, site, multipliers) - instance.openingCost(site);
    (instance.isRequired(site) ? required : optional).push(gain);
  }
  const outlierGains = multipliers.map((value, point) => value - (outlierPenalty ?? 0) * instance.weight(point));
  const gains = [
    ...required,
    ...largestPositive(optional, maxCenters === null ? null : maxCenters - required.length),
    ...largestPositive(outlierGains, maxOutliers),
  ];
  const magnitude = total(multipliers.map(Math.abs)) + total(gains.map(Math.abs));
  return { value: total(multipliers) - total(gains), error: (multipliers.length + 100) * Number.EPSILON * magnitude };
}
