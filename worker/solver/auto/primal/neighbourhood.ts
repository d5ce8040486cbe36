/**
 * Improves a solution a few adjacent clusters at a time. Their points, the outliers near them and the sites among
 * them make a small problem of the same kind, which the same bound and tree then solve.
 */
import { OUTLIER } from "../../../../shared/task.js";
import { Geometry } from "../../geometry.js";
import type { Problem } from "../../problem.js";
import type { Context } from "../context.js";
import type { Root } from "../dual/root.js";
import { P } from "../knobs.js";
import { SiteFinder } from "../near/site-finder.js";
import { pickRows } from "../support/arrays.js";
import { clustersOf, type Relocator } from "./relocate.js";

export interface Part {
  problem: Problem;
  /** The current solution and the multipliers, in the part's own numbering. */
  assignment: Int32Array;
  multipliers: Float64Array;
  scales: Float64Array;
  prices: Float64Array;
  workLimit: number;
}

/** Returns a better assignment if it finds one, and whether the search was complete. */
export type PartSolver = (part: Part) => { better: Int32Array | null; proven: boolean };

function restrict(
  problem: Problem,
  points: number[],
  sites: number[],
  maxCenters: number,
  maxOutliers: number,
): Problem {
  const { geometry } = problem;
  const rows = (values: Float64Array, picked: number[]): Float64Array => pickRows(values, picked, geometry?.dimensions);
  return {
    pointCount: points.length,
    siteCount: sites.length,
    sitesArePoints: false,
    demand: pickRows(problem.demand, points),
    weight: pickRows(problem.weight, points),
    outlierCost: pickRows(problem.outlierCost, points),
    capacity: pickRows(problem.capacity, sites),
    openingCost: pickRows(problem.openingCost, sites),
    required: Uint8Array.from(sites, (site) => problem.required[site]),
    maxCenters: Math.min(maxCenters, sites.length),
    maxOutliers: Math.min(maxOutliers, points.length),
    maxDistance: problem.maxDistance,
    geometry:
      geometry &&
      new Geometry(geometry.metric, geometry.dimensions, rows(geometry.points, points), rows(geometry.sites, sites)),
    cost: (point: number, site: number): number => problem.cost(points[point], sites[site]),
  };
}

export class Neighbourhoods {
  private assignment: Int32Array = new Int32Array(0);
  private source: Int32Array | null = null;
  private clusters: Map<number, number[]> = new Map();
  /** The outliers nearest to each center. */
  private strays: Map<number, number[]> = new Map();
  private outlierCount: number = 0;
  /** Centers still to be the middle of a neighbourhood in this sweep. */
  private pending: number[] = [];
  private visits: Map<number, number> = new Map();
  private reassigned: number = Infinity;
  private reassignAt: number = 0;
  private growth: number = 1;
  private sweepObjective: number = Infinity;
  private readonly nearestSites: Int32Array;
  stats: number[] = [0, 0, 0];

  constructor(
    private readonly context: Context,
    private readonly root: Root,
    private readonly relocator: Relocator,
    private readonly solvePart: PartSolver,
  ) {
    this.nearestSites = new Int32Array(context.problem.pointCount).fill(-1);
  }

  private adopt(best: Int32Array): void {
    const { context } = this;
    this.source = best;
    this.assignment = best.slice();
    this.clusters = clustersOf(best);
    for (const site of context.instance.requiredSites) if (!this.clusters.has(site)) this.clusters.set(site, []);
    const finder = new SiteFinder(context.instance, [...this.clusters.keys()], context);
    this.strays = new Map(finder.sites.map((site) => [site, []]));
    this.outlierCount = 0;
    best.forEach((site, point) => {
      if (site !== OUTLIER) return;
      this.outlierCount++;
      finder.cheapestFor(point, 1);
      this.strays
        .get(finder.count > 0 ? finder.sites[finder.found[0]] : context.random.pick(finder.sites))
        ?.push(point);
    });
    context.work += 30 * best.length;
  }

  private nextMiddle(): number {
    const { context } = this;
    for (;;) {
      const center = this.pending.pop();
      if (center === undefined) {
        const { objective, bound } = context.search;
        if (P.verbose)
          context.search.log(
            `sweep growth ${this.growth.toFixed(2)} obj ${objective.toFixed(2)} parts/better/proven ${this.stats} work ${(context.work / 1e6).toFixed(0)}`,
          );
        if (this.sweepObjective - objective < (P.lnsStall ?? 0.03) * (objective - bound))
          this.growth *= P.lnsGrow ?? 1.2;
        if (this.growth > (P.lnsMax ?? 4)) this.growth = 1;
        this.sweepObjective = objective;
        this.visits.clear();
        const keyed = [...this.clusters.keys()].map((site) => ({ site, key: context.random.next() }));
        this.pending = keyed.sort((a, b) => a.key - b.key).map(({ site }) => site);
      } else if (this.clusters.has(center) && !this.visits.has(center)) return center;
    }
  }

