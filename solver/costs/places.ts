/**
 * All points or all sites in the order of a k-d tree. Those within a distance of one place are then a few runs of
 * positions, about the square root of their number. A sum over them, or an addition to them, takes a step for each run.
 */

import { ascending, pickRows } from "../support/arrays.js";
import type { Meter } from "../support/meter.js";
import type { Geometry } from "./geometry.js";
import { type KdTree, treeOfAll } from "./kd-tree.js";

/** Pairs of a first position and the one after the last, in ascending order. */
export type Runs = number[];

export function extend(runs: Runs, from: number, to: number): void {
  if (runs.length > 0 && runs[runs.length - 1] === from) runs[runs.length - 1] = to;
  else runs.push(from, to);
}

export function lengthOf(runs: Runs): number {
  let length = 0;
  for (let at = 0; at < runs.length; at += 2) length += runs[at + 1] - runs[at];
  return length;
}

/** By position: the sum of the amounts of the lists that hold it. It is exact if the amounts are on a common grid. */
export function addUp(count: number, lists: Runs[], amounts: ArrayLike<number> | null, meter: Meter): Float64Array {
  const totals = new Float64Array(count + 1);
  for (let list = 0; list < lists.length; list++) {
    const runs = lists[list];
    const amount = amounts ? amounts[list] : 1;
    for (let at = 0; at < runs.length && amount !== 0; at += 2) {
      totals[runs[at]] += amount;
      totals[runs[at + 1]] -= amount;
    }
    meter.work += runs.length;
  }
  for (let at = 1; at < count; at++) totals[at] += totals[at - 1];
  meter.work += count;
  return totals.subarray(0, count);
}

/** The greatest separation whose distance is within `reach`. */
export function separationWithin(geometry: Geometry, reach: number): number {
  let [low, high] = [0, 1];
  for (; high < Infinity && geometry.distanceAt(high) <= reach; high *= 16) low = high;
  for (let middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
    if (geometry.distanceAt(middle) <= reach) low = middle;
    else high = middle;
  }
  return high === Infinity ? high : low;
}

const known = new WeakMap<KdTree, Places>();

export class Places {
  /** By position, and by point or site. Without coordinates, each keeps its index. */
  readonly items: Int32Array;
  readonly positions: Int32Array;
  /** By position and axis. */
  readonly coordinates: Float64Array;
  private readonly stack: Int32Array = new Int32Array(64);

  private constructor(
    count: number,
    private readonly geometry: Geometry | null = null,
    readonly tree: KdTree | null = null,
    coordinates: Float64Array = new Float64Array(0),
  ) {
    this.items = tree?.items ?? ascending(count);
    this.positions = new Int32Array(count);
    for (let at = 0; at < count; at++) this.positions[this.items[at]] = at;
    this.coordinates = geometry ? pickRows(coordinates, this.items, geometry.dimensions) : coordinates;
  }

  static of(geometry: Geometry | null, side: "points" | "sites", count: number, leafSize: number): Places {
    if (!geometry) return new Places(count);
    const tree = treeOfAll(geometry, geometry[side], leafSize);
    const places = known.get(tree) ?? new Places(count, geometry, tree, geometry[side]);
    known.set(tree, places);
    return places;
  }

  /** Those within a separation of some place in a box, whose sides start at `first` in `low` and `high`. */
  near(low: Float64Array, high: Float64Array, first: number, limit: number, meter: Meter): Runs {
    const { coordinates, stack } = this;
    const { low: nodeLow, high: nodeHigh, from, to, firstLeaf } = this.tree as KdTree;
    const geometry = this.geometry as Geometry;
    const { dimensions } = geometry;
    const runs: Runs = [];
    let looked = 0;
    stack[0] = 1;
    for (let size = 1; size > 0; looked += 2) {
      const node = stack[--size];
      if (from[node] === to[node]) continue;
      let least = 0;
      let most = 0;
      for (let axis = 0, side = node * dimensions; axis < dimensions; axis++, side++) {
        least += geometry.axisSeparation(
          beyond(nodeLow[side] - high[first + axis], low[first + axis] - nodeHigh[side]),
        );
        most += geometry.axisSeparation(beyond(nodeHigh[side] - high[first + axis], low[first + axis] - nodeLow[side]));
      }
      if (least > limit) continue;
      if (most <= limit) extend(runs, from[node], to[node]);
      else if (node < firstLeaf) {
        stack[size++] = 2 * node + 1;
        stack[size++] = 2 * node;
      } else {
        for (let at = from[node]; at < to[node]; at++, looked++) {
          let separation = 0;
          for (let axis = 0; axis < dimensions; axis++) {
            const value = coordinates[at * dimensions + axis];
            separation += geometry.axisSeparation(beyond(value - high[first + axis], low[first + axis] - value));
          }
          if (separation <= limit) extend(runs, at, at + 1);
        }
      }
    }
    meter.work += 2 * dimensions * looked;
    return runs;
  }
}

/** The greatest of the two and 0. `Math.max` is slower, as it must allow for -0. */
function beyond(a: number, b: number): number {
  if (a > b) return (a + Math.abs(a)) / 2;
  return (b + Math.abs(b)) / 2;
}
