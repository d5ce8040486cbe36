import { Bracket } from "../support/bracket.js";

const MAX_NEWTON_STEPS = 30;
const LOAD_TOLERANCE = 1e-3;

export interface SoftItems {
  point: Int32Array;
  cost: Float64Array;
  /** By point. */
  sizes: Float64Array;
  /** Set to how much of each item is taken. */
  fractions: Float32Array;
}

/** A knapsack that takes a fraction of each item, rising from 0 to 1 over a ramp around its break-even profit. */
export class SoftKnapsack {
  /** What a unit of room is worth: the start of `fill`, and its result. */
  price: number = 0;
  private readonly bracket: Bracket = new Bracket();

  constructor(
    /** By point: one over the width of its ramp. */
    readonly slopes: Float64Array,
    private readonly meter: { work: number },
  ) {}

  /**
   * The value of the items from `from` to `to`. It looks for the price at which they fill the room, but any price
   * overstates the value, so it stops as soon as one puts it below `enough`.
   */
  fill(multipliers: Float64Array, items: SoftItems, from: number, to: number, room: number, enough: number): number {
    const { point, cost, sizes, fractions } = items;
    const { slopes } = this;
    if (room === Infinity || from === to) this.price = 0;
    else this.bracket.reset(1 / (slopes[point[from]] * (sizes[point[from]] || room)));
    for (let step = 0; ; step++) {
      const { price } = this;
      let value = price > 0 ? price * room : 0;
      let load = 0;
      let give = 0;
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
        give += curve * slope * size * size;
      }
      this.meter.work += 10 + 3 * (to - from);
      const excess = load - room;
      const settled = (price === 0 && excess <= 0) || Math.abs(excess) <= LOAD_TOLERANCE * room;
      if (settled || value < enough || step === MAX_NEWTON_STEPS) return value;
      // Over a ramp, fraction · (1 − fraction) averages a sixth.
      this.price = Math.max(0, this.bracket.next(price, excess, excess / (6 * give)));
    }
  }
}
