/**
 * The bound before any branching, for inputs of any size.
 *
 * Each round raises the multipliers on shortlists, which only guide, and then prices every site against every point,
 * which proves. The first rounds climb the smooth relaxation, each sharper than the last. The smooth one cannot see
 * that points do not split, so with unequal demands the last rounds climb the true one.
 */

import { safeDifference } from "../../bounds.js";
import type { Context } from "../context.js";
import { indexesBelow, pickRows, sum } from "../support/arrays.js";
import { Chooser } from "./chooser.js";
import { OutlierChoice } from "./outlier-choice.js";
import type { PairLists } from "./pair-lists.js";
import { plainBound } from "./plain-bound.js";
import { Pricer, type PricingAims } from "./pricer.js";
import { QuasiNewton } from "./quasi-newton.js";
import { CLOSED, FREE, type Quotas, rootQuotas } from "./quotas.js";
import { Relaxation, type Scope } from "./relaxation.js";
import { Shares } from "./shares.js";
import { Shortlists } from "./shortlists.js";
import { SmoothRelaxation } from "./smooth.js";
import type { Multipliers } from "./start.js";
import { Volume } from "./volume.js";

/** A complete pricing. Opening a site would raise `bound` by at least its entry in `penalties`. */
export interface Pricing {
  bound: number;
  multipliers: Float64Array;
  penalties: Float64Array;
}

const SOFTNESS = { sharp: 0.07, least: 0.005, cooling: 0.4, coolingWhileSteep: 0.7 };
const SITES_PER_CENTER = { first: 15, growth: 1.3 };
const SMOOTH_STEPS = 50;
const VOLUME = { iterations: 60, step: 0.02, blend: 0.1, patience: 15 };
const MOST_ROUNDS = 100;
/** Shares of the gap. */
const OF_GAP = {
  /** A climb is level when its last steps gain less. */
  level: 0.02,
  /** It is still steep when the margins hold back more. */
  pressure: 0.2,
  /** A round that closes less is a stall. */
  progress: 0.03,
  /** Pricing may give up this much to save work. */
  leeway: 0.05,
  /** Shortlists are faithful if they overstate the bound by less, and too short if by more. */
  faithful: 0.3,
  misleading: 0.7,
};

export class Root {
  readonly quotas: Quotas;
  readonly shares: Shares;
  readonly shortlists: Shortlists;
  readonly multipliers: Float64Array;
  readonly scales: Float64Array;
  /** What the relaxation last charged for a center, and for an outlier. */
  readonly tolls: number[] = [0, 0];
  /** The best bound as recorded, and the pricing that gave it. */
  bound: number;
  best: Pricing | null = null;
  /** On the last round's shortlists. */
  relaxation: Relaxation | null = null;
  /** Further rounds are unlikely to close much of the gap. */
  stalled: boolean = false;

  private latest: Pricing | null = null;
  private rounds: number = 0;
  private stalls: number = 0;
  private volume: Volume | null = null;
  private readonly points: Int32Array;
  private readonly outliers: OutlierChoice;
  private readonly pricer: Pricer;
  private readonly newton: QuasiNewton;
  private readonly prices: Float64Array;

  constructor(
    private readonly context: Context,
    start: Multipliers,
    /** 1 suits a rough guess at the multipliers, and less a better one. */
    private softness: number = 1,
  ) {
    const { instance, problem } = context;
    this.quotas = rootQuotas(instance);
    this.shares = new Shares(problem.siteCount, null);
    this.multipliers = start.values;
    this.scales = start.scales;
    this.points = Int32Array.from(indexesBelow(problem.pointCount));
    this.outliers = new OutlierChoice(problem.outlierCost, this.points, problem.maxOutliers);
    this.shortlists = new Shortlists(context, start.scales);
    this.pricer = new Pricer(context);
    this.newton = new QuasiNewton(start.values, start.scales, context);
    this.prices = new Float64Array(problem.siteCount);
    this.bound = context.raiseBound("cheapestSites", plainBound(context, this.quotas).bound);
  }

  scopeOn(lists: PairLists): Scope {
    const { quotas, points, outliers } = this;
    return { lists, quotas, points, outliers, room: this.context.instance.room, settledCost: 0 };
  }

  /** How far a bound is from the best solution, or from a guess at one. */
  private gapAt(bound: number): number {
    const { search } = this.context;
    return (search.best ? search.objective : 1.1 * Math.max(bound, 0) + 0.1 * sum(this.scales)) - bound;
  }

  *round(): Generator<void> {
    const { context, quotas } = this;
    const { search, problem } = context;
    const sites = Int32Array.from(context.sites.sites.filter((site) => quotas.state[site] !== CLOSED));
    const inUse = search.best ? search.centerCount : problem.maxCenters;
    const lists = this.shortlists.build(sites.slice(), this.multipliers, {
      shares: this.shares,
      penalties: this.latest?.penalties,
      centers: Math.max(1, inUse, quotas.regions[0].least),
      perCenter: SITES_PER_CENTER.first * SITES_PER_CENTER.growth ** this.rounds++,
    });
    if (context.outOfBudget()) return;
    const relaxation = new Relaxation(context, this.scopeOn(lists));
    this.relaxation = relaxation;
    if (this.volume) this.climbTrue(this.volume, relaxation);
    else if (lists.sites.length > 0) this.climbSmooth(relaxation);

    const multipliers = this.clippedMultipliers();
    const guide = relaxation.evaluate(multipliers);
    yield* this.pricer.priceAll(sites, multipliers, this.aimsFor(relaxation, guide, sites.length));
    this.steer(guide, this.prove(sites, multipliers), lists.sites.length * 2 > sites.length);
  }

