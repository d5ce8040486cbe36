/**
 * Depth-first branch and bound on a complete core. Each node has its own, smaller matrix. To close one site changes
 * little where many are nearly alike, so a node branches on a set of like sites: one of them opens, or none.
 */

import type { Workspace } from "../../engine/workspace.js";
import { CLOSED, FREE, OPEN } from "../../relaxation/cardinality.js";
import { Ascent } from "./ascent.js";
import type { Bound } from "./bound.js";
import { narrow, type Program } from "./program.js";

const COVER_TREE = {
  /** The ascent at a node has rounds of this many passes. */
  passes: 3,
  mostRounds: 15,
  /** It ends when so many more rounds like the last would not prune the node. */
  patience: 2,
  /** Sites are alike if they share this much of their gain. */
  likeness: 0.7,
  /** A set grows until its shares add up to this. */
  setShare: 0.9,
  /** The part of a node's work that is taken to be in the child that opens. */
  openPart: 0.35,
};

interface Node {
  parent: Program;
  state: Uint8Array;
  oneOf?: number[];
  /** The sets that it and its ancestors must open one of. */
  sets: number;
  /** Its guessed part of the whole tree. */
  part: number;
}

export class CoverTree {
  /** From 0 to 1: a guess at how much of the tree is done. */
  progress: number = 0;
  private readonly stack: Node[];

  constructor(
    private readonly workspace: Workspace,
    root: Program,
    /** It looks for solutions under this, which never rises. */
    private readonly limit: () => number,
    private readonly onSolution: (sites: number[]) => void,
  ) {
    this.stack = [{ parent: root, state: new Uint8Array(root.cost.length), sets: 0, part: 1 }];
  }

  get isDone(): boolean {
    return this.stack.length === 0;
  }

  step(): void {
    const node = this.stack.pop() as Node;
    const children = this.explore(node);
    this.workspace.search.nodes++;
    this.stack.push(...children);
    if (children.length === 0) this.progress += node.part;
  }

  private explore({ parent, state: given, oneOf, sets, part }: Node): Node[] {
    const { search } = this.workspace;
    const program = narrow(parent, given, search.meter, oneOf);
    const limit = this.limit();
    if (!program || program.base >= limit) return [];
    if (program.penalty.length === 0) {
      this.onSolution(program.opened);
      return [];
    }
    const ascent = new Ascent(program, search.meter);
    const state = new Uint8Array(program.cost.length);
    let before = -Infinity;
    for (let round = 0; round < COVER_TREE.mostRounds; round++) {
      for (let pass = 0; pass < COVER_TREE.passes; pass++) ascent.pass();
      const bound = ascent.bound();
      if (bound.value >= limit || !this.fix(program, ascent.gain, bound, limit, state)) return [];
      if (round > 1 && bound.value + COVER_TREE.patience * Math.abs(bound.value - before) < limit) break;
      before = bound.value;
    }
    const pivot = state.includes(OPEN) ? -1 : this.pivotOf(program, ascent.gain, state);
    if (pivot < 0) return [{ parent: program, state, sets, part }];
    // A path has only so many sets, so that it ends.
    const mayAdd = sets < 3 * (program.opened.length + 4);
    const like = mayAdd ? this.setAround(program, ascent.gain, state, pivot) : [pivot];
    const [opening, closing] = [state, state.slice()];
    for (const own of like) closing[own] = CLOSED;
    if (like.length === 1) opening[pivot] = OPEN;
    search.used.add(like.length > 1 ? "coverSetBranched" : "coverSiteBranched");
    const { openPart } = COVER_TREE;
    const ofSet = like.length > 1 && { oneOf: like, sets: sets + 1 };
    return [
      { parent: program, state: closing, sets, part: part * (1 - openPart) },
      { parent: program, state: opening, sets, part: part * openPart, ...ofSet },
    ];
  }

  /** Opens and closes columns by their reduced costs. Returns `false` if one can be neither. */
  private fix({ cost }: Program, gain: Float64Array, bound: Bound, limit: number, state: Uint8Array): boolean {
    const { value, scale, price } = bound;
    const slack = (limit - value) * (1 + 1e-12);
    let isFixed = false;
    for (let own = 0; own < cost.length; own++) {
      const reduced = cost[own] + price - scale * gain[own];
      if (reduced < slack && -reduced < slack) continue;
      const forced = reduced > 0 ? CLOSED : OPEN;
      if (state[own] !== FREE && state[own] !== forced) return false;
      state[own] = forced;
      isFixed = true;
    }
    if (isFixed) this.workspace.search.used.add("coverSiteFixed");
    return true;
  }

  /** The free column whose two branches promise to move the bound most, or -1. */
  private pivotOf({ share }: Program, gain: Float64Array, state: Uint8Array): number {
    let [best, most] = [-1, -1];
    for (let own = 0; own < share.length; own++) {
      const score = gain[own] * share[own] * Math.max(0.02, 1 - share[own]);
      if (state[own] === FREE && !(score <= most)) [best, most] = [own, score];
    }
    return best;
  }

  private setAround(program: Program, gain: Float64Array, state: Uint8Array, pivot: number): number[] {
    const { start, column, multiplier, share } = program;
    const shared = new Float64Array(share.length);
    for (let row = 0; row < multiplier.length; row++) {
      if (multiplier[row] === 0) continue;
      let at = start[row];
      while (at < start[row + 1] && column[at] !== pivot) at++;
      if (at < start[row + 1]) for (at = start[row]; at < start[row + 1]; at++) shared[column[at]] += multiplier[row];
    }
    const like: number[] = [];
    for (let own = 0; own < share.length; own++) {
      shared[own] /= Math.max(gain[own], gain[pivot]);
      if (own !== pivot && state[own] === FREE && shared[own] >= COVER_TREE.likeness) like.push(own);
    }
    like.sort((a, b) => shared[b] - shared[a]);
    let count = 0;
    for (let total = share[pivot]; count < like.length; count++) {
      total += share[like[count]];
      if (total > COVER_TREE.setShare) break;
    }
    this.workspace.work += (column.length >> 1) + 30 * like.length;
    return [pivot, ...like.slice(0, count)];
  }
}
