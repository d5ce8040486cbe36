import { SMOOTHING } from "../../params.js";
import { Bracket } from "../../support/bracket.js";
import type { Workspace } from "../../workspace.js";
import type { PairLists } from "./pair-lists.js";
import { type SmoothedItems, SmoothedKnapsack } from "./smoothed-knapsack.js";

export function smoothedKnapsackFor(workspace: Workspace, scales: Float64Array, smoothing: number): SmoothedKnapsack {
  return new SmoothedKnapsack(
    scales.map((scale) => 1 / (scale * SMOOTHING.pointWidth * smoothing)),
    workspace,
  );
}

/** log(1 + eˣ) */
function softplus(x: number): number {
  return Math.max(0, x) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** Sites that open by degrees, each by a logistic function of its gain, between `least` and `most` in all. */
export class SmoothedSites {
  /** By position in the lists: how far each site is open. */
  readonly openness: Float64Array;
  /** The sum of `openness`. */
  count: number = 0;
  /** The gain at which a site is half open. */
  threshold: number = NaN;

  private readonly gains: Float64Array;
  private readonly widths: Float64Array;
  /** No more than the listed points can give. */
  private readonly minLoads: Float64Array;
  private readonly items: SmoothedItems;
  private readonly bracket: Bracket = new Bracket();

  constructor(
    private readonly workspace: Workspace,
    readonly lists: PairLists,
    private readonly cardinality: { least: number; most: number },
    private readonly knapsack: SmoothedKnapsack,
    /** By site: the dual price of its capacity. It is updated in place. */
    private readonly prices: Float64Array,
  ) {
    const { sites, start, point, cost } = lists;
    const { slopes } = knapsack;
    this.openness = new Float64Array(sites.length);
    this.gains = new Float64Array(sites.length);
    this.items = { point, cost, sizes: workspace.prepared.demand, fractions: new Float32Array(point.length) };
    const { minLoad, demand } = workspace.prepared;
    this.minLoads = Float64Array.from(sites, (site, position) => {
      let listed = 0;
      for (let pair = start[position]; minLoad[site] > 0 && pair < start[position + 1]; pair++)
        listed += demand[point[pair]];
      return Math.min(minLoad[site], listed);
    });
    this.widths = Float64Array.from(sites, (_, position) => {
      let widthSum = 0;
      for (let pair = start[position]; pair < start[position + 1]; pair++) widthSum += 1 / slopes[point[pair]];
      return ((widthSum || 1 / slopes[0]) * SMOOTHING.siteWidth) / SMOOTHING.pointWidth;
    });
  }

  /** Sets `openness` and `count` for a threshold, and returns how fast the count falls as that rises. */
  private openAt(threshold: number): number {
    const { openness, gains, widths } = this;
    const { sites } = this.lists;
    const { required } = this.workspace.problem;
    let countSlope = 0;
    this.threshold = threshold;
    this.count = 0;
    for (let position = 0; position < sites.length; position++) {
      const odds = (gains[position] - threshold) / widths[position];
      const open = required[sites[position]] ? 1 : odds < SMOOTHING.closedLogOdds ? 0 : 1 / (1 + Math.exp(-odds));
      openness[position] = open;
      this.count += open;
      countSlope += (open * (1 - open)) / widths[position];
    }
    this.workspace.work += 12 * sites.length;
    return countSlope;
  }

  /** The threshold is `centerDual`, unless too few or too many sites would then open. */
  private open(centerDual: number): void {
    let threshold = this.threshold || centerDual;
    this.openAt(centerDual);
    const wanted = Math.min(this.cardinality.most, this.openness.length, Math.max(this.cardinality.least, this.count));
    this.bracket.reset(this.widths[0]);
    for (let step = 0; step < SMOOTHING.thresholdSteps && Math.abs(this.count - wanted) > 1e-4; step++) {
      const countSlope = this.openAt(threshold);
      const { count } = this;
      threshold = this.bracket.next(threshold, count - wanted, (count * Math.log(count / wanted)) / countSlope);
    }
    this.count = wanted;
  }

  /** What the open sites gain in all, when each must pay `centerDual`. */
  evaluate(multipliers: Float64Array, centerDual: number): number {
    const { gains, openness, widths, prices, knapsack, items } = this;
    const { sites, start } = this.lists;
    const { capacity } = this.workspace.prepared;
    const { openingCost, required } = this.workspace.problem;
    for (let position = 0; position < sites.length; position++) {
      const site = sites[position];
      const enough = required[site]
        ? NaN
        : this.threshold + openingCost[site] + widths[position] * (SMOOTHING.closedLogOdds - 2);
      knapsack.price = prices[site];
      const value = knapsack.fill(
        multipliers,
        items,
        start[position],
        start[position + 1],
        this.minLoads[position],
        capacity[site],
        enough,
      );
      gains[position] = value - openingCost[site];
      prices[site] = knapsack.price;
    }
    this.open(centerDual);
    let total = this.count * (this.threshold - centerDual);
    for (let position = 0; position < sites.length; position++) {
      const surplus = gains[position] - this.threshold;
      if (required[sites[position]]) total += surplus;
      else if (openness[position] > 0) total += widths[position] * softplus(surplus / widths[position]);
    }
    return total;
  }

  /** Takes from each point's entry `weight` times how far it was served in the last evaluation. */
  subtractService(from: Float64Array, weight: number): void {
    const { start, point } = this.lists;
    const { fractions } = this.items;
    for (let position = 0; position < this.openness.length; position++) {
      const open = weight * this.openness[position];
      if (open === 0) continue;
      for (let pair = start[position]; pair < start[position + 1]; pair++) from[point[pair]] -= open * fractions[pair];
      this.workspace.work += 40 + start[position + 1] - start[position];
    }
  }
}
