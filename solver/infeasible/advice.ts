/**
 * Changes to the settings that make an infeasible problem feasible. Each value is found by bisection, and is tried
 * before it is advised: it clears every cause that counting finds, and if any value can, it lets a simple packing succeed.
 */
import type { ModelSettings } from "../../shared/schema/model.js";
import { type Origin, type Problem, sitesOf } from "../problem.js";
import { sum } from "../support/arrays.js";
import { causesOf, isInfeasibleByCounting } from "./causes.js";
import { packs } from "./packing.js";

type Setting = "maxCenters" | "capacity" | "maxDistance" | "minLoad" | "minCenters" | "minCoverage" | "maxOutliers";
export type Change = { setting: Setting; from: number; to: number };
type Test = (problem: Problem) => boolean;

const WHOLE: Setting[] = ["maxCenters", "minCenters", "maxOutliers"];
/** Other advised values have this many digits. */
const DIGITS = 3;
const MOST_BISECTIONS = 64;

function longestDistance(problem: Problem): number {
  if (problem.geometry) return problem.geometry.diameter();
  let longest = 0;
  for (let point = 0; point < problem.pointCount; point++) {
    for (const site of sitesOf(problem, point)) {
      const distance = problem.distance(point, site);
      if (distance > longest && distance < Infinity) longest = distance;
    }
  }
  return longest;
}

/** Each setting that limits the problem, with a value at which it limits nothing. */
function loosest(problem: Problem, model: ModelSettings): Change[] {
  const above = (value: number): number => Number((1.01 * value).toPrecision(DIGITS));
  const ends: Record<Setting, number> = {
    maxCenters: problem.siteCount,
    capacity: above(Math.max(sum(problem.demand), model.minLoad ?? 0)),
    maxDistance: model.maxDistance === null ? 0 : above(longestDistance(problem)),
    minLoad: 0,
    minCenters: 0,
    minCoverage: 0,
    maxOutliers: problem.pointCount,
  };
  return (Object.entries(ends) as [Setting, number][]).flatMap(([setting, to]) => {
    const from = model[setting] ?? to;
    return (setting.startsWith("min") ? from > to : from < to) ? [{ setting, from, to }] : [];
  });
}

export function applied({ variant }: Origin, changes: Change[]): Problem {
  return variant(Object.fromEntries(changes.map(({ setting, to }) => [setting, to])));
}

/** The least of `change` that, with the `others`, passes the test. The whole of it must pass. */
function least(origin: Origin, change: Change, others: Change[], test: Test): Change {
  const { setting, from } = change;
  let [failing, passing] = [from, change.to];
  for (let step = 0; step < MOST_BISECTIONS; step++) {
    const half = (failing + passing) / 2;
    const to = WHOLE.includes(setting) ? Math.round(half) : Number(half.toPrecision(DIGITS));
    if (!((to - failing) * (passing - to) > 0)) break;
    if (test(applied(origin, [...others, { setting, from, to }]))) passing = to;
    else failing = to;
  }
  return { setting, from, to: passing };
}

/** As few changes as a greedy search finds, each as small as it can be, that together pass the test. */
function combined(origin: Origin, changes: Change[], test: Test): Change[] {
  let kept = changes;
  for (const change of changes.toReversed()) {
    const others = kept.filter((other) => other !== change);
    kept = test(applied(origin, others)) ? others : [least(origin, change, others, test), ...others];
  }
  return kept;
}

/** Alternatives, each a list of changes to make together. `complete` is false if the data must change too. */
export function remediesFor(problem: Problem, origin: Origin): { options: Change[][]; complete: boolean } {
  const changes = loosest(problem, origin.model);
  const clears: Test = (changed) => !isInfeasibleByCounting(changed);
  for (const test of [(changed: Problem): boolean => clears(changed) && packs(changed), clears]) {
    const enough = changes.filter((change) => test(applied(origin, [change])));
    const options = enough.map((change) => [least(origin, change, [], test)]);
    // Leaving points out always helps, so there is also an option that does without it, if one exists.
    const serving = changes.filter(({ setting }) => setting !== "maxOutliers" && setting !== "minCoverage");
    const isServed = enough.some((change) => serving.includes(change));
    if (!isServed && test(applied(origin, serving))) options.unshift(combined(origin, serving, test));
    if (options.length === 0 && test(applied(origin, changes))) options.push(combined(origin, changes, test));
    if (options.length > 0) return { options, complete: true };
  }
  const countOf = (changed: Problem): number => [...causesOf(changed)].length;
  const left = countOf(applied(origin, changes));
  const partial = combined(origin, changes, (changed) => countOf(changed) <= left);
  return { options: partial.length > 0 ? [partial] : [], complete: false };
}
