/**
 * The bound before any branching, for inputs of any size.
 *
 * Each round raises the multipliers on shortlists, which only guide, and then prices every site against every point,
 * which proves. The first rounds climb the smooth relaxation, each sharper than the last. The smooth one cannot see
 * that points do not split, so with unequal demands the last rounds climb the true one.
 */
import type { Context } from "../context.js";
import { P } from "../knobs.js";
import { indexesBelow, pickRows, sum } from "../support/arrays.js";
import { Chooser } from "./chooser.js";
import { OutlierChoice } from "./outlier-choice.js";
import { Pricer } from "./pricer.js";
import { QuasiNewton } from "./quasi-newton.js";
import { CLOSED, FREE, type Quotas, rootQuotas } from "./quotas.js";
import { Relaxation, safeDifference } from "./relaxation.js";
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

/** The share of the gap that a pricing may give up to save work. */
const LEEWAY = P.leeway ?? 0.05;

export class Root {
  readonly quotas: Quotas;
  readonly shares: Shares;
  readonly multipliers: Float64Array;
  readonly scales: Float64Array;
  /** The pricing with the highest bound. */
  best: Pricing | null = null;
  /** On the last round's shortlists. */
  relaxation: Relaxation | null = null;
  /** Further rounds are unlikely to close much of the gap. */
  stalled: boolean = false;

