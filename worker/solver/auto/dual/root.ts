/**
 * The bound before any branching, for inputs of any size.
 *
 * A round raises the multipliers on shortlists: for the sites that look useful, the points that could be worth
 * something to them while no multiplier rises by more than its margin. What the shortlists give is only a guide. The
 * bound comes from pricing every site against every point afterwards.
 */
import type { Context } from "../context.js";
import { P } from "../knobs.js";
import { indexesBelow, sum } from "../support/arrays.js";
import { sortLargestFirst } from "../support/select.js";
import { Chooser } from "./chooser.js";
import { OutlierChoice } from "./outlier-choice.js";
import { PairListBuilder, type PairLists } from "./pair-lists.js";
import { CLOSED, FREE, OPEN, type Quotas, rootQuotas } from "./quotas.js";
import { Relaxation, safeDifference } from "./relaxation.js";
import { Shares } from "./shares.js";
import type { Multipliers } from "./start.js";
import { Volume } from "./volume.js";

/** A complete pricing. Opening a site would raise `bound` by at least its `penalties` entry. */
export interface Pricing {
  bound: number;
  multipliers: Float64Array;
  penalties: Float64Array;
}

export class Root {
  readonly quotas: Quotas;
  readonly shares: Shares;
  readonly scales: Float64Array;
  /** The pricing with the highest bound. */
  best: Pricing | null = null;
  relaxation: Relaxation | null = null;
  rounds: number = 0;
  /** Rounds in a row that closed little of the gap. */
  stalls: number = 0;

  private latest: Pricing | null = null;
  private readonly volume: Volume;
  private readonly outliers: OutlierChoice;
  private readonly points: Int32Array;
  private readonly margins: Float64Array;
  private readonly builder: PairListBuilder = new PairListBuilder();
  private pricingWork: number = 0;

  constructor(
    private readonly context: Context,
    start: Multipliers,
  ) {
    const { instance, problem } = context;
    this.quotas = rootQuotas(instance);
    this.shares = new Shares(problem.siteCount, null);
    this.scales = start.scales;
    this.margins = start.scales.map((scale) => scale * P.box);
    this.points = Int32Array.from(indexesBelow(problem.pointCount));
    this.outliers = new OutlierChoice(problem.outlierCost, this.points, problem.maxOutliers);
    const pace = { step: P.rootStep, blend: P.rootBlend, patience: P.rootPatience };
    this.volume = new Volume(context, start.values, start.scales, pace);
  }

  get multipliers(): Float64Array {
    return this.volume.multipliers;
  }

  private liveSites(): Int32Array {
    return Int32Array.from(this.context.sites.sites.filter((site) => this.quotas.state[site] !== CLOSED));
  }

  /** An upper bound on a site's knapsack that counts the points left off its list. */
  private valueOf(site: number): number {
    const { points, knapsack, instance } = this.context;
    points.find(site, 2);
    knapsack.clear();
    for (let at = 0; at < points.count; at++) {
      const point = points.found[at];
      const profit = this.multipliers[point] - points.costs[point] - points.floor * instance.demand[point];
      if (profit > 0) knapsack.add(point, profit, instance.demand[point]);
    }
    return knapsack.solve(instance.room[site]) + (points.floor > 0 ? points.floor * instance.room[site] : 0);
  }

  private price(): void {
    const { context, multipliers, quotas } = this;
    const before = context.work;
    const sites = this.liveSites();
    const gains = new Float64Array(sites.length);
    context.points.setOffers(multipliers);
    for (let position = 0; position < sites.length; position++) {
      if (context.interrupted) return;
      gains[position] = this.valueOf(sites[position]) - context.problem.openingCost[sites[position]];
    }
    const chooser = new Chooser(quotas, sites);
    const gained = chooser.choose(gains) + this.outliers.choose(multipliers);
    const bound = gained === -Infinity ? Infinity : safeDifference(sum(multipliers), gained);
    chooser.rate(gains);
    const { cutoff } = context;
    // Sites closed earlier are left out, so the bound holds only for solutions below the cutoff.
    context.raiseBound(sites.length === quotas.state.length ? bound : Math.min(bound, cutoff));
    const penalties = new Float64Array(quotas.state.length).fill(Infinity);
    sites.forEach((site, position) => {
      penalties[site] = chooser.isOpen[position] ? 0 : chooser.regret(position, gains);
      if (quotas.state[site] === FREE && bound + penalties[site] >= cutoff) quotas.state[site] = CLOSED;
    });
    this.latest = { bound, multipliers: multipliers.slice(), penalties };
    if (!this.best || bound > this.best.bound) this.best = this.latest;
    this.pricingWork = context.work - before;
  }

