/** The first solution of every method. It needs no LP, so that a run stopped in its root LP still has an answer. */

import { OUTLIER } from "../../shared/task.js";
import type { Search } from "../engine/search.js";
import type { Workspace } from "../engine/workspace.js";
import { idleWorthKeeping } from "../model/solution.js";
import { indexesBelow } from "../support/arrays.js";
import { assign } from "./assign.js";
import { completeBins } from "./bin-completion.js";
import { openGreedily } from "./greedy.js";
import type { Descent } from "./relocate.js";
import { HEURISTICS } from "./relocate.js";

export const FIRST_SOLUTION = {
  /** Relocation goes on only while a pass saves this share, as rounding the root's solution soon does better. */
  leastProgress: 0.01,
  /** `mip` and `branch` take the best of this many starts, which cost little beside their first LP. */
  startsBeforeLp: 10,
  /** While there is no solution, up to this many starts are tried. No start but the first begins after `retryWork`. */
  mostStarts: 20,
  retryWork: 20_000_000,
};

/** The `indexOrder` cut lets only the first sites open, and a solution with others would hide what it does. */
export function openFirstSites(workspace: Workspace, count: number): void {
  const { required, maxCenters } = workspace.problem;
  const length = Math.max(count, required.lastIndexOf(1) + 1);
  const layout = length <= maxCenters && assign(workspace, indexesBelow(length));
  if (layout) workspace.search.propose(layout.assignment, [], layout.shares);
}

/** The sets of centers that the request or other jobs suggest. */
export function hintsOf({ settings, reused }: Search): number[][] {
  return [settings.warmStart?.centers ?? [], ...(reused?.centers ?? [])].filter(({ length }) => length > 0);
}

/** Takes the best of `starts` greedy openings, each improved by relocation. It tries more while none gives a solution. */
export function findFirstSolution(workspace: Workspace, descent: Descent, starts: number = 1): void {
  const { search, problem } = workspace;
  if (!search.uses(HEURISTICS)) return;
  const isRestricted = search.settings.cuts?.includes("indexOrder");
  for (const hint of search.reused && !isRestricted ? hintsOf(search) : []) {
    if (!workspace.outOfBudget())
      descent.descend(openGreedily(workspace, hint).centers, Infinity, FIRST_SOLUTION.leastProgress);
  }
  const hint = search.incumbent?.centers ?? search.settings.warmStart?.centers ?? [];
  const urgency = new Float64Array(problem.pointCount).fill(1);
  for (let start = 0; start < (search.incumbent && start > 0 ? starts : FIRST_SOLUTION.mostStarts); start++) {
    const { centers, assignment } = openGreedily(workspace, start === 0 ? hint : [], urgency);
    if (isRestricted) {
      openFirstSites(workspace, centers.length);
      break;
    }
    search.propose(assignment, idleWorthKeeping(problem, { assignment, shares: [] }, centers));
    descent.descend(centers, Infinity, FIRST_SOLUTION.leastProgress);
    completeBins(workspace, centers);
    if (search.spent >= FIRST_SOLUTION.retryWork || workspace.outOfBudget()) break;
    // The points that were left out count double the next time.
    if (!search.incumbent) for (const [point, site] of assignment.entries()) if (site === OUTLIER) urgency[point] *= 2;
  }
  search.log(search.incumbent ? `Starting from a solution of ${search.objective}` : "Starting with no solution");
}
