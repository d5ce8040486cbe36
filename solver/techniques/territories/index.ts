/** The improving search for contiguous districts. It draws a few adjacent ones again, often with another center. */

import { OUTLIER } from "../../../shared/task.js";
import type { Task } from "../../engine/scheduler.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Adjacency } from "../../model/adjacency.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import { SiteTally } from "../../model/site-tally.js";
import type { Outcome } from "../../primal/districts/borders.js";
import { Districter } from "../../primal/districts/index.js";
import { grow, mayOpen, type Patch } from "../../primal/districts/plan.js";
import { HEURISTICS } from "../../primal/relocate.js";
import { indexesWhere } from "../../support/arrays.js";
import type { Context, Technique } from "../context.js";

const REDRAWING = {
  mostDistricts: 6,
  /** The heat and the rounds of an annealing are drawn between these, evenly in their logarithms. */
  heat: [0.1, 2],
  rounds: [30, 300],
  /** The chance that a center opens, closes or moves far. */
  recentering: 0.4,
  /** The credit that a unit of the root's work earns. */
  rootEarns: 0.5,
};

class Redrawing {
  constructor(
    private readonly workspace: Workspace,
    private readonly districter: Districter,
  ) {}

  private between([least, most]: number[]): number {
    return least * (most / least) ** this.workspace.random.next();
  }

  /** The districts nearest to a point, with all outliers. One more district may lie anywhere, so that a center can move there. */
  private patchOf({ assignment, centers }: Outcome, isFar: boolean): Patch {
    const { problem, random } = this.workspace;
    const count = 2 + random.below(REDRAWING.mostDistricts - 1);
    const chosen = new Set([OUTLIER]);
    (problem.adjacency as Adjacency).reach(random.below(problem.pointCount), (point, via) => {
      chosen.add(assignment[via]);
      return chosen.has(assignment[point]) || (chosen.size <= count && Boolean(chosen.add(assignment[point])));
    });
    if (isFar && centers.length > 0) chosen.add(random.pick(centers));
    const points = indexesWhere(problem.pointCount, (point) => chosen.has(assignment[point]));
    return { centers: centers.filter((site) => chosen.has(site)), points };
  }

  /** The plan's centers with one of the patch's closed, one opened, or both. It is `null` if the rules refuse the draw. */
  private recentered({ assignment, centers }: Outcome, patch: Patch): number[] | null {
    const { workspace } = this;
    const { problem, prepared, random } = workspace;
    const leftOut = patch.points.filter((point) => assignment[point] === OUTLIER);
    const site = random.pick(leftOut.length > 0 && random.next() < 0.7 ? leftOut : patch.points);
    const mayAdd = centers.length < prepared.mostCenters;
    const old = patch.centers.length === 0 || (mayAdd && random.next() < 0.5) ? -1 : random.pick(patch.centers);
    const others = centers.filter((center) => center !== old);
    if (problem.required[old] || (old < 0 && !mayAdd)) return null;
    if (old >= 0 && others.length >= problem.minCenters && prepared.openingCost[old] > 0 && random.next() < 0.3)
      return others;
    const isAllowed = !centers.includes(site) && mayOpen(workspace, site);
    return isAllowed && new SiteTally(problem, centers).allows(site, old) ? [...others, site] : null;
  }

  private step(from: Outcome): void {
    const { workspace, districter } = this;
    const moves = workspace.random.next() < REDRAWING.recentering;
    const patch = this.patchOf(from, moves && workspace.random.next() < 0.5);
    const centers = (moves && this.recentered(from, patch)) || from.centers;
    const assignment = from.assignment.slice();
    if (centers !== from.centers) {
      const outside = new Set(from.centers.filter((site) => !patch.centers.includes(site)));
      patch.centers = centers.filter((site) => !outside.has(site));
      if (!grow(workspace, assignment, patch)) return;
    }
    const [heat, rounds] = [this.between(REDRAWING.heat), this.between(REDRAWING.rounds)];
    districter.offer(districter.borders.anneal({ assignment, centers }, patch, heat, rounds));
  }

  *steps(): Generator<void> {
    const { workspace, districter } = this;
    for (;;) {
      const { incumbent, objective } = workspace.search;
      const from = incumbent ? { ...incumbent, excess: 0, cost: objective } : districter.nearest;
      workspace.work += from ? 2000 + 10 * workspace.problem.pointCount : 0;
      if (from) this.step(from);
      yield;
    }
  }
}

export const territories: Technique = {
  ...declareHeuristic(
    "territories",
    { ...BASE_MODEL, ...onNetwork("handles"), split: "refuses", contiguous: "handles" },
    HEURISTICS,
  ),
  start(context: Context): Task | null {
    const { workspace } = context;
    if (!workspace.problem.adjacency) return null;
    const districter = new Districter(workspace);
    context.descent = districter;
    context.rootEarns = REDRAWING.rootEarns;
    return { improve: new Redrawing(workspace, districter).steps() };
  },
};
