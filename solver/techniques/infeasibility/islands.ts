/** A contiguous district cannot leave its land mass, so each mass needs centers of its own. */

import type { PlacedProblem } from "../../costs/placed.js";
import { kindsOf, leastLoad, maxLoad } from "../../model/problem.js";
import { pickRows, sum } from "../../support/arrays.js";
import { type Cause, counted, named, outlierBudget } from "./words.js";

export const LINK_ISLANDS = "link it to a neighbour in data.neighbours";

/** The land masses, the smallest first. */
function massesOf({ adjacency }: PlacedProblem): number[][] {
  return adjacency?.pieces().sort((a, b) => a.length - b.length) ?? [];
}

function describe(islands: number[][], { origin }: PlacedProblem): string {
  const points = islands.flat();
  const names = `${counted(points.length, "point")} ${named(points, origin?.pointId)}`;
  return `${islands.length === 1 ? "an island" : `${islands.length} islands`} of ${names}`;
}

/** All land but the largest mass, if there is any. */
export function describeIslands(problem: PlacedProblem): string | null {
  const islands = massesOf(problem).slice(0, -1);
  return islands.length > 0 ? describe(islands, problem) : null;
}

/** The fewest centers that hold the whole of a mass, or 0 if none of its sites can open. */
function centersFor(problem: PlacedProblem, mass: number[], excluded: Set<number>): number {
  const kinds = kindsOf(problem).map((kind) => ({ ...kind, total: sum(pickRows(kind.demand, mass)) }));
  const sites = mass.filter(
    (site) => !excluded.has(site) && kinds.every(({ minLoad, total }) => leastLoad(minLoad[site]) <= maxLoad(total)),
  );
  if (sites.length === 0) return 0;
  // A whole tolerance, for these sums are not taken in the order of any solution's.
  const counts = kinds.map(({ capacity, total }) => {
    const largest = pickRows(capacity, sites).reduce((most, own) => Math.max(most, own));
    return Math.ceil(total / maxLoad(maxLoad(largest))) || 1;
  });
  return Math.min(mass.length, Math.max(...counts));
}

export function* islandCauses(problem: PlacedProblem): Generator<Cause> {
  const { maxCenters, maxOutliers, maxOutlierWeight, outlierWeight } = problem;
  const masses = massesOf(problem);
  if (masses.length < 2) return;
  const excluded = new Set(problem.excluded);
  const needs = masses.map((mass) => centersFor(problem, mass, excluded));
  const lost = masses.filter((_, at) => needs[at] === 0);
  const points = lost.flat();
  const hints = [LINK_ISLANDS];
  if (points.length > maxOutliers || sum(pickRows(outlierWeight, points)) > maxLoad(maxOutlierWeight)) {
    const lack = excluded.size > 0 ? "no allowed site has enough demand" : "there is too little demand";
    const text = `Districts must be contiguous, and on ${describe(lost, problem)} ${lack} for a center's minLoad, and ${outlierBudget(problem)}`;
    yield { text, hints, points, isOfDemand: true };
    return;
  }
  const hosts = masses.filter((_, at) => needs[at] > 0);
  const unserved = points.length + hosts.slice(0, Math.max(0, hosts.length - maxCenters)).flat().length;
  const needed = maxOutliers > 0 ? hosts.length : needs.reduce((all, own) => all + own);
  if (maxOutliers > 0 ? unserved <= maxOutliers : needed <= maxCenters) return;
  yield {
    text: `Districts must be contiguous, so the centers of the other land cannot serve ${describeIslands(problem)}, and ${outlierBudget(problem)}. To serve all land takes at least ${counted(needed, "center")}, but maxCenters is ${maxCenters}`,
    hints,
    points: masses.slice(0, -1).flat(),
  };
}
