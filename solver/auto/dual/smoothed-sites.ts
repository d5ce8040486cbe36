import { SMOOTHING } from "../../params.js";
import { Bracket } from "../../support/bracket.js";
import type { Workspace } from "../../workspace.js";
import type { PairLists } from "./pair-lists.js";
import { SmoothedKnapsacks } from "./smoothed-knapsacks.js";
import type { SmoothedPoints } from "./smoothed-points.js";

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
  private readonly knapsacks: SmoothedKnapsacks;
  private readonly bracket: Bracket = new Bracket();

  constructor(
    private readonly workspace: Workspace,
    readonly lists: PairLists,
    private readonly cardinality: { least: number; most: number },
    points: SmoothedPoints,
    /** By site: the dual price of its capacity. It is updated in place. */
    private readonly prices: Float64Array,
  ) {
    const { sites, start, point } = lists;
    const { minLoad, capacity, demand } = workspace.prepared;
    const { scales, widthFactor } = points;
    this.openness = new Float64Array(sites.length);
    this.gains = new Float64Array(sites.length);
    this.widths = new Float64Array(sites.length);
    this.knapsacks = new SmoothedKnapsacks(points, lists, points.terms, workspace);
    sites.forEach((site, position) => {
      const [from, to] = [start[position], start[position + 1]];
      // The least load is no more than the listed points can give.
      let listed = 0;
      for (let pair = from; minLoad[site] > 0 && pair < to; pair++) listed += demand[point[pair]];
      this.knapsacks.setLimits(position, Math.min(minLoad[site], listed), capacity[site], prices[site]);
      const stride = Math.ceil((to - from) / SMOOTHING.sampledScales);
      let [scaleSum, sampled] = [0, 0];
      for (let pair = from; pair < to; pair += stride, sampled++) scaleSum += scales[point[pair]];
      const scale = from < to ? (scaleSum * (to - from)) / sampled : scales[0];
      this.widths[position] = (scale * widthFactor * SMOOTHING.siteWidth) / SMOOTHING.pointWidth;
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
  evaluate(shift: Float32Array, centerDual: number): number {
    const { gains, openness, widths, prices, knapsacks } = this;
    const { sites } = this.lists;
    const { openingCost, required } = this.workspace.problem;
    for (let position = 0; position < sites.length; position++) {
      const site = sites[position];
      const closedAt = this.threshold + openingCost[site] + widths[position] * (SMOOTHING.closedLogOdds - 2);
      if (!required[site]) knapsacks.setEnough(position, closedAt);
    }
    knapsacks.fill(shift);
    for (let position = 0; position < sites.length; position++) {
      gains[position] = knapsacks.value(position) - openingCost[sites[position]];
      prices[sites[position]] = knapsacks.price(position);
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

  /** Takes from each point's entry `weight` times how far it was served in the last evaluation, which was at `shift`. */
  subtractService(shift: Float32Array, from: Float32Array, weight: number): void {
    const { openness, knapsacks } = this;
    for (let position = 0; position < openness.length; position++)
      knapsacks.setWeight(position, weight * openness[position]);
    knapsacks.subtractService(shift, from);
  }
}
