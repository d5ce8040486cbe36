/**
 * The lower bound that a certificate's multipliers prove, computed from the request alone. It shares no code with the
 * solver. docs/proofs.md gives the formula.
 */
import type { Instance } from "./instance.js";
import type { Group } from "./schema/model.js";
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

/** What serving the whole point costs, at its distance from the site. */
function costOf(instance: Instance, point: number, site: number, distance: number): number {
  return (
    instance.weight(point) * (instance.freight(distance) + instance.unitCost(site) + instance.moveCost(point, site))
  );
}

/** What the fixed points settle. */
interface Settled {
  points: Map<number, number>;
  /** By site. Only their sites are in it. */
  loads: Map<number, number>;
  cost: number;
}

function settledIn(instance: Instance): Settled {
  const settled: Settled = { points: new Map(instance.model.fixedAssignments), loads: new Map(), cost: 0 };
  for (const [point, site] of settled.points) {
    const distance = instance.distance(point, site);
    settled.cost += distance === null ? Infinity : costOf(instance, point, site, distance);
    settled.loads.set(site, (settled.loads.get(site) ?? 0) + instance.demand(point));
  }
  return settled;
}

/**
 * The fractional knapsack of one site: the most that it can earn from points that each pay their multiplier. It is
 * `-Infinity` for a site that cannot get its `minLoad`.
 */
function earnings(instance: Instance, site: number, multipliers: number[], settled: Settled): number {
  const reach = (instance.model.maxDistance ?? Infinity) * (instance.reach === instance.model.maxDistance ? 1 : REACH);
  const taken = settled.loads.get(site) ?? 0;
  const least = instance.minLoad(site) * (1 - CAPACITY_TOLERANCE / 4) - taken;
  const capacity = Math.max(0, instance.capacity(site) - taken);
  const items: { profit: number; demand: number }[] = [];
  instance.forEachPointOf(site, (point, distance) => {
    const [profit, demand] = [multipliers[point] - costOf(instance, point, site, distance), instance.demand(point)];
    const isWanted = profit > 0 || (least > 0 && demand > 0);
    if (isWanted && distance <= reach && !settled.points.has(point)) items.push({ profit, demand });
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

/** The most weight that may be left out, and the most points. Whole points are no more than the lightest that fit in it. */
function outlierBudgets(instance: Instance): { weight: number; count: number } {
  const { minCoverage = 0 } = instance.model;
  const maxOutliers = instance.model.maxOutliers ?? Infinity;
  const weights = Array.from({ length: instance.pointCount }, (_, point) => instance.weight(point));
  // A share would use up any tolerance, and so lower the bound.
  const isDivided = instance.allowsSplits;
  const weight = total(weights) * (1 - minCoverage * (isDivided ? 1 : 1 - CAPACITY_TOLERANCE / 4));
  if (minCoverage === 0 || isDivided) return { weight, count: maxOutliers };
  let left = weight;
  const fitting = weights
    .sort((a, b) => a - b)
    .filter((own) => {
      left -= own;
      return left >= 0;
    });
  return { weight, count: Math.min(maxOutliers, fitting.length) };
}

/** The groups that the bound keeps: in the request's order, each that does not cross one before it that is kept. */
export function nestedGroups(groups: Group[]): Group[] {
  const kept: Group[] = [];
  const bySite = new Map<number, Group[]>();
  for (const group of groups) {
    const shared = new Map<Group, number>();
    for (const site of group.sites)
      for (const other of bySite.get(site) ?? []) shared.set(other, (shared.get(other) ?? 0) + 1);
    if ([...shared].some(([other, count]) => count < Math.min(other.sites.length, group.sites.length))) continue;
    kept.push(group);
    for (const site of group.sites) bySite.get(site)?.push(group) ?? bySite.set(site, [group]);
  }
  return kept;
}

/**
 * The gains of the best sites that the limits allow. From the smallest group to all sites, each takes its best until it
 * has its least, and closes its worst beyond its most. A site that cannot open has a gain of `-Infinity`.
 */
function bestGains(instance: Instance, gains: number[], isRequired: (site: number) => boolean): number[] {
  const { groups = [], minCenters, maxCenters } = instance.model;
  const all = { sites: [...gains.keys()], min: minCenters, max: maxCenters ?? undefined };
  const taken = gains.map((_, site) => isRequired(site));
  const closed = gains.map(() => false);
  for (const { sites, min = 0, max = Infinity } of [
    ...nestedGroups(groups).sort((a, b) => a.sites.length - b.sites.length),
    all,
  ]) {
    const count = sites.filter((site) => taken[site]).length;
    const free = sites.filter((site) => !taken[site] && !closed[site]).sort((a, b) => gains[b] - gains[a] || 0);
    if (count > max || Math.min(max, count + free.length) < min) return [-Infinity];
    for (const [rank, site] of free.entries()) [taken[site], closed[site]] = [count + rank < min, count + rank >= max];
  }
  return gains.filter((gain, site) => taken[site] || (!closed[site] && gain > 0));
}

/** L(u). No solution costs less, whatever the multipliers and the price are. It takes time in proportion to the pairs. */
export function lagrangianBound(instance: Instance, multipliers: number[], coveragePrice: number = 0): LagrangianBound {
  const settled = settledIn(instance);
  const sites = Array.from({ length: instance.siteCount }, (_, site) => site);
  const closing = total(sites.map((site) => instance.closingCost(site)));
  const siteGains = sites.map((site) =>
    instance.isExcluded(site)
      ? -Infinity
      : earnings(instance, site, multipliers, settled) - (instance.openingCost(site) - instance.closingCost(site)),
  );
  const budgets = outlierBudgets(instance);
  const price = (instance.model.outlierPenalty ?? 0) + coveragePrice;
  const paid = multipliers.map((value, point) => (settled.points.has(point) ? 0 : value));
  const gains = [
    ...bestGains(instance, siteGains, (site) => instance.isRequired(site) || settled.loads.has(site)),
    ...paid
      .map((value, point) => value - price * instance.weight(point))
      .filter((gain) => gain > 0)
      .sort((a, b) => b - a)
      .slice(0, budgets.count),
    coveragePrice * budgets.weight,
  ];
  if (gains.includes(-Infinity) || settled.cost === Infinity) return { value: Infinity, error: 0 };
  const magnitude = total(paid.map(Math.abs)) + total(gains.map(Math.abs)) + closing + settled.cost;
  const terms = paid.length + 100 + (closing > 0 ? sites.length : 0);
  return { value: closing + settled.cost + total(paid) - total(gains), error: terms * Number.EPSILON * magnitude };
}
