/**
 * One site's problem: the most profitable items that fit its capacity, or that reach its least load. Sizes are real numbers.
 *
 * The linear relaxation gives a `price` per unit of size. An item whose profit differs from its priced size by more
 * than the gap is settled, and flips.ts searches the few others.
 */

import { FlipSearch } from "./flips.js";
import { selectFitting } from "./select.js";

export class Knapsack {
  /** The caller's name for each item. After `solve`, the first `takenCount` entries of `taken` are those chosen. */
  private readonly names: Int32Array;
  readonly taken: Int32Array;
  takenCount: number = 0;
  /** The linear relaxation's value is capacity · price + Σ max(0, profit − price · size). */
  price: number = 0;
  relaxedValue: number = 0;
  /** In a linear knapsack: the share of the last item taken. */
  lastShare: number = 1;
  count: number = 0;
  totalSize: number = 0;
  steps: number = 0;

  private readonly profit: Float64Array;
  private readonly size: Float64Array;
  private readonly density: Float64Array;
  private readonly order: Int32Array;
  private readonly isFlipped: Uint8Array;
  private readonly flips: FlipSearch;
  private totalProfit: number = 0;

  constructor(
    mostItems: number,
    /** Solves only the linear relaxation. */
    private readonly linear: boolean = false,
    /** A linear knapsack then lists the item that it takes in part too. */
    private readonly divides: boolean = false,
  ) {
    this.names = new Int32Array(mostItems);
    this.taken = new Int32Array(mostItems);
    this.order = new Int32Array(mostItems);
    this.profit = new Float64Array(mostItems);
    this.size = new Float64Array(mostItems);
    this.density = new Float64Array(mostItems);
    this.isFlipped = new Uint8Array(mostItems);
    this.flips = new FlipSearch(mostItems);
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
    [this.steps, this.lastShare] = [0, 1];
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
    this.flips.begin(value);
    if (slack > 0 && !this.linear) this.search(split, 1, slack, value);
    return this.readChoice(split, slack);
  }

  /**
   * As `solve`, for the items whose sizes add up to `least` or more, where the profitable ones alone fall short. The price
   * is then at most 0. Returns `-Infinity` if all items together fall short.
   */
  cover(least: number): number {
    const { count, order, density, profit, size } = this;
    [this.steps, this.takenCount, this.price, this.lastShare] = [0, 0, 0, 1];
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
    if (isShort && !this.divides) this.flips.begin(value + profit[last], last);
    else this.flips.begin(value);
    if (isShort && !this.linear) this.search(split, -1, slack, value);
    return this.readChoice(split, slack);
  }

  /** `sign` is 1 where slack is room, and -1 where a choice has room once it has no slack left. */
  private search(split: number, sign: number, slack: number, value: number): void {
    const { order, profit, size, price, flips } = this;
    const gap = this.relaxedValue - flips.best;
    for (let at = 0; at < this.count; at++) {
      const item = order[at];
      const change = at < split ? -1 : 1;
      if (change * (price * size[item] - profit[item]) < gap)
        flips.offer(item, -sign * change * size[item], change * profit[item]);
    }
    flips.run(sign * slack, value, sign * price);
    this.steps = flips.steps;
  }

  /** Sets `taken`, and returns the upper bound. */
  private readChoice(split: number, slack: number): number {
    const { order, names, taken, isFlipped, flips } = this;
    let count = 0;
    flips.markFlips(isFlipped, 1);
    for (let at = 0; at < this.count; at++) {
      if (at < split !== (isFlipped[order[at]] === 1)) taken[count++] = names[order[at]];
    }
    flips.markFlips(isFlipped, 0);
    if (this.divides && slack > 0 && split < this.count) {
      taken[count++] = names[order[split]];
      this.lastShare = Math.min(1, slack / this.size[order[split]]);
    }
    this.takenCount = count;
    return this.linear || !flips.isExact ? this.relaxedValue : flips.best;
  }
}