  /** Live sites, most useful first: those in use, then the best priced mixed with a sample of the rest. */
  private rankedSites(): Int32Array {
    const { context, latest, shares } = this;
    const sites = this.liveSites();
    const centers = new Set(context.search.best);
    const keys = Float64Array.from(sites, (site) => (latest ? -latest.penalties[site] : context.random.next()));
    sortLargestFirst(keys, sites, 0, sites.length);
    sites.forEach((site, rank) => {
      if (centers.has(site) || this.quotas.state[site] === OPEN) keys[rank] = 3;
      else if (shares.site(site) > 0.01) keys[rank] = 1 + shares.site(site);
      else keys[rank] = -(rank + 1) * context.random.next() ** (P.spread ?? 2);
    });
    sortLargestFirst(keys, sites, 0, sites.length);
    return sites;
  }

  private shortlists(limits: Float64Array): PairLists {
    const { builder, context } = this;
    const { points, tuning, problem } = context;
    const ranked = this.rankedSites();
    const fewest = Math.max(4 * new Set(context.search.best).size, this.quotas.regions[0].least);
    builder.clear();
    points.setOffers(limits);
    for (let rank = 0; rank < ranked.length && !context.interrupted; rank++) {
      if (rank >= fewest && builder.count >= tuning.shortlistPairs && !problem.required[ranked[rank]]) break;
      points.find(ranked[rank], P.breadth);
      for (let at = 0; at < points.count; at++) builder.add(points.found[at], points.costs[points.found[at]]);
      builder.endSite(ranked[rank]);
    }
    return builder.build();
  }

  round(): void {
    const { context, volume, multipliers, margins, quotas, outliers, points, scales } = this;
    const { search, instance, problem } = context;
    const limits = multipliers.map((value, point) =>
      Math.min(value + margins[point], instance.unlimitedOutliers ? problem.outlierCost[point] : Infinity),
    );
    const before = context.work;
    const lists = this.shortlists(limits);
    const overhead = context.work - before + this.pricingWork;
    const relaxation = new Relaxation(context, {
      lists,
      quotas,
      room: instance.room,
      points,
      settledCost: 0,
      outliers,
    });
    this.relaxation = relaxation;
    volume.begin(relaxation, this.shares, limits);
    const begun = volume.value;
    const target = search.best ? search.objective * (1 + P.minOver) : Math.abs(begun) * 1.1 + 0.1 * sum(scales);
    const iterations = Math.min(
      400,
      Math.max(P.rootIters, ((P.ratio ?? 1.5) * overhead) / (lists.point.length + 20 * points.length)),
    );
    volume.pace.blend = Math.max(P.minBlend ?? 0.02, P.rootBlend * 0.8 ** this.rounds);
    volume.run(relaxation, this.shares, iterations, Math.max(target, begun + 1e-3 * Math.abs(begun)));
    margins.forEach((margin, point) => {
      margins[point] = multipliers[point] >= limits[point] ? 2 * margin : Math.max(margin / 2, scales[point] * P.box);
    });

    const earlier = this.best?.bound ?? -Infinity;
    this.price();
    const bound = this.best?.bound ?? earlier;
    this.stalls = bound - earlier < P.rootStall * (target - bound) ? this.stalls + 1 : 0;
    this.rounds++;
    if (P.verbose > 1)
      search.log(
        `round ${this.rounds} its ${iterations | 0} sites ${lists.sites.length}/${this.liveSites().length} pairs ${lists.point.length} from ${begun.toFixed(2)} to ${volume.value.toFixed(2)} priced ${this.latest?.bound.toFixed(2)} ub ${search.objective.toFixed(2)} step ${volume.pace.step.toPrecision(2)} work ${(context.work / 1e6).toFixed(1)}`,
      );
  }
}
