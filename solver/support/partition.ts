import { indexesBelow } from "./arrays.js";

/** Union-find. After `join(a, b)`, the root of `b` is the root of both. */
export class Partition {
  private readonly parent: Int32Array;

  constructor(count: number) {
    this.parent = Int32Array.from(indexesBelow(count));
  }

  rootOf(member: number): number {
    const { parent } = this;
    let at = member;
    for (; parent[at] !== at; at = parent[at]) parent[at] = parent[parent[at]];
    return at;
  }

  join(a: number, b: number): void {
    this.parent[this.rootOf(a)] = this.rootOf(b);
  }
}
