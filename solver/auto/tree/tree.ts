/** Branch-and-bound on the core, with the Lagrangian bound. It takes the node of lowest bound, and plunges from it. */
import type { Descent } from "../../heuristics/relocate.js";
import { RELOCATION, ROUNDING, TREE } from "../../params.js";
import { Heap } from "../../support/heap.js";
import type { Workspace } from "../../workspace.js";
import { CLOSED } from "../dual/cardinality.js";
import { FractionalSolution } from "../dual/fractional.js";
import { PairListBuilder, type PairLists } from "../dual/pair-lists.js";
import { LagrangianRelaxation } from "../dual/relaxation.js";
import type { Pricing, RootBound } from "../dual/root.js";
import { Volume } from "../dual/volume.js";
import { roundFractional } from "../rounding.js";
import { chooseBranching } from "./branching.js";
import { bytesOf, copyNode, type LagrangianNode, type NodeScope, scopeOf } from "./node.js";
import { reduce } from "./reduce.js";

interface Bounded {
  scope: NodeScope;
  relaxation: LagrangianRelaxation;
  fractional: FractionalSolution;
}

export class LagrangianTree {
  private readonly open: Heap<LagrangianNode> = new Heap();
  /** Nodes to take next, last first. */
  private readonly stack: LagrangianNode[] = [];
  private readonly builder: PairListBuilder = new PairListBuilder();
  private readonly scales: Float64Array;
  private readonly tried: Set<string> = new Set();
  private roundingWork: number = 0;
  /** The least bound of the nodes that were dropped to save memory, which only those within the requested gap are. */
  private dropped: number = Infinity;
  work: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly core: PairLists,
    root: RootBound,
    pricing: Pricing,
    private readonly descent: Descent,
  ) {
    const state = new Uint8Array(workspace.problem.siteCount).fill(CLOSED);
    for (const site of core.sites) state[site] = root.cardinality.state[site];
    this.scales = root.scales;
    this.stack.push({
      bound: pricing.bound,
      cardinality: { ...root.cardinality, state },
      pairs: new Uint32Array((core.point.length + 31) >>> 5).fill(0xffffffff),
      mayBeOutlier: new Uint8Array(workspace.problem.pointCount).fill(1),
      multipliers: pricing.multipliers.slice(),
    });
  }

  get exhausted(): boolean {
    return this.stack.length + this.open.size === 0;
  }

  /** Works on one node. There must be one. */
  step(): void {
    const { workspace, open, stack } = this;
    const before = workspace.work;
    const node = stack.pop() ?? open.pop();
    if (node.bound < workspace.cutoff) {
      workspace.search.nodes++;
      const bounded = this.bound(node);
      if (bounded) this.round(node, bounded);
      if (bounded && node.bound < workspace.cutoff) this.branch(node, bounded);
    }
    this.work += workspace.work - before;
    workspace.raiseBound(
      "tree",
      stack.reduce((least, { bound }) => Math.min(least, bound), Math.min(open.topKey, workspace.cutoff, this.dropped)),
    );
  }

  /** The value that the volume algorithm aims its steps at. */
  private target(bound: number): number {
    const { search, cutoff } = this.workspace;
    if (!search.incumbent) return bound + 0.1 * Math.abs(bound) + 1e-3 * cutoff;
    return search.objective + TREE.overshoot * (search.objective - bound);
  }

  private ascend(node: LagrangianNode): Bounded | null {
    const { workspace } = this;
    const scope = scopeOf(workspace, this.core, node, this.builder);
    if (!scope) return null;
    if (scope.points.length === 0) {
      workspace.search.propose(scope.settled);
      return null;
    }
    const relaxation = new LagrangianRelaxation(workspace, scope);
    const fractional = new FractionalSolution(workspace.problem.siteCount, scope.lists.point.length);
    const volume = new Volume(workspace, node.multipliers, this.scales, TREE.pace);
    volume.begin(relaxation, fractional);
    if (scope.neededCapacity) volume.shiftPrice(relaxation);
    for (let burst = 0; burst < TREE.ascent.bursts && volume.value < workspace.cutoff; burst++) {
      const before = volume.value;
      volume.run(relaxation, fractional, TREE.ascent.iterations, this.target(before));
      // With no solution in hand the cutoff is far off, but a bound that keeps growing will reach it.
      const distance = workspace.search.incumbent ? workspace.cutoff - volume.value : 0.2 * volume.value;
      if (burst > 0 && volume.value - before < TREE.ascent.progress * distance) break;
    }
    node.bound = Math.max(node.bound, volume.value);
    return node.bound < workspace.cutoff ? { scope, relaxation, fractional } : null;
  }

  /** Raises the node's bound and reduces it, again while that removes much. Returns `null` if nothing is left. */
  private bound(node: LagrangianNode): Bounded | null {
    for (;;) {
      const bounded = this.ascend(node);
      if (!bounded) return null;
      if (
        reduce(this.workspace, node, bounded.scope, bounded.relaxation) < TREE.muchReduced ||
        this.workspace.outOfBudget()
      )
        return bounded;
    }
  }

  private round(node: LagrangianNode, { relaxation, fractional }: Bounded): void {
    const { workspace } = this;
    if (this.roundingWork > ROUNDING.effort.inTree * this.work) return;
    const before = workspace.work;
    const centers = roundFractional(workspace, relaxation, fractional, node.multipliers);
    const key = centers.toSorted((a, b) => a - b).join();
    if (this.tried.size > ROUNDING.rememberedSites / (centers.length + 10)) this.tried.clear();
    if (!this.tried.has(key)) this.descent.descend(centers, RELOCATION.patience.atNode);
    this.tried.add(key);
    this.roundingWork += workspace.work - before;
  }

  private branch(node: LagrangianNode, { scope, relaxation, fractional }: Bounded): void {
    const { workspace, open, stack } = this;
    const branching = chooseBranching(workspace, scope, fractional, relaxation.selection.binds ?? false);
    const crowded = open.size * bytesOf(node) >= workspace.tuning.treeBytes;
    const lowest = Math.min(open.topKey, node.bound);
    const wanted = workspace.search.cutoff;
    const plunging = node.bound - lowest <= TREE.plunge * (Math.min(wanted, workspace.cutoff) - lowest);
    if (crowded && node.bound >= wanted) {
      this.dropped = Math.min(this.dropped, node.bound);
      return;
    }
    for (const likelier of [false, true]) {
      const child = copyNode(node);
      branching.apply(child, likelier === branching.leansUp);
      if (crowded || (likelier && plunging)) stack.push(child);
      else open.push(child.bound, child);
    }
  }
}
