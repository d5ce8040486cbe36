/** The nodes that wait, and their order: the tree takes the node of lowest bound, and plunges from it. */

import type { Workspace } from "../../engine/workspace.js";
import { Heap } from "../../support/heap.js";
import { TREE } from "./ascent.js";
import type { NodeOrder, NodeReport } from "./errand.js";
import { bytesOf, type LagrangianNode } from "./node.js";

/**
 * The next node of a plunge has its whole order. It starts from what its parent left, and keeps the best solution of that
 * moment, so that a helper can run it while the search looks for a better one.
 */
export type Waiting = Pick<NodeOrder, "node"> & Partial<NodeOrder>;

export class Frontier {
  private readonly open: Heap<LagrangianNode> = new Heap();
  /** The open nodes of the frontier of which this is the front. */
  private behind: number = 0;
  /** The least bound of the nodes that were dropped to save memory, which only those within the requested gap are. */
  private dropped: number = Infinity;

  constructor(
    private readonly workspace: Workspace,
    /** Nodes to take next, last first. */
    private readonly stack: Waiting[],
  ) {}

  get isEmpty(): boolean {
    return this.stack.length + this.open.size === 0;
  }

  get bound(): number {
    return this.stack.reduce(
      (least, { node }) => Math.min(least, node.bound),
      Math.min(this.open.topKey, this.dropped),
    );
  }

  get nextOfPlunge(): Waiting | undefined {
    return this.stack.at(-1);
  }

  /** There must be one. */
  pop(): Waiting {
    return this.stack.pop() ?? { node: this.open.pop() };
  }

  add({ children, start }: NodeReport): void {
    const { workspace, open, stack } = this;
    const likelier = children.at(-1);
    if (!likelier || likelier.bound >= workspace.cutoff) return;
    const { bound } = likelier;
    const crowded = (open.size + this.behind) * bytesOf(likelier) >= workspace.tuning.treeBytes;
    const lowest = Math.min(open.topKey, bound);
    const { cutoff: wanted, incumbent, objective } = workspace.search;
    const plunging = bound - lowest <= TREE.plunge * (Math.min(wanted, workspace.cutoff) - lowest);
    if (children.length > 1 && crowded && bound >= wanted) {
      this.dropped = Math.min(this.dropped, bound);
      return;
    }
    for (const node of children) {
      if (node === likelier && (crowded || plunging || children.length === 1))
        stack.push({ node, start, incumbent, objective });
      else if (crowded) stack.push({ node });
      else open.push(bound, node);
    }
  }

  /** A copy of its first nodes, on which to play the search ahead. */
  front(count: number): Frontier {
    const copy = new Frontier(this.workspace, this.stack.slice(-count));
    for (const node of this.open.least(count)) copy.open.push(node.bound, node);
    copy.behind = this.open.size - copy.open.size;
    return copy;
  }
}
