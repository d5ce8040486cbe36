/**
 * The bound before any branching, for inputs of any size.
 *
 * It works in cycles. A cycle improves the multipliers by dual ascent on the candidate lists, and then prices every
 * site against every point. Only that second step gives a valid bound. The first cycles maximise the smoothed dual with
 * L-BFGS, with less smoothing each time. The smoothed dual lets points split, so with unequal demands the last cycles
 * maximise the exact dual with the volume algorithm.
 */

import type { Search } from "../engine/search.js";
import type { Workspace } from "../engine/workspace.js";
import { withScratch } from "../kernels/memory.js";
import { BASE_MODEL, declareBound, onFurtherLoads, onNetwork } from "../model/admission.js";
import type { LoadKind } from "../model/problem.js";
import { ascending, pickRows, sum } from "../support/arrays.js";
import { safeDifference } from "../support/bounds.js";
import { CandidateLists } from "./candidates.js";
import { type Cardinality, CLOSED, FREE, rootCardinality } from "./cardinality.js";
import { CHEAPEST_SITES, cheapestSitesBound } from "./cheapest-sites.js";
import { FractionalSolution } from "./fractional.js";
import type { Multipliers } from "./initial-multipliers.js";
import { Lbfgs } from "./lbfgs.js";
import { OutlierSelection } from "./outlier-selection.js";
import type { PairLists } from "./pair-lists.js";
import { withSideRows } from "./priced-selection.js";
import { EXACT_AIMS, Pricer } from "./pricer.js";
import { LagrangianRelaxation, type Scope } from "./relaxation.js";
import { type SideRow, sideRowsOf } from "./side-rows.js";
import type { PricingAims } from "./site-boxes.js";
import { SiteSelection } from "./site-selection.js";
import { SmoothedDual } from "./smoothed.js";
import { layoutOf, SmoothedPoints } from "./smoothed-points.js";
import type { MorePrices } from "./smoothed-sites.js";
import { Volume } from "./volume.js";

/** Pricing looks only at the points that could be profitable, so further least loads are left to the tree. */
const AT_ROOT = { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "relaxes", minLoads: "relaxes" } as const;

export const ROOT_BOUND = declareBound("root", AT_ROOT, CHEAPEST_SITES);
/** The same ascent with nothing that a reader could not redo from the request: no counting, and no closed sites. */
export const CERTIFIED_BOUND = declareBound(
  "certificate",
  { ...AT_ROOT, ...onFurtherLoads("relaxes"), demand: "relaxes", groups: "relaxes", budget: "relaxes" },
  ROOT_BOUND,
);

export const ROOT = {
  /** The smoothing parameter starts at 1, or lower after a coarser problem, and is multiplied by a cooling factor after each cycle. */
  smoothing: { least: 0.005, cooling: 0.4, coolingWhileSteep: 0.7, afterCells: 0.08 },
  /** From this smoothing down, the smoothed dual is close to the exact one. */
  sharpSmoothing: 0.07,
  /** Candidate sites for each center in the first cycle, the same after a coarse problem, and their growth with each cycle. */
  sitesPerCenter: { first: 15, whenWarm: 60, growth: 1.3 },
  /** Steps in one cycle. */
  lbfgsSteps: 50,
  volumeIterations: 60,
  /** See `Pace` in volume.ts. */
  pace: { step: 0.02, blend: 0.1, patience: 15 },
  /** The volume algorithm aims this many gaps above the bound. */
  overshoot: 1.1,
  mostCycles: 100,
  /** See `roomAt`. */
  leastRoom: 0.05,
  /** Cells cannot tell a smaller gap than this from none. */
  leastGapOnCells: 1e-3,
  /** Cycles in a row with little progress after which the root has stalled. */
  stallsAllowed: { smoothed: 5, sharp: 1, volume: 2 },
  /** Thresholds, as shares of the gap. */
  ofGap: {
    /** An ascent has levelled off when its last steps gain less. */
    level: 0.02,
    /** It is still steep when the margins of the multipliers hold back more. */
    pressure: 0.2,
    /** A cycle that closes less has made little progress. */
    progress: 0.03,
    /** Pricing may give up this much to save work. */
    leeway: 0.05,
    /** Candidate lists are faithful if they overstate the bound by less, and are widened if by more. */
    faithful: 0.3,
    misleading: 0.7,
  },
};

