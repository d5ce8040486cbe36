/** The first solution of every method. It needs no LP, so that a run stopped in its root LP still has an answer. */
import { OUTLIER } from "../../../shared/task.js";
import { clustersOf } from "../../problem.js";
import type { Context } from "../context.js";
import { indexesBelow } from "../support/arrays.js";
import { assign } from "./assign.js";
import { completeBins } from "./complete.js";
import { fitDecreasing } from "./fit.js";
import type { Relocator } from "./relocate.js";
import { seed } from "./seed.js";

/** Rounding the bound soon does better than the first solution, so that is polished only while it gains this much. */
const FIRST_PROGRESS = 0.01;
const RETRIES = { most: 20, work: 20_000_000 };

/** The `indexOrder` cut lets only the first sites open, and a solution with others would hide what it does. */
export function openFirstSites(context: Context, count: number): void {
  const { required, maxCenters } = context.problem;
  const length = Math.max(count, required.lastIndexOf(1) + 1);
  const layout = length <= maxCenters && assign(context, indexesBelow(length));
  if (layout) context.search.offer(layout.assignment);
}

export function findFirstSolution(context: Context, relocator: Relocator): void {
  const { search, problem } = context;
  if (!search.tuning.heuristics) return;
  const hint = search.best ? [...clustersOf(search.best).keys()] : (search.settings.warmStart?.centers ?? []);
  const urgency = new Float64Array(problem.pointCount).fill(1);
  for (let retries = 0; ; retries++) {
    const { centers, assignment } = seed(context, retries === 0 ? hint : [], urgency);
    if (search.settings.cuts?.includes("indexOrder")) {
      openFirstSites(context, centers.length);
      break;
    }
    search.offer(assignment);
    relocator.descend(centers, Infinity, FIRST_PROGRESS);
    completeBins(context, centers);
    if (!search.best) fitDecreasing(context, centers);
    if (search.best || retries >= RETRIES.most || context.work >= RETRIES.work || context.outOfBudget()) break;
    // Too many points were left out. They count double the next time.
    for (const [point, site] of assignment.entries()) if (site === OUTLIER) urgency[point] *= 2;
  }
  search.log(search.best ? `Starting from a solution of ${search.objective}` : "Starting with no solution");
}
