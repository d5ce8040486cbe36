/** Why a problem has no solution, in the request's numbers, and what to change. */
import { maxLoad, type Problem } from "./problem.js";
import { findUnreachable } from "./spatial/reach.js";

const figure = (value: number): string => String(Number(value.toPrecision(12)));
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

function listed(items: string[], joint: "and" | "or"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${joint} ${items.at(-1)}`;
}

function budget({ maxOutliers }: Problem): string {
  if (maxOutliers === 0) return "no point may be an outlier";
  return maxOutliers === 1 ? "1 may be an outlier" : `${maxOutliers} may be outliers`;
}

function indexes(points: number[]): string {
  return `(index ${points.slice(0, 5).join(", ")}${points.length > 5 ? ", …" : ""})`;
}

/** The advice for too little capacity. */
function moreCapacity({ maxCenters, siteCount }: Problem): string {
  return maxCenters < siteCount
    ? "raise maxCenters, capacity or maxOutliers"
    : "raise capacity or maxOutliers, or add sites";
}

/** The capacities of the centers that hold most: the required sites, then the largest others. */
function largestCapacities({ capacity, required, maxCenters }: Problem): Float64Array {
  const forced = capacity.filter((_, site) => required[site] === 1);
  const others = capacity.filter((_, site) => required[site] === 0).sort();
  return Float64Array.from([...forced, ...others.reverse().subarray(0, maxCenters - forced.length)]);
}

function tooManyRequired({ required, maxCenters }: Problem): string | null {
  const count = required.reduce((sum, flag) => sum + flag, 0);
  if (count <= maxCenters) return null;
  const sites = count === 1 ? "1 site is" : `${count} sites are`;
  return `${sites} required, but maxCenters is ${maxCenters}: raise maxCenters to ${count}, or require fewer sites.`;
}

function noCenters(problem: Problem): string | null {
  const { maxCenters, pointCount } = problem;
  if (maxCenters > 0) return null;
  return `maxCenters is 0, so no point can be served, and ${budget(problem)}: raise maxCenters, or raise maxOutliers to ${pointCount}.`;
}

function oversized(problem: Problem): string | null {
  const { demand, maxOutliers } = problem;
  const largest = largestCapacities(problem).reduce((most, capacity) => Math.max(most, capacity), 0);
  const points = [...demand.keys()].filter((point) => demand[point] > maxLoad(largest));
  if (points.length <= maxOutliers) return null;
  const needed = figure(demand.slice().sort()[demand.length - 1 - maxOutliers]);
  return (
    `The largest capacity that can open, ${figure(largest)}, is below the demand of ${counted(points.length, "point")} ` +
    `${indexes(points)}, and ${budget(problem)}: raise capacity to at least ${needed}, or maxOutliers to at least ${points.length}.`
  );
}

function tooLittleCapacity(problem: Problem): string | null {
  const { pointCount, maxOutliers } = problem;
  const capacities = largestCapacities(problem);
  const demands = problem.demand.slice().sort();
  const one = capacities.length === 1;
  const centers = capacities.every((capacity) => capacity === capacities[0])
    ? `${counted(capacities.length, "center")} of capacity ${figure(capacities[0])} ${one ? "holds" : "hold"}`
    : `The ${capacities.length} largest centers that can open together hold`;

  const needed = total(demands.subarray(0, pointCount - maxOutliers));
  const unitDemands = demands[0] === 1 && demands[pointCount - 1] === 1;
  // A whole tolerance, for these sums are not taken in the order of any solution's.
  const mostHeld = (capacity: number): number => maxLoad(maxLoad(capacity));
  if (!unitDemands && needed > mostHeld(total(capacities))) {
    const demand = maxOutliers === 0 ? "the total demand is" : `even without the ${maxOutliers} largest the demand is`;
    return `${centers} ${figure(total(capacities))}, and ${budget(problem)}, but ${demand} ${figure(needed)}: ${moreCapacity(problem)}.`;
  }

  // No center holds more points than it would of the smallest.
  let [held, fitting, load] = [0, 0, 0];
  for (const capacity of capacities.sort()) {
    while (fitting < pointCount && load + demands[fitting] <= mostHeld(capacity)) load += demands[fitting++];
    held += fitting;
  }
  if (held + maxOutliers >= pointCount) return null;
  const holding = unitDemands ? held : `at most ${counted(held, "whole point")}`;
  return `${centers} ${holding}, and ${budget(problem)}, but there are ${pointCount} points: ${moreCapacity(problem)}.`;
}

function outOfReach(problem: Problem): string | null {
  const { maxDistance, maxOutliers, geometry } = problem;
  const { points, complete } = findUnreachable(problem);
  if (points.length <= maxOutliers) return null;
  const limited = maxDistance < Infinity;
  const within = limited ? ` within maxDistance ${figure(maxDistance)}` : "";
  const remedies = [
    ...(limited ? ["raise maxDistance"] : []),
    ...(geometry ? [] : [problem.listed ? "list more pairs" : "allow more pairs in costs"]),
    "add sites",
    `raise maxOutliers to at least ${points.length}`,
  ];
  return (
    `No ${geometry ? "" : "allowed "}site${within} can take ${complete ? "" : "at least "}${counted(points.length, "point")} ` +
    `${indexes(points)}, and ${budget(problem)}: ${listed(remedies, "or")}.`
  );
}

/** The reason, if counting alone shows that there is no solution. */
export function reasonByCounting(problem: Problem): string | null {
  if (problem.maxOutliers === problem.pointCount) return tooManyRequired(problem);
  return (
    tooManyRequired(problem) ??
    noCenters(problem) ??
    oversized(problem) ??
    tooLittleCapacity(problem) ??
    outOfReach(problem)
  );
}

/** The reason when it took a search: the limits that cannot all hold. */
export function reasonBySearch(problem: Problem): string {
  const { pointCount, siteCount, maxCenters, maxOutliers, maxDistance, capacity, geometry } = problem;
  const limits: string[] = [];
  const settings: string[] = [];
  if (maxCenters < siteCount) settings.push("maxCenters");
  if (capacity.some(Number.isFinite)) {
    const same = capacity.every((value) => value === capacity[0]);
    limits.push(`each point whole within ${same ? `a capacity of ${figure(capacity[0])}` : "the sites' capacities"}`);
    settings.push("capacity");
  }
  if (maxDistance < Infinity) {
    limits.push(`no pair further apart than ${figure(maxDistance)}`);
    settings.push("maxDistance");
  }
  if (!geometry) limits.push(problem.listed ? "only the listed pairs" : "only the pairs that costs allows");
  if (problem.required.includes(1)) limits.push("the required sites open");
  const served = maxOutliers === 0 ? `all ${pointCount}` : `${pointCount - maxOutliers} of the ${pointCount}`;
  return (
    `The search proved that ${counted(maxCenters, "center")} cannot serve ${served} points with ${listed(limits, "and")}: ` +
    `raise ${listed([...settings, "maxOutliers"], "or")}. With an outlierPenalty and no maxOutliers, the answer shows which points do not fit.`
  );
}
