import type { Workspace } from "../engine/workspace.js";
import { sum } from "../support/arrays.js";
import { selectLargest } from "../support/select.js";

/** For limits on both the number and the weight of the outliers. */
export const OUTLIERS = {
  /** Steps in the search for the price of weight. */
  bisections: 16,
  /** The smoothed dual sets the two prices in turn, this many times in all. */
  smoothedTurns: 6,
};

/** The outliers of the relaxation: within the budgets, the points whose multiplier most exceeds their outlier cost. */
export class OutlierSelection {
  /** After `select`, the first `count` of these are outliers. */
  readonly chosen: Int32Array;
  count: number = 0;
  /** The share of the last of them. */
  lastShare: number = 1;
  /** The gain that one more outlier would have to displace, and the price of a unit of its weight besides. */
  entry: number = 0;
  weightPrice: number = 0;
  /** How far the value at those prices is above the value that `select` returned. */
  private looseness: number = 0;
  private readonly gains: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    readonly eligible: ArrayLike<number>,
    readonly budget: number = workspace.problem.maxOutliers,
    readonly weightBudget: number = workspace.problem.maxOutlierWeight,
    /** At most `budget`, and 0 with a budget of weight. */
    readonly least: number = workspace.prepared.fewestOutliers,
  ) {
    this.chosen = new Int32Array(eligible.length);
    this.gains = new Float64Array(eligible.length);
  }

  get unlimited(): boolean {
    return this.budget >= this.eligible.length && this.weightBudget === Infinity;
  }

  /** A copy of the multipliers. With no limit on the outliers, none is above its point's cost as one, which only lowers the bound. */
  capped(multipliers: Float64Array): Float64Array {
    const { eligible, unlimited } = this;
    const { outlierCost } = this.workspace.problem;
    const copy = multipliers.slice();
    for (let at = 0; unlimited && at < eligible.length; at++)
      copy[eligible[at]] = Math.min(copy[eligible[at]], outlierCost[eligible[at]]);
    return copy;
  }

  /** Returns the total gain, or an upper bound on it if both budgets bind. */
  select(multipliers: Float64Array): number {
    const byCount = this.selectByCount(multipliers, 0);
    if (this.count < this.least) return this.selectLeast(multipliers);
    if (this.weightBudget === Infinity || !this.isOverweight()) return byCount;
    const byWeight = this.selectByWeight(multipliers);
    return this.count <= this.budget ? byWeight : this.selectByBoth(multipliers);
  }

  /** After `select`: at least how much the bound rises if the point must be an outlier. */
  reducedCost(point: number, multipliers: Float64Array): number {
    const { outlierCost, outlierWeight } = this.workspace.problem;
    return (
      this.entry + outlierCost[point] - multipliers[point] + (this.weightPrice * outlierWeight[point] - this.looseness)
    );
  }

  private isOverweight(): boolean {
    let weight = 0;
    for (let at = 0; at < this.count; at++) weight += this.workspace.problem.outlierWeight[this.chosen[at]];
    return weight > this.weightBudget;
  }

  /** The largest gains, less the price of their weight. */
  private selectByCount(multipliers: Float64Array, weightPrice: number): number {
    const { chosen, gains, eligible, budget } = this;
    [this.looseness, this.lastShare] = [0, 1];
    const { outlierCost, outlierWeight } = this.workspace.problem;
    let count = 0;
    for (let at = 0; at < eligible.length && budget > 0; at++) {
      const point = eligible[at];
      const gain = multipliers[point] - outlierCost[point] - weightPrice * outlierWeight[point];
      if (gain <= 0) continue;
      chosen[count] = point;
      gains[count++] = gain;
    }
    selectLargest(gains, chosen, 0, count, Math.min(count, budget));
    this.count = Math.min(count, budget);
    this.entry = count >= budget ? Infinity : 0;
    this.weightPrice = weightPrice;
    let total = weightPrice > 0 ? weightPrice * this.weightBudget : 0;
    for (let at = 0; at < this.count; at++) {
      total += gains[at];
      if (gains[at] < this.entry) this.entry = gains[at];
    }
    return total;
  }

  /** Too few points gain, so it takes those that lose least too. Returns `-Infinity` if there are too few. */
  private selectLeast(multipliers: Float64Array): number {
    const { chosen, gains, eligible, least, workspace } = this;
    if (eligible.length < least) return -Infinity;
    chosen.set(eligible);
    for (let at = 0; at < eligible.length; at++)
      gains[at] = multipliers[chosen[at]] - workspace.problem.outlierCost[chosen[at]];
    selectLargest(gains, chosen, 0, eligible.length, least);
    const taken = gains.subarray(0, least);
    [this.count, this.entry] = [least, taken.reduce((lowest, gain) => Math.min(lowest, gain))];
    workspace.search.used.add("outliersCounted");
    return sum(taken);
  }

  private selectByWeight(multipliers: Float64Array): number {
    const { workspace, eligible } = this;
    const { knapsack, problem } = workspace;
    knapsack.clear();
    for (let at = 0; at < eligible.length; at++) {
      const gain = multipliers[eligible[at]] - problem.outlierCost[eligible[at]];
      if (gain > 0) knapsack.add(eligible[at], gain, problem.outlierWeight[eligible[at]]);
    }
    const value = knapsack.solve(this.weightBudget);
    this.chosen.set(knapsack.taken.subarray(0, knapsack.takenCount));
    [this.count, this.entry, this.weightPrice] = [knapsack.takenCount, 0, knapsack.price];
    this.lastShare = knapsack.lastShare;
    this.looseness = knapsack.relaxedValue - value;
    workspace.work += 12 * eligible.length + 8 * knapsack.steps;
    workspace.search.used.add("outlierKnapsack");
    return value;
  }

  /** Any price of weight gives an upper bound. The best lies below the knapsack's, and bisection finds it. */
  private selectByBoth(multipliers: Float64Array): number {
    let [low, high] = [0, this.weightPrice];
    for (let step = 0; step < OUTLIERS.bisections; step++) {
      this.selectByCount(multipliers, (low + high) / 2);
      if (this.isOverweight()) low = this.weightPrice;
      else high = this.weightPrice;
    }
    this.workspace.work += 4 * OUTLIERS.bisections * this.eligible.length;
    this.workspace.search.used.add("outlierBisection");
    return this.selectByCount(multipliers, high);
  }
}
