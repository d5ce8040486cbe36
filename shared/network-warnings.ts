/** Says of each setting of network design that has no effect why it has none, and what to change. */

import { range, sum } from "d3-array";
import { nestedGroups } from "./certificate.js";
import type { Instance } from "./instance.js";
import type { Task } from "./task.js";
import { someSiteHas } from "./words/money.js";
import { groupName, inWords, nameList, namesFrom, shortName } from "./words/names.js";
import { formatNumber } from "./words/numbers.js";

/** A warning names this many groups or demands, because every result of a sweep stores it. */
const MOST_NAMES = 5;

function usableSites(instance: Instance): number[] {
  return range(instance.siteCount).filter((site) => !instance.isExcluded(site));
}

function quoted(kinds: string[]): string {
  const names = kinds.map((kind) => JSON.stringify(shortName(kind)));
  return names.length > MOST_NAMES ? nameList(names, MOST_NAMES) : inWords(names);
}

/** Whether a site that may open has a least load of this demand, or too little room for all of it. */
function isLimited(instance: Instance, kind?: string): boolean {
  const total = sum(range(instance.pointCount), (point) => instance.demand(point, kind));
  return usableSites(instance).some(
    (site) => instance.minLoad(site, kind) > 0 || instance.capacity(site, kind) < total,
  );
}

/** The most that any allowed choice of centers costs to open. */
function dearestOpening(instance: Instance): number {
  const costs = usableSites(instance).map((site) => instance.openingCost(site));
  return sum(costs.sort((a, b) => b - a).slice(0, instance.model.maxCenters ?? Infinity));
}

export function budgetBinds(instance: Instance): boolean {
  const { budget } = instance.model;
  return budget !== undefined && budget < dearestOpening(instance);
}

function* idleMoney({ data, model }: Task, instance: Instance): Generator<string> {
  const { moveCost, budget, rate, minCharge, maxDistance } = model;
  if (moveCost && range(instance.pointCount).every((point) => instance.currentSite(point) === null)) {
    yield "moveCost has no effect, as no point has a currentSite. Give the points today's sites, or remove it.";
  }
  if (budget !== undefined && !budgetBinds(instance)) {
    const most = dearestOpening(instance);
    yield most === 0
      ? "model.budget has no effect, as it limits opening costs, and there are none. Set openingCost, or remove it."
      : `model.budget has no effect, as no plan can spend more than ${formatNumber(most)} on opening. Lower it, or remove it.`;
  }
  if (rate && minCharge && maxDistance !== null && rate * maxDistance <= minCharge) {
    yield "model.rate has no effect, as every trip within maxDistance costs minCharge. Lower minCharge, or raise the rate.";
  }
  const mayClose = (site: number): boolean => instance.closingCost(site) > 0 && !instance.isRequired(site);
  if (someSiteHas(data, "closingCost") && !range(instance.siteCount).some(mayClose)) {
    yield "The closing costs have no effect, as every site that has one is required. To let a site close, do not require it.";
  }
}

function* idleGroups({ model: { groups = [], maxCenters } }: Task, instance: Instance): Generator<string> {
  const idle = groups.filter(({ sites, min = 0, max = Infinity }) => {
    // A scenario that excludes a group's sites does not make the group a mistake.
    const usable = [...new Set(sites)];
    const required = usable.filter((site) => instance.isRequired(site));
    return min <= required.length && max >= Math.min(usable.length, maxCenters ?? Infinity);
  });
  for (const group of idle.slice(0, MOST_NAMES)) {
    const subject = groupName(group, namesFrom(instance)).replace("the", "The");
    yield `${subject} has no effect, as every plan has an allowed number of its sites. Raise its min, or lower its max.`;
  }
  if (idle.length > MOST_NAMES)
    yield `Of the other groups, ${formatNumber(idle.length - MOST_NAMES)} also limit nothing.`;
}

function* idleDemands({ data, model }: Task, instance: Instance): Generator<string> {
  const free = instance.kinds.filter((kind) => !isLimited(instance, kind));
  const hasCapacity = (kind: string): boolean =>
    usableSites(instance).some((site) => instance.capacity(site, kind) < Infinity);
  const [roomy, unlimited] = [free.filter(hasCapacity), free.filter((kind) => !hasCapacity(kind))];
  if (unlimited.length > 0) {
    yield `The further demand for ${quoted(unlimited)} has no effect, as nothing limits it. Set model.capacities, or give the sites their own.`;
  }
  if (roomy.length > 0)
    yield `The capacities for ${quoted(roomy)} have no effect, as any one center has room for all of it.`;
  for (const name of ["capacities", "minLoads"] as const) {
    const overridden = Object.keys(model[name] ?? {}).filter((kind) =>
      data.sites?.every((site) => !Array.isArray(site) && Object.hasOwn(site[name] ?? {}, kind)),
    );
    if (overridden.length > 0) {
      yield `model.${name} has no effect on ${quoted(overridden)}, as every site has its own. Remove it, or remove the sites' values.`;
    }
  }
}

function* idleSplits({ model }: Task, instance: Instance): Generator<string> {
  const { splitDemand, fixedAssignments = [], minCoverage, maxOutliers } = model;
  if (!instance.allowsSplits) {
    if (splitDemand)
      yield "splitDemand has no effect, as every point's own split says no. Remove it, or remove the points' values.";
    return;
  }
  const subject = splitDemand ? "splitDemand" : "Letting points be divided";
  const fixed = new Set(fixedAssignments.map(([point]) => point));
  // Given the centers, a count of outliers is best spent on whole points. A share of the weight may not be.
  const meetsShare = minCoverage && minCoverage < 1 && maxOutliers !== 0;
  if (range(instance.pointCount).every((point) => fixed.has(point) || !instance.maySplit(point))) {
    yield `${subject} has no effect, as every point that may be divided is fixed to a site.`;
  } else if (!meetsShare && ![undefined, ...instance.kinds].some((kind) => isLimited(instance, kind))) {
    yield `${subject} has no effect, as no capacity or least load keeps a point from going wholly to its best center.`;
  }
}

export function* idleNetworkSettings(task: Task, instance: Instance): Generator<string> {
  for (const idle of [idleMoney, idleGroups, idleDemands, idleSplits]) yield* idle(task, instance);
}

/** The rules in force that a certificate's formula does not have. */
export function leftOutOfCertificate({ model: { groups = [], contiguous } }: Task, instance: Instance): string[] {
  const rules = {
    contiguity: contiguous,
    "the further demands": instance.kinds.some((kind) => isLimited(instance, kind)),
    "the budget": budgetBinds(instance),
    "the groups that cross others": nestedGroups(groups).length < groups.length,
  };
  return Object.entries(rules).flatMap(([name, isUsed]) => (isUsed ? [name] : []));
}
