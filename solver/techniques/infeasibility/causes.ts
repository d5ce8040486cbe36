/** The causes of infeasibility that counting finds, each in the request's own numbers. */

import type { PlacedProblem } from "../../costs/placed.js";
import { ReachCheck } from "../../costs/reach.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import { leastDemandServed, mostCentersFor } from "../../model/counting.js";
import { hasOutlierLimit, hasSiteRules, leastLoad, maxLoad, type Problem } from "../../model/problem.js";
import { indexesWhere, pickRows, sum } from "../../support/arrays.js";
import { apartCauses } from "./apart.js";
import { divisionCauses } from "./divisions.js";
import { fixedCauses } from "./fixed.js";
import { islandCauses } from "./islands.js";
import { budgetCauses, freeSites, mostAffordable, mustServe, siteCauses, withinGroups } from "./sites.js";
import { type Cause, counted, figure, named, outlierBudget } from "./words.js";

export const COUNTING = declareBound("counting", { ...BASE_MODEL, ...onNetwork("relaxes"), contiguous: "relaxes" });

/** The sites that can open, each taken alone: the required ones, and then the others by falling capacity. */
export function usableSites(problem: Problem): number[] {
  const { siteCount, capacity, minLoad, required, demand } = problem;
  const total = sum(demand);
  const mayOpen = (site: number): boolean =>
    leastLoad(minLoad[site]) <= Math.min(maxLoad(capacity[site]), maxLoad(total));
  return [...indexesWhere(siteCount, (site) => required[site] === 1), ...freeSites(problem).filter(mayOpen)].sort(
    (a, b) => required[b] - required[a] || capacity[b] - capacity[a] || 0,
  );
}

/** No more of the usable sites than this can be open together. */
export function mostCenters(problem: Problem, usable: number[]): number {
  const most = mostCentersFor(pickRows(problem.minLoad, usable), sum(problem.demand));
  return Math.max(sum(problem.required), Math.min(problem.maxCenters, most, mostAffordable(problem)));
}

function* minLoadCauses(problem: PlacedProblem, usable: number[]): Generator<Cause> {
  const { required, minCenters, maxCenters, minLoad, capacity, origin } = problem;
  const [forced, free] = [usable.filter((site) => required[site]), freeSites(problem)];
  const siteCount = forced.length + free.length;
  const cramped = forced.filter((site) => leastLoad(minLoad[site]) > maxLoad(capacity[site]));
  if (cramped.length > 0) {
    const sites = `${counted(cramped.length, "required site")} ${named(cramped, origin?.siteId)}`;
    yield { text: `The minLoad of ${sites} is above the capacity`, hints: ["change the sites' own limits"] };
  }

  const total = sum(problem.demand);
  const count = Math.min(siteCount, Math.max(forced.length, minCenters, Number(mustServe(problem) && maxCenters > 0)));
  const isOther = (site: number): boolean => leastLoad(minLoad[site]) <= maxLoad(capacity[site]);
  const others = pickRows(minLoad, free.filter(isOther)).sort();
  const needed = sum(pickRows(minLoad, forced)) + sum(others.subarray(0, count - forced.length));
  if (forced.length + others.length < count) {
    const text = `At least ${counted(count, "center")} must open, but minLoad is above the capacity of ${siteCount - forced.length - others.length} of the ${siteCount} sites${siteCount < problem.siteCount ? " that are not excluded" : ""}`;
    yield { text, hints: [] };
  } else if (leastLoad(needed) > maxLoad(total)) {
    const text = `At least ${counted(count, "center")} must open, with a minLoad of ${figure(needed)} in all, but the total demand is ${figure(total)}`;
    yield { text, hints: [], isOfDemand: true };
  }
}

/** The points that are too large for every center, and with `reach` those that no site can reach. */
function* pointCauses(problem: PlacedProblem, capacities: Float64Array, reach?: ReachCheck): Generator<Cause> {
  const { demand, pointCount, maxOutliers, maxOutlierWeight, outlierWeight, maxDistance, geometry, origin } = problem;
  const largest = capacities.reduce((most, capacity) => Math.max(most, capacity), 0);
  const isOversized = (point: number): boolean => !problem.maySplit?.[point] && demand[point] > maxLoad(largest);
  const oversized = indexesWhere(pointCount, isOversized);
  const { points, complete } = reach?.unreachable(problem) ?? { points: [], complete: true };
  const remote = points.filter((point) => !isOversized(point));
  const lost = [...oversized, ...remote];
  if (lost.length <= maxOutliers && sum(pickRows(outlierWeight, lost)) <= maxLoad(maxOutlierWeight)) return;

  const describe = (some: number[]): string =>
    `${counted(some.length, "point")} ${named(some, origin?.pointId)}, and ${outlierBudget(problem)}`;
  if (oversized.length > 0) {
    const text = `The largest capacity that can open, ${figure(largest)}, is below the demand of ${describe(oversized)}`;
    yield { text, hints: [], points: oversized, isOfDemand: true };
  }
  if (remote.length > 0) {
    const within = maxDistance < Infinity ? ` within maxDistance ${figure(problem.circuity * maxDistance)}` : "";
    const excludes = problem.excluded.length > 0;
    const text = `No ${geometry && !excludes ? "" : "allowed "}site${within} can take ${complete ? "" : "at least "}${describe(remote)}`;
    // A search along roads ends at maxDistance, so its table cannot show what a greater one would allow.
    const listMore = `list more pairs${within && " (a greater maxDistance does so for roads)"}`;
    const morePairs = geometry ? [] : [problem.listed ? listMore : "allow more pairs in costs"];
    yield { text, hints: [...morePairs, ...(excludes ? ["exclude fewer sites"] : []), "add sites"], points: remote };
  }
}

