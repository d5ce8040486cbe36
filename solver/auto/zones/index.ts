/**
 * A bound that branches in every zone at once.
 *
 * Where points form many separate groups, the relaxation gives each a fraction of a center, and a tree would need a
 * node for every combination of roundings. Here each zone's points have one copy of their multipliers for each case
 * of the zone's number of centers. Any solution is in one case of each zone, so this is a lower bound:
 *
 *   min over counts n_z with Σ n_z ≤ k of  Σ_z (Σ_{i in z} u_i − the n_z best gains in z)  −  q · μ
 *
 * where μ is the toll on an outlier, u_i ≤ outlierCost_i + μ, and each zone uses the copy of the case that n_z is in.
 * A site sees another zone's point at its highest copy, so its gain is never understated, whatever case that zone is in.
 */
import type { Context } from "../context.js";
import { Pricer } from "../dual/pricer.js";
import { QuasiNewton } from "../dual/quasi-newton.js";
import { Relaxation } from "../dual/relaxation.js";
import type { Root } from "../dual/root.js";
import { Shares } from "../dual/shares.js";
import { FEWEST_SITES_PER_CENTER, listPairs, rankSites } from "../dual/shortlists.js";
import { SmoothSites, softKnapsackFor } from "../dual/smooth-sites.js";
import type { SoftKnapsack } from "../dual/soft-knapsack.js";
import { roundShares } from "../primal/round.js";
import { sum } from "../support/arrays.js";
import { CASES, Copies, casesOf, type ZoneCase } from "./cases.js";
import type { Zone } from "./draw.js";
import { prove } from "./proof.js";
import { SmoothZones } from "./smooth.js";

const SOFTNESS = { first: 0.5, least: 0.005, cooling: 0.5, coolingWhileSteep: 0.8 };
const SITES_PER_CENTER = { first: 12, growth: 1.1 };
/** How far a multiplier may rise in a round, in units of its scale. */
const MARGIN = { own: 0.7, foreign: 0.25 };
const CLIMB = { steps: 40, levelShareOfGap: 0.02 };
/** A round must close this share of its own gap, and this share of its lag behind the best bound. */
const PROGRESS = { gap: 0.03, lag: 0.2 };

export class ZoneBound {
  private best: number = -Infinity;
  private stalls: number = 0;
  /** For each zone, in the last round's cheapest choice. */
  private counts: number[] = [];
  private softness: number = SOFTNESS.first;
  private sitesPerCenter: number = SITES_PER_CENTER.first;
  private readonly zones: ZoneCase[][];
  private readonly copies: Copies;
  private readonly newton: QuasiNewton;
  private readonly pricer: Pricer;
  /** For each copy, by site: what a unit of room is worth. */
  private readonly prices: Float64Array[];

  constructor(
    private readonly context: Context,
    private readonly root: Root,
    zones: Zone[],
  ) {
    const { pointCount, siteCount, maxOutliers } = context.problem;
    this.zones = zones.map((zone) => casesOf(context, zone, root.best?.penalties));
    this.copies = new Copies(new Float64Array(CASES * pointCount + 2), pointCount);
    const scales = new Copies(this.copies.values.slice(), pointCount);
    for (let copy = 0; copy < CASES; copy++) {
      this.copies.copy(copy).set(root.best?.multipliers ?? root.multipliers);
      scales.copy(copy).set(root.scales);
    }
    this.copies.tolls.set(root.tolls);
    // A toll's slope counts all centers or all outliers, so it must move far less than its size suggests.
    const centers = Math.max(1, context.search.centerCount);
    const total = sum(root.scales);
    scales.tolls.set([total / (3 * centers ** 2), total / pointCount / Math.max(1, maxOutliers)]);
    this.newton = new QuasiNewton(this.copies.values, scales.values, context);
    this.pricer = new Pricer(context);
    this.prices = Array.from({ length: CASES }, () => new Float64Array(siteCount));
  }

  /** Further rounds are unlikely to close much of the gap. */
  get stalled(): boolean {
    return this.stalls >= 2;
  }

  private shortlist(zoneCase: ZoneCase, offers: Float64Array, knapsack: SoftKnapsack): void {
    const { context, root } = this;
    const { smooth, gains, zone, builder, least, most, copy } = zoneCase;
    const shares = new Map(Array.from(smooth?.lists.sites ?? [], (site, at) => [site, smooth?.shares[at]]));
    const sites = Int32Array.from(zone.sites);
    rankSites(context, sites, gains, (site) => (smooth ? (shares.get(site) ?? 0) : root.shares.site(site)));
    const centers = Math.max(1, least, Math.min(most, zone.mass));
    const lists = listPairs(context, builder, sites.subarray(0, Math.ceil(centers * this.sitesPerCenter)), offers, {
      fewestSites: centers * FEWEST_SITES_PER_CENTER,
      pairs: (context.tuning.shortlistPairs * zone.points.length) / offers.length,
      breadth: root.shortlists.breadth,
    });
    zoneCase.smooth = new SmoothSites(context, lists, zoneCase, knapsack, this.prices[copy]);
    zoneCase.relaxation = new Relaxation(context, root.scopeOn(lists));
  }

  *round(): Generator<void> {
    const { context, copies, zones } = this;
    const { search } = context;
    const { scales } = this.root;
    const knapsack = softKnapsackFor(context, scales, this.softness);
    const raised = (values: Float64Array, margin: number): Float64Array =>
      values.map((value, at) => value + margin * scales[at % scales.length]);
    const limits = new Copies(raised(copies.values, MARGIN.own), scales.length);
    const foreign = raised(copies.highest(zones), MARGIN.foreign);
    for (const zoneCase of zones.flat()) {
      if (zoneCase.most > 0) yield this.shortlist(zoneCase, limits.viewFrom(zoneCase, foreign), knapsack);
    }
    const smooth = new SmoothZones(context, zones, limits, knapsack.slopes);
    const level = this.newton.climb(
      smooth,
      CLIMB.steps,
      () => CLIMB.levelShareOfGap * (search.objective - search.bound),
    );
    this.softness = Math.max(SOFTNESS.least, this.softness * (level ? SOFTNESS.cooling : SOFTNESS.coolingWhileSteep));
    this.sitesPerCenter *= SITES_PER_CENTER.growth;

    const { bound, counts } = yield* prove(context, this.pricer, zones, copies);
    // The zones leave out the sites that the root closed, so the bound holds only for solutions below the cutoff.
    context.raiseBound("zones", Math.min(bound, context.cutoff));
    this.counts = counts;
    const needed = Math.max(PROGRESS.gap * (search.objective - bound), PROGRESS.lag * (search.bound - bound));
    this.stalls = bound - this.best > needed ? 0 : this.stalls + 1;
    this.best = Math.max(this.best, bound);
  }

  /** Centers for the last round's cheapest counts. */
  centers(): number[] {
    const { context, copies, zones } = this;
    const highest = copies.highest(zones);
    const shares = new Shares(context.problem.siteCount, null);
    return zones.flatMap((cases, zone) => {
      const count = this.counts[zone];
      const chosen = cases.find(({ least, most }) => least <= count && count <= most);
      if (!chosen?.smooth || !chosen.relaxation) return [];
      shares.reset(chosen.smooth.lists.sites, chosen.smooth.shares);
      return roundShares(context, chosen.relaxation, shares, copies.viewFrom(chosen, highest), { count });
    });
  }
}
