/** The main line of `auto`: a first solution, the root bound, and the tree. */

import type { Phase, Task } from "../../engine/scheduler.js";
import { HEURISTICS } from "../../primal/relocate.js";
import { findFirstSolution } from "../../primal/start.js";
import { initialMultipliers } from "../../relaxation/initial-multipliers.js";
import { Prover } from "../../relaxation/prover.js";
import { ROOT_BOUND, RootBound } from "../../relaxation/root.js";
import { TREE_BOUND } from "../../relaxation/tree/tree.js";
import type { Context, Technique } from "../context.js";
import { reusedMultipliers } from "../reuse/starts.js";

const CREDIT = {
  /** What a unit of work earns the improving searches: at the root, while the core is too large, and in the tree. */
  root: 0.3,
  idle: 10,
  tree: 2,
  /** The root earns nothing during this first work. */
  rootHeadStart: 5e9,
  /** With equal or divided demands and fewer centers, rounding in the tree does most of what neighbourhoods can, so it earns less. */
  fullCreditCenters: 80,
};

export const firstSolution: Technique = {
  ...HEURISTICS,
  start({ workspace, descent, hasStarted }: Context): Task {
    if (!hasStarted) findFirstSolution(workspace, descent);
    return {};
  },
};

export const root: Technique = {
  ...ROOT_BOUND,
  start(context: Context): Task {
    const { workspace, scheduler } = context;
    const bound = new RootBound(workspace, ...reusedMultipliers(workspace, initialMultipliers(workspace)));
    workspace.search.rootBound = bound.bound;
    const prover = new Prover(workspace, bound, context.descent);
    context.prover = prover;
    const earns = (): number => context.rootEarns ?? (scheduler.work > CREDIT.rootHeadStart ? CREDIT.root : 0);
    return {
      prove: [{ steps: (): Iterable<void> => prover.ascend(), earns }],
      finish(): void {
        workspace.search.multipliers = bound.best?.multipliers;
      },
    };
  },
};

/** A phase whose steps are those of the tree. */
export function inTree({ workspace, scheduler }: Context, steps: Phase["steps"]): Phase {
  const { prepared, search } = workspace;
  const hasLargeClusters = prepared.pointCount >= workspace.dividesFrom * search.centerCount;
  const roundsWell = (prepared.unitDemands || hasLargeClusters) && search.incumbent && !workspace.problem.adjacency;
  const share = roundsWell ? Math.min(1, search.centerCount / CREDIT.fullCreditCenters) : 1;
  return { steps, earns: (): number => CREDIT.tree * scheduler.promise * share };
}

export const tree: Technique = {
  ...TREE_BOUND,
  start(context: Context): Task | null {
    const { prover } = context;
    if (!prover) return null;
    const idle = { steps: (): Iterable<void> => prover.shrinkCore(), earns: (): number => CREDIT.idle };
    return { prove: [idle, inTree(context, () => prover.branch())] };
  },
};
