/** Branch and bound on the core, with the Lagrangian bound. It takes the lowest bound first, and plunges from there. */
import type { Context } from "../context.js";
import { PairListBuilder, type PairLists } from "../dual/pair-lists.js";
import { CLOSED } from "../dual/quotas.js";
import { Relaxation } from "../dual/relaxation.js";
import type { Pricing, Root } from "../dual/root.js";
import { Shares } from "../dual/shares.js";
import { Volume } from "../dual/volume.js";
import { P } from "../knobs.js";
import type { Relocator } from "../primal/relocate.js";
import { roundShares } from "../primal/round.js";
import { Heap } from "../support/heap.js";
import { pointSplits, type Split, siteSplits } from "./branching.js";
import { bytesOf, copyNode, type NodeScope, scopeOf, type TreeNode } from "./node.js";
import { reduce } from "./reduce.js";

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
  private readonly probeBuilder: PairListBuilder = new PairListBuilder();
  private readonly scales: Float64Array;
  private readonly tried: Set<string> = new Set();
  private roundingWork: number = 0;
  private work: number = 0;
  kinds: number[] = [0, 0, 0, 0];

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
      depth: 0,
      quotas: { ...root.quotas, state },
      pairs: new Uint32Array((core.point.length + 31) >>> 5).fill(0xffffffff),
      mayBeOutlier: new Uint8Array(context.problem.pointCount).fill(1),
      multipliers: pricing.multipliers.slice(),
    });
  }

  /** Works on one node. */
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
      stack.reduce((least, { bound }) => Math.min(least, bound), Math.min(open.topKey, context.cutoff)),
    );
  }

  private target(bound: number): number {
    const { search, cutoff } = this.context;
    const aim = search.best ? search.objective : Math.min(cutoff, bound + 0.05 * Math.abs(bound) + 1e-3 * cutoff);
    return aim + Math.max(P.over * (aim - bound), P.minOver * aim);
  }

  private ascend(
    node: TreeNode,
    builder: PairListBuilder,
    rounds: number,
    iterations: number,
    step: number,
  ): Bounded | null {
    const { context } = this;
    const scope = scopeOf(context, this.core, node, builder);
    if (!scope) return null;
    if (scope.points.length === 0) {
      context.search.offer(scope.settled);
      return null;
    }
    const relaxation = new Relaxation(context, scope);
    const shares = new Shares(context.problem.siteCount, scope.lists.point.length);
    const volume = new Volume(context, node.multipliers, this.scales, {
      step,
      blend: P.nodeBlend,
      patience: P.nodePatience,
    });
    volume.begin(relaxation, shares);
    for (let round = 0; round < rounds && volume.value < context.cutoff; round++) {
      const before = volume.value;
      volume.run(relaxation, shares, iterations, this.target(before));
      if (round > 0 && volume.value - before < P.nodeHope * (context.cutoff - volume.value)) break;
    }
    node.bound = Math.max(node.bound, volume.value);
    return node.bound < context.cutoff ? { scope, relaxation, shares } : null;
  }

  /** Raises the node's bound and reduces it, again while that removes much. Returns `null` if nothing is left. */
  private bound(node: TreeNode): Bounded | null {
    for (;;) {
      const bounded = this.ascend(node, this.builder, P.nodeRounds, P.nodeIters, P.nodeStep);
      if (!bounded) return null;
      if (reduce(this.context, node, bounded.scope, bounded.relaxation) < (P.again ?? 0.3) || this.context.interrupted)
        return bounded;
    }
  }

  private round(node: TreeNode, { relaxation, shares }: Bounded): void {
    const { context } = this;
    if (this.roundingWork > P.roundEvery * this.work) return;
    const before = context.work;
    const centers = roundShares(context, relaxation, shares, node.multipliers, 0);
    const key = centers.toSorted((a, b) => a - b).join();
    if (this.tried.size > 1e6 / (centers.length + 10)) this.tried.clear();
    if (!this.tried.has(key)) this.relocator.descend(centers, 2);
    this.tried.add(key);
    this.roundingWork += context.work - before;
  }

  private children(node: TreeNode, split: Split): TreeNode[] {
    return [split.likelier ? 0 : 1, split.likelier].map((side) => {
      const child = copyNode(node);
      split.apply(child, side as 0 | 1);
      return child;
    });
  }

  private branch(node: TreeNode, { scope, shares }: Bounded): void {
    const { context, open, stack } = this;
    const byScore = (a: Split, b: Split): number => b.score - a.score;
    const onSites = siteSplits(context, scope, shares).sort(byScore);
    let splits = onSites.slice(0, P.probes);
    const flat = !scope.lists.sites.some((site) => Math.abs(shares.site(site) - 0.5) < (P.flat ?? 0.45));
    if (splits.length === 0 || (!context.instance.unitDemands && (flat || P.pointProbes))) {
      const onPoints = pointSplits(context, scope, shares).sort(byScore);
      splits =
        flat || splits.length === 0 ? onPoints.slice(0, P.probes) : [...splits, ...onPoints.slice(0, P.pointProbes)];
    }
    let children = this.children(node, splits[0]);
    let kind = splits[0].kind;
    let best = -1;
    const gap = context.cutoff - node.bound;
    for (const split of splits.length > 1 ? splits : []) {
      const probed = this.children(node, split);
      let score = 1;
      for (const child of probed) {
        if (!this.ascend(child, this.probeBuilder, 1, P.probeIters, P.nodeStep)) child.bound = Infinity;
        score *= Math.min(child.bound - node.bound, gap) + 0.01 * gap;
      }
      if (score > best) [best, children, kind] = [score, probed, split.kind];
      if (probed.some((child) => child.bound === Infinity)) {
        children = probed;
        break;
      }
    }
    this.kinds[kind]++;
    const crowded = open.size * bytesOf(node) >= context.tuning.treeBytes;
    const lowest = Math.min(open.topKey, node.bound);
    const plunging = node.bound - lowest <= P.plunge * (context.cutoff - lowest);
    children.forEach((child, at) => {
      if (child.bound >= context.cutoff) return;
      if (crowded || (at === 1 && plunging)) stack.push(child);
      else open.push(child.bound, child);
    });
  }
}
