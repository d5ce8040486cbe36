/**
 * Decides what a search does next. The proof runs by default, and its work earns the improving searches a credit of
 * work. Side tasks get rare turns of growing length. Once the requested gap is proven, a last budget is set for polishing.
 */

import type { Declaration } from "../model/admission.js";
import type { Workspace } from "./workspace.js";

export const SCHEDULE = {
  /** The length of one turn of an improving search whose turns take work to begin. */
  turnWorkPerPoint: 2000,
  /** The promise of the improving searches halves with this much fruitless work, down to the least. */
  halvingWorkPerPoint: 100_000,
  leastPromise: 0.05,
  /** Each turn of a side task is this many times as long as the last. */
  sideGrowth: 5,
};

export const POLISHING = {
  /** A request for a wider gap wants a quick answer, and gets no polishing. */
  widestGap: 1e-3,
  /** Polishing gets this many times the work done before it, within these limits. */
  factor: 2,
  leastWork: 5_000_000,
  mostWork: 400_000_000,
};

/** A part of the proof. It pauses after each small step. */
export interface Phase {
  steps(): Iterable<void>;
  /** The credit that a unit of its work earns. */
  earns(): number;
}

/** Another problem that is solved on the side, for a bound or a solution. */
export interface SideTask {
  /** The scheduler's `work` from which a turn of this length is due. It is `Infinity` while there is nothing to do. */
  dueAt(length: number): number;
  /** `length` is 1 in the first turn. */
  run(length: number): void;
}

export interface Task {
  /** These follow the phases of earlier tasks. */
  prove?: Phase[];
  /** It pauses often, and gets the turns once those of earlier tasks have ended. */
  improve?: Iterator<void>;
  side?: SideTask;
  finish?(): void;
}

export class Scheduler {
  /** The work that the improving searches may do before the proof goes on. */
  credit: number;
  turnWork: number;
  /** From 0 to 1. It fades while the improving searches find nothing. */
  promise: number = 1;
  private readonly tasks: Task[] = [];
  private readonly improvers: { steps: Iterator<void>; owner: Declaration }[] = [];
  /** `length` is that of its next turn. */
  private readonly sides: { side: SideTask; owner: Declaration; length: number }[] = [];
  private proof: Generator<Phase> = this.prove();
  private sideWork: number = 0;

  constructor(private readonly workspace: Workspace) {
    this.credit = -workspace.tuning.treeHeadStart;
    this.turnWork = SCHEDULE.turnWorkPerPoint * workspace.problem.pointCount;
  }

  /** All but that of the side tasks, so that they do not hasten each other. */
  get work(): number {
    return this.workspace.search.spent - this.sideWork;
  }

  add(task: Task, owner: Declaration): void {
    this.tasks.push(task);
    if (task.improve && this.workspace.tuning.heuristics) this.improvers.push({ steps: task.improve, owner });
    if (task.side) this.sides.push({ side: task.side, owner, length: 1 });
  }

  /** For when the problem has a new constraint. */
  restartProof(): void {
    this.proof = this.prove();
  }

  private *prove(): Generator<Phase> {
    for (const phase of this.tasks.flatMap((task) => task.prove ?? [])) for (const _ of phase.steps()) yield phase;
  }

  /** Returns when the search must stop, or nothing is left to do. */
  run(): void {
    const { workspace } = this;
    const { search, tuning } = workspace;
    while (!workspace.mustStop() && (this.improve() || this.runSide() || this.step())) {
      search.reportIfDue();
      if (!search.isProven()) continue;
      // Going on for a while after a narrow gap is proven often reaches the exact optimum.
      const { widestGap, factor, leastWork, mostWork } = POLISHING;
      if (!tuning.polishing || search.settings.gap > widestGap) break;
      workspace.workLimit = Math.min(
        workspace.workLimit,
        workspace.work + Math.min(mostWork, Math.max(leastWork, factor * this.work)),
      );
    }
    for (const task of this.tasks) task.finish?.();
  }

  private step(): boolean {
    const before = this.work;
    const { done, value: phase } = this.proof.next();
    if (!done) this.credit += (this.work - before) * phase.earns();
    return !done;
  }

  private improve(): boolean {
    const { workspace, improvers, work } = this;
    const { objective } = workspace.search;
    if (this.credit <= 0 || improvers.length === 0) return false;
    if (!workspace.search.uses(improvers[0].owner) || improvers[0].steps.next().done) improvers.shift();
    const spent = this.work - work;
    const faded = this.promise * 0.5 ** (spent / (SCHEDULE.halvingWorkPerPoint * workspace.problem.pointCount));
    this.promise = workspace.search.objective < objective ? 1 : Math.max(SCHEDULE.leastPromise, faded);
    this.credit = spent > 0 ? this.credit - spent : 0;
    return true;
  }

  private runSide(): boolean {
    const { search } = this.workspace;
    const due = this.sides.find(({ side, length }) => !search.isProven() && this.work >= side.dueAt(length));
    if (!due || !search.uses(due.owner)) return false;
    const before = search.spent;
    due.side.run(due.length);
    due.length *= SCHEDULE.sideGrowth;
    this.sideWork += search.spent - before;
    return true;
  }
}
