/**
 * The fewest centers that reach enough points, whatever their loads and costs. Where few pairs are allowed, the
 * relaxation covers the points with fractions of centers, and falls short of that number. This covering problem is far
 * easier than the whole. Its bound is a least number of centers, and its solution a good start.
 */

import type { Origin } from "../../costs/placed.js";
import { withoutLoads } from "../../costs/restrict.js";
import type { SideTask, Task } from "../../engine/scheduler.js";
import { subsolve } from "../../engine/subsolve.js";
import type { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import type { Solution } from "../../model/solution.js";
import { openGreedily } from "../../primal/greedy.js";
import { RELOCATION } from "../../primal/relocate.js";
import type { RootBound } from "../../relaxation/root.js";
import { ROOT_BOUND } from "../../relaxation/root.js";
import type { Context, Technique } from "../context.js";

const COUNTED = declareBound(
  "centerCount",
  { ...BASE_MODEL, ...onNetwork("refuses"), contiguous: "refuses", capacity: "relaxes", minLoad: "relaxes" },
  ROOT_BOUND,
);

const CENTER_COUNT = {
  firstWork: 20_000_000,
  /** Unless the number of centers is the objective, or there is no solution yet, `auto` first does this many times that work. */
  wait: 4,
  /** However little work it is given, it needs about this much for each point. The wait allows for that. */
  workPerPoint: 10_000,
  /** It ends for good at a cover with this share of the centers that the relaxation opens, as it can then add nothing. */
  ofOpened: 0.75,
};

function isUseful({ problem, prepared }: Workspace): boolean {
  const hasGaps = problem.maxDistance < Infinity || (prepared.table?.includes(Infinity) ?? problem.listed !== null);
  const centersMatter = problem.maxCenters < problem.siteCount || problem.openingCost.some((cost) => cost > 0);
  return hasGaps && centersMatter && !prepared.unlimitedOutliers;
}

class CenterCount implements SideTask {
  private best: Solution | null = null;

  constructor(
    private readonly context: Context,
    private readonly root: RootBound,
    /** `null` once it can add nothing. */
    private origin: Origin | null,
  ) {}

  dueAt(length: number): number {
    const { search, prepared, tuning } = this.context.workspace;
    if (!this.origin) return Infinity;
    const isUrgent = prepared.freePairs || !search.incumbent;
    const { firstWork, wait, workPerPoint } = CENTER_COUNT;
    const turn = length * Math.max(firstWork, workPerPoint * prepared.pointCount);
    return tuning.auxiliaryDelay * (isUrgent ? firstWork * (length - 1) : wait * turn);
  }

  run(length: number): void {
    const { root } = this;
    const { workspace, solve, scheduler, descent } = this.context;
    const { search, problem } = workspace;
    if (!this.origin) return;
    const opened = workspace.sites.sites.reduce((total, site) => total + root.fractional.site(site), 0);
    const floor = Math.max(root.cardinality.regions[0].least, Math.floor(CENTER_COUNT.ofOpened * opened));
    const part = {
      problem: withoutLoads(this.origin.variant({ goal: "centers", minCenters: 0 })),
      settings: { gap: 0 },
      start: this.best,
      floor,
      isStage: true,
    };
    const stage = subsolve(search, { ...part, work: CENTER_COUNT.firstWork * length }, solve);
    if (stage.isProven()) this.origin = null;
    if (stage.bound > floor) {
      const least = Math.min(Math.ceil(stage.bound), problem.maxCenters + 1);
      search.log(`It takes at least ${least} centers to reach the points`);
      search.used.add(COUNTED.name);
      root.requireCenters(least);
      scheduler.restartProof();
    }
    this.best = stage.incumbent;
    if (!this.best || !workspace.tuning.heuristics) return;
    descent.descend(openGreedily(workspace, this.best.centers).centers, RELOCATION.patience.atRoot);
  }
}

export const centerCount: Technique = {
  ...COUNTED,
  start(context: Context): Task | null {
    const { workspace, prover } = context;
    return prover && isUseful(workspace)
      ? { side: new CenterCount(context, prover.root, workspace.problem.origin) }
      : null;
  },
};
