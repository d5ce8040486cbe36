import { ascending } from "../support/arrays.js";

/** An order of the points, or of the sites, in which neighbours mostly follow each other. The kernels hold them in it. */
export class SpatialOrder {
  /** The inverse of `items`. */
  readonly ranks: Int32Array;

  constructor(readonly items: Int32Array) {
    this.ranks = new Int32Array(items.length);
    for (let rank = 0; rank < items.length; rank++) this.ranks[items[rank]] = rank;
  }

  /** Where coordinates say little, the clusters of a solution show which points are neighbours. */
  static byCenter(pointCount: number, assignment?: Int32Array): SpatialOrder {
    const points = ascending(pointCount).slice();
    return new SpatialOrder(assignment ? points.sort((a, b) => assignment[a] - assignment[b] || a - b) : points);
  }

  /** Some distinct items, in this order. */
  sorted(some: Int32Array): Int32Array {
    if (some.length === this.items.length) return this.items;
    const { ranks, items } = this;
    const ordered = new Int32Array(some.length);
    for (let at = 0; at < some.length; at++) ordered[at] = ranks[some[at]];
    ordered.sort();
    for (let at = 0; at < some.length; at++) ordered[at] = items[ordered[at]];
    return ordered;
  }
}
