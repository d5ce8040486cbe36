/** The first solution where clusters are large: a greedy opening on cells, whose centers then descend. */

import { metricOfDistances } from "../../costs/kernel-metric.js";
import { SCHEDULE, type Task } from "../../engine/scheduler.js";
import type { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import type { Layout } from "../../primal/assign.js";
import { openGreedily } from "../../primal/greedy.js";
import type { Relocator } from "../../primal/relocate.js";
import { HEURISTICS } from "../../primal/relocate.js";
import { FIRST_SOLUTION, hintsOf } from "../../primal/start.js";
import type { Prover } from "../../relaxation/prover.js";
import { TREE_BOUND } from "../../relaxation/tree/tree.js";
import { sum } from "../../support/arrays.js";
import type { Context, Technique } from "../context.js";
import { assignByBand } from "./band.js";
import { Cells, COARSE } from "./cells.js";
import { FREE_CENTERS, FreeSearch } from "./free-search.js";
import { Level } from "./level.js";
import { type CoarseStart, LEVELS, Levels } from "./levels.js";
import { SiteSearch } from "./site-search.js";

const CELLS = declareHeuristic(
  "cells",
  { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "refuses" },
  HEURISTICS,
  TREE_BOUND,
);

/** About how many centers a solution has. With opening costs and no low limit, it may be far too few. */
function expectedCenters({ problem, prepared, tuning }: Workspace): number {
  const isLimitLow = problem.maxCenters * tuning.cellsPerCenter * tuning.pointsPerCell <= problem.pointCount;
  const limit = isLimitLow || problem.openingCost.every((cost) => cost === 0) ? prepared.mostCenters : 0;
  const filled = (sum(prepared.demand) * problem.siteCount) / sum(prepared.capacity);
  return Math.max(limit, filled, problem.minCenters, prepared.requiredSites.length);
}

/** Returns the search that suits the problem. */
function descendFrom(
  starts: number[][],
  workspace: Workspace,
  level: Level,
  relocator: Relocator,
): CoarseStart["descent"] {
  if (workspace.problem.sitesArePoints && workspace.search.uses(FREE_CENTERS)) {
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
  const metric = metricOfDistances(prepared);
  if (!metric || prepared.freePairs) return null;
  let wanted = Math.max(tuning.leastCells, tuning.cellsPerCenter * expectedCenters(workspace));
  while (wanted * tuning.pointsPerCell <= problem.pointCount && !workspace.outOfBudget() && search.uses(CELLS)) {
    const hints = [search.incumbent?.centers ?? [], ...hintsOf(search)].filter(({ length }) => length > 0);
    const level = new Level(workspace, new Cells(prepared, metric, wanted), hints.flat());
    const starts = (hints.length > 0 ? hints : [[]]).map((hint) => {
      const positions = hint.map((site) => level.sites.indexOf(site));
      return openGreedily(level.workspace, positions).centers.map((at) => level.sites[at]);
    });
    if (tuning.cellsPerCenter * starts[0].length > COARSE.leeway * wanted) {
      wanted = tuning.cellsPerCenter * starts[0].length;
      continue;
    }
    relocator.assign = (centers: number[], isWarm: boolean): Layout | null =>
      assignByBand(workspace, level.cells, centers, isWarm);
    const descent = descendFrom(starts, workspace, level, relocator);
    if (!search.incumbent) break;
    search.log(`Starting from a solution of ${search.objective}, found on ${level.cells.count} cells`);
    return { level, descent };
  }
  relocator.assign = undefined;
  return null;
}

export const cells: Technique = {
  ...CELLS,
  start(context: Context): Task | null {
    const { workspace, scheduler } = context;
    const start = startOnCells(workspace, context.relocator);
    if (!start) return null;
    Object.assign(context, { descent: start.descent, hasStarted: true });
    scheduler.turnWork = SCHEDULE.turnWorkPerPoint * start.level.cells.count;
    // The root begins after this, and before the first turn.
    let levels: Levels | undefined;
    function* on(search: "ascend" | "improve"): Generator<void> {
      levels ??= new Levels(workspace, (context.prover as Prover).root, start as CoarseStart);
      yield* levels[search]();
    }
    const ascent = on("ascend");
    return {
      prove: [{ steps: (): Iterable<void> => ascent, earns: (): number => LEVELS.credit }],
      improve: on("improve"),
    };
  },
};
