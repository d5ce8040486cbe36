/**
 * One site's problem: the most profitable items that fit its capacity, or that reach its least load. Sizes are real numbers.
 *
 * The linear relaxation gives a `price` per unit of size. An item whose profit differs from its priced size by more
 * than the gap is settled, and the few others are searched outward from the item that first does not fit.
 */

import { KNAPSACK } from "../params.js";
import { selectFitting, sortLargestFirst } from "./select.js";

export class Knapsack {
  /** The caller's name for each item. After `solve`, the first `takenCount` entries of `taken` are those chosen. */
  private readonly names: Int32Array;
  readonly taken: Int32Array;
  takenCount: number = 0;
  /** The linear relaxation's value is capacity · price + Σ max(0, profit − price · size). */
  price: number = 0;
  relaxedValue: number = 0;
  count: number = 0;
  totalSize: number = 0;
  steps: number = 0;

  private readonly profit: Float64Array;
  private readonly size: Float64Array;
  private readonly density: Float64Array;
  private readonly order: Int32Array;
  private readonly path: Int32Array = new Int32Array(KNAPSACK.mostSteps + 1);
  private readonly bestPath: Int32Array = new Int32Array(KNAPSACK.mostSteps + 1);
  private bestLength: number = 0;
  private best: number = 0;
  /** The search is for `cover`, so a choice is feasible when it has no slack left. */
  private covering: boolean = false;
  private totalProfit: number = 0;
  private openFrom: number = 0;
  private openTo: number = 0;

  constructor(
    mostItems: number,
    /** Solves only the linear relaxation. */
    private readonly linear: boolean = false,
  ) {
    this.names = new Int32Array(mostItems);
    this.taken = new Int32Array(mostItems);
    this.order = new Int32Array(mostItems);
    this.profit = new Float64Array(mostItems);
    this.size = new Float64Array(mostItems);
    this.density = new Float64Array(mostItems);
  }

  clear(): void {
    this.count = 0;
    this.totalSize = 0;
    this.totalProfit = 0;
  }

  /** `profit` must be positive for `solve`, and the profit or the size for `cover`. */
  add(name: number, profit: number, size: number): void {
    const item = this.count++;
    this.names[item] = name;
    this.profit[item] = profit;
    this.size[item] = size;
    this.totalSize += size;
    this.totalProfit += profit;
  }

  /** Returns an upper bound on the best profit, which is exact unless the search gave up. */
  solve(capacity: number): number {
    const { count, order, density, profit, size, names, taken } = this;
    this.steps = 0;
    this.covering = false;
    let split = count;
    if (this.totalSize > capacity) {
      for (let item = 0; item < count; item++) {
        order[item] = item;
        density[item] = profit[item] / size[item];
      }
      split = selectFitting(density, order, count, size, capacity);
    }
    if (split === count) {
      for (let item = 0; item < count; item++) taken[item] = names[item];
      this.takenCount = count;
      this.price = 0;
      this.relaxedValue = this.totalProfit;
      return this.totalProfit;
    }

    let value = 0;
    let slack = capacity;
    for (let at = 0; at < split; at++) {
      value += profit[order[at]];
      slack -= size[order[at]];
    }
    this.price = density[split];
    this.relaxedValue = value + Math.max(0, slack) * this.price;
    this.best = value;
    this.bestLength = 0;
    if (slack > 0 && !this.linear) {
      this.gatherOpenItems(split, slack * this.price);
      this.search(split - 1, split, value, slack, 0);
    }
    this.readChoice(split);
    return this.linear || this.steps > KNAPSACK.mostSteps ? this.relaxedValue : this.best;
  }

  /**
   * As `solve`, for the items whose sizes add up to `least` or more, where the profitable ones alone fall short. The price
   * is then at most 0. Returns `-Infinity` if all items together fall short.
   */
  cover(least: number): number {
    const { count, order, density, profit, size } = this;
    [this.steps, this.covering, this.takenCount, this.price, this.bestLength] = [0, true, 0, 0, 0];
    this.relaxedValue = -Infinity;
    if (this.totalSize < least) return -Infinity;
    for (let item = 0; item < count; item++) {
      order[item] = item;
      density[item] = profit[item] / size[item];
    }
    const split = selectFitting(density, order, count, size, least);
    let value = 0;
    let slack = least;
    for (let at = 0; at < split; at++) {
      value += profit[order[at]];
      slack -= size[order[at]];
    }
    this.price = Math.min(
      0,
      split < count ? density[split] : density.subarray(0, count).reduce((a, b) => Math.min(a, b)),
    );
    const isShort = slack > 0 && split < count;
    const last = order[split];
    this.relaxedValue = isShort ? value + slack * this.price : value;
    this.best = isShort ? value + profit[last] : value;
    if (isShort && !this.linear) {
      this.gatherOpenItems(split, this.relaxedValue - this.best);
      this.search(split - 1, split, value, slack, 0);
    }
    this.readChoice(split);
    if (isShort && this.bestLength === 0) this.taken[this.takenCount++] = this.names[last];
    return this.linear || this.steps > KNAPSACK.mostSteps ? this.relaxedValue : this.best;
  }

  /** Puts the items that a better choice might change on both sides of `split`, sorted by density. */
  private gatherOpenItems(split: number, gap: number): void {
    const { order, profit, size, price } = this;
    let from = split;
    for (let at = split - 1; at >= 0; at--) {
      if (profit[order[at]] - price * size[order[at]] < gap) this.swap(at, --from);
    }
    let to = split;
    for (let at = split; at < this.count; at++) {
      if (price * size[order[at]] - profit[order[at]] < gap) this.swap(at, to++);
    }
    sortLargestFirst(this.density, order, from, split);
    sortLargestFirst(this.density, order, split, to);
    this.openFrom = from;
    this.openTo = to;
  }

  private swap(a: number, b: number): void {
    const { order, density } = this;
    const item = order[a];
    const key = density[a];
    order[a] = order[b];
    density[a] = density[b];
    order[b] = item;
    density[b] = key;
  }

  /** While there is slack it adds items from `add` upward; while overfull it drops items from `drop` downward. */
  private search(drop: number, add: number, value: number, slack: number, depth: number): void {
    const { order, density, profit, size, path } = this;
    const isOver = slack < 0 || (slack === 0 && this.covering);
    if (isOver === this.covering && value > this.best) {
      this.best = value;
      this.bestLength = depth;
      for (let step = 0; step < depth; step++) this.bestPath[step] = path[step];
    }
    if (isOver) {
      for (let at = drop; at >= this.openFrom && value + slack * density[at] > this.best; at--) {
        if (++this.steps > KNAPSACK.mostSteps) return;
        path[depth] = at;
        this.search(at - 1, add, value - profit[order[at]], slack + size[order[at]], depth + 1);
      }
      return;
    }
    for (let at = add; at < this.openTo && value + slack * density[at] > this.best; at++) {
      if (++this.steps > KNAPSACK.mostSteps) return;
      path[depth] = at;
      this.search(drop, at + 1, value + profit[order[at]], slack - size[order[at]], depth + 1);
    }
  }

  private readChoice(split: number): void {
    const { order, names, taken, bestPath } = this;
    let count = 0;
    for (let step = 0; step < this.bestLength; step++) {
      const at = bestPath[step];
      if (at < split) order[at] = -1;
      else taken[count++] = names[order[at]];
    }
    for (let at = 0; at < split; at++) if (order[at] >= 0) taken[count++] = names[order[at]];
    this.takenCount = count;
  }
}
