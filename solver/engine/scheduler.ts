/**
 * Decides what `auto` does next. The prover runs by default, and its work earns the neighbourhood search a credit of
 * work. Auxiliary problems get rare turns of growing length. Once the requested gap is proven, a last budget is set for polishing.
 */

import { POLISHING } from "../support/params.js";
import type { Certifier } from "../techniques/certificate/index.js";
import type { Auxiliary } from "../techniques/context.js";
import type { CoverLists } from "../techniques/covering/lists.js";
import { COVERING } from "../techniques/covering/lists.js";
import type { Prover, Stage } from "../techniques/proof/index.js";
import { ANNEALING, suitsAnnealing } from "../techniques/swaps/annealing.js";
import type { Workspace } from "./workspace.js";

export const SCHEDULE = {
  /** The length of one turn of the neighbourhood search. */
  turnWorkPerPoint: 2000,
  /** The root earns the neighbourhood search no credit during this first work. */
  rootHeadStart: 5e9,
  /** The credit that a unit of the prover's work earns, by its stage. */
  credit: { levels: 0.7, root: 0.3, zones: 0.3, tree: 2, idle: 10 },
  /** The tree's rate halves with this much fruitless neighbourhood work, down to the least. */
  halvingWorkPerPoint: 100_000,
  leastTreeCredit: 0.1,
  /** With equal demands and fewer centers, rounding in the tree does most of what neighbourhoods can, so the rate is less. */
  fullCreditCenters: 80,
  /** Each turn of an auxiliary problem is this many times as long as the last, and comes as many times later. */
  auxiliaryGrowth: 5,
};

export type Turn =
  | { task: "prove"; stage: Stage }
  | { task: "improve"; work: number }
  | { task: "auxiliary"; auxiliary: Auxiliary; length: number }
  | { task: "certify" };

export class Scheduler {
  /** The work that the neighbourhood search may do before the prover goes on. */
  private credit: number;
  /** What a unit of the tree's work earns. It fades while the neighbourhoods find nothing. */
  private treeCredit: number = SCHEDULE.credit.tree;
  /** The length of the next turn of each. */
  private readonly lengths: Map<Auxiliary, number>;
  private readonly anneals: boolean;
  /** The share of `treeCredit` that is paid. */
  private readonly treeShare: number;
  private before: { work: number; objective: number } = { work: 0, objective: Infinity };

  constructor(
    private readonly workspace: Workspace,
    private readonly prover: Prover,
    private readonly certifier: Certifier | null,
    auxiliaries: Auxiliary[],
    private readonly covering?: CoverLists,
  ) {
    this.lengths = new Map(auxiliaries.map((auxiliary) => [auxiliary, 1]));
    const { prepared, search } = workspace;
    const roundsWell = prepared.unitDemands && !covering && search.incumbent;
    this.treeShare = roundsWell ? Math.min(1, search.centerCount / SCHEDULE.fullCreditCenters) : 1;
    this.anneals = !covering && suitsAnnealing(workspace);
    this.credit = covering ? COVERING.firstWorkPerPair * covering.pairCount : -workspace.tuning.treeHeadStart;
  }

  next(): Turn {
    const { certifier, covering } = this;
    const { work, search, problem, tuning, cells } = this.workspace;
    const { stage } = this.prover;
    this.before = { work, objective: search.objective };
    if (certifier && certifier.work < work && !certifier.isDone()) return { task: "certify" };
    if (this.credit > 0 && (search.incumbent || covering) && tuning.neighbourhoods && tuning.heuristics) {
      return { task: "improve", work: SCHEDULE.turnWorkPerPoint * (cells?.count ?? problem.pointCount) };
    }
    for (const [auxiliary, length] of this.lengths) {
      if (!search.isProven() && work >= auxiliary.dueAt(length)) return { task: "auxiliary", auxiliary, length };
    }
    return { task: "prove", stage };
  }

  /** Call it after each turn. */
  record(turn: Turn): void {
    const { workspace, before } = this;
    const { work, search, problem } = workspace;
    const spent = work - before.work;
    if (turn.task === "auxiliary") {
      this.lengths.set(turn.auxiliary, turn.length * SCHEDULE.auxiliaryGrowth);
    } else if (turn.task === "improve") {
      const faded = this.treeCredit * 0.5 ** (spent / (SCHEDULE.halvingWorkPerPoint * problem.pointCount));
      const improved = search.objective < before.objective;
      this.treeCredit = improved ? SCHEDULE.credit.tree : Math.max(SCHEDULE.leastTreeCredit, faded);
      this.credit -= Math.max(spent, turn.work);
    } else if (turn.task === "prove" && turn.stage === "tree") {
      this.credit += spent * this.treeCredit * this.treeShare;
    } else if (turn.task === "prove" && turn.stage === "root" && this.anneals) {
      this.credit += spent * ANNEALING.credit;
    } else if (
      turn.task === "prove" &&
      (turn.stage !== "root" || before.work > SCHEDULE.rootHeadStart || this.covering)
    ) {
      this.credit += spent * SCHEDULE.credit[turn.stage];
    }
    if (!search.isProven()) return;
    workspace.workLimit = Math.min(workspace.workLimit, work + this.polishingWork());
  }

  /** Going on for a while after a narrow gap is proven often reaches the exact optimum. */
  private polishingWork(): number {
    const { work, search, tuning } = this.workspace;
    if (!tuning.polishing || search.settings.gap > POLISHING.widestGap || this.prover.exhausted) return 0;
    return Math.min(POLISHING.mostWork, Math.max(POLISHING.leastWork, POLISHING.factor * work));
  }
}