function* capacityCauses(problem: PlacedProblem, capacities: Float64Array): Generator<Cause> {
  const { pointCount, siteCount, maxOutliers, maxCenters, maxOutlierWeight } = problem;
  const demands = problem.demand.toSorted();
  const one = capacities.length === 1;
  const isBarred = problem.excluded.length > 0 && capacities.length < maxCenters;
  const hints = [
    ...(isBarred ? ["exclude fewer sites"] : []),
    ...(maxCenters < siteCount || problem.budget ? [] : ["add sites"]),
  ];
  const limit = isBarred || hasSiteRules(problem) ? "can" : "minLoad lets";
  const limited = capacities.length < maxCenters ? `, the most that ${limit} open,` : "";
  const centers = capacities.every((capacity) => capacity === capacities[0])
    ? `${counted(capacities.length, "center")} of capacity ${figure(capacities[0])}${limited} ${one ? "holds" : "hold"}`
    : `The ${capacities.length} largest centers that can open together hold`;

  const needed = leastDemandServed(problem);
  const unitDemands = demands[0] === 1 && demands[pointCount - 1] === 1;
  // A whole tolerance, for these sums are not taken in the order of any solution's.
  const mostHeld = (capacity: number): number => maxLoad(maxLoad(capacity));
  if ((!unitDemands || problem.maySplit || maxOutlierWeight < Infinity) && needed > mostHeld(sum(capacities))) {
    const least =
      maxOutlierWeight < Infinity
        ? "the demand served is at least"
        : `even without the ${maxOutliers} largest the demand is`;
    const demand = `${maxOutliers === 0 ? "the total demand is" : least} ${figure(needed)}`;
    yield {
      text: `${centers} ${figure(sum(capacities))}, and ${outlierBudget(problem)}, but ${demand}`,
      hints,
      isOfDemand: true,
    };
    return;
  }

  if (problem.maySplit) return;
  // No center holds more points than it would of the smallest.
  let [held, fitting, load] = [0, 0, 0];
  for (const capacity of capacities.toSorted()) {
    while (fitting < pointCount && load + demands[fitting] <= mostHeld(capacity)) load += demands[fitting++];
    held += fitting;
  }
  if (held + maxOutliers >= pointCount) return;
  const holding = unitDemands ? held : `at most ${counted(held, "whole point")}`;
  yield {
    text: `${centers} ${holding}, and ${outlierBudget(problem)}, but there are ${pointCount} points`,
    hints,
    isOfDemand: true,
  };
}

/** The causes that lie in the problem's own `demand` and the limits on it. */
function* loadCauses(problem: PlacedProblem, reach?: ReachCheck): Generator<Cause> {
  const usable = usableSites(problem);
  yield* minLoadCauses(problem, usable);
  if (!mustServe(problem)) return;
  const capacities = pickRows(problem.capacity, withinGroups(problem, usable).slice(0, mostCenters(problem, usable)));
  if (capacities.length === 0) return;
  yield* pointCauses(problem, capacities, reach);
  const lacking = [...capacityCauses(problem, capacities)];
  yield* lacking.length > 0 ? lacking : budgetCauses(problem);
  if (reach && lacking.length === 0) yield* apartCauses(problem, reach);
}

function* countedCauses(problem: PlacedProblem, reach: ReachCheck): Generator<Cause> {
  const { minCenters, maxCenters, required, groups } = problem;
  if (!hasOutlierLimit(problem) && minCenters === 0 && !required.includes(1) && groups.length === 0) return;
  yield* fixedCauses(problem);
  yield* siteCauses(problem);
  yield* loadCauses(problem, reach);
  yield* islandCauses(problem);
  if (maxCenters === 0 && !required.includes(1) && mustServe(problem))
    yield { text: `maxCenters is 0, so no point can be served, and ${outlierBudget(problem)}`, hints: [] };
  for (const { name, ...kind } of problem.furtherLoads) {
    for (const { text, ...cause } of loadCauses({ ...problem, ...kind }))
      yield { ...cause, text: `For ${JSON.stringify(name)}, ${text[0].toLowerCase()}${text.slice(1)}` };
  }
}

export function* causesOf(problem: PlacedProblem, reach: ReachCheck): Generator<Cause> {
  let hasCause = false;
  for (const cause of countedCauses(problem, reach)) {
    hasCause = true;
    yield cause;
  }
  if (!hasCause) yield* divisionCauses(problem);
}

export function isInfeasibleByCounting(problem: PlacedProblem, reach: ReachCheck = new ReachCheck()): boolean {
  return !causesOf(problem.asked ?? problem, reach).next().done;
}
