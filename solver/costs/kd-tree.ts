import { ascending } from "../support/arrays.js";
import { selectLargest } from "../support/select.js";
import type { Geometry } from "./geometry.js";

const KD_TREE = {
  /** A leaf holds `leafSize` places for every so many dimensions, up to `mostLeafFactor` times. */
  dimensionsPerLeaf: 6,
  mostLeafFactor: 8,
  /** A node is split by the spread of about this many of its places. */
  sample: 64,
};

/** The axis on which a sample of the items from `from` to `to` spreads most. */
export function widestAxis(
  coordinates: Float64Array,
  dimensions: number,
  items: Int32Array,
  from: number,
  to: number,
): { axis: number; width: number } {
  const stride = Math.ceil((to - from) / KD_TREE.sample);
  let [widest, most] = [0, 0];
  for (let axis = 0; axis < dimensions; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = from; at < to; at += stride) {
      low = Math.min(low, coordinates[items[at] * dimensions + axis]);
      high = Math.max(high, coordinates[items[at] * dimensions + axis]);
    }
    if (high - low > most) [widest, most] = [axis, high - low];
  }
  return { axis: widest, width: most };
}

/** A balanced k-d tree. Node 1 is the root, and node v has the children 2v and 2v + 1. All leaves are equally deep. */
export class KdTree {
  /** Node v holds `items` from `from[v]` to `to[v]`. */
  readonly items: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly firstLeaf: number;
  /** By node and axis: the sides of its box. */
  readonly low: Float64Array;
  readonly high: Float64Array;

  constructor(
    private readonly geometry: Geometry,
    private readonly coordinates: Float64Array,
    items: ArrayLike<number>,
    leafSize: number,
  ) {
    this.items = new Int32Array(items);
    this.firstLeaf =
      2 **
      Math.max(
        0,
        Math.ceil(
          Math.log2(
            items.length /
              (leafSize * Math.min(KD_TREE.mostLeafFactor, Math.ceil(geometry.dimensions / KD_TREE.dimensionsPerLeaf))),
          ),
        ),
      );
    const nodes = 2 * this.firstLeaf;
    this.from = new Int32Array(nodes);
    this.to = new Int32Array(nodes);
    this.low = new Float64Array(nodes * geometry.dimensions).fill(Infinity);
    this.high = new Float64Array(nodes * geometry.dimensions).fill(-Infinity);
    this.to[1] = items.length;
    const keys = new Float64Array(items.length);
    this.split(1, keys);
    for (let node = nodes - 1; node >= 1; node--) this.enclose(node);
  }

  /** Sets the node's box to that of all its items. Its children must have theirs. */
  private enclose(node: number): void {
    const { coordinates, items, low, high } = this;
    const { dimensions } = this.geometry;
    for (let axis = 0, box = node * dimensions; axis < dimensions; axis++, box++) {
      if (node < this.firstLeaf) {
        const left = 2 * node * dimensions + axis;
        low[box] = Math.min(low[left], low[left + dimensions]);
        high[box] = Math.max(high[left], high[left + dimensions]);
        continue;
      }
      for (let at = this.from[node]; at < this.to[node]; at++) {
        low[box] = Math.min(low[box], coordinates[items[at] * dimensions + axis]);
        high[box] = Math.max(high[box], coordinates[items[at] * dimensions + axis]);
      }
    }
  }

  /** It goes depth first, so that the places of a small node stay in the cache. */
  private split(node: number, keys: Float64Array): void {
    if (node >= this.firstLeaf) return;
    const { coordinates, items } = this;
    const { dimensions } = this.geometry;
    const [from, to] = [this.from[node], this.to[node]];
    const { axis } = widestAxis(coordinates, dimensions, items, from, to);
    for (let at = from; at < to; at++) keys[at] = coordinates[items[at] * dimensions + axis];
    const middle = (from + to) >> 1;
    selectLargest(keys, items, from, to, middle - from);
    this.from[2 * node] = from;
    this.to[2 * node] = middle;
    this.from[2 * node + 1] = middle;
    this.to[2 * node + 1] = to;
    this.split(2 * node, keys);
    this.split(2 * node + 1, keys);
  }

  /** No item of the node is closer than this to the given row of `places`. */
  distanceTo(node: number, places: Float64Array, row: number): number {
    const { geometry, low, high } = this;
    const { dimensions } = geometry;
    let separation = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      const value = places[row * dimensions + axis];
      const below = low[node * dimensions + axis] - value;
      const above = value - high[node * dimensions + axis];
      // At most one of the two is positive; this picks it without a branch.
      separation += geometry.axisSeparation((below + Math.abs(below) + (above + Math.abs(above))) / 2);
    }
    return geometry.distanceAt(separation);
  }

  /** No item of the node is further than this from the given row of `places`. */
  farthestFrom(node: number, places: Float64Array, row: number): number {
    const { geometry, low, high } = this;
    const { dimensions } = geometry;
    let separation = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      const value = 2 * places[row * dimensions + axis];
      const [a, b] = [low[node * dimensions + axis], high[node * dimensions + axis]];
      separation += geometry.axisSeparation((Math.abs(value - a - b) + b - a) / 2);
    }
    return geometry.distanceAt(separation);
  }

  /** The item nearest to a place, among those that are not excluded. */
  nearest(place: Float64Array, excluded: Set<number>): number {
    const { geometry, coordinates, items } = this;
    let [best, least] = [-1, Infinity];
    const visit = (node: number): void => {
      if (node < this.firstLeaf) {
        const first = 2 * node + Number(this.distanceTo(2 * node + 1, place, 0) < this.distanceTo(2 * node, place, 0));
        for (const child of [first, first ^ 1]) if (this.distanceTo(child, place, 0) < least) visit(child);
        return;
      }
      for (const item of items.subarray(this.from[node], this.to[node])) {
        const distance = geometry.distanceAt(geometry.separation(coordinates, item, place, 0));
        if (distance < least && !excluded.has(item)) [best, least] = [item, distance];
      }
    };
    visit(1);
    return best;
  }

  /** For each node, the largest value among its items. */
  largest(value: (item: number) => number): Float64Array {
    const result = new Float64Array(2 * this.firstLeaf).fill(-Infinity);
    for (let node = 2 * this.firstLeaf - 1; node >= this.firstLeaf; node--) {
      for (let at = this.from[node]; at < this.to[node]; at++) {
        const candidate = value(this.items[at]);
        if (candidate > result[node]) result[node] = candidate;
      }
    }
    for (let node = this.firstLeaf - 1; node >= 1; node--) {
      result[node] = Math.max(result[2 * node], result[2 * node + 1]);
    }
    return result;
  }
}

const trees = new WeakMap<Float64Array, KdTree>();

/** The tree of all the points or all the sites. The stages of a search share it, and so do points that are the sites. */
export function treeOfAll(geometry: Geometry, coordinates: Float64Array, leafSize: number): KdTree {
  const items = ascending(coordinates.length / geometry.dimensions);
  const tree = trees.get(coordinates) ?? new KdTree(geometry, coordinates, items, leafSize);
  trees.set(coordinates, tree);
  return tree;
}
