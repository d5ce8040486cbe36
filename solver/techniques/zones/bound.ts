/**
 * The zone bound, which branches on the number of centers in every zone at once.
 *
 * Where points form many separate groups, the relaxation gives each a fraction of a center, and a tree would need a
 * node for every combination of roundings. Here each zone's points have one copy of their multipliers for each case
 * of the zone's number of centers. Any solution is in one case of each zone, so this is a lower bound:
 *
 *   min over counts n_z with minCenters ≤ Σ n_z ≤ k of  Σ_z (Σ_{i in z} u_i − the n_z best gains in z)  −  q · μ
 *
 * where μ is the dual of Σz ≤ q, u_i ≤ outlierCost_i + μ, and each zone uses the copy of the case that n_z is in.
 * A site sees another zone's point at its highest copy, so its gain is never understated, whatever case that zone is in.
 */

import type { Workspace } from "../../engine/workspace.js";
import { withScratch } from "../../kernels/memory.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import { listPairs, rankSites } from "../../relaxation/candidates.js";
import { FractionalSolution } from "../../relaxation/fractional.js";
import { Lbfgs } from "../../relaxation/lbfgs.js";
import { CANDIDATES } from "../../relaxation/pair-lists.js";
import { Pricer } from "../../relaxation/pricer.js";
import { LagrangianRelaxation } from "../../relaxation/relaxation.js";
import type { RootBound } from "../../relaxation/root.js";
import { ROOT_BOUND } from "../../relaxation/root.js";
import { roundFractional } from "../../relaxation/rounding.js";
import { layoutOf, SmoothedPoints } from "../../relaxation/smoothed-points.js";
import { SmoothedSites } from "../../relaxation/smoothed-sites.js";
import { ascending, sum } from "../../support/arrays.js";
import { CASES, Copies, casesOf, type ZoneCase } from "./cases.js";
import type { Zone } from "./draw.js";
import { ZONES } from "./draw.js";
import { prove } from "./proof.js";
import { SmoothedZones } from "./smoothed.js";

/** It has no dual for the weight of the outliers. */
export const ZONE_BOUND = declareBound(
  "zones",
  { ...BASE_MODEL, ...onNetwork("refuses"), contiguous: "relaxes", minCoverage: "refuses" },
  ROOT_BOUND,
);

export class ZoneBound {
  private best: number = -Infinity;
  private stalls: number = 0;
  private hasLed: boolean = false;
  /** For each zone, in the last cycle's cheapest choice. */
  private counts: number[] = [];
  private smoothing: number = ZONES.smoothing.first;
  private sitesPerCenter: number = ZONES.sitesPerCenter.first;
  private readonly zones: ZoneCase[][];
  private readonly copies: Copies;
  private readonly lbfgs: Lbfgs;
  private readonly pricer: Pricer;
  /** For each copy, by site: what a unit of capacity is worth. */
  private readonly prices: Float64Array[];

  constructor(
    private readonly workspace: Workspace,
    private readonly root: RootBound,
    zones: Zone[],
  ) {
    const { pointCount, siteCount, maxOutliers } = workspace.problem;
    this.zones = zones.map((zone) => casesOf(workspace, zone, root.best?.reducedCosts));
    this.copies = new Copies(new Float64Array(CASES * pointCount + 2), pointCount);
    const scales = new Copies(this.copies.values.slice(), pointCount);
    for (let copy = 0; copy < CASES; copy++) {
      this.copies.copy(copy).set(root.best?.multipliers ?? root.multipliers);
      scales.copy(copy).set(root.scales);
    }
    this.copies.duals = root.duals;
    // The gradient of a dual counts all centers or all outliers, so its scale must be far below its size.
    const centers = Math.max(1, workspace.search.centerCount);
    const total = sum(root.scales);
    scales.duals = { centers: total / (3 * centers ** 2), outliers: total / pointCount / Math.max(1, maxOutliers) };
    const layout = { ...layoutOf(workspace, root.scales), order: ascending(scales.values.length) };
    this.lbfgs = new Lbfgs(this.copies.values, scales.values, layout, workspace);
    this.pricer = new Pricer(workspace);
    this.prices = Array.from({ length: CASES }, () => new Float64Array(siteCount));
  }

  /** Further cycles are unlikely to close much of the gap. */
  get stalled(): boolean {
    return this.stalls >= ZONES.stallsAllowed;
  }

