/** The causes of infeasibility that lie in which sites may open: their number, exclusions, groups and the budget. */

import type { PlacedProblem } from "../../costs/placed.js";
import { leastDemandServed } from "../../model/counting.js";
import { hasOutlierLimit, maxLoad, type Problem, type SiteGroup } from "../../model/problem.js";
import { indexesWhere, pickRows, sortedBy, sum } from "../../support/arrays.js";
import { type Cause, capitalized, counted, figure, named, nameOf, outlierBudget } from "./words.js";

const LOOSEN = "loosen the groups";
const EXCLUDE = "exclude fewer sites";

/** Whether no solution leaves every point out. */
export function mustServe(problem: Problem): boolean {
  const { maxOutliers, pointCount, maxOutlierWeight, outlierWeight } = problem;
  return hasOutlierLimit(problem) && (maxOutliers < pointCount || maxLoad(maxOutlierWeight) < sum(outlierWeight));
}

/** The sites that are neither required nor excluded. */
export function freeSites({ siteCount, required, excluded }: Problem): number[] {
  const barred = new Set(excluded);
  return indexesWhere(siteCount, (site) => !required[site] && !barred.has(site));
}

/** The first groups that share no site. */
function disjoint(groups: SiteGroup[]): SiteGroup[] {
  const taken = new Set<number>();
  return groups.filter(({ sites }) => !sites.some((site) => taken.has(site)) && sites.every((site) => taken.add(site)));
}

/** Of sites with the best first, those that are left when groups that share no site each keep only their most. */
export function withinGroups({ groups, required }: Problem, sites: number[]): number[] {
  const limits = groups
    .filter(({ most, sites }) => most < sites.length)
    .sort((a, b) => a.most / a.sites.length - b.most / b.sites.length);
  const rooms = new Map<number, { left: number }>();
  for (const group of disjoint(limits)) {
    const room = { left: group.most };
    for (const site of group.sites) rooms.set(site, room);
  }
  return sites.filter((site) => (rooms.get(site) ?? { left: 1 }).left-- > 0 || required[site]);
}

/** How many centers the budget pays for. */
export function mostAffordable(problem: Problem): number {
  const { budget, required, siteCount } = problem;
  if (!budget) return siteCount;
  let [count, spent] = [sum(required), sum(budget.prices.filter((_, site) => required[site]))];
  for (const price of pickRows(budget.prices, freeSites(problem)).sort()) {
    spent += price;
    if (spent <= maxLoad(maxLoad(budget.most))) count++;
  }
  return count;
}

/** "3 sites are required", where fixed points may be the reason. */
function describeForced({ fixed }: Problem, count: number): string {
  return `${counted(count, "site")} ${count === 1 ? "is" : "are"} required${fixed ? ` or ${count === 1 ? "has" : "have"} fixed points` : ""}`;
}

function forcedHints({ fixed }: Problem): string[] {
  return fixed ? ["require fewer sites", "fix fewer points"] : ["require fewer sites"];
}

function* countCauses(problem: PlacedProblem, forced: number[], free: number[]): Generator<Cause> {
  const { minCenters, maxCenters, siteCount, required, excluded, fixed, origin } = problem;
  if (forced.length > maxCenters)
    yield {
      text: `${describeForced(problem, forced.length)}, but maxCenters is ${maxCenters}`,
      hints: forcedHints(problem),
    };
  if (minCenters > maxCenters) {
    const limit =
      maxCenters < siteCount
        ? `maxCenters is ${maxCenters}`
        : `there ${siteCount === 1 ? "is" : "are"} ${counted(siteCount, "site")}`;
    yield { text: `minCenters is ${minCenters}, but ${limit}`, hints: maxCenters < siteCount ? [] : ["add sites"] };
  }
  // The causes of the fixed points name the excluded sites that have any.
  const withFixed = new Set(fixed);
  const barred = excluded.filter((site) => required[site] && !withFixed.has(site));
  if (barred.length > 0) {
    const sites =
      barred.length === 1
        ? `${capitalized(nameOf("site", barred[0], problem))} is`
        : `${barred.length} sites ${named(barred, origin?.siteId)} are`;
    yield { text: `${sites} both required and excluded`, hints: [EXCLUDE, "require fewer sites"] };
  }
  const allowed = forced.length + free.length;
  const most = withinGroups(problem, [...forced, ...free]).length;
  if (most >= Math.min(siteCount, Math.max(minCenters, Number(mustServe(problem))))) return;
  const rules = [allowed < siteCount && "exclusions", most < allowed && "groups"].filter(Boolean).join(" and ");
  yield {
    text: `The ${rules} let ${most === 0 ? "no site" : `only ${counted(most, "site")}`} open, and ${minCenters > most ? `minCenters is ${minCenters}` : outlierBudget(problem)}`,
    hints: [...(allowed < siteCount ? [EXCLUDE] : []), ...(most < allowed ? [LOOSEN] : [])],
  };
}

