/** The first solution where clusters are large: a greedy opening on cells, whose centers then descend. */

import { kernelMetricOf } from "../../costs/kernel-metric.js";
import type { Workspace } from "../../engine/workspace.js";
import { openGreedily } from "../../primal/greedy.js";
import type { Relocator } from "../../primal/relocate.js";
import { FIRST_SOLUTION } from "../../primal/start.js";
import { sum } from "../../support/arrays.js";
import { Cells, COARSE } from "./cells.js";
import { FreeSearch } from "./free-search.js";
import { Level } from "./level.js";
import { SiteSearch } from "./site-search.js";

export interface CoarseStart {
  level: Level;
  descent: FreeSearch | SiteSearch;
}

/** About how many centers a solution has. With opening costs and no low limit, it may be far too few. */
function expectedCenters({ problem, prepared, tuning }: Workspace): number {
  const isLimitLow = problem.maxCenters * tuning.cellsPerCenter * tuning.pointsPerCell <= problem.pointCount;
  const limit = isLimitLow || problem.openingCost.every((cost) => cost === 0) ? prepared.mostCenters : 0;
  const filled = (sum(prepared.demand) * problem.siteCount) / sum(prepared.capacity);
  return Math.max(limit, filled, problem.minCenters, prepared.requiredSites.length);
}

/** The sets of centers that the request or other jobs suggest. */
function hintsOf({ search }: Workspace): number[][] {
  const { incumbent, settings, reused } = search;
  const hints = [incumbent?.centers ?? [], settings.warmStart?.centers ?? []];
  return [...hints, ...(reused?.centers ?? [])].filter(({ length }) => length > 0);
}

/** Returns the search that suits the problem. */
function descendFrom(
  starts: number[][],
  workspace: Workspace,
  level: Level,
  relocator: Relocator,
): CoarseStart["descent"] {
  if (FreeSearch.suits(workspace)) {
    const free = new FreeSearch(workspace, level.cells, level.workspace.prepared, relocator);
    for (const centers of starts) free.descend(centers, Infinity);
    if (free.isBorneOut) return free;
  }
  const amongSites = new SiteSearch(workspace, level, relocator);
  for (const centers of starts) amongSites.descend(centers, Infinity, FIRST_SOLUTION.leastProgress);
  return amongSites;
}

/** It returns `null` if clusters are too small for cells, or the cells lead to no solution. */
export function startOnCells(workspace: Workspace, relocator: Relocator): CoarseStart | null {
  const { search, problem, prepared, tuning } = workspace;
  const metric = kernelMetricOf(prepared);
  if (!metric || !tuning.coarse || !tuning.heuristics || prepared.freePairs) return null;
  let wanted = Math.max(tuning.leastCells, tuning.cellsPerCenter * expectedCenters(workspace));
  while (wanted * tuning.pointsPerCell <= problem.pointCount && !workspace.outOfBudget()) {
    const hints = hintsOf(workspace);
    const level = new Level(workspace, new Cells(prepared, metric, wanted), hints.flat());
    const urgency = new Float64Array(level.cells.count).fill(1);
    const starts = (hints.length > 0 ? hints : [[]]).map((hint) => {
      const positions = hint.map((site) => level.sites.indexOf(site));
      return openGreedily(level.workspace, positions, urgency).centers.map((at) => level.sites[at]);
    });
    level.passWorkOn();
    if (tuning.cellsPerCenter * starts[0].length > COARSE.leeway * wanted) {
      wanted = tuning.cellsPerCenter * starts[0].length;
      continue;
    }
    workspace.cells = level.cells;
    const descent = descendFrom(starts, workspace, level, relocator);
    if (!search.incumbent) break;
    search.log(`Starting from a solution of ${search.objective}, found on ${level.cells.count} cells`);
    return { level, descent };
  }
  workspace.cells = null;
  return null;
}
