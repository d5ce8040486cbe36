/** Why a problem has no solution, and what to change. */

import type { SolverEnd } from "../../../shared/task.js";
import type { PlacedProblem } from "../../costs/placed.js";
import { ReachCheck } from "../../costs/reach.js";
import { type Change, remediesFor } from "./advice.js";
import { causesOf } from "./causes.js";
import { counted, figure, listed, outlierBudget } from "./words.js";

export type Explanation = Pick<SolverEnd, "infeasibleReason" | "infeasiblePoints">;

/** A result lists no more points than this. */
const MOST_POINTS = 1000;

function describe({ setting, from, to }: Change): string {
  return `${to > from ? "raise" : "lower"} ${setting} to ${figure(to)}`;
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
  const doubt =
    problem.maxDistance < Infinity || !problem.geometry
      ? "Which sites reach which points"
      : !packed && "How whole points fit the centers";
  const caveat = doubt ? ` ${doubt} may call for more.` : "";
  const points = causes.flatMap((cause) => cause.points ?? []).slice(0, MOST_POINTS);
  return {
    infeasibleReason: `${causes.map(({ text }) => `${text}.`).join(" ")} To clear ${causes.length > 1 ? "all of this" : "this"}, ${advice}.${caveat}`,
    ...(points.length > 0 && { infeasiblePoints: points }),
  };
}

/** The reason when it took a search: the limits that cannot all hold. */
export function explainBySearch(problem: PlacedProblem): Explanation {
  const { pointCount, siteCount, minCenters, maxCenters, maxOutliers, maxDistance, capacity, minLoad, geometry } =
    problem;
  const { minCoverage, maxOutliers: outlierLimit = null } = problem.origin?.model ?? {};
  const limits: string[] = [];
  const [raise, lower]: string[][] = [maxCenters < siteCount ? ["maxCenters"] : [], []];
  const each = (values: Float64Array, name: string, plural: string): string =>
    values.every((value) => value === values[0]) ? `a ${name} of ${figure(values[0])}` : `the sites' ${plural}`;
  if (capacity.some(Number.isFinite)) {
    limits.push(`each point whole within ${each(capacity, "capacity", "capacities")}`);
    raise.push("capacity");
  }
  if (minLoad.some((least) => least > 0)) {
    limits.push(`each center reaching ${each(minLoad, "minLoad", "own minLoad")}`);
    lower.push("minLoad");
  }
  if (minCenters > 0) {
    limits.push(`at least ${minCenters} open`);
    lower.push("minCenters");
  }
  if (maxDistance < Infinity) {
    limits.push(`no pair further apart than ${figure(maxDistance)}`);
    raise.push("maxDistance");
  }
  if (!geometry) limits.push(problem.listed ? "only the listed pairs" : "only the pairs that costs allows");
  if (problem.required.includes(1)) limits.push("the required sites open");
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
  ];
  const next =
    maxOutliers < pointCount
      ? " With the goal coverage and no limit on outliers, the answer shows which points do not fit."
      : "";
  return {
    infeasibleReason: `The search proved that ${counted(maxCenters, "center")} cannot ${task} with ${listed(limits, "and") || "these limits"}: ${advice.filter(Boolean).join(", or ")}.${next}`,
  };
}
