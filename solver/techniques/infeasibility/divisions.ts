/**
 * Tries every division of a small map into contiguous districts, by their loads alone. A tree would meet each division
 * once for every choice of its centers, and with no solution it has no cutoff to prune by.
 */

import type { PlacedProblem } from "../../costs/placed.js";
import type { Adjacency } from "../../model/adjacency.js";
import { kindsOf, leastLoad, maxLoad } from "../../model/problem.js";
import { indexesBelow } from "../../support/arrays.js";
import { describeIslands, LINK_ISLANDS } from "./islands.js";
import { type Cause, counted, outlierBudget } from "./words.js";

/** A set of points is the bits of one number. The search gives up after it has tried so many districts. */
const [MOST_POINTS, MOST_DISTRICTS] = [30, 30_000];

/** It is false only if no division exists. */
function mayDivide(problem: PlacedProblem, adjacency: Adjacency): boolean {
  const [points, kinds] = [indexesBelow(problem.pointCount), kindsOf(problem)];
  const around = points.map((point) => adjacency.of(point).reduce((set, other) => set | (1 << other), 0));
  const failed = new Set<number>();
  let tried = 0;
  // A whole tolerance, for these sums are not taken in the order of any solution's.
  const holds = (site: number, loads: number[]): boolean =>
    kinds.every(({ capacity }, kind) => loads[kind] <= maxLoad(maxLoad(capacity[site])));
  const suits = (site: number, loads: number[]): boolean =>
    holds(site, loads) && kinds.every(({ minLoad }, kind) => loads[kind] >= leastLoad(leastLoad(minLoad[site])));

  const divides = (rest: number, centers: number, outliers: number): boolean => {
    if (rest === 0) return centers >= problem.minCenters;
    const key = (rest * 32 + centers) * 32 + outliers;
    if (failed.has(key)) return false;
    /** Adds each point of `offered` in turn, and then leaves it out of the later districts. */
    const grows = (district: number, before: number[], offered: number, barred: number): boolean => {
      for (let [left, seen] = [offered, barred]; left !== 0; left &= left - 1) {
        const point = 31 - Math.clz32(left & -left);
        seen |= 1 << point;
        const [grown, loads] = [district | (1 << point), kinds.map(({ demand }, kind) => before[kind] + demand[point])];
        if (++tried > MOST_DISTRICTS) return true;
        if (!points.some((site) => holds(site, loads))) continue;
        const hasCenter = points.some((site) => (grown >> site) & 1 && suits(site, loads));
        if (hasCenter && divides(rest & ~grown, centers + 1, outliers)) return true;
        if (grows(grown, loads, (left | around[point]) & rest & ~seen, seen)) return true;
      }
      return false;
    };
    const [first, empty] = [rest & -rest, kinds.map(() => 0)];
    if (centers < problem.maxCenters && grows(0, empty, first, 0)) return true;
    if (outliers < problem.maxOutliers && divides(rest ^ first, centers, outliers + 1)) return true;
    failed.add(key);
    return false;
  };
  return divides(2 ** points.length - 1, 0, 0);
}

export function* divisionCauses(problem: PlacedProblem): Generator<Cause> {
  const { adjacency, pointCount, minCenters, maxCenters } = problem;
  if (!adjacency || pointCount > MOST_POINTS || mayDivide(problem, adjacency)) return;
  const count = minCenters === maxCenters ? "" : minCenters > 1 ? `${minCenters} to ` : "at most ";
  const islands = describeIslands(problem);
  yield {
    text: `No division of the points into ${count}${counted(maxCenters, "contiguous district")} keeps the limits on loads${islands ? `, with no link to ${islands}` : ""}, and ${outlierBudget(problem)}`,
    hints: ["allow districts in pieces", ...(islands ? [LINK_ISLANDS] : [])],
    isOfDemand: true,
  };
}