  private listCandidates(zoneCase: ZoneCase, rewards: Float64Array): void {
    const { workspace, root } = this;
    const { smooth, gains, zone, builder, least, most } = zoneCase;
    const fractional = new Map(Array.from(smooth?.lists.sites ?? [], (site, at) => [site, smooth?.openness[at]]));
    const sites = Int32Array.from(zone.sites);
    rankSites(workspace, sites, gains, (site) => (smooth ? (fractional.get(site) ?? 0) : root.fractional.site(site)));
    const centers = Math.max(1, least, Math.min(most, zone.mass));
    const lists = listPairs(workspace, builder, sites.subarray(0, Math.ceil(centers * this.sitesPerCenter)), rewards, {
      fewestSites: centers * CANDIDATES.fewestSitesPerCenter,
      pairs: (workspace.tuning.candidatePairs * zone.points.length) / rewards.length,
      breadth: root.candidates.breadth,
    });
    zoneCase.relaxation = new LagrangianRelaxation(workspace, root.scopeOn(lists));
  }

  /** Returns whether the ascent levelled off. */
  private ascend(limits: Copies): boolean {
    const { workspace, copies, zones } = this;
    const { search } = workspace;
    const points = new SmoothedPoints(workspace, copies.highest(zones), this.root.scales, this.smoothing);
    for (const it of zones.flat()) {
      const scope = it.relaxation?.scope;
      const regions = [{ parent: -1, least: it.least, most: it.most }];
      const own = scope && { ...scope, cardinality: { ...scope.cardinality, regions } };
      it.smooth = own && new SmoothedSites(workspace, own, points, this.prices[it.copy], copies.duals.centers);
    }
    const smooth = new SmoothedZones(workspace, zones, copies, limits, points);
    const little = (): number => ZONES.ofGap.level * (search.objective - search.bound);
    const level = this.lbfgs.maximise(smooth, ZONES.lbfgsSteps, little);
    for (const it of zones.flat()) it.smooth?.finish();
    return level;
  }

  *cycle(): Generator<void> {
    const { workspace, copies, zones } = this;
    const { search } = workspace;
    const { scales } = this.root;
    const raised = (values: Float64Array, margin: number): Float64Array =>
      values.map((value, at) => value + margin * scales[at % scales.length]);
    const limits = new Copies(raised(copies.values, ZONES.margin.own), scales.length);
    const foreign = raised(copies.highest(zones), ZONES.margin.foreign);
    for (const zoneCase of zones.flat()) {
      if (zoneCase.most > 0) yield this.listCandidates(zoneCase, limits.viewFrom(zoneCase, foreign));
    }
    const level = withScratch(() => this.ascend(limits));
    this.smoothing = Math.max(
      ZONES.smoothing.least,
      this.smoothing * (level ? ZONES.smoothing.cooling : ZONES.smoothing.coolingWhileSteep),
    );
    this.sitesPerCenter *= ZONES.sitesPerCenter.growth;

    const { bound, counts } = yield* prove(workspace, this.pricer, zones, copies);
    // The zones leave out the sites that the root closed, so the bound holds only for solutions below the cutoff.
    const recorded = workspace.raiseBound(ZONE_BOUND, Math.min(bound, workspace.cutoff));
    this.hasLed ||= recorded >= search.bound;
    this.counts = counts;
    const needed = Math.max(
      ZONES.ofGap.progress * (search.objective - bound),
      ZONES.progressOfLag * (search.bound - bound),
    );
    const isEarly = this.hasLed && this.smoothing > ZONES.sharpSmoothing;
    this.stalls = isEarly || bound - this.best > needed ? 0 : this.stalls + 1;
    this.best = Math.max(this.best, bound);
  }

  /** Rounds the fractional solution of each zone, in the case of the last cycle's cheapest count. */
  centers(): number[] {
    const { workspace, copies, zones } = this;
    const highest = copies.highest(zones);
    return this.counts.flatMap((count, zone) => {
      const chosen = zones[zone].find(({ least, most }) => least <= count && count <= most);
      if (!chosen?.smooth || !chosen.relaxation) return [];
      const fractional = new FractionalSolution(workspace.problem.siteCount, null);
      fractional.reset(chosen.smooth.lists.sites, chosen.smooth.openness);
      return roundFractional(workspace, chosen.relaxation, fractional, copies.viewFrom(chosen, highest), { count });
    });
  }
}
