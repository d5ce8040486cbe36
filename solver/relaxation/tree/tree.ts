/** Branch-and-bound on the core, with the Lagrangian bound. It takes the node of lowest bound, and plunges from it. */

import type { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import { hasSiteRules } from "../../model/problem.js";
import type { Descent } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import { Heap } from "../../support/heap.js";
import { CLOSED } from "../cardinality.js";
import type { PairLists } from "../pair-lists.js";
import type { Pricing, RootBound } from "../root.js";
import { ROOT_BOUND } from "../root.js";
import { ROUNDING, roundFractional } from "../rounding.js";
import { type Bounded, NodeAscent, TREE } from "./ascent.js";
import { branchOnRest, branchOnSites } from "./branching.js";
import { Contiguity } from "./contiguity.js";
import { solveLeaf } from "./leaf.js";
import { bytesOf, copyNode, holds, type LagrangianNode, scopeOf } from "./node.js";
import { NodeLists } from "./node-lists.js";
import { reduce } from "./reduce.js";

export const TREE_BOUND = declareBound(
  "tree",
  { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "handles" },
  ROOT_BOUND,
);

export class LagrangianTree {
  private readonly open: Heap<LagrangianNode> = new Heap();
  /** Nodes to take next, last first. */
  private readonly stack: LagrangianNode[] = [];
  private readonly lists: NodeLists;
  private readonly ascent: NodeAscent;
  private readonly contiguity: Contiguity | null;
  private readonly tried: Set<string> = new Set();
  private roundingWork: number = 0;
  /** The least bound of the nodes that were dropped to save memory, which only those within the requested gap are. */
  private dropped: number = Infinity;
  work: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly core: PairLists,
    private readonly root: RootBound,
    pricing: Pricing,
    private readonly descent: Descent,
  ) {
    const state = new Uint8Array(workspace.problem.siteCount).fill(CLOSED);
    for (const site of core.sites) state[site] = root.cardinality.state[site];
    this.lists = new NodeLists(core, workspace.prepared.bulk);
    this.ascent = new NodeAscent(workspace, root);
    const { adjacency } = workspace.problem;
    this.contiguity = adjacency && new Contiguity(workspace, adjacency, core);
    this.stack.push({
      bound: pricing.bound,
      cardinality: { ...root.cardinality, state },
      pairs: new Uint32Array((core.point.length + 31) >>> 5).fill(0xffffffff),
      mayBeOutlier: new Uint8Array(workspace.problem.pointCount).fill(1),
      multipliers: pricing.multipliers.slice(),
      needsVolume: false,
      hubs: root.fractional.hubs(),
    });
    const { search, problem, cutoff } = workspace;
    search.audit?.ruledOut("pairLeftOutOfCore", problem, cutoff, (known) => !holds(this.stack[0], core, known));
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
      const { audit } = workspace.search;
      const entered = audit && copyNode(node);
      const bounded = this.bound(node);
      audit?.ruledOut(
        bounded ? "fixedAtNode" : "nodePruned",
        workspace.problem,
        workspace.cutoff,
        (known) => holds(entered ?? node, this.core, known) && !(bounded && holds(node, this.core, known)),
      );
      if (bounded) this.round(node, bounded);
      if (bounded && node.bound < workspace.cutoff) this.branch(node, bounded);
    }
    this.work += workspace.work - before;
    workspace.raiseBound(
      TREE_BOUND,
      stack.reduce((least, { bound }) => Math.min(least, bound), Math.min(open.topKey, workspace.cutoff, this.dropped)),
    );
  }

  private ascend(node: LagrangianNode): Bounded | null {
    const { workspace } = this;
    if (this.contiguity?.propagate(node) === false) return null;
    const scope = scopeOf(workspace, this.lists, node, this.root.sideRows);
    if (!scope) return null;
    if (scope.points.length === 0 && !hasSiteRules(workspace.problem)) {
      workspace.search.propose(scope.settled);
      return null;
    }
    const bounded = this.ascent.run(node, scope);
    return node.bound < workspace.cutoff ? bounded : null;
  }

  /** Raises the node's bound and reduces it, again while that removes much. Returns `null` if nothing is left. */
  private bound(node: LagrangianNode): Bounded | null {
    for (;;) {
      const bounded = this.ascend(node);
      if (!bounded) return null;
      if (reduce(this.workspace, node, bounded) < TREE.muchReduced || this.workspace.outOfBudget()) return bounded;
    }
  }

  private round(node: LagrangianNode, { relaxation, fractional }: Bounded): void {
    const { workspace } = this;
    if (this.roundingWork > ROUNDING.effort.inTree * this.work) return;
    const before = workspace.work;
    const centers = roundFractional(workspace, relaxation, fractional, node.multipliers);
    // Where whole sites must hold the demand, the relaxation's own sites do so, and often fit better than rounded ones.
    const { open, openCount } = relaxation.selection;
    const isHeld = workspace.prepared.isNetwork && relaxation.scope.neededCapacity;
    const selected = isHeld ? [Array.from(open.subarray(0, openCount), (at) => relaxation.scope.lists.sites[at])] : [];
    for (const sites of [centers, ...selected]) {
      const key = sites.toSorted((a, b) => a - b).join();
      if (this.tried.size > ROUNDING.rememberedSites / (sites.length + 10)) this.tried.clear();
      if (!this.tried.has(key)) this.descent.descend(sites, RELOCATION.patience.atNode);
      this.tried.add(key);
    }
    this.roundingWork += workspace.work - before;
  }

  private branch(node: LagrangianNode, bounded: Bounded): void {
    const { workspace, open, stack } = this;
    const onSites = branchOnSites(workspace, bounded);
    if (!onSites && !bounded.hasPairs) {
      stack.push({ ...node, needsVolume: true });
      return;
    }
    const branching = onSites ?? branchOnRest(workspace, bounded);
    if (!branching) {
      solveLeaf(workspace, bounded.scope);
      return;
    }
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