  private chooseCenters(): number[] {
    const { instance, random, tuning } = this.context;
    const middle = this.nextMiddle();
    const ranked = Array.from(this.clusters.keys(), (site) => ({
      site,
      key: site === middle ? -1 : Math.min(instance.siteDistance(middle, site), 1e300) * (1 + 0.5 * random.next()),
    })).sort((a, b) => a.key - b.key);
    this.context.work += 100 * ranked.length;
    const chosen: number[] = [];
    let size = 0;
    for (const { site } of ranked) {
      if (chosen.length >= tuning.partCenters * this.growth && size >= tuning.partPoints * this.growth) break;
      chosen.push(site);
      size += this.clusters.get(site)?.length ?? 0;
    }
    return chosen;
  }

  private nearestSite(point: number): number {
    const { sites, problem } = this.context;
    if (problem.sitesArePoints) return point;
    if (this.nearestSites[point] < 0) {
      sites.cheapestFor(point, 1);
      this.nearestSites[point] = sites.count > 0 ? sites.found[0] : 0;
    }
    return this.nearestSites[point];
  }

  private chooseSites(centers: number[], points: number[]): number[] {
    const { context, root } = this;
    const near = new Set(points.map((point) => this.nearestSite(point)));
    for (const center of centers) for (const site of context.sites.around(center, 8)) near.add(site);
    const penalties = root.best?.penalties;
    const ranked = [...near]
      .filter((site) => !this.clusters.has(site) && (penalties?.[site] ?? 0) < Infinity)
      .sort((a, b) => (penalties ? penalties[a] - penalties[b] : 0))
      .map((site, rank) => ({ site, key: (rank + 1) * context.random.next() }))
      .sort((a, b) => a.key - b.key);
    return [...centers, ...ranked.slice(0, Math.max(P.lnsSites, 6 * centers.length)).map(({ site }) => site)];
  }

  private improveOne(): boolean {
    const { context, clusters, strays, assignment, root } = this;
    const { problem } = context;
    const centers = this.chooseCenters();
    const served = centers.flatMap((center) => clusters.get(center) ?? []);
    const near = centers.flatMap((center) => strays.get(center) ?? []);
    const odds = (context.tuning.partPoints + served.length) / near.length;
    const outliers = near.filter(() => context.random.next() < odds);
    const points = [...served, ...outliers];
    for (const center of centers.slice(0, Math.ceil(centers.length / 3))) this.visits.set(center, 1);
    if (points.length === 0) return false;
    const sites = this.chooseSites(centers, points);
    const spareCenters = problem.maxCenters - clusters.size;
    const spareOutliers = problem.maxOutliers - this.outlierCount;
    const { better, proven } = this.solvePart({
      problem: restrict(problem, points, sites, centers.length + spareCenters, outliers.length + spareOutliers),
      assignment: Int32Array.from(points, (point) => centers.indexOf(assignment[point])),
      multipliers: pickRows(root.best?.multipliers ?? root.multipliers, points),
      scales: pickRows(root.scales, points),
      prices: pickRows(context.prices, sites),
      workLimit: P.lnsWork * points.length * sites.length,
    });
    this.stats[0]++;
    if (better) this.stats[1]++;
    if (proven) this.stats[2]++;
    if (!better) return false;

    points.forEach((point, at) => {
      assignment[point] = better[at] === OUTLIER ? OUTLIER : sites[better[at]];
    });
    const loose = [...new Set([...near, ...points])].filter((point) => assignment[point] === OUTLIER);
    this.outlierCount += loose.length - near.length;
    for (const center of centers) {
      if (problem.required[center]) clusters.set(center, []);
      else clusters.delete(center);
      strays.delete(center);
    }
    for (const [site, members] of clustersOf(better))
      clusters.set(
        sites[site],
        members.map((at) => points[at]),
      );
    const finder = new SiteFinder(
      context.instance,
      sites.filter((site) => clusters.has(site)),
      context,
    );
    for (const site of finder.sites) strays.set(site, []);
    for (const point of loose) {
      finder.cheapestFor(point, 1);
      strays.get(finder.sites[finder.count > 0 ? finder.found[0] : 0])?.push(point);
    }
    return true;
  }

  /** Re-solves neighbourhoods for about this much work, and offers the result. */
  improve(work: number): void {
    const { context } = this;
    const { search } = context;
    if (!search.best) return;
    if (search.best !== this.source) this.adopt(search.best);
    let improved = false;
    for (const until = context.work + work; context.work < until && this.clusters.size > 0 && !context.finished; ) {
      search.nodes++;
      improved = this.improveOne() || improved;
    }
    if (improved) search.offer(this.assignment);
    // Room freed in one place may be wanted far away, which only a reassignment of everything sees.
    if (search.objective < this.reassigned && !context.instance.uncapacitated && context.work >= this.reassignAt) {
      const before = context.work;
      this.relocator.descend([...this.clusters.keys()], 2);
      this.reassigned = search.objective;
      this.reassignAt = context.work + 5 * (context.work - before);
    }
  }
}