export interface Duals {
  centers: number;
  outliers: number;
}

/** The exact dual at some multipliers. Opening a site would raise `bound` by at least its reduced cost. */
export interface Pricing {
  bound: number;
  multipliers: Float64Array;
  reducedCosts: Float64Array;
  /** By site: what it would pay for a unit of demand, to reach its `minLoad`. */
  subsidies: Float64Array;
  /** The dual of the outliers' weight. */
  weightPrice: number;
}

export class RootBound {
  cardinality: Cardinality;
  readonly fractional: FractionalSolution;
  readonly candidates: CandidateLists;
  readonly multipliers: Float64Array;
  readonly scales: Float64Array;
  /** The latest dual values of Σy ≤ k and of Σz ≤ q. */
  readonly duals: Duals = { centers: 0, outliers: 0 };
  /** By site: the latest dual price of its capacity. */
  readonly prices: Float64Array;
  readonly morePrices: MorePrices;
  readonly sideRows: SideRow[];
  /** The best bound as recorded, and the pricing that gave it. */
  bound: number;
  best: Pricing | null = null;
  /** On the last cycle's candidate lists. */
  relaxation: LagrangianRelaxation | null = null;
  /** Further cycles are unlikely to close much of the gap. */
  stalled: boolean = false;

  private latest: Pricing | null = null;
  private cycles: number = 0;
  private stalls: number = 0;
  private sitesPerCenter: number = ROOT.sitesPerCenter.first;
  private volume: Volume | null = null;
  private readonly furtherLoads: LoadKind[];
  private readonly points: Int32Array;
  private readonly outliers: OutlierSelection;
  private readonly pricer: Pricer;
  private readonly lbfgs: Lbfgs;

  constructor(
    private readonly workspace: Workspace,
    start: Multipliers,
    /** The smoothing parameter. 1 suits a rough guess at the multipliers, and a lower value a better one. */
    public smoothing: number = 1,
    /** The search whose best solution sets the scale of the gap. For a coarse problem it is that of the whole. */
    private readonly guide: Search = workspace.search,
  ) {
    const { prepared, problem } = workspace;
    this.cardinality = rootCardinality(prepared, !workspace.isForCertificate);
    this.fractional = new FractionalSolution(problem.siteCount, null);
    this.multipliers = start.values;
    this.scales = start.scales;
    this.points = ascending(problem.pointCount).slice();
    this.outliers = new OutlierSelection(workspace, this.points);
    this.candidates = new CandidateLists(workspace, start.scales);
    const isPlain = workspace.isForCertificate;
    this.sideRows = isPlain ? [] : sideRowsOf(prepared);
    this.furtherLoads = isPlain
      ? []
      : prepared.furtherLoads.map((kind) => ({ ...kind, minLoad: kind.minLoad.map(() => 0) }));
    this.morePrices = {
      loads: this.furtherLoads.map(({ minLoad }) => minLoad.slice()),
      sides: this.sideRows.map(() => 0),
    };
    this.pricer = new Pricer(workspace, this.furtherLoads);
    this.lbfgs = new Lbfgs(start.values, start.scales, layoutOf(workspace, start.scales), workspace);
    this.prices = new Float64Array(problem.siteCount);
    this.bound = workspace.raiseBound(CHEAPEST_SITES, cheapestSitesBound(workspace, this.cardinality).bound);
  }