  private latest: Pricing | null = null;
  private rounds: number = 0;
  private stalls: number = 0;
  private readonly points: Int32Array;
  private readonly outliers: OutlierChoice;
  private readonly shortlists: Shortlists;
  private readonly pricer: Pricer;
  private readonly newton: QuasiNewton;
  private readonly prices: Float64Array;
  private volume: Volume | null = null;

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
  }

  private liveSites(): Int32Array {
    return Int32Array.from(this.context.sites.sites.filter((site) => this.quotas.state[site] !== CLOSED));
  }

  /** What the bound is heading for. */
  private aim(bound: number): number {
    const { search } = this.context;
    return search.best ? search.objective : Math.max(bound, 0) * 1.1 + 0.1 * sum(this.scales);
  }

  *round(): Generator<void> {
    const { context, multipliers, quotas, outliers, points, shares } = this;
    const { search, instance, problem } = context;
    const sites = this.liveSites();
    const inUse = search.best ? new Set(search.best).size + instance.requiredSites.length : problem.maxCenters;
    const lists = this.shortlists.build(sites, multipliers, {
      shares,
      penalties: this.latest?.penalties,
      centers: Math.max(1, inUse, quotas.regions[0].least),
      perCenter: P.perCenter * (P.widen ?? 1.3) ** this.rounds++,
    });
    if (context.interrupted) return;
    const relaxation = new Relaxation(context, {
      lists,
      quotas,
      room: instance.room,
      points,
      settledCost: 0,
      outliers,
    });
    this.relaxation = relaxation;
    const earlier = this.best?.bound ?? -Infinity;
    const w0 = context.work;
    if (this.volume) this.climbTrue(this.volume, relaxation);
    else if (lists.sites.length > 0) this.climbSmooth(relaxation);
    const w1 = context.work;
    const guide = yield* this.price(relaxation);

    const bound = this.best?.bound ?? earlier;
    const gap = this.aim(bound) - bound;
    this.stalls = bound - earlier > P.rootStall * gap && this.rounds < 100 ? 0 : this.stalls + 1;
    const sharp = this.softness <= (P.sharp ?? 0.07) && guide - bound < 0.3 * gap;
    if (!this.volume && (!instance.unitDemands || P.volAll) && sharp && lists.sites.length * 2 > sites.length) {
      const pace = { step: P.rootStep, blend: P.rootBlend, patience: P.rootPatience };
      this.volume = new Volume(context, multipliers, this.scales, pace);
      this.stalls = 0;
    }
    this.stalled = this.stalls >= (this.volume ? 2 : sharp ? 1 : 5);
    if (P.verbose > 1 && search.settings.gap !== 1e-5)
      search.log(
        `round ${this.rounds} ${this.volume ? "vol " + this.volume.pace.step.toPrecision(2) : "soft " + this.softness.toFixed(3)} evals ${this.newton.evaluations} sites ${lists.sites.length}/${sites.length} pairs ${lists.point.length} guide ${guide.toFixed(1)} priced ${this.latest?.bound.toFixed(1)} ub ${search.objective.toFixed(1)} work ${(w0 / 1e6).toFixed(1)}+${((w1 - w0) / 1e6).toFixed(1)}+${((context.work - w1) / 1e6).toFixed(1)}`,
      );
  }

  private climbSmooth({ scope }: Relaxation): void {
    const { context, scales, softness } = this;
    const smooth = new SmoothRelaxation(context, scope, scales, this.shortlists.limits, this.prices, softness);
    const level = this.newton.climb(smooth, P.steps, (value) => P.level * (this.aim(value) - value));
    this.shares.reset(scope.lists.sites, smooth.shares);
    const bound = this.best?.bound ?? 0;
    if (this.shortlists.pressure(this.multipliers) > (P.press ?? 0.2) * (this.aim(bound) - bound)) return;
    this.softness = Math.max(P.minSoft, softness * (level ? P.cool : (P.slowCool ?? 0.8)));
  }

  private climbTrue(volume: Volume, relaxation: Relaxation): void {
    volume.begin(relaxation, this.shares, this.shortlists.limits);
    const aim = this.aim(volume.value);
    volume.run(relaxation, this.shares, P.rootIters, aim + P.minOver * aim);
  }

  /** Proves a bound at the current multipliers, closes sites that cannot pay, and returns the shortlists' value. */
  private *price(relaxation: Relaxation): Generator<void, number> {
    const { context, quotas, outliers } = this;
    const { outlierCost, pointCount } = context.problem;
    // Above what an outlier pays, a multiplier only lowers the bound.
    outliers.choose(this.multipliers);
    const multipliers = this.multipliers.map((value, point) =>
      Math.max(0, Math.min(value, outlierCost[point] + (outliers.unlimited ? 0 : outliers.entry))),
    );
    const guide = relaxation.evaluate(multipliers);
    const sites = this.liveSites();
    relaxation.chooser.rate(relaxation.gains);
    const gap = Math.max(0, this.aim(guide) - guide);
    const { entry, openCount } = relaxation.chooser;
    const threshold = entry[0] < Infinity && guide < Infinity ? entry[0] : null;
    const allowed = threshold === null ? Infinity : threshold + (LEEWAY * gap) / (openCount || 1);
    const closely = pointCount * sites.length <= context.tuning.closelyPricedPairs;
    const negligible = threshold === null ? -Infinity : closely ? threshold - 2 * gap : allowed;
    yield* this.pricer.priceAll(sites, multipliers, { negligible, allowed, known: new Set(relaxation.scope.lists.sites) });

    const gains = pickRows(this.pricer.gains, sites);
    const chooser = new Chooser(quotas, sites);
    const gained = chooser.choose(gains) + outliers.choose(multipliers);
    const bound = gained === -Infinity ? Infinity : safeDifference(sum(multipliers), gained);
    if (Number.isNaN(bound)) throw new Error("The Lagrangian bound is not a number");
    const { cutoff } = context;
    // Sites closed earlier are left out, so the bound then holds only for solutions below the cutoff.
    context.raiseBound(sites.length === quotas.state.length ? bound : Math.min(bound, cutoff));
    chooser.rate(gains);
    const penalties = new Float64Array(quotas.state.length).fill(Infinity);
    sites.forEach((site, position) => {
      penalties[site] = chooser.isOpen[position] ? 0 : chooser.regret(position, gains);
      if (quotas.state[site] === FREE && bound + penalties[site] >= cutoff) quotas.state[site] = CLOSED;
    });
    this.latest = { bound, multipliers, penalties };
    if (!this.best || bound > this.best.bound) this.best = this.latest;
    return guide;
  }
}
