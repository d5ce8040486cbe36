/**
 * The fewest centers that reach enough points, whatever their loads and costs. Where few pairs are allowed, the
 * relaxation covers the points with fractions of centers, and falls short of that number. This covering problem is far
 * easier than the whole. Its bound is a least number of centers, and its solution a good start.
 */
import type { Origin, PlacedProblem } from "../../costs/placed.js";
import { runStage, type Solve } from "../../engine/subsolve.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Solution } from "../../model/solution.js";
import { openGreedily } from "../../primal/greedy.js";
import type { Descent } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import type { RootBound } from "../../relaxation/root.js";
import type { Auxiliary } from "../context.js";
import type { Prover } from "../proof/index.js";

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
  return hasGaps && centersMatter && !prepared.unlimitedOutliers && !prepared.isCovering;
}

function withoutLoads(origin: Origin): PlacedProblem {
  const problem = origin.variant({ goal: "centers", minCenters: 0 });
  return { ...problem, capacity: problem.capacity.fill(Infinity), minLoad: problem.minLoad.fill(0), origin: null };
}

export class CenterCount implements Auxiliary {
  /** `null` once it can add nothing. */
  private origin: Origin | null;
  private best: Solution | null = null;

  constructor(
    private readonly workspace: Workspace,
    private readonly solve: Solve,
    private readonly root: RootBound,
    private readonly prover: Prover,
    private readonly descent: Descent,
  ) {
    this.origin = workspace.tuning.centerCount && isUseful(workspace) ? workspace.problem.origin : null;
  }

  dueAt(length: number): number {
    const { search, prepared, tuning } = this.workspace;
    if (!this.origin) return Infinity;
    const isUrgent = prepared.freePairs || !search.incumbent;
    const { firstWork, wait, workPerPoint } = CENTER_COUNT;
    const turn = length * Math.max(firstWork, workPerPoint * prepared.pointCount);
    return tuning.auxiliaryDelay * (isUrgent ? firstWork * (length - 1) : wait * turn);
  }

  run(length: number): void {
    const { workspace, root } = this;
    const { search, problem } = workspace;
    if (!this.origin) return;
    const opened = workspace.sites.sites.reduce((total, site) => total + root.fractional.site(site), 0);
    const floor = Math.max(root.cardinality.regions[0].least, Math.floor(CENTER_COUNT.ofOpened * opened));
    const stage = runStage(search, this.solve, {
      problem: withoutLoads(this.origin),
      settings: { gap: 0, certificate: undefined },
      workLimit: CENTER_COUNT.firstWork * length,
      start: this.best,
      floor,
    });
    if (stage.isProven()) this.origin = null;
    if (stage.bound > floor) {
      const least = Math.min(Math.ceil(stage.bound), problem.maxCenters + 1);
      search.log(`It takes at least ${least} centers to reach the points`);
      search.used.add("centersCounted");
      root.requireCenters(least);
      this.prover.restart();
    }
    this.best = stage.incumbent;
    if (!this.best || !workspace.tuning.heuristics) return;
    const urgency = new Float64Array(problem.pointCount).fill(1);
    this.descent.descend(openGreedily(workspace, this.best.centers, urgency).centers, RELOCATION.patience.atRoot);
  }
}
