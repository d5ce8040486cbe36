/** Why a problem has no solution, and what to change. */

import type { SolverEnd } from "../../../shared/task.js";
import type { PlacedProblem } from "../../costs/placed.js";
import { ReachCheck } from "../../costs/reach.js";
import { hasSiteRules, kindsOf } from "../../model/problem.js";
import { sum } from "../../support/arrays.js";
import { type Change, remediesFor } from "./advice.js";
import { causesOf } from "./causes.js";
import { describeIslands, LINK_ISLANDS } from "./islands.js";
import { counted, figure, listed, outlierBudget } from "./words.js";

export type Explanation = Pick<SolverEnd, "infeasibleReason" | "infeasiblePoints">;

/** A result lists no more points than this. */
const MOST_POINTS = 1000;

const SPLIT = "set splitDemand to true";

function describe({ setting, kind, from, to }: Change): string {
  if (setting === "splitDemand") return SPLIT;
  return `${to > from ? "raise" : "lower"} ${setting}${kind === undefined ? "" : ` for ${JSON.stringify(kind)}`} to ${figure(to)}`;
}

/** What counting does not see, and a packing has not ruled out. */
function doubtAbout(problem: PlacedProblem, packed: boolean): string | null {
  if (problem.maxDistance < Infinity || !problem.geometry) return "Which sites reach which points";
  if (problem.adjacency) return "Which points touch";
  if (packed) return null;
  if (hasSiteRules(problem)) return "Which sites may open together";
  const hasLimits = kindsOf(problem).some(
    ({ capacity, minLoad }) => capacity.some(Number.isFinite) || sum(minLoad) > 0,
  );
  return hasLimits ? `How ${problem.maySplit ? "the" : "whole"} points fit the centers` : null;
}

/** Every cause that counting finds, and the changes that clear them all. It is `null` if counting finds none. */
export function explainByCounting(
  problem: PlacedProblem,
  isLate: () => boolean = (): boolean => false,
): Explanation | null {
  const reach = new ReachCheck();
  const causes = [...causesOf(problem, reach)];
  if (causes.length === 0) return null;
  const { options, complete, packed } = problem.origin
    ? remediesFor(problem, { origin: problem.origin, reach, isLate })
    : { options: [], complete: false, packed: false };
  const settings = options.map((changes) => listed(changes.map(describe), "and"));
  const hints = [...new Set(causes.flatMap((cause) => cause.hints))];
  const ofData = listed(hints.length > 0 || complete ? hints : ["change the sites' own limits"], "or");
  const alone = complete && causes.length === 1 && ofData ? [ofData] : [];
  const advice = complete ? [...settings, ...alone].join(", or ") : [...settings, ofData].join(", and ");
  const doubt = doubtAbout(problem, packed);
  const caveat = doubt ? ` ${doubt} may call for more.` : "";
  const points = [...new Set(causes.flatMap((cause) => cause.points ?? []))].slice(0, MOST_POINTS);
  const { volumeScale = 1 } = problem.origin?.model ?? {};
  const isScaled = volumeScale !== 1 && causes.some(({ isOfDemand }) => isOfDemand);
  const texts = [
    ...causes.map(({ text }) => text),
    ...(isScaled ? [`These demands are after volumeScale ${figure(volumeScale)}`] : []),
  ];
  return {
    infeasibleReason: `${texts.map((text) => `${text}.`).join(" ")} To clear ${causes.length > 1 ? "all of this" : "this"}, ${advice}.${caveat}`,
    ...(points.length > 0 && { infeasiblePoints: points }),
  };
}

