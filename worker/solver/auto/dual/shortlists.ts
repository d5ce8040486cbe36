/**
 * The pairs that the root's multipliers are raised on: for the sites that look useful, the points that could be worth
 * something to them while no multiplier rises by more than its margin.
 */
import type { Context } from "../context.js";
import { P } from "../knobs.js";
import { sortLargestFirst } from "../support/select.js";
import { PairListBuilder, type PairLists } from "./pair-lists.js";
import type { Shares } from "./shares.js";

/** A list holds this many times what its site has room for. */
const BREADTH = 1.5;
/** The usual margin, in units of a multiplier's scale. It is wider for small clusters, and grows under pressure. */
const MARGIN = 0.25;
const FEWEST_SITES_PER_CENTER = 4;

export class Shortlists {
  /** The multipliers should stay below these. */
  readonly limits: Float64Array;
  private readonly margins: Float64Array;
  private readonly builder: PairListBuilder = new PairListBuilder();

  constructor(
    private readonly context: Context,
    private readonly scales: Float64Array,
  ) {
    this.margins = new Float64Array(scales.length);
    this.limits = new Float64Array(scales.length).fill(Infinity);
  }

  /** About how much the bound would gain if the multipliers at their limits had more margin. */
  pressure(multipliers: Float64Array): number {
    return this.margins.reduce(
      (total, margin, point) => total + (multipliers[point] >= this.limits[point] ? margin : 0),
      0,
    );
  }

  /** Sorts the sites: those in use first, then the best priced, mixed with a sample of the rest for spread. */
  private rank(sites: Int32Array, shares: Shares, penalties: Float64Array | undefined): void {
    const { problem, random, search } = this.context;
    const centers = new Set(search.best);
    const keys = Float64Array.from(sites, (site) => (penalties ? -penalties[site] : random.next()));
    sortLargestFirst(keys, sites, 0, sites.length);
    sites.forEach((site, rank) => {
      if (problem.required[site]) keys[rank] = 4;
      else if (centers.has(site)) keys[rank] = 3;
      else if (shares.site(site) > (P.keep ?? 0.05) * random.next()) keys[rank] = 1 + shares.site(site);
      else keys[rank] = -(rank + 1) * random.next() ** (P.spread ?? 2);
    });
    sortLargestFirst(keys, sites, 0, sites.length);
  }

  /** Lists up to `perCenter` of the sites for each of `centers`, within the budget of pairs. Reorders `sites`. */
  build(
    sites: Int32Array,
    multipliers: Float64Array,
    guide: { shares: Shares; penalties?: Float64Array; centers: number; perCenter: number },
  ): PairLists {
    const { builder, context, margins, limits, scales } = this;
    const { points, tuning, problem, instance } = context;
    const usual = MARGIN + ((P.smallMargin ?? 3) * guide.centers) / problem.pointCount;
    const offers = multipliers.map((multiplier, point) => {
      const pressing = multiplier >= limits[point];
      margins[point] = pressing ? 3 * margins[point] : Math.max(margins[point] / 2, usual * scales[point]);
      limits[point] = multiplier + margins[point];
      return Math.min(limits[point], instance.unlimitedOutliers ? problem.outlierCost[point] : Infinity);
    });
    this.rank(sites, guide.shares, guide.penalties);
    builder.clear();
    points.setOffers(offers);
    const most = Math.min(sites.length, guide.centers * guide.perCenter);
    for (let rank = 0; rank < most && !context.interrupted; rank++) {
      if (rank >= guide.centers * FEWEST_SITES_PER_CENTER && builder.count >= tuning.shortlistPairs) break;
      points.find(sites[rank], BREADTH);
      for (let at = 0; at < points.count; at++) builder.add(points.found[at], points.costs[points.found[at]]);
      builder.endSite(sites[rank]);
    }
    return builder.build();
  }
}