  private climbSmooth({ scope }: Relaxation): void {
    const { context, scales, softness, shortlists } = this;
    const smooth = new SmoothRelaxation(context, scope, scales, shortlists.limits, this.prices, softness);
    const level = this.newton.climb(smooth, SMOOTH_STEPS, (value) => OF_GAP.level * this.gapAt(value));
    this.shares.reset(scope.lists.sites, smooth.sites.shares);
    const steep = !level || shortlists.pressure(this.multipliers) > OF_GAP.pressure * this.gapAt(this.best?.bound ?? 0);
    this.softness = Math.max(SOFTNESS.least, softness * (steep ? SOFTNESS.coolingWhileSteep : SOFTNESS.cooling));
  }

  private climbTrue(volume: Volume, relaxation: Relaxation): void {
    volume.begin(relaxation, this.shares, this.shortlists.limits);
    volume.run(relaxation, this.shares, VOLUME.iterations, volume.value + 1.1 * this.gapAt(volume.value));
  }

  /** Above what an outlier pays, a multiplier only lowers the bound. */
  private clippedMultipliers(): Float64Array {
    const { multipliers, outliers } = this;
    const { outlierCost } = this.context.problem;
    outliers.choose(multipliers);
    const toll = outliers.unlimited ? 0 : outliers.entry;
    this.tolls[1] = toll < Infinity ? toll : 0;
    return multipliers.map((value, point) => Math.max(0, Math.min(value, outlierCost[point] + toll)));
  }

  private aimsFor({ chooser, gains, scope }: Relaxation, guide: number, siteCount: number): PricingAims {
    const { problem, tuning } = this.context;
    const known = new Set(scope.lists.sites);
    chooser.rate(gains);
    const threshold = chooser.entry[0];
    if (threshold === Infinity || guide === Infinity) return { negligible: -Infinity, allowed: Infinity, known };
    this.tolls[0] = Math.max(0, threshold);
    const gap = Math.max(0, this.gapAt(guide));
    const allowed = threshold + (OF_GAP.leeway * gap) / (chooser.openCount || 1);
    const closely = problem.pointCount * siteCount <= tuning.closelyPricedPairs;
    return { negligible: closely ? threshold - 2 * gap : allowed, allowed, known };
  }

  /** Records the bound that the pricer's gains give, and closes the sites that cannot pay. */
  private prove(sites: Int32Array, multipliers: Float64Array): Pricing {
    const { context, quotas, outliers } = this;
    const { cutoff } = context;
    const gains = pickRows(this.pricer.gains, sites);
    const chooser = new Chooser(quotas, sites);
    const gained = chooser.choose(gains) + outliers.choose(multipliers);
    const bound = gained === -Infinity ? Infinity : safeDifference(sum(multipliers), gained);
    // Sites closed earlier are left out, so the bound then holds only for solutions below the cutoff.
    const recorded = context.raiseBound(
      context.instance.linear ? "certificate" : "root",
      sites.length === quotas.state.length ? bound : Math.min(bound, cutoff),
    );
    this.bound = Math.max(this.bound, recorded);
    chooser.rate(gains);
    const penalties = new Float64Array(quotas.state.length).fill(Infinity);
    sites.forEach((site, position) => {
      penalties[site] = chooser.isOpen[position] ? 0 : chooser.regret(position, gains);
      if (quotas.state[site] !== FREE || !(bound + penalties[site] >= cutoff) || context.instance.linear) return;
      quotas.state[site] = CLOSED;
      context.search.used.add("siteClosedAtRoot");
    });
    return { bound, multipliers, penalties };
  }

  /** Decides how the next round goes, from what the shortlists promised and what pricing proved. */
  private steer(guide: number, pricing: Pricing, mostSitesListed: boolean): void {
    const earlier = this.best?.bound ?? -Infinity;
    this.latest = pricing;
    if (!this.best || pricing.bound > earlier) this.best = pricing;
    const { bound, multipliers } = this.best;
    if (guide - pricing.bound > (this.rounds > 1 ? OF_GAP.misleading : 1) * this.gapAt(pricing.bound)) {
      this.shortlists.widen();
      this.multipliers.set(multipliers);
    }
    const gap = this.gapAt(bound);
    this.stalls = bound - earlier > OF_GAP.progress * gap && this.rounds < MOST_ROUNDS ? 0 : this.stalls + 1;
    const sharp = this.softness <= SOFTNESS.sharp && guide - bound < OF_GAP.faithful * gap;
    const { unitDemands, linear } = this.context.instance;
    if (!this.volume && !unitDemands && !linear && sharp && mostSitesListed) {
      this.volume = new Volume(this.context, this.multipliers, this.scales, VOLUME);
      this.stalls = 0;
    }
    this.stalled = this.stalls >= (this.volume ? 2 : sharp ? 1 : 5);
  }
}