/** The reason when it took a search: the limits that cannot all hold. */
export function explainBySearch(problem: PlacedProblem): Explanation {
  const { pointCount, siteCount, minCenters, maxCenters, maxOutliers, maxDistance, capacity, minLoad, geometry } =
    problem;
  const { minCoverage, maxOutliers: outlierLimit = null, volumeScale = 1, splitDemand } = problem.origin?.model ?? {};
  const limits: string[] = [];
  const [raise, lower]: string[][] = [maxCenters < siteCount ? ["maxCenters"] : [], []];
  const each = (values: Float64Array, name: string, plural: string): string =>
    values.every((value) => value === values[0]) ? `a ${name} of ${figure(values[0])}` : `the sites' ${plural}`;
  if (capacity.some(Number.isFinite)) {
    limits.push(
      `${problem.maySplit ? "each center" : "each point whole"} within ${each(capacity, "capacity", "capacities")}`,
    );
    raise.push("capacity");
  }
  if (minLoad.some((least) => least > 0)) {
    limits.push(`each center reaching ${each(minLoad, "minLoad", "own minLoad")}`);
    lower.push("minLoad");
  }
  for (const { name, ...kind } of problem.furtherLoads) {
    const of = `for ${JSON.stringify(name)}`;
    if (kind.capacity.some(Number.isFinite)) {
      limits.push(`${each(kind.capacity, "capacity", "capacities")} ${of}`);
      raise.push(`capacities ${of}`);
    }
    if (kind.minLoad.some((least) => least > 0)) {
      limits.push(`${each(kind.minLoad, "minLoad", "own minLoads")} ${of}`);
      lower.push(`minLoads ${of}`);
    }
  }
  const hasCapacity = kindsOf(problem).some((kind) => kind.capacity.some(Number.isFinite));
  if (limits.length > 0 && volumeScale !== 1) {
    limits.push(`every demand times ${figure(volumeScale)}`);
    if (volumeScale > 1 ? hasCapacity : lower.length > 0) (volumeScale > 1 ? lower : raise).push("volumeScale");
  }
  const isLumpy = kindsOf(problem).some(({ demand }) => demand.some((own) => own !== 1));
  const others = limits.length > 0 && isLumpy && !splitDemand && !problem.adjacency ? [SPLIT] : [];
  if (minCenters > 0) {
    limits.push(`at least ${minCenters} open`);
    lower.push("minCenters");
  }
  if (maxDistance < Infinity) {
    limits.push(`no pair further apart than ${figure(problem.circuity * maxDistance)}`);
    raise.push("maxDistance");
  }
  if (!geometry) limits.push(problem.listed ? "only the listed pairs" : "only the pairs that costs allows");
  const withFixed = new Set(problem.fixed);
  if (problem.required.some((is, site) => is && !withFixed.has(site))) limits.push("the required sites open");
  if (problem.budget) {
    limits.push(`a budget of ${figure(problem.budget.most)}`);
    raise.push("budget");
  }
  const islands = describeIslands(problem);
  for (const [applies, limit, change] of [
    [problem.groups.length > 0, "each group within its limits", "loosen the groups"],
    [problem.excluded.length > 0, "the excluded sites closed", "exclude fewer sites"],
    [problem.fixed !== null, "the fixed points at their sites", "fix fewer points"],
    [problem.adjacency !== null, "each district in one piece", "allow districts in pieces"],
    [islands !== null, `no link to ${islands}`, LINK_ISLANDS],
  ] as const) {
    if (!applies) continue;
    limits.push(limit);
    others.push(change);
  }
  if (outlierLimit !== null) raise.push("maxOutliers");
  if (minCoverage) lower.push("minCoverage");

  const count = maxOutliers === 0 ? `all ${pointCount}` : `${pointCount - maxOutliers} of the ${pointCount}`;
  const task = minCoverage
    ? `do, as ${outlierBudget(problem)},`
    : maxOutliers < pointCount
      ? `serve ${count} points`
      : "open";
  const advice = [
    raise.length > 0 && `raise ${listed(raise, "or")}`,
    lower.length > 0 && `lower ${listed(lower, "or")}`,
    ...others,
  ];
  const next =
    maxOutliers < pointCount
      ? " With the goal coverage and no limit on outliers, the answer shows which points do not fit."
      : "";
  return {
    infeasibleReason: `The search proved that ${counted(maxCenters, "center")} cannot ${task} with ${listed(limits, "and") || "these limits"}: ${advice.filter(Boolean).join(", or ")}.${next}`,
  };
}
