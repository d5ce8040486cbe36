/** The way to a proof: rounds at the root, each rounded to a solution, then the tree on what is left, and zones. */
import type { Context } from "./context.js";
import type { PairLists } from "./dual/pair-lists.js";
import type { Root } from "./dual/root.js";
import { fitDecreasing } from "./primal/fit.js";
import type { Relocator } from "./primal/relocate.js";
import { roundShares } from "./primal/round.js";
import { buildCore } from "./tree/core.js";
import { Tree } from "./tree/tree.js";
import { zonesOf } from "./zones/draw.js";
import { ZoneBound } from "./zones/index.js";

/** Work for rounding, for each unit at the root. */
const ROUNDING_SHARE = 0.5;
const MOST_ZONE_CENTERS = 1000;
/** A core that was too large is tried again when the gap has shrunk by this factor. */
const RETRY_FACTOR = 1.5;
/** Zones are drawn with each of these reaches in turn. */
const REACHES = [2.5, 1.5, 4];
const MOST_ZONES = 150;

/** At "idle" the core is too large for a tree, and nothing is left but more cycles at the root. */
export type Stage = "root" | "zones" | "tree" | "idle";

export class Prover {
  stage: Stage = "root";
  /** Set once the tree has begun. */
  core: PairLists | null = null;
  private readonly steps: Generator<void> = this.run();
  private tree: Tree | null = null;
  private refusedGap: number = Infinity;
  private rootWork: number = 0;
  private roundingWork: number = 0;

  constructor(
    private readonly context: Context,
    private readonly root: Root,
    private readonly relocator: Relocator,
  ) {}

  /** The tree has no node left, so the requested gap is proven. */
  get exhausted(): boolean {
    return this.tree?.exhausted ?? false;
  }

  /** Does a little more. Call it only while the stop test fails. */
  step(): void {
    this.steps.next();
  }

  private *run(): Generator<void> {
    const { context, root } = this;
    do yield* this.rootRound();
    while (!root.stalled);
    this.plantTree();
    if (this.tree) {
      this.stage = "tree";
      while (this.tree.work < context.tuning.zonesDelay * this.rootWork) yield this.tree.step();
    }
    this.stage = "zones";
    if (context.tuning.zones) yield* this.boundByZones();
    for (this.stage = "idle"; !this.tree; this.plantTree()) yield* this.rootRound();
    this.stage = "tree";
    for (;;) yield this.tree.step();
  }

  private *rootRound(): Generator<void> {
    const { context, root } = this;
    const before = context.work;
    yield* root.round();
    this.rootWork += context.work - before;
    if (!context.mustStop()) this.round();
    context.search.rootBound = root.bound;
    yield;
  }

  private plantTree(): void {
    const { context, root } = this;
    const gap = context.cutoff - root.bound;
    if (!root.best || gap > this.refusedGap / RETRY_FACTOR) return;
    this.refusedGap = gap;
    this.core = buildCore(context, root.quotas, root.best);
    if (!this.core) return;
    context.search.log(`Branching on ${this.core.sites.length} sites and ${this.core.point.length} pairs`);
    this.tree = new Tree(context, this.core, root, root.best, this.relocator);
  }

  private *boundByZones(): Generator<void> {
    const { context, root } = this;
    const { search, problem, tuning } = context;
    const centers = search.centerCount;
    if (!search.best || centers > MOST_ZONE_CENTERS || centers * tuning.leastZoneCluster > problem.pointCount) return;
    const tried = new Set([0, 1]);
    for (const reach of REACHES) {
      const zones = zonesOf(context, root, reach);
      if (zones.length > MOST_ZONES || tried.has(zones.length)) continue;
      tried.add(zones.length);
      search.log(`Bounding ${zones.length} zones at once`);
      const bound = new ZoneBound(context, root, zones);
      for (let round = 1; !bound.stalled; round++) {
        yield* bound.round();
        if (round % 2 === 0 && !context.mustStop()) this.relocator.descend(bound.centers(), 4);
        yield;
      }
    }
  }

  private round(): void {
    const { context, root } = this;
    if (!root.relaxation || this.roundingWork > ROUNDING_SHARE * this.rootWork) return;
    const before = context.work;
    const centers = roundShares(context, root.relaxation, root.shares, root.multipliers, { varied: root.stalled });
    this.relocator.descend(centers, 4);
    if (!context.search.best) fitDecreasing(context, centers);
    this.roundingWork += context.work - before;
  }
}
