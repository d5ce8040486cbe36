/**
 * The pairs that multipliers are raised on: for the sites that look useful, the points that could be worth something
 * to them while no multiplier rises by more than its margin.
 */

import { sortLargestFirst } from "../../select.js";
import type { Context } from "../context.js";
import { PairListBuilder, type PairLists } from "./pair-lists.js";
import type { Shares } from "./shares.js";

/** A list holds this many times what its site has room for. It widens when the lists prove to mislead. */
const BREADTH = { first: 1.5, growth: 1.7, most: 12 };
/** A list that ends inside a heap of duplicate points would leave the same ones out at every site, so it widens. */
const TIES = { share: 0.3, mostWidening: 16 };
/** The usual margin, in units of a multiplier's scale. It is wider for small clusters, and grows under pressure. */
const MARGIN = 0.25;
export const FEWEST_SITES_PER_CENTER = 4;
/** A site with a smaller share keeps its place by chance, which leaves room for new ones. */
const SURE_SHARE = 0.05;

/** Sorts sites: those in use first, then those of most merit, mixed with a sample of the rest for spread. */
export function rankSites(
  context: Context,
  sites: Int32Array,
  merits: Float64Array,
  share: (site: number) => number,
): void {
  const { problem, random } = context;
  const keys = merits.slice();
  sortLargestFirst(keys, sites, 0, sites.length);
  sites.forEach((site, rank) => {
    if (problem.required[site]) keys[rank] = Infinity;
    else if (share(site) > SURE_SHARE * random.next()) keys[rank] = share(site);
    else keys[rank] = -(rank + 1) * random.next() ** 2;
  });
  sortLargestFirst(keys, sites, 0, sites.length);
}

/** Lists the points for the first `fewestSites`, and for more until there are `pairs`. */
export function listPairs(
  context: Context,
  builder: PairListBuilder,
  sites: Int32Array,
  offers: Float64Array,
  { fewestSites, pairs, breadth }: { fewestSites: number; pairs: number; breadth: number },
): PairLists {
  const { points, problem, instance } = context;
  builder.clear();
  points.setOffers(
    instance.unlimitedOutliers ? offers.map((offer, point) => Math.min(offer, problem.outlierCost[point])) : offers,
  );
  for (
    let rank = 0;
    rank < sites.length && (rank < fewestSites || builder.count < pairs) && !context.outOfBudget();
    rank++
  ) {
    points.find(sites[rank], breadth);
    for (
      let wider = 2;
      points.tiedShare > TIES.share && wider <= TIES.mostWidening && builder.count < 2 * pairs;
      wider *= 2
    ) {
      points.find(sites[rank], breadth * wider);
    }
    for (let at = 0; at < points.count; at++) builder.add(points.found[at], points.costs[points.found[at]]);
    builder.endSite(sites[rank]);
  }
  return builder.build();
}

export class Shortlists {
  /** The multipliers should stay below these. */
  readonly limits: Float64Array;
  private readonly margins: Float64Array;
  private readonly builder: PairListBuilder = new PairListBuilder();
  breadth: number = BREADTH.first;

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

  widen(): void {
    this.breadth = Math.min(BREADTH.most, this.breadth * BREADTH.growth);
  }

  /** Lists up to `perCenter` of the sites for each of `centers`, within the budget of pairs. Reorders `sites`. */
  build(
    sites: Int32Array,
    multipliers: Float64Array,
    guide: { shares: Shares; penalties?: Float64Array; centers: number; perCenter: number },
  ): PairLists {
    const { context, margins, limits, scales } = this;
    const { shares, penalties, centers, perCenter } = guide;
    const usual = MARGIN + (3 * centers) / multipliers.length;
    multipliers.forEach((multiplier, point) => {
      const pressing = multiplier >= limits[point];
      margins[point] = pressing ? 3 * margins[point] : Math.max(margins[point] / 2, usual * scales[point]);
      limits[point] = multiplier + margins[point];
    });
    const inUse = new Set(context.search.best);
    const merits = Float64Array.from(sites, (site) => (penalties ? -penalties[site] : context.random.next()));
    rankSites(context, sites, merits, (site) => (inUse.has(site) ? 2 : shares.site(site)));
    const chosen = sites.subarray(0, Math.ceil(centers * perCenter));
    return listPairs(context, this.builder, chosen, limits, {
      fewestSites: centers * FEWEST_SITES_PER_CENTER,
      pairs: context.tuning.shortlistPairs,
      breadth: this.breadth,
    });
  }
}
