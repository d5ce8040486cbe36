import { SMOOTHING } from "../../params.js";
import { Bracket } from "../../support/bracket.js";

export interface SmoothedItems {
  point: Int32Array;
  cost: Float64Array;
  /** By point. */
  sizes: Float64Array;
  /** Set to how much of each item is taken. */
  fractions: Float32Array;
}

/** A knapsack that takes a fraction of each item, rising from 0 to 1 across a smoothing width around break-even. */
export class SmoothedKnapsack {
  /** The dual price of the load, which is below 0 where `least` binds. `fill` starts from it, and updates it. */
  price: number = 0;
  private readonly bracket: Bracket = new Bracket();

  constructor(
    /** By point: one over its smoothing width. */
    readonly slopes: Float64Array,
    private readonly meter: { work: number },
  ) {}

  /**
   * The value of the items from `from` to `to`. It looks for the price at which their load is between `least` and
   * `capacity`, but any price overstates the value, so it stops as soon as one puts it below `enough`.
   */
  fill(
    multipliers: Float64Array,
    items: SmoothedItems,
    from: number,
    to: number,
    least: number,
    capacity: number,
    enough: number,
  ): number {
    const { point, cost, sizes, fractions } = items;
    const { slopes } = this;
    const [lowest, highest] = [least > 0 ? -Infinity : 0, capacity < Infinity ? Infinity : 0];
    this.price = from === to ? 0 : Math.max(lowest, Math.min(highest, this.price));
    if (lowest < highest && from < to)
      this.bracket.reset(1 / (slopes[point[from]] * (sizes[point[from]] || least || capacity)));
    for (let step = 0; ; step++) {
      const { price } = this;
      let value = price > 0 ? price * capacity : price * least;
      let load = 0;
      let loadSlope = 0;
      for (let item = from; item < to; item++) {
        const size = sizes[point[item]];
        const slope = slopes[point[item]];
        const profit = multipliers[point[item]] - cost[item] - price * size;
        // Clamps to [0, 1] without a branch.
        const fraction = (Math.abs(profit * slope + 0.5) - Math.abs(profit * slope - 0.5) + 1) / 2;
        const curve = fraction * (1 - fraction);
        fractions[item] = fraction;
        value += fraction * profit + curve / (2 * slope);
        load += fraction * size;
        loadSlope += curve * slope * size * size;
      }
      this.meter.work += 10 + 3 * (to - from);
      const wanted = price > 0 ? capacity : price < 0 ? least : Math.max(least, Math.min(capacity, load));
      const excess = load - wanted;
      const settled = Math.abs(excess) <= SMOOTHING.loadTolerance * wanted;
      if (settled || value < enough || step === SMOOTHING.priceSteps) return value;
      // Across the smoothing width, fraction · (1 − fraction) averages a sixth.
      const next = this.bracket.next(price, excess, excess / (6 * loadSlope));
      // The load that is wanted jumps at a price of 0, so a step stops there.
      this.price = next * price < 0 ? 0 : Math.max(lowest, Math.min(highest, next));
    }
  }
}
