/** Branch and bound on the core, with the Lagrangian bound. It takes the lowest bound first, and plunges from there. */

import { Heap } from "../../heap.js";
import type { Context } from "../context.js";
import { PairListBuilder, type PairLists } from "../dual/pair-lists.js";
import { CLOSED } from "../dual/quotas.js";
import { Relaxation } from "../dual/relaxation.js";
import type { Pricing, Root } from "../dual/root.js";
import { Shares } from "../dual/shares.js";
import { Volume } from "../dual/volume.js";
import type { Relocator } from "../primal/relocate.js";
import { roundShares } from "../primal/round.js";
import { chooseSplit } from "./branching.js";
import { bytesOf, copyNode, type NodeScope, scopeOf, type TreeNode } from "./node.js";
import { reduce } from "./reduce.js";

/** Multipliers must move far after a split, so a node's steps start long and adapt quickly. */
const PACE = { step: 0.7, blend: 0.2, patience: 2 };
/** A node is bounded in rounds of iterations, for as long as a round covers this share of the way to the cutoff. */
const ASCENT = { rounds: 8, iterations: 20, progress: 0.1 };
/** A node that loses this share of its pairs is bounded again. */
const MUCH_REDUCED = 0.5;
const ROUNDING_SHARE = 0.15;
/** A plunge ends this far across the gap. */
const PLUNGE = 0.3;
/** Sites remembered, over all sets of centers that were tried. */
const MOST_REMEMBERED = 1_000_000;

interface Bounded {
  scope: NodeScope;
  relaxation: Relaxation;
  shares: Shares;
}

export class Tree {
  private readonly open: Heap<TreeNode> = new Heap();
  /** Nodes to take next, last first. */
  private readonly stack: TreeNode[] = [];
  private readonly builder: PairListBuilder = new PairListBuilder();
  private readonly scales: Float64Array;
  private readonly tried: Set<string> = new Set();
  private roundingWork: number = 0;
  /** The least bound among nodes that were within the gap asked for, and were dropped for lack of memory. */
  private dropped: number = Infinity;
  work: number = 0;

  constructor(
    private readonly context: Context,
    private readonly core: PairLists,
    root: Root,
    pricing: Pricing,
    private readonly relocator: Relocator,
  ) {
    const state = new Uint8Array(context.problem.siteCount).fill(CLOSED);
    for (const site of core.sites) state[site] = root.quotas.state[site];
    this.scales = root.scales;
    this.stack.push({
      bound: pricing.bound,
      quotas: { ...root.quotas, state },
      pairs: new Uint32Array((core.point.length + 31) >>> 5).fill(0xffffffff),
      mayBeOutlier: new Uint8Array(context.problem.pointCount).fill(1),
      multipliers: pricing.multipliers.slice(),
    });
  }

  get exhausted(): boolean {
    return this.stack.length + this.open.size === 0;
  }

  /** Works on one node. There must be one. */
  step(): void {
    const { context, open, stack } = this;
    const before = context.work;
    const node = stack.pop() ?? open.pop();
    if (node.bound < context.cutoff) {
      context.search.nodes++;
      const bounded = this.bound(node);
      if (bounded) this.round(node, bounded);
      if (bounded && node.bound < context.cutoff) this.branch(node, bounded);
    }
    this.work += context.work - before;
    context.raiseBound(
      "tree",
      stack.reduce((least, { bound }) => Math.min(least, bound), Math.min(open.topKey, context.cutoff, this.dropped)),
    );
  }

  /** Steps aim past the cutoff, or they would only creep up to it. */
  private target(bound: number): number {
    const { search, cutoff } = this.context;
    if (!search.best) return bound + 0.1 * Math.abs(bound) + 1e-3 * cutoff;
    return search.objective + 0.6 * (search.objective - bound);
  }

  private ascend(node: TreeNode): Bounded | null {
    const { context } = this;
    const scope = scopeOf(context, this.core, node, this.builder);
    if (!scope) return null;
    if (scope.points.length === 0) {
      context.search.offer(scope.settled);
      return null;
    }
    const relaxation = new Relaxation(context, scope);
    const shares = new Shares(context.problem.siteCount, scope.lists.point.length);
    const volume = new Volume(context, node.multipliers, this.scales, PACE);
    volume.begin(relaxation, shares);
    for (let round = 0; round < ASCENT.rounds && volume.value < context.cutoff; round++) {
      const before = volume.value;
      volume.run(relaxation, shares, ASCENT.iterations, this.target(before));
      // With no solution in hand the cutoff is far off, but a bound that keeps growing will reach it.
      const distance = context.search.best ? context.cutoff - volume.value : 0.2 * volume.value;
      if (round > 0 && volume.value - before < ASCENT.progress * distance) break;
    }
    node.bound = Math.max(node.bound, volume.value);
    return node.bound < context.cutoff ? { scope, relaxation, shares } : null;
  }

  /** Raises the node's bound and reduces it, again while that removes much. Returns `null` if nothing is left. */
  private bound(node: TreeNode): Bounded | null {
    for (;;) {
      const bounded = this.ascend(node);
      if (!bounded) return null;
      if (reduce(this.context, node, bounded.scope, bounded.relaxation) < MUCH_REDUCED || this.context.outOfBudget())
        return bounded;
    }
  }

  private round(node: TreeNode, { relaxation, shares }: Bounded): void {
    const { context } = this;
    if (this.roundingWork > ROUNDING_SHARE * this.work) return;
    const before = context.work;
    const centers = roundShares(context, relaxation, shares, node.multipliers);
    const key = centers.toSorted((a, b) => a - b).join();
    if (this.tried.size > MOST_REMEMBERED / (centers.length + 10)) this.tried.clear();
    if (!this.tried.has(key)) this.relocator.descend(centers, 2);
    this.tried.add(key);
    this.roundingWork += context.work - before;
  }

  private branch(node: TreeNode, { scope, shares }: Bounded): void {
    const { context, open, stack } = this;
    const split = chooseSplit(context, scope, shares);
    const crowded = open.size * bytesOf(node) >= context.tuning.treeBytes;
    const lowest = Math.min(open.topKey, node.bound);
    const wanted = context.search.cutoff;
    const plunging = node.bound - lowest <= PLUNGE * (Math.min(wanted, context.cutoff) - lowest);
    if (crowded && node.bound >= wanted) {
      this.dropped = Math.min(this.dropped, node.bound);
      return;
    }
    for (const likelier of [false, true]) {
      const child = copyNode(node);
      split.apply(child, likelier === split.leansUp);
      if (crowded || (likelier && plunging)) stack.push(child);
      else open.push(child.bound, child);
    }
  }
}