  /** Every solution opens at least this many centers. The ascent starts again. */
  requireCenters(least: number): void {
    const { workspace } = this;
    const [all] = this.cardinality.regions;
    this.cardinality = { ...this.cardinality, regions: this.cardinality.regions.with(0, { ...all, least }) };
    [this.stalled, this.stalls, this.cycles, this.smoothing, this.volume] = [false, 0, 0, 1, null];
    const bound = least > all.most ? Infinity : cheapestSitesBound(workspace, this.cardinality).bound;
    this.bound = Math.max(this.bound, workspace.raiseBound(CHEAPEST_SITES, bound));
  }

  scopeOn(lists: PairLists): Scope {
    const { cardinality, points, outliers, furtherLoads, sideRows } = this;
    const { capacity, minLoad, baseCost } = this.workspace.prepared;
    return { lists, cardinality, points, outliers, capacity, minLoad, settledCost: baseCost, furtherLoads, sideRows };
  }

  /** How far a bound is from the best solution, or from a guess at one. */
  private gapAt(bound: number): number {
    const { incumbent, objective } = this.guide;
    const gap = (incumbent ? objective : 1.1 * Math.max(bound, 0) + 0.1 * sum(this.scales)) - bound;
    return this.guide === this.workspace.search ? gap : Math.max(gap, ROOT.leastGapOnCells * objective);
  }

  /** What progress is measured against. Far below the best solution, a small share of the gap is a large one of the bound. */
  private roomAt(bound: number): number {
    return Math.min(this.gapAt(bound), Math.max(bound, ROOT.leastRoom * this.gapAt(bound)));
  }

  /** Whether all sites must gain the same to open. */
  private get hasOneThreshold(): boolean {
    return this.workspace.problem.groups.length + this.sideRows.length === 0;
  }

  private usableSites(): Int32Array {
    const { state } = this.cardinality;
    return ascending(state.length).filter((site) => state[site] !== CLOSED);
  }

  /** For a coarse problem with these sites of the whole: it starts with the sites that the whole has open. */
  startFrom(whole: RootBound, wholeSites: number[]): void {
    const openness = Float64Array.from(wholeSites, (site) => whole.fractional.site(site));
    this.fractional.reset(ascending(wholeSites.length), openness);
    this.sitesPerCenter = ROOT.sitesPerCenter.whenWarm;
  }

  /** Prices the multipliers that come from the root of a coarse problem, whose sites are `coarseSites`. Cycles go on from them. */
  *adopt(values: Float64Array, coarse: RootBound, coarseSites: number[]): Generator<void> {
    const { workspace } = this;
    const sites = this.usableSites();
    this.multipliers.set(values);
    this.fractional.reset(
      Int32Array.from(coarseSites),
      Float64Array.from(coarseSites, (_, site) => coarse.fractional.site(site)),
    );
    [this.smoothing, this.sitesPerCenter] = [ROOT.smoothing.afterCells, ROOT.sitesPerCenter.whenWarm];
    this.duals.centers = coarse.duals.centers;
    const multipliers = this.clippedMultipliers().map((value) => Math.max(0, value));
    const { allowed, leeway } = this.allowance(coarse.duals.centers, coarse.bound, workspace.search.centerCount);
    const aims = {
      negligible: allowed,
      allowed,
      leeway,
      known: new Set<number>(),
      mayRelax: this.furtherLoads.length === 0,
    };
    yield* this.pricer.priceAll(sites, multipliers, this.hasOneThreshold ? aims : EXACT_AIMS);
    this.latest = this.prove(sites, multipliers);
    workspace.search.used.add("multipliersLifted");
    if (this.latest.bound > (this.best?.bound ?? -Infinity)) this.best = this.latest;
    workspace.search.rootBound = this.bound;
  }