/** The groups that no set of centers satisfies, each even alone. Only the first says why. */
function* groupCauses(problem: PlacedProblem): Generator<Cause> {
  const { groups, required, origin } = problem;
  const excluded = new Set(problem.excluded);
  const broken = groups.flatMap(({ sites, least, most }, at): Cause[] => {
    const name = origin?.model.groups?.[at].name;
    const group = name === undefined ? `The group (index ${at})` : `The group ${JSON.stringify(name)}`;
    const forced = sites.filter((site) => required[site]);
    const allowed = sites.filter((site) => !excluded.has(site)).length;
    if (forced.length > most) {
      const text = `${group} has a max of ${most}, but in it ${describeForced(problem, forced.length)} ${named(forced, origin?.siteId)}`;
      return [{ text, hints: [LOOSEN, ...forcedHints(problem)] }];
    }
    if (allowed >= least) return [];
    const isShort = sites.length < least;
    const has = isShort
      ? `it has ${counted(sites.length, "site")}`
      : `${sites.length - allowed} of its ${counted(sites.length, "site")} ${sites.length - allowed === 1 ? "is" : "are"} excluded`;
    return [{ text: `${group} has a min of ${least}, but ${has}`, hints: isShort ? [LOOSEN] : [LOOSEN, EXCLUDE] }];
  });
  if (broken.length === 0) return;
  const more = broken.length > 1 ? `. ${counted(broken.length - 1, "more group")} cannot be met either` : "";
  yield { ...broken[0], text: broken[0].text + more };
}

/** The sites that open besides the required ones, if the groups' least numbers are met as cheaply as can be. */
function cheapestForGroups({ groups, required, budget }: Problem, free: number[]): number[] {
  const isFree = new Set(free);
  const demanding = groups
    .filter(({ least }) => least > 0)
    .sort((a, b) => b.least / b.sites.length - a.least / a.sites.length);
  return disjoint(demanding).flatMap(({ sites, least }) => {
    const missing = Math.max(0, least - sites.filter((site) => required[site]).length);
    return sortedBy(
      sites.filter((site) => isFree.has(site)),
      (site) => budget?.prices[site] ?? 0,
    ).slice(0, missing);
  });
}

export function* siteCauses(problem: PlacedProblem): Generator<Cause> {
  const { siteCount, required, minCenters, maxCenters, budget } = problem;
  const [forced, free] = [indexesWhere(siteCount, (site) => required[site] === 1), freeSites(problem)];
  yield* countCauses(problem, forced, free);
  yield* groupCauses(problem);
  const forGroups = cheapestForGroups(problem, free);
  const needed = new Set([...forced, ...forGroups]);
  if (forGroups.length > 0 && needed.size > maxCenters) {
    const who = forced.length > 0 ? "The groups and the sites that must open" : "The groups";
    yield {
      text: `${who} need at least ${counted(needed.size, "center")}, but maxCenters is ${maxCenters}`,
      hints: [LOOSEN],
    };
  }
  if (!budget) return;
  const count = Math.max(minCenters, Number(mustServe(problem)));
  for (const site of sortedBy(free, (own) => budget.prices[own])) if (needed.size < count) needed.add(site);
  const spent = sum(pickRows(budget.prices, [...needed]));
  if (spent <= maxLoad(maxLoad(budget.most))) return;
  yield {
    text: `At least ${counted(needed.size, "center")} must open, for ${figure(spent)} or more, but the budget is ${figure(budget.most)}`,
    hints: [],
  };
}

/** A fractional knapsack buys the sites with most capacity for their price. */
export function* budgetCauses(problem: PlacedProblem): Generator<Cause> {
  const { budget, required } = problem;
  if (!budget) return;
  const { prices } = budget;
  const total = sum(problem.demand);
  const capacity = problem.capacity.map((own) => Math.min(own, total));
  let held = sum(capacity.filter((_, site) => required[site]));
  // A whole tolerance here and below, for these sums are not taken in the order of any solution's.
  let left = maxLoad(maxLoad(budget.most)) - sum(prices.filter((_, site) => required[site]));
  const useful = freeSites(problem).filter((site) => prices[site] <= left && capacity[site] > 0);
  for (const site of sortedBy(useful, (own) => prices[own] / capacity[own])) {
    held += prices[site] > left ? (capacity[site] * left) / prices[site] : capacity[site];
    left = Math.max(0, left - prices[site]);
  }
  const needed = leastDemandServed(problem);
  if (needed <= maxLoad(maxLoad(held))) return;
  const text = `A budget of ${figure(budget.most)} opens a capacity of at most ${figure(Number(held.toPrecision(8)))}, and ${outlierBudget(problem)}, but the demand served is at least ${figure(needed)}`;
  yield { text, hints: [], isOfDemand: true };
}
