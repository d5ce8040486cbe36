/** The work on one node: its bound, its reduction, a rounding and its children. */

import type { Workspace } from "../../engine/workspace.js";
import type { ErrandKind } from "../../errands/stand-in.js";
import { hasSiteRules } from "../../model/problem.js";
import type { Solution } from "../../model/solution.js";
import type { PairLists } from "../pair-lists.js";
import { roundFractional } from "../rounding.js";
import type { SideRow } from "../side-rows.js";
import { type AscentStart, type Bounded, NodeAscent, TREE } from "./ascent.js";
import { branchOnRest, branchOnSites } from "./branching.js";
import { Contiguity } from "./contiguity.js";
import { solveLeaf } from "./leaf.js";
import { copyNode, holds, type LagrangianNode, scopeOf } from "./node.js";
import { NodeLists } from "./node-lists.js";
import { reduce } from "./reduce.js";

export interface TreeBrief {
  core: PairLists;
  /** These are the root's. */
  scales: Float64Array;
  centerPrice: number;
  sideRows: SideRow[];
}

export interface NodeOrder {
  node: LagrangianNode;
  incumbent: Solution | null;
  objective: number;
  start: AscentStart;
}

export interface NodeReport {
  /** Two, with the likelier one last; or the node itself, to be bounded again; or none. */
  children: LagrangianNode[];
  /** One that is better than the order's. */
  solution: Solution | null;
  start: AscentStart;
  /** The sets of centers that the node rounds to. */
  roundings: number[][];
}

class NodeSolver {
  private readonly lists: NodeLists;
  private readonly ascent: NodeAscent;
  private readonly contiguity: Contiguity | null;

  constructor(
    private readonly workspace: Workspace,
    private readonly brief: TreeBrief,
  ) {
    const { core, scales, centerPrice } = brief;
    const { adjacency } = workspace.problem;
    this.lists = new NodeLists(core, workspace.prepared.bulk);
    this.ascent = new NodeAscent(workspace, scales, centerPrice);
    this.contiguity = adjacency && new Contiguity(workspace, adjacency, core);
  }

  readonly solve = ({ node: entered, incumbent, objective, start }: NodeOrder): NodeReport => {
    const { workspace, ascent } = this;
    const { search } = workspace;
    const { core } = this.brief;
    [search.incumbent, search.objective] = [incumbent, objective];
    ascent.startFrom(start);
    const node = copyNode(entered);
    const bounded = this.bound(node);
    search.audit?.ruledOut(
      bounded ? "fixedAtNode" : "nodePruned",
      workspace.problem,
      workspace.cutoff,
      (known) => holds(entered, core, known) && !(bounded && holds(node, core, known)),
    );
    const roundings = bounded ? this.round(node, bounded) : [];
    const children = bounded ? this.branch(node, bounded) : [];
    const solution = search.incumbent === incumbent ? null : search.incumbent;
    return { children, solution, start: ascent.nextStart, roundings };
  };

  private ascend(node: LagrangianNode): Bounded | null {
    const { workspace } = this;
    if (this.contiguity?.propagate(node) === false) return null;
    const scope = scopeOf(workspace, this.lists, node, this.brief.sideRows);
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

  private round(node: LagrangianNode, { relaxation, fractional }: Bounded): number[][] {
    const { workspace } = this;
    const centers = roundFractional(workspace, relaxation, fractional, node.multipliers);
    // Where whole sites must hold the demand, the relaxation's own sites do so, and often fit better than rounded ones.
    if (!workspace.prepared.isNetwork || !relaxation.scope.neededCapacity) return [centers];
    const { open, openCount } = relaxation.selection;
    return [centers, Array.from(open.subarray(0, openCount), (at) => relaxation.scope.lists.sites[at])];
  }

  private branch(node: LagrangianNode, bounded: Bounded): LagrangianNode[] {
    const { workspace } = this;
    const onSites = branchOnSites(workspace, bounded);
    if (!onSites && !bounded.hasPairs) return [{ ...node, needsVolume: true }];
    const branching = onSites ?? branchOnRest(workspace, bounded);
    if (!branching) {
      solveLeaf(workspace, bounded.scope);
      return [];
    }
    const children = [copyNode(node), node];
    branching.apply(children[0], !branching.leansUp);
    branching.apply(children[1], branching.leansUp);
    return children;
  }
}

export const NODE_ERRAND: ErrandKind<TreeBrief, NodeOrder, NodeReport> = {
  name: "node",
  setUp: (workspace, brief) => new NodeSolver(workspace, brief).solve,
};
