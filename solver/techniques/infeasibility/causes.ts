/** The causes of infeasibility that counting finds, each in the request's own numbers. */

import type { PlacedProblem } from "../../costs/placed.js";
import { ReachCheck } from "../../costs/reach.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import { leastDemandServed, mostCentersFor } from "../../model/counting.js";
import { hasOutlierLimit, leastLoad, maxLoad, type Problem } from "../../model/problem.js";
import { indexesWhere, pickRows, sum } from "../../support/arrays.js";
import { fixedCauses } from "./fixed.js";
import { counted, figure, named, outlierBudget } from "./words.js";

export const COUNTING = declareBound("counting", { ...BASE_MODEL, ...onNetwork("relaxes") });

export interface Cause {
  /** A sentence without its full stop. */
  text: string;
  /** Changes to the data that bear on it. The advice finds the changes to the settings. */
  hints: string[];
  points?: number[];
}

/** The sites that can open, as far as their own loads go: the required ones, and then the others by falling capacity. */
export function usableSites({ siteCount, capacity, minLoad, required, demand }: Problem): number[] {
  const total = sum(demand);
  const mayOpen = (site: number): boolean =>
    leastLoad(minLoad[site]) <= Math.min(maxLoad(capacity[site]), maxLoad(total));
  return indexesWhere(siteCount, (site) => required[site] === 1 || mayOpen(site)).sort(
    (a, b) => required[b] - required[a] || capacity[b] - capacity[a] || 0,
  );
}

/** The usable sites that hold most, as many as can be open together. */
export function largestCenters(problem: Problem, usable: number[] = usableSites(problem)): number[] {
  const most = mostCentersFor(pickRows(problem.minLoad, usable), sum(problem.demand));
  return usable.slice(0, Math.max(sum(problem.required), Math.min(problem.maxCenters, most)));
}

function* centerCauses(problem: PlacedProblem, usable: number[]): Generator<Cause> {
  const { required, minCenters, maxCenters, siteCount, minLoad, capacity, origin } = problem;
  const forced = usable.filter((site) => required[site]);
  if (forced.length > maxCenters) {
    const sites = forced.length === 1 ? "1 site is" : `${forced.length} sites are`;
    yield { text: `${sites} required, but maxCenters is ${maxCenters}`, hints: ["require fewer sites"] };
  }
  if (minCenters > maxCenters) {
    const limit =
      maxCenters < siteCount
        ? `maxCenters is ${maxCenters}`
        : `there ${siteCount === 1 ? "is" : "are"} ${counted(siteCount, "site")}`;
    yield { text: `minCenters is ${minCenters}, but ${limit}`, hints: maxCenters < siteCount ? [] : ["add sites"] };
  }
  const cramped = forced.filter((site) => leastLoad(minLoad[site]) > maxLoad(capacity[site]));
  if (cramped.length > 0) {
    const sites = `${counted(cramped.length, "required site")} ${named(cramped, origin?.siteId)}`;
    yield { text: `The minLoad of ${sites} is above the capacity`, hints: ["change the sites' own limits"] };
  }

  const total = sum(problem.demand);
  const count = Math.min(
    siteCount,
    Math.max(forced.length, minCenters, Number(hasOutlierLimit(problem) && maxCenters > 0)),
  );
  const isOther = (site: number): boolean => !required[site] && leastLoad(minLoad[site]) <= maxLoad(capacity[site]);
  const others = pickRows(minLoad, indexesWhere(siteCount, isOther)).sort();
  const needed = sum(pickRows(minLoad, forced)) + sum(others.subarray(0, count - forced.length));
  if (forced.length + others.length < count) {
    const text = `At least ${counted(count, "center")} must open, but minLoad is above the capacity of ${siteCount - forced.length - others.length} of the ${siteCount} sites`;
    yield { text, hints: [] };
  } else if (leastLoad(needed) > maxLoad(total)) {
    const text = `At least ${counted(count, "center")} must open, with a minLoad of ${figure(needed)} in all, but the total demand is ${figure(total)}`;
    yield { text, hints: [] };
  }
}

/** The points that are too large for every center, and those that no site can reach. */
function* pointCauses(problem: PlacedProblem, capacities: Float64Array, reach: ReachCheck): Generator<Cause> {
  const { demand, pointCount, maxOutliers, maxOutlierWeight, outlierWeight, maxDistance, geometry, origin } = problem;
  const largest = capacities.reduce((most, capacity) => Math.max(most, capacity), 0);
  const isOversized = (point: number): boolean => !problem.maySplit?.[point] && demand[point] > maxLoad(largest);
  const oversized = indexesWhere(pointCount, isOversized);
  const { points, complete } = reach.unreachable(problem);
  const remote = points.filter((point) => !isOversized(point));
  const lost = [...oversized, ...remote];
  if (lost.length <= maxOutliers && sum(pickRows(outlierWeight, lost)) <= maxLoad(maxOutlierWeight)) return;

  const describe = (some: number[]): string =>
    `${counted(some.length, "point")} ${named(some, origin?.pointId)}, and ${outlierBudget(problem)}`;
  if (oversized.length > 0) {
    const text = `The largest capacity that can open, ${figure(largest)}, is below the demand of ${describe(oversized)}`;
    yield { text, hints: [], points: oversized };
  }
  if (remote.length > 0) {
    const within = maxDistance < Infinity ? ` within maxDistance ${figure(maxDistance)}` : "";
    const text = `No ${geometry ? "" : "allowed "}site${within} can take ${complete ? "" : "at least "}${describe(remote)}`;
    const morePairs = geometry ? [] : [problem.listed ? "list more pairs" : "allow more pairs in costs"];
    yield { text, hints: [...morePairs, "add sites"], points: remote };
  }
}

function* capacityCauses(problem: PlacedProblem, capacities: Float64Array): Generator<Cause> {
  const { pointCount, siteCount, maxOutliers, maxCenters, maxOutlierWeight } = problem;
  const demands = problem.demand.toSorted();
  const one = capacities.length === 1;
  const hints = maxCenters < siteCount ? [] : ["add sites"];
  const limited = capacities.length < maxCenters ? ", the most that minLoad lets open," : "";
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
    yield { text: `${centers} ${figure(sum(capacities))}, and ${outlierBudget(problem)}, but ${demand}`, hints };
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
  yield { text: `${centers} ${holding}, and ${outlierBudget(problem)}, but there are ${pointCount} points`, hints };
}

export function* causesOf(problem: PlacedProblem, reach: ReachCheck): Generator<Cause> {
  const mayFail = hasOutlierLimit(problem) || problem.minCenters > 0 || problem.required.includes(1);
  if (!mayFail) return;
  yield* fixedCauses(problem);
  const usable = usableSites(problem);
  yield* centerCauses(problem, usable);
  if (!hasOutlierLimit(problem)) return;
  const capacities = pickRows(problem.capacity, largestCenters(problem, usable));
  if (capacities.length > 0) {
    yield* pointCauses(problem, capacities, reach);
    yield* capacityCauses(problem, capacities);
  } else if (problem.maxCenters === 0) {
    yield { text: `maxCenters is 0, so no point can be served, and ${outlierBudget(problem)}`, hints: [] };
  }
}

export function isInfeasibleByCounting(problem: PlacedProblem, reach: ReachCheck = new ReachCheck()): boolean {
  return !causesOf(problem.asked ?? problem, reach).next().done;
}