  *cycle(): Generator<void> {
    const { workspace, cardinality } = this;
    const { prepared } = workspace;
    const sites = this.usableSites();
    const inUse = this.guide.incumbent ? this.guide.centerCount : prepared.mostCenters;
    const lists = this.candidates.build(sites.slice(), this.multipliers, {
      fractional: this.fractional,
      reducedCosts: this.latest?.reducedCosts,
      centers: Math.max(1, inUse, cardinality.regions[0].least),
      perCenter: this.sitesPerCenter * ROOT.sitesPerCenter.growth ** this.cycles++,
    });
    if (workspace.outOfBudget()) return;
    const relaxation = new LagrangianRelaxation(workspace, this.scopeOn(lists));
    this.relaxation = relaxation;
    if (this.volume) this.ascendExact(this.volume, relaxation);
    else if (lists.sites.length > 0) withScratch(() => this.ascendSmoothed(relaxation));

    const multipliers = this.clippedMultipliers();
    if (!this.volume) relaxation.startPrices(this.prices, this.morePrices.loads);
    const estimate = relaxation.evaluate(multipliers);
    yield* this.pricer.priceAll(sites, multipliers, this.aimsFor(relaxation, estimate, sites.length));
    this.steer(estimate, this.prove(sites, multipliers), lists.sites.length * 2 > sites.length);
  }

  private ascendSmoothed({ scope }: LagrangianRelaxation): void {
    const { workspace, scales, smoothing, candidates } = this;
    const points = new SmoothedPoints(workspace, this.multipliers, scales, smoothing);
    const smooth = new SmoothedDual(
      workspace,
      scope,
      points,
      candidates,
      this.prices,
      this.duals.centers,
      this.morePrices,
    );
    const level = this.lbfgs.maximise(smooth, ROOT.lbfgsSteps, (value) => ROOT.ofGap.level * this.roomAt(value));
    smooth.sites.finish();
    this.fractional.reset(scope.lists.sites, smooth.sites.openness);
    const steep =
      !level || candidates.pressure(this.multipliers) > ROOT.ofGap.pressure * this.gapAt(this.best?.bound ?? 0);
    this.smoothing = Math.max(
      ROOT.smoothing.least,
      smoothing * (steep ? ROOT.smoothing.coolingWhileSteep : ROOT.smoothing.cooling),
    );
  }

  private ascendExact(volume: Volume, relaxation: LagrangianRelaxation): void {
    volume.begin(relaxation, this.fractional, this.candidates.limits);
    volume.run(
      relaxation,
      this.fractional,
      ROOT.volumeIterations,
      volume.value + ROOT.overshoot * this.gapAt(volume.value),
    );
  }

  /** A multiplier above its point's cost as an outlier only lowers the bound, so it is cut down to that. */
  private clippedMultipliers(): Float64Array {
    const { multipliers, outliers } = this;
    const { outlierCost } = this.workspace.problem;
    const { leastMultiplier } = this.workspace.prepared;
    // Under a budget of weight, a heavy point may be no outlier however high its multiplier is.
    if (outliers.weightBudget < Infinity) return multipliers.map((value) => Math.max(leastMultiplier, value));
    outliers.select(multipliers);
    const dual = outliers.unlimited ? 0 : outliers.entry;
    this.duals.outliers = dual < Infinity ? dual : 0;
    return multipliers.map((value, point) => Math.max(leastMultiplier, Math.min(value, outlierCost[point] + dual)));
  }

  /** Every site that may open could gain `allowed`. Where many more may open than do, each is allowed that much less. */
  private allowance(threshold: number, estimate: number, centers: number): Pick<PricingAims, "allowed" | "leeway"> {
    const spare = ROOT.ofGap.leeway * Math.max(0, this.gapAt(estimate));
    const { most } = this.cardinality.regions[0];
    return { allowed: threshold + spare / Math.max(1, centers, most), leeway: spare / (centers || 1) };
  }

  private aimsFor({ selection, gains, scope }: LagrangianRelaxation, estimate: number, siteCount: number): PricingAims {
    const { problem, tuning } = this.workspace;
    const known = new Set(scope.lists.sites);
    selection.findThresholds(gains);
    const threshold = selection.entry[0];
    if (threshold === Infinity || estimate === Infinity || !this.hasOneThreshold) return EXACT_AIMS;
    this.duals.centers = Math.max(0, threshold);
    const gap = Math.max(0, this.gapAt(estimate));
    const { allowed, leeway } = this.allowance(threshold, estimate, selection.openCount);
    const closely = problem.pointCount * siteCount <= tuning.closelyPricedPairs;
    return { negligible: closely ? threshold - 2 * gap : allowed, allowed, leeway, known };
  }

