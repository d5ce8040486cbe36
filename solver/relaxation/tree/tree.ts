/** Branch-and-bound on the core, with the Lagrangian bound. It takes the node of lowest bound, and plunges from it. */

import type { Workspace } from "../../engine/workspace.js";
import { Errands } from "../../errands/errands.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import type { Descent } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import { Heap } from "../../support/heap.js";
import { CLOSED } from "../cardinality.js";
import { NO_CURVATURE } from "../lbfgs.js";
import type { PairLists } from "../pair-lists.js";
import type { Pricing, RootBound } from "../root.js";
import { ROOT_BOUND } from "../root.js";
import { ROUNDING } from "../rounding.js";
import { type AscentStart, copyStart, TREE } from "./ascent.js";
import { NODE_ERRAND, type NodeOrder, type NodeReport, type TreeBrief } from "./errand.js";
import { bytesOf, holds, type LagrangianNode } from "./node.js";

export const TREE_BOUND = declareBound(
  "tree",
  { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "handles" },
  ROOT_BOUND,
);

export class LagrangianTree {
  private readonly open: Heap<LagrangianNode> = new Heap();
  /** Nodes to take next, last first. */
  private readonly stack: LagrangianNode[] = [];
  private readonly errands: Errands<TreeBrief, NodeOrder, NodeReport>;
  private start: AscentStart;
  private readonly tried: Set<string> = new Set();
  private roundingWork: number = 0;
  /** The least bound of the nodes that were dropped to save memory, which only those within the requested gap are. */
  private dropped: number = Infinity;
  work: number = 0;

  constructor(
    private readonly workspace: Workspace,
    core: PairLists,
    root: RootBound,
    pricing: Pricing,
    private readonly descent: Descent,
  ) {
    const state = new Uint8Array(workspace.problem.siteCount).fill(CLOSED);
    for (const site of core.sites) state[site] = root.cardinality.state[site];
    const brief = { core, scales: root.scales.slice(), centerPrice: root.duals.centers, sideRows: root.sideRows };
    this.errands = new Errands(workspace, NODE_ERRAND, brief);
    this.start = copyStart({ prices: root.prices, morePrices: root.morePrices, curvature: NO_CURVATURE });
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
    return this.stack.length + this.open.size + this.errands.orders.length === 0;
  }

  private get mayRound(): boolean {
    return this.roundingWork <= ROUNDING.effort.inTree * this.work;
  }

  /** Works on one node. There must be one. */
  step(): void {
    const { workspace, open, stack, errands, start } = this;
    const { incumbent, objective } = workspace.search;
    const before = workspace.work;
    while (errands.hasRoom && stack.length + open.size > 0)
      errands.post({ node: stack.pop() ?? open.pop(), incumbent, objective, start, isRounded: this.mayRound });
    if (errands.orders[0].node.bound < workspace.cutoff) this.merge(errands.take());
    else errands.drop();
    this.work += workspace.work - before;
    let least = Math.min(open.topKey, workspace.cutoff, this.dropped);
    for (const { bound } of stack) least = Math.min(least, bound);
    for (const { node } of errands.orders) least = Math.min(least, node.bound);
    workspace.raiseBound(TREE_BOUND, least);
  }

  private merge({ children, solution, start, roundings, roundingWork }: NodeReport): void {
    const { workspace } = this;
    workspace.search.nodes++;
    this.start = start;
    if (solution) workspace.search.propose(solution.assignment, solution.centers, solution.shares);
    if (this.mayRound) for (const sites of roundings) this.descend(sites);
    this.roundingWork += roundingWork;
    if (children.length === 0 || children[0].bound >= workspace.cutoff) return;
    if (children.length === 1) this.stack.push(children[0]);
    else this.keep(children[0], children[1]);
  }

  private descend(sites: number[]): void {
    const { workspace, tried } = this;
    const before = workspace.work;
    const key = sites.toSorted((a, b) => a - b).join();
    if (tried.size > ROUNDING.rememberedSites / (sites.length + 10)) tried.clear();
    if (!tried.has(key)) this.descent.descend(sites, RELOCATION.patience.atNode);
    tried.add(key);
    this.roundingWork += workspace.work - before;
  }

  private keep(other: LagrangianNode, likelier: LagrangianNode): void {
    const { workspace, open, stack } = this;
    const { bound } = likelier;
    const crowded = open.size * bytesOf(likelier) >= workspace.tuning.treeBytes;
    const lowest = Math.min(open.topKey, bound);
    const wanted = workspace.search.cutoff;
    const plunging = bound - lowest <= TREE.plunge * (Math.min(wanted, workspace.cutoff) - lowest);
    if (crowded && bound >= wanted) {
      this.dropped = Math.min(this.dropped, bound);
      return;
    }
    for (const child of [other, likelier]) {
      if (crowded || (child === likelier && plunging)) stack.push(child);
      else open.push(bound, child);
    }
  }
}
