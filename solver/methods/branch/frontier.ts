/**
 * The nodes still to be solved. The lowest bound comes first, which is what raises the bound of the whole search, but
 * makes the tree grow without end. So past `capacity` nodes in memory the newest comes first instead: a subtree is
 * then finished before another is begun, and memory grows by no more than its depth.
 */

import { Heap } from "../../support/heap.js";

export const LP_TREE = {
  /** Beyond this many nodes in memory, about 150 MB, the search goes depth first. */
  mostNodes: 1_000_000,
  /** One dive in this many goes on to a leaf, for the solutions there. */
  fullDiveEvery: 10,
  /** The others end once they have crossed this share of the gap, as work above it does not raise the bound. */
  shortDiveReach: 0.25,
  /** Added to each pseudocost, as a share of the class's mean, so that a side with no rise does not cancel the other. */
  leastRise: 1e-3,
  /** Nodes between two roundings. The interval grows by one with each rounding that finds nothing. */
  roundingInterval: { first: 10, longest: 200 },
};

/** Its parent's problem with one more variable fixed. */
export interface LpNode {
  readonly parent: LpNode | null;
  readonly column: number;
  readonly value: 0 | 1;
  /** How far the fixing moves the variable from its value in the parent's LP. */
  readonly step: number;
  /** The parent's LP bound. */
  readonly bound: number;
  readonly depth: number;
  /** Children that are unsolved, or have a descendant that is. */
  liveChildren: number;
}

export class Frontier {
  /** Unsolved nodes and their ancestors. */
  held: number = 0;
  private readonly byBound: Heap<LpNode> = new Heap();
  /** Siblings along one path, so their bounds rise from first to last. */
  private readonly stack: LpNode[] = [];

  constructor(private readonly capacity: number = LP_TREE.mostNodes) {}

  get lowestBound(): number {
    return Math.min(this.byBound.topKey, this.stack[0]?.bound ?? Infinity);
  }

  /** Makes a node, which the caller must solve or `postpone`. */
  create(parent: LpNode | null, column: number, value: 0 | 1, step: number, bound: number): LpNode {
    this.held++;
    if (parent) parent.liveChildren++;
    return { parent, column, value, step, bound, depth: parent ? parent.depth + 1 : 0, liveChildren: 0 };
  }

  postpone(node: LpNode): void {
    if (this.held > this.capacity || this.stack.length > 0) this.stack.push(node);
    else this.byBound.push(node.bound, node);
  }

  next(): LpNode | undefined {
    return this.stack.pop() ?? (this.byBound.size > 0 ? this.byBound.pop() : undefined);
  }

  /** Forgets a node that gets no children, and the ancestors that only it kept. */
  release(leaf: LpNode): void {
    for (let node: LpNode | null = leaf; node?.liveChildren === 0; node = node.parent) {
      this.held--;
      if (node.parent) node.parent.liveChildren--;
    }
  }
}
