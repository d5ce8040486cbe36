/** The root and the tree, with the rounding between them. Each method pauses after every small step. */

import type { Workspace } from "../engine/workspace.js";
import { type Descent, RELOCATION } from "../primal/relocate.js";
import type { PairLists } from "./pair-lists.js";
import type { RootBound } from "./root.js";
import { ROUNDING, roundFractional } from "./rounding.js";
import { buildCore, CORE } from "./tree/core.js";
import { LagrangianTree, TREE_BOUND } from "./tree/tree.js";

export class Prover {
  /** These are set once the tree has begun. */
  core: PairLists | null = null;
  tree: LagrangianTree | null = null;
  rootWork: number = 0;
  private refusedGap: number = Infinity;
  private roundingWork: number = 0;

  constructor(
    private readonly workspace: Workspace,
    readonly root: RootBound,
    private readonly descent: Descent,
  ) {}

  /** Cycles at the root until they stall. It drops any earlier tree. */
  *ascend(): Generator<void> {
    [this.core, this.tree, this.refusedGap] = [null, null, Infinity];
    do yield* this.rootCycle();
    while (!this.root.stalled);
    this.startTree();
  }

  /** More cycles, for as long as the core is too large for a tree. */
  *shrinkCore(): Generator<void> {
    for (; !this.tree; this.startTree()) yield* this.rootCycle();
  }

  /** Goes on with the tree, if there is one, to its end or for this much work. */
  *branch(work: number = Infinity): Generator<void> {
    const { tree } = this;
    for (const end = (tree?.work ?? 0) + work; tree && !tree.exhausted && tree.work < end; ) yield tree.step();
  }

  private *rootCycle(): Generator<void> {
    const { workspace, root } = this;
    const before = workspace.work;
    yield* root.cycle();
    this.rootWork += workspace.work - before;
    if (!workspace.mustStop()) this.round();
    workspace.search.rootBound = root.bound;
    yield;
  }

  private startTree(): void {
    const { workspace, root } = this;
    const gap = workspace.cutoff - root.bound;
    if (!root.best || gap > this.refusedGap / CORE.retryFactor || !workspace.search.uses(TREE_BOUND)) return;
    this.refusedGap = gap;
    this.core = buildCore(workspace, root.cardinality, root.best);
    if (!this.core) return;
    workspace.search.log(`Branching on ${this.core.sites.length} sites and ${this.core.point.length} pairs`);
    this.tree = new LagrangianTree(workspace, this.core, root, root.best, this.descent);
  }

  private round(): void {
    const { workspace, root } = this;
    if (!root.relaxation || this.roundingWork > ROUNDING.effort.atRoot * this.rootWork) return;
    const before = workspace.work;
    const centers = roundFractional(workspace, root.relaxation, root.fractional, root.multipliers, {
      varied: root.stalled,
    });
    this.descent.descend(centers, RELOCATION.patience.atRoot);
    this.roundingWork += workspace.work - before;
  }
}
