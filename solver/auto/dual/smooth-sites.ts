import type { Context } from "../context.js";
import { Bracket } from "../support/bracket.js";
import type { PairLists } from "./pair-lists.js";
import { type SoftItems, SoftKnapsack } from "./soft-knapsack.js";

/** At a softness of 1, a point's ramp is this much of its scale, and a site's this much of its points' scales together. */
const POINT_RAMP = 0.2;
const SITE_RAMP = 0.02;
/** A site whose log-odds of opening are below this counts as closed. */
const NEGLIGIBLE = -12;
const MAX_NEWTON_STEPS = 100;

export function softKnapsackFor(context: Context, scales: Float64Array, softness: number): SoftKnapsack {
  return new SoftKnapsack(
    scales.map((scale) => 1 / (scale * POINT_RAMP * softness)),
    context,
  );
}

/** log(1 + eˣ) */
function softplus(x: number): number {
  return Math.max(0, x) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** Sites that open by degrees, each by a logistic function of its gain, between `least` and `most` in all. */
export class SmoothSites {
  /** By position in the lists: how far each site is open. */
  readonly shares: Float64Array;
  /** The sum of the shares. */
  count: number = 0;
  /** The gain at which a site is half open. */
  threshold: number = NaN;

  private readonly gains: Float64Array;
  private readonly widths: Float64Array;
  private readonly items: SoftItems;
  private readonly bracket: Bracket = new Bracket();

  constructor(
    private readonly context: Context,
    readonly lists: PairLists,
    private readonly quota: { least: number; most: number },
    private readonly knapsack: SoftKnapsack,
    /** By site: what a unit of room is worth. Kept up to date. */
    private readonly prices: Float64Array,
  ) {
    const { sites, start, point, cost } = lists;
    const { slopes } = knapsack;
    this.shares = new Float64Array(sites.length);
    this.gains = new Float64Array(sites.length);
    this.items = { point, cost, sizes: context.instance.demand, fractions: new Float32Array(point.length) };
    this.widths = Float64Array.from(sites, (_, position) => {
      let ramps = 0;
      for (let pair = start[position]; pair < start[position + 1]; pair++) ramps += 1 / slopes[point[pair]];
      return ((ramps || 1 / slopes[0]) * SITE_RAMP) / POINT_RAMP;
    });
  }

  /** Sets `shares` and `count` for a threshold, and returns how fast the count falls as that rises. */
  private openAt(threshold: number): number {
    const { shares, gains, widths } = this;
    const { sites } = this.lists;
    const { required } = this.context.problem;
    let give = 0;
    this.threshold = threshold;
    this.count = 0;
    for (let position = 0; position < sites.length; position++) {
      const odds = (gains[position] - threshold) / widths[position];
      const share = required[sites[position]] ? 1 : odds < NEGLIGIBLE ? 0 : 1 / (1 + Math.exp(-odds));
      shares[position] = share;
      this.count += share;
      give += (share * (1 - share)) / widths[position];
    }
    this.context.work += 12 * sites.length;
    return give;
  }

  /** The threshold is `toll` unless the quota moves it. */
  private open(toll: number): void {
    let threshold = this.threshold || toll;
    this.openAt(toll);
    const wanted = Math.min(this.quota.most, this.shares.length, Math.max(this.quota.least, this.count));
    this.bracket.reset(this.widths[0]);
    for (let step = 0; step < MAX_NEWTON_STEPS && Math.abs(this.count - wanted) > 1e-4; step++) {
      const give = this.openAt(threshold);
      const { count } = this;
      threshold = this.bracket.next(threshold, count - wanted, (count * Math.log(count / wanted)) / give);
    }
    this.count = wanted;
  }

  /** What the open sites gain in all, when each must pay `toll`. */
  evaluate(multipliers: Float64Array, toll: number): number {
    const { gains, shares, widths, prices, knapsack, items } = this;
    const { sites, start } = this.lists;
    const { room } = this.context.instance;
    const { openingCost, required } = this.context.problem;
    for (let position = 0; position < sites.length; position++) {
      const site = sites[position];
      const enough = required[site] ? NaN : this.threshold + openingCost[site] + widths[position] * (NEGLIGIBLE - 2);
      knapsack.price = prices[site];
      const value = knapsack.fill(multipliers, items, start[position], start[position + 1], room[site], enough);
      gains[position] = value - openingCost[site];
      prices[site] = knapsack.price;
    }
    this.open(toll);
    let total = this.count * (this.threshold - toll);
    for (let position = 0; position < sites.length; position++) {
      const surplus = gains[position] - this.threshold;
      if (required[sites[position]]) total += surplus;
      else if (shares[position] > 0) total += widths[position] * softplus(surplus / widths[position]);
    }
    return total;
  }

  /** Takes from each point's entry `weight` times how far it was served in the last evaluation. */
  subtractService(from: Float64Array, weight: number): void {
    const { start, point } = this.lists;
    const { fractions } = this.items;
    for (let position = 0; position < this.shares.length; position++) {
      const share = weight * this.shares[position];
      if (share === 0) continue;
      for (let pair = start[position]; pair < start[position + 1]; pair++) from[point[pair]] -= share * fractions[pair];
      this.context.work += 40 + start[position + 1] - start[position];
    }
  }
}
