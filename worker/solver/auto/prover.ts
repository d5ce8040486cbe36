/** The way to a proof: rounds at the root, each rounded to a solution, and then the tree on what is left. */
import type { Context } from "./context.js";
import type { PairLists } from "./dual/pair-lists.js";
import type { Root } from "./dual/root.js";
import { P } from "./knobs.js";
import { fitDecreasing } from "./primal/fit.js";
import type { Relocator } from "./primal/relocate.js";
import { roundShares } from "./primal/round.js";
import { buildCore } from "./tree/core.js";
import { Tree } from "./tree/tree.js";

/** A core that was too large is tried again when the gap has shrunk by this factor. */
const RETRY_FACTOR = 1.5;

export class Prover {
  /** Set once the tree has begun. */
  core: PairLists | null = null;
  private readonly steps: Generator<void> = this.run();
  private rootWork: number = 0;
  private roundingWork: number = 0;

  constructor(
    private readonly context: Context,
    private readonly root: Root,
    private readonly relocator: Relocator,
  ) {}

  /** Does a little more. Call it only while the run is not finished. */
  step(): void {
    this.steps.next();
  }

  private *run(): Generator<void> {
    const { context, root } = this;
    const { search } = context;
    for (let refusedGap = Infinity; ; ) {
      const before = context.work;
      yield* root.round();
      this.rootWork += context.work - before;
      if (!context.finished) this.round();
      search.rootBound = Math.min(search.bound, search.objective);
      yield;
      const gap = context.cutoff - search.bound;
      if (!root.stalled || !root.best || gap > refusedGap / RETRY_FACTOR) continue;
      refusedGap = gap;
      this.core = buildCore(context, root.quotas, root.best);
      if (!this.core) continue;
      search.log(`branching on ${this.core.sites.length} sites and ${this.core.point.length} pairs`);
      const tree = new Tree(context, this.core, root, root.best, this.relocator);
      for (;;) yield tree.step();
    }
  }

  private round(): void {
    const { context, root } = this;
    if (!root.relaxation || this.roundingWork > P.rootRound * this.rootWork) return;
    const before = context.work;
    const centers = roundShares(context, root.relaxation, root.shares, root.multipliers, root.stalled ? 1 : 0);
    this.relocator.descend(centers, 4);
    if (!context.search.best) fitDecreasing(context, centers);
    this.roundingWork += context.work - before;
  }
}
