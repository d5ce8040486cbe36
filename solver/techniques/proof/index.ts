/**
 * The steps of a proof, in their order: any levels of cells, cycles at the root until they stall, a first stretch of the
 * tree, the zone bound, and then the tree to its end. It pauses after each small step, so that the scheduler can
 * run something else.
 */

import type { Workspace } from "../../engine/workspace.js";
import { bestFitDecreasing } from "../../primal/best-fit.js";
import type { Descent } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import type { PairLists } from "../../relaxation/pair-lists.js";
import type { RootBound } from "../../relaxation/root.js";
import { ROUNDING, roundFractional } from "../../relaxation/rounding.js";
import { buildCore, CORE } from "../../relaxation/tree/core.js";
import { LagrangianTree } from "../../relaxation/tree/tree.js";
import { ZONES, zonesOf } from "../zones/draw.js";
import { ZONE_BOUND, ZoneBound } from "../zones/index.js";

/** At "idle" the core is too large for a tree, and nothing is left but more cycles at the root. */
export type Stage = "levels" | "root" | "zones" | "tree" | "idle";

export class Prover {
  stage: Stage = "root";
  /** Set once the tree has begun. */
  core: PairLists | null = null;
  private steps: Generator<void> = this.run();
  private tree: LagrangianTree | null = null;
  private refusedGap: number = Infinity;
  private rootWork: number = 0;
  private roundingWork: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly root: RootBound,
    private readonly descent: Descent,
    /** With large clusters, the ascent on cells comes before the root's own. */
    private readonly levels: Iterable<void> = [],
  ) {}

  /** The tree has no node left, so the requested gap is proven. */
  get exhausted(): boolean {
    return this.tree?.exhausted ?? false;
  }

  /** Does a little more. Call it only while the stop test fails. */
  step(): void {
    this.steps.next();
  }

  /** Starts again at the root, which has a new constraint. */
  restart(): void {
    [this.stage, this.core, this.tree, this.refusedGap, this.steps] = ["root", null, null, Infinity, this.run()];
  }

  private *run(): Generator<void> {
    const { workspace, root } = this;
    this.stage = "levels";
    yield* this.levels;
    this.stage = "root";
    do yield* this.rootCycle();
    while (!root.stalled);
    this.startTree();
    if (this.tree) yield* this.branchWhileItPays(this.tree);
    this.stage = "zones";
    if (workspace.tuning.zones) yield* this.boundByZones();
    for (this.stage = "idle"; !this.tree; this.startTree()) yield* this.rootCycle();
    this.stage = "tree";
    for (;;) yield this.tree.step();
  }

  /** The tree goes on for as long as each stretch of it closes much of the gap. */
  private *branchWhileItPays(tree: LagrangianTree): Generator<void> {
    const { search, tuning } = this.workspace;
    const stretch = tuning.zonesDelay * this.rootWork;
    this.stage = "tree";
    for (let end = stretch; ; end = tree.work + stretch) {
      const gap = search.objective - search.bound;
      while (tree.work < end) yield tree.step();
      if (!(search.objective - search.bound < (1 - ZONES.treeProgress) * gap)) return;
    }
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
    if (!root.best || gap > this.refusedGap / CORE.retryFactor) return;
    this.refusedGap = gap;
    this.core = buildCore(workspace, root.cardinality, root.best);
    if (!this.core) return;
    workspace.search.log(`Branching on ${this.core.sites.length} sites and ${this.core.point.length} pairs`);
    this.tree = new LagrangianTree(workspace, this.core, root, root.best, this.descent);
  }

  private *boundByZones(): Generator<void> {
    const { workspace, root } = this;
    const { search, problem, tuning } = workspace;
    const centers = search.centerCount;
    if (!search.incumbent || centers > ZONES.mostCenters || centers * tuning.leastZoneCluster > problem.pointCount)
      return;
    if (workspace.prepared.freePairs || !search.uses(ZONE_BOUND)) return;
    const tried = new Set([0, 1]);
    for (const reach of ZONES.reaches) {
      const zones = zonesOf(workspace, root, reach);
      if (zones.length > ZONES.mostZones || tried.has(zones.length)) continue;
      tried.add(zones.length);
      search.log(`Bounding ${zones.length} zones at once`);
      const bound = new ZoneBound(workspace, root, zones);
      for (let cycle = 1; !bound.stalled; cycle++) {
        yield* bound.cycle();
        if (cycle % 2 === 0 && !workspace.mustStop()) this.descent.descend(bound.centers(), RELOCATION.patience.atRoot);
        yield;
      }
    }
  }

  private round(): void {
    const { workspace, root } = this;
    if (!root.relaxation || this.roundingWork > ROUNDING.effort.atRoot * this.rootWork) return;
    const before = workspace.work;
    const centers = roundFractional(workspace, root.relaxation, root.fractional, root.multipliers, {
      varied: root.stalled,
    });
    this.descent.descend(centers, RELOCATION.patience.atRoot);
    if (!workspace.search.incumbent) bestFitDecreasing(workspace, centers);
    this.roundingWork += workspace.work - before;
  }
}
