/** The causes of infeasibility that lie in fixed points. costs/fixed.ts relies on every one of them being found. */

import { fixedLoads } from "../../costs/fixed.js";
import type { PlacedProblem } from "../../costs/placed.js";
import { type LoadKind, maxLoad } from "../../model/problem.js";
import { indexesWhere } from "../../support/arrays.js";
import { type Cause, capitalized, counted, figure, named, nameOf } from "./words.js";

const HINT = "fix fewer points";

/** The first of the points says what is wrong, and the others are only named. */
function* causeFor(
  problem: PlacedProblem,
  fixed: Int32Array,
  points: number[],
  fault: (point: number) => string,
  hints: string[] = [],
): Generator<Cause> {
  if (points.length === 0) return;
  const [first, ...others] = points;
  const pair = `${capitalized(nameOf("point", first, problem))} is fixed to ${nameOf("site", fixed[first], problem)}`;
  const more =
    others.length > 0
      ? `. The like holds for ${counted(others.length, "more point")} ${named(others, problem.origin?.pointId)}`
      : "";
  yield { text: `${pair}, ${fault(first)}${more}`, hints: [...hints, HINT], points };
}

function* overloadCauses(problem: PlacedProblem, fixed: Int32Array, kind: LoadKind, noun: string): Generator<Cause> {
  const loads = fixedLoads(kind, fixed);
  const [site, ...others] = indexesWhere(loads.length, (own) => loads[own] > maxLoad(kind.capacity[own]));
  if (site === undefined) return;
  const more =
    others.length > 0
      ? `. The like holds for ${counted(others.length, "more site")} ${named(others, problem.origin?.siteId)}`
      : "";
  const text = `The points fixed to ${nameOf("site", site, problem)} need ${figure(loads[site])}${noun}, but it holds ${figure(kind.capacity[site])}${more}`;
  yield { text, hints: [HINT], isOfDemand: true };
}

export function* fixedCauses(problem: PlacedProblem): Generator<Cause> {
  const { fixed, costs, circuity, maxDistance } = problem;
  if (!fixed) return;
  const where = (test: (point: number, site: number) => boolean): number[] =>
    indexesWhere(fixed.length, (point) => fixed[point] >= 0 && test(point, fixed[point]));
  const excluded = new Set(problem.excluded);
  const barred = where((_, site) => excluded.has(site));
  yield* causeFor(problem, fixed, barred, () => "which is excluded", ["exclude fewer sites"]);
  const forbidden = where((point, site) => costs.distance(point, site) === Infinity);
  yield* causeFor(problem, fixed, forbidden, () =>
    problem.listed ? "but that pair is not listed" : "but costs forbids that pair",
  );
  const far = where((point, site) => costs.of(point, site) === Infinity && costs.distance(point, site) < Infinity);
  yield* causeFor(problem, fixed, far, (point) => {
    const [distance, limit] = [circuity * costs.distance(point, fixed[point]), circuity * maxDistance];
    const short = Number(distance.toPrecision(4));
    return `at a distance of ${figure(short > limit ? short : distance)}, which is beyond maxDistance ${figure(limit)}`;
  });
  yield* overloadCauses(problem, fixed, problem, "");
  for (const kind of problem.furtherLoads)
    yield* overloadCauses(problem, fixed, kind, ` of ${JSON.stringify(kind.name)}`);
}
