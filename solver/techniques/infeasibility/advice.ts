/**
 * Changes to the settings that make an infeasible problem feasible. Each value is found by bisection, and is tried
 * before it is advised: it clears every cause that counting finds, and if any value can, it lets a simple packing succeed.
 */

import type { ModelSettings } from "../../../shared/schema/model.js";
import { type Origin, type PlacedProblem, sitesOf } from "../../costs/placed.js";
import type { ReachCheck } from "../../costs/reach.js";
import { sum } from "../../support/arrays.js";
import { causesOf, isInfeasibleByCounting } from "./causes.js";
import { packs } from "./packing.js";

type Limit =
  "maxCenters" | "capacity" | "maxDistance" | "minLoad" | "minCenters" | "minCoverage" | "maxOutliers" | "budget";
type Setting = Limit | "capacities" | "minLoads" | "volumeScale" | "splitDemand";
/** `kind` is the further demand of a change to `capacities` or `minLoads`. `splitDemand` goes from 0 to 1. */
export type Change = { setting: Setting; kind?: string; from: number; to: number };
type Test = (problem: PlacedProblem) => boolean;

interface Context {
  origin: Origin;
  reach: ReachCheck;
  /** Whether the time limit has passed. */
  isLate(): boolean;
}

const WHOLE: Setting[] = ["maxCenters", "minCenters", "maxOutliers", "splitDemand"];
/** Other advised values have this many digits. */
const DIGITS = 3;
const MOST_BISECTIONS = 64;

function longestDistance(problem: PlacedProblem): number {
  if (problem.geometry) return problem.geometry.diameter();
  let longest = 0;
  for (let point = 0; point < problem.pointCount; point++) {
    for (const site of sitesOf(problem, point)) {
      const distance = problem.costs.distance(point, site);
      if (distance > longest && distance < Infinity) longest = distance;
    }
  }
  return longest;
}

/** Each setting that limits the problem, with a value at which it limits nothing. */
function loosest(problem: PlacedProblem, model: ModelSettings): Change[] {
  const above = (value: number): number => Number((1.01 * value).toPrecision(DIGITS));
  const ends: Record<Limit, number> = {
    maxCenters: problem.siteCount,
    capacity: above(Math.max(sum(problem.demand), model.minLoad ?? 0)),
    maxDistance: model.maxDistance === null ? 0 : above(problem.circuity * longestDistance(problem)),
    minLoad: 0,
    minCenters: 0,
    minCoverage: 0,
    maxOutliers: problem.pointCount,
    budget: above(sum(problem.budget?.prices ?? new Float64Array())),
  };
  const limits = (Object.entries(ends) as [Limit, number][]).map(
    ([setting, to]): Change => ({ setting, from: model[setting] ?? to, to }),
  );
  const further = problem.furtherLoads.flatMap(({ name: kind, demand }): Change[] => {
    const [most, fewest] = [model.capacities, model.minLoads].map((own) =>
      new Map(Object.entries(own ?? {})).get(kind),
    );
    return [
      { setting: "capacities", kind, from: most ?? Infinity, to: above(Math.max(sum(demand), fewest ?? 0)) },
      { setting: "minLoads", kind, from: fewest ?? 0, to: 0 },
    ];
  });
  return [...limits, ...further].filter(({ setting, from, to }) => (setting.startsWith("min") ? from > to : from < to));
}

/** Changes that ask another question, and so are advised only where one is enough. */
function otherQuestions({ volumeScale = 1, splitDemand, contiguous }: ModelSettings): Change[] {
  return [
    ...(volumeScale > 1 ? [{ setting: "volumeScale", from: volumeScale, to: 1 } as const] : []),
    ...(splitDemand || contiguous ? [] : [{ setting: "splitDemand", from: 0, to: 1 } as const]),
  ];
}

function applied({ variant, model }: Origin, changes: Change[]): PlacedProblem {
  const settings: Record<string, unknown> = { ...model };
  for (const { setting, kind, to } of changes) {
    const value = setting === "splitDemand" ? to === 1 : to;
    settings[setting] = kind === undefined ? value : { ...(settings[setting] as object), [kind]: value };
  }
  const changed = variant(settings);
  return changed.asked ?? changed;
}

/** The least of `change` that, with the `others`, passes the test, or more once it is late. The whole of it must pass. */
function least({ origin, isLate }: Context, change: Change, others: Change[], test: Test): Change {
  const { setting, from } = change;
  let [failing, passing] = [from, change.to];
  for (let step = 0; step < MOST_BISECTIONS && !isLate(); step++) {
    // The loosest value is often far larger than what is needed, so a wide range is halved by ratio.
    const half = passing > 4 * failing + 4 ? Math.sqrt((failing || 1) * passing) : (failing + passing) / 2;
    const to = WHOLE.includes(setting) ? Math.round(half) : Number(half.toPrecision(DIGITS));
    if (!((to - failing) * (passing - to) > 0)) break;
    if (test(applied(origin, [...others, { ...change, to }]))) passing = to;
    else failing = to;
  }
  return { ...change, to: passing };
}

/** As few changes as a greedy search finds, each as small as it can be, that together pass the test. */
function combined(context: Context, changes: Change[], test: Test): Change[] {
  let kept = changes;
  for (const change of changes.toReversed()) {
    const others = kept.filter((other) => other !== change);
    kept = test(applied(context.origin, others)) ? others : [least(context, change, others, test), ...others];
  }
  return kept;
}

/**
 * Alternatives, each a list of changes to make together. `complete` is false if the data must change too, and `packed`
 * if no packing was found that bears them out.
 */
export function remediesFor(
  problem: PlacedProblem,
  context: Context,
): { options: Change[][]; complete: boolean; packed: boolean } {
  const { origin, reach } = context;
  // The variants are held against what the problem itself leaves out of reach.
  reach.unreachable(problem);
  const changes = loosest(problem, origin.model);
  const clears: Test = (changed) => !isInfeasibleByCounting(changed, reach);
  const tests = [(changed: PlacedProblem): boolean => clears(changed) && packs(changed), clears];
  const alone = (test: Test): Change[][] =>
    otherQuestions(origin.model)
      .filter((change) => test(applied(origin, [change])))
      .map((change) => [least(context, change, [], test)]);
  for (const test of tests) {
    const enough = changes.filter((change) => test(applied(origin, [change])));
    const options = enough.map((change) => [least(context, change, [], test)]);
    // Leaving points out always helps, so there is also an option that does without it, if one exists.
    const serving = changes.filter(({ setting }) => setting !== "maxOutliers" && setting !== "minCoverage");
    const isServed = enough.some((change) => serving.includes(change));
    if (!isServed && test(applied(origin, serving))) options.unshift(combined(context, serving, test));
    if (options.length === 0 && test(applied(origin, changes))) options.push(combined(context, changes, test));
    if (options.length > 0) return { options: [...options, ...alone(test)], complete: true, packed: test !== clears };
  }
  for (const test of tests) {
    const options = alone(test);
    if (options.length > 0) return { options, complete: true, packed: test !== clears };
  }
  const countOf = (changed: PlacedProblem): number => [...causesOf(changed, reach)].length;
  const left = countOf(applied(origin, changes));
  const partial = combined(context, changes, (changed) => countOf(changed) <= left);
  return { options: partial.length > 0 ? [partial] : [], complete: false, packed: false };
}
