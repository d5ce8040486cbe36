/**
 * The relaxation with its corners rounded off, so that a quasi-Newton method can climb it.
 *
 * A site takes a fraction of each point, rising from 0 to 1 over a ramp around the break-even profit, and opens by
 * a logistic function of its gain. One evaluation then hears from every nearly good site, not only from the k best,
 * which is what large clusters need. Its value is no bound: it only leads to good multipliers.
 */
import type { Context } from "../context.js";
import { P } from "../knobs.js";
import { Bracket } from "../support/bracket.js";
import { OPEN } from "./quotas.js";
import type { Scope } from "./relaxation.js";

/** A site whose log-odds of opening are below this counts as closed. */
const NEGLIGIBLE = -12;
const MAX_NEWTON_STEPS = 30;

export class SmoothRelaxation {
  /** By position in the lists: how far each site is open, as a fraction and as log-odds. */
  readonly shares: Float64Array;
  readonly odds: Float64Array;
  /** The gain at which a site is half open. */
  threshold: number = 0;

  private readonly gains: Float64Array;
  private readonly widths: Float64Array;
  private readonly fractions: Float32Array;
  private readonly ramps: Float64Array;
  private readonly ones: Float64Array;
  private readonly outlierFractions: Float32Array;
  private readonly bracket: Bracket = new Bracket();
  private outlierPrice: number = 0;
  /** Left by `fill`: the price of room that it settled on. */
  private price: number = 0;

  constructor(
    private readonly context: Context,
    private readonly scope: Scope,
    scales: Float64Array,
    private readonly limits: Float64Array,
    /** By site: what a unit of room is worth. Kept up to date. */
    private readonly prices: Float64Array,
    softness: number,
  ) {
    const { sites, start, point } = scope.lists;
    this.shares = new Float64Array(sites.length);
    this.odds = new Float64Array(sites.length);
    this.gains = new Float64Array(sites.length);
    this.fractions = new Float32Array(point.length);
    this.outlierFractions = new Float32Array(scales.length);
    this.ones = new Float64Array(scales.length).fill(1);
    this.ramps = scales.map((scale) => 1 / (scale * P.ramp * softness));
    this.widths = Float64Array.from(sites, (_, position) => {
      let total = 0;
      for (let pair = start[position]; pair < start[position + 1]; pair++) total += scales[point[pair]];
      return (total || scales[0]) * P.tau * softness;
    });
    this.threshold = NaN;
  }

  /**
   * The value of a knapsack with ramps, over the pairs from `from` to `to`. It looks for the price at which the
   * fractions fill the room, but stops at once if the value at the old price is already below `enough`.
   */
  private fill(
    multipliers: Float64Array,
    list: { point: Int32Array; cost: Float64Array },
    from: number,
    to: number,
    sizes: Float64Array,
    room: number,
    fractions: Float32Array,
    enough: number,
  ): number {
    const { point, cost } = list;
    const { ramps } = this;
    let price = room === Infinity || from === to ? 0 : this.price;
    this.bracket.reset(to > from ? 1 / (ramps[point[from]] * (sizes[point[from]] || room)) : 0);
    for (let step = 0; ; step++) {
      let [value, load, slope] = [0, 0, 0];
      for (let pair = from; pair < to; pair++) {
        const at = point[pair];
        const size = sizes[at];
        const profit = multipliers[at] - cost[pair] - price * size;
        const ramp = ramps[at];
        const height = profit * ramp;
        const fraction = (Math.abs(height + 0.5) - Math.abs(height - 0.5) + 1) / 2;
        const curve = fraction * (1 - fraction);
        fractions[pair] = fraction;
        value += fraction * profit + curve / (2 * ramp);
        load += fraction * size;
        slope += curve * ramp * size * size;
      }
      this.context.work += 10 + 3 * (to - from);
      if (price > 0) value += price * room;
      const excess = load - room;
      this.price = price;
      if (value < enough || Math.abs(excess) <= 1e-3 * room || (price === 0 && excess < 0) || step === MAX_NEWTON_STEPS)
        return value;
      // Over a ramp, fraction · (1 − fraction) averages a sixth.
      price = Math.max(0, this.bracket.next(price, excess, excess / (6 * slope)));
    }
  }

