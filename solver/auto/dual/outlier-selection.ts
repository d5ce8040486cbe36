import { selectLargest } from "../../support/select.js";

/** The outliers of the relaxation: within the budget, the points whose multiplier most exceeds their outlier cost. */
export class OutlierSelection {
  /** After `select`, the first `count` of these are outliers. */
  readonly chosen: Int32Array;
  count: number = 0;
  /** The gain that one more outlier would have to displace. */
  entry: number = 0;
  private readonly gains: Float64Array;

  constructor(
    private readonly outlierCost: Float64Array,
    readonly eligible: ArrayLike<number>,
    readonly budget: number,
  ) {
    this.chosen = new Int32Array(eligible.length);
    this.gains = new Float64Array(eligible.length);
  }

  get unlimited(): boolean {
    return this.budget >= this.eligible.length;
  }

  /** Returns the total gain. */
  select(multipliers: Float64Array): number {
    const { chosen, gains, eligible, budget, outlierCost } = this;
    let count = 0;
    for (let at = 0; at < eligible.length && budget > 0; at++) {
      const gain = multipliers[eligible[at]] - outlierCost[eligible[at]];
      if (gain <= 0) continue;
      chosen[count] = eligible[at];
      gains[count++] = gain;
    }
    selectLargest(gains, chosen, 0, count, Math.min(count, budget));
    this.count = Math.min(count, budget);
    this.entry = count >= budget ? Infinity : 0;
    let total = 0;
    for (let at = 0; at < this.count; at++) {
      total += gains[at];
      if (gains[at] < this.entry) this.entry = gains[at];
    }
    return total;
  }
}