  /** Records the bound that the pricer's gains give, and closes each site whose reduced cost exceeds the gap. */
  private prove(sites: Int32Array, multipliers: Float64Array): Pricing {
    const { workspace, cardinality, outliers } = this;
    const { cutoff } = workspace;
    const { baseCost } = workspace.prepared;
    const gains = pickRows(this.pricer.gains, sites);
    const selection = withSideRows(workspace, new SiteSelection(cardinality, sites), cardinality, sites, this.sideRows);
    const gained = selection.select(gains) + outliers.select(multipliers);
    const bound = safeDifference(sum(multipliers) + baseCost, gained, sum(multipliers.map(Math.abs)) + baseCost);
    // Sites closed earlier are left out, so the bound then holds only for solutions below the cutoff.
    const recorded = workspace.raiseBound(
      workspace.isForCertificate ? CERTIFIED_BOUND : ROOT_BOUND,
      sites.length === cardinality.state.length ? bound : Math.min(bound, cutoff),
    );
    this.bound = Math.max(this.bound, recorded);
    selection.findThresholds(gains);
    const reducedCosts = new Float64Array(cardinality.state.length).fill(Infinity);
    sites.forEach((site, position) => {
      reducedCosts[site] = selection.isOpen[position] ? 0 : selection.reducedCost(position, gains);
      if (cardinality.state[site] !== FREE || !(bound + reducedCosts[site] >= cutoff) || workspace.isForCertificate)
        return;
      cardinality.state[site] = CLOSED;
      workspace.search.used.add("siteClosedAtRoot");
    });
    workspace.search.audit?.ruledOut("siteClosedAtRoot", workspace.problem, cutoff, ({ open }) =>
      sites.some((site) => open[site] && cardinality.state[site] === CLOSED),
    );
    return {
      bound,
      multipliers,
      reducedCosts,
      subsidies: this.pricer.subsidies.slice(),
      weightPrice: outliers.weightPrice,
    };
  }

  /** Sets up the next cycle, from the estimate on the candidate lists and the bound that pricing proved. */
  private steer(estimate: number, pricing: Pricing, mostSitesListed: boolean): void {
    const earlier = this.best?.bound ?? -Infinity;
    this.latest = pricing;
    if (!this.best || pricing.bound > earlier) this.best = pricing;
    const { bound, multipliers } = this.best;
    if (estimate - pricing.bound > (this.cycles > 1 ? ROOT.ofGap.misleading : 1) * this.gapAt(pricing.bound)) {
      this.candidates.widen();
      this.multipliers.set(multipliers);
    }
    const gap = this.gapAt(bound);
    this.stalls =
      bound - earlier > ROOT.ofGap.progress * this.roomAt(bound) && this.cycles < ROOT.mostCycles ? 0 : this.stalls + 1;
    const sharp = this.smoothing <= ROOT.sharpSmoothing && estimate - bound < ROOT.ofGap.faithful * gap;
    const { unitDemands, splitsPoints } = this.workspace.prepared;
    const isDivided = this.points.length >= this.workspace.dividesFrom * Math.max(1, this.guide.centerCount);
    const gainsByWholePoints = (!unitDemands || this.outliers.weightBudget < Infinity) && !isDivided;
    if (!this.volume && gainsByWholePoints && !splitsPoints && sharp && mostSitesListed) {
      this.volume = new Volume(this.workspace, this.multipliers, this.scales, ROOT.pace);
      this.stalls = 0;
    }
    this.stalled = this.stalls >= ROOT.stallsAllowed[this.volume ? "volume" : sharp ? "sharp" : "smoothed"];
  }
}