  /** Opens the sites at the given threshold. Returns how many are open, and how fast that falls as it rises. */
  private openAt(threshold: number): [number, number] {
    const { sites } = this.scope.lists;
    const { state } = this.scope.quotas;
    const { shares, odds, gains, widths } = this;
    let [count, slope] = [0, 0];
    for (let position = 0; position < sites.length; position++) {
      odds[position] = (gains[position] - threshold) / widths[position];
      const share =
        state[sites[position]] === OPEN ? 1 : odds[position] < NEGLIGIBLE ? 0 : 1 / (1 + Math.exp(-odds[position]));
      shares[position] = share;
      count += share;
      slope += (share * (1 - share)) / widths[position];
    }
    this.context.work += 12 * sites.length;
    return [count, slope];
  }

  /** Finds the threshold at which the number of open sites meets the quota, and returns that number. */
  private open(): number {
    const { least, most } = this.scope.quotas.regions[0];
    const [free] = this.openAt(0);
    const wanted = Math.min(most, Math.max(least, free));
    let threshold = wanted === free ? 0 : this.threshold || 0;
    this.bracket.reset(this.widths[0]);
    for (let step = 0; wanted !== free && step < 100; step++) {
      const [count, slope] = this.openAt(threshold);
      if (Math.abs(count - wanted) < 1e-4) break;
      threshold = this.bracket.next(threshold, count - wanted, (count * Math.log(count / wanted)) / slope);
    }
    this.threshold = threshold;
    return wanted;
  }

  /** The smooth value at the multipliers, with its gradient. */
  evaluate(multipliers: Float64Array, gradient: Float64Array): number {
    const { lists, room, quotas, points, outliers } = this.scope;
    const { sites, start, point } = lists;
    const { instance, problem } = this.context;
    const { gains, shares, odds, widths, fractions, prices, limits, ramps } = this;
    for (let position = 0; position < sites.length; position++) {
      const site = sites[position];
      const opening = problem.openingCost[site];
      const enough = this.threshold + opening + widths[position] * (NEGLIGIBLE - 2);
      this.price = prices[site];
      gains[position] =
        this.fill(
          multipliers,
          lists,
          start[position],
          start[position + 1],
          instance.demand,
          room[site],
          fractions,
          quotas.state[site] === OPEN ? NaN : enough,
        ) - opening;
      prices[site] = this.price;
    }
    let value = -this.open() * this.threshold;
    for (let at = 0; at < multipliers.length; at++) {
      const over = Math.max(0, multipliers[at] - limits[at]) * ramps[at];
      value += multipliers[at] - (over * over) / (2 * ramps[at]);
      gradient[at] = 1 - over;
    }
    for (let position = 0; position < sites.length; position++) {
      const share = shares[position];
      if (share === 0) continue;
      const softplus = Math.max(0, odds[position]) + Math.log1p(Math.exp(-Math.abs(odds[position])));
      value -= quotas.state[sites[position]] === OPEN ? gains[position] - this.threshold : widths[position] * softplus;
      for (let pair = start[position]; pair < start[position + 1]; pair++)
        gradient[point[pair]] -= share * fractions[pair];
      this.context.work += 40 + start[position + 1] - start[position];
    }
    if (outliers.budget > 0) {
      this.price = this.outlierPrice;
      const list = { point: points, cost: problem.outlierCost };
      value -= this.fill(
        multipliers,
        list,
        0,
        points.length,
        this.ones,
        outliers.unlimited ? Infinity : outliers.budget,
        this.outlierFractions,
        NaN,
      );
      this.outlierPrice = this.price;
      for (let at = 0; at < points.length; at++) gradient[at] -= this.outlierFractions[at];
    }
    return value;
  }
}
