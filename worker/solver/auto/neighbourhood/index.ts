/**
 * Improves a solution a few adjacent clusters at a time, in sweeps over all centers. The neighbourhoods grow when a
 * sweep finds little.
 */
import type { Context } from "../context.js";
import type { Root } from "../dual/root.js";
import { P } from "../knobs.js";
import { SiteFinder } from "../near/site-finder.js";
import type { Relocator } from "../primal/relocate.js";
import { sortedBy } from "../support/arrays.js";
import { Districts } from "./districts.js";
import { solvePart } from "./part.js";

/** Sites offered near each center, and at most how many in all for each center. */
const SITES_NEAR_CENTER = 8;
const SITES_PER_CENTER = 6;
/** Reassigning all points takes one part in this many of the work. */
const REASSIGN_EVERY = 6;

export class Neighbourhoods {
  private districts: Districts | null = null;
  private source: Int32Array | null = null;
  /** Centers still to be the middle of a neighbourhood in this sweep. */
  private pending: Set<number> = new Set();
  private growth: number = 1;
  private sweptObjective: number = Infinity;
  private reassignedObjective: number = Infinity;
  private reassignAt: number = 0;
  stats: number[] = [0, 0, 0, 0];

  constructor(
    private readonly context: Context,
    private readonly root: Root,
    private readonly relocator: Relocator,
  ) {}

  /** Re-solves neighbourhoods for about this much work, and offers the result. Each counts as a node. */
  improve(work: number): void {
    const { context } = this;
    const { search } = context;
    if (!search.best) return;
    const districts = this.districts && search.best === this.source ? this.districts : new Districts(context, search.best);
    this.districts = districts;
    this.source = search.best;
    const until = context.work + work;
    let improved = false;
    do {
      search.nodes++;
      improved = (districts.byCenter.size > 0 && this.improveOne(districts)) || improved;
    } while (context.work < until && districts.byCenter.size > 0 && !context.finished);
    if (improved) search.offer(districts.assignment);

    // Room freed in one place may be wanted far away, which only a reassignment of everything sees.
    if (search.objective < this.reassignedObjective && !context.instance.uncapacitated && context.work >= this.reassignAt) {
      const before = context.work;
      this.relocator.descend([...new Districts(context, search.best).byCenter.keys()], 2);
      this.reassignedObjective = search.objective;
      this.reassignAt = before + REASSIGN_EVERY * (context.work - before);
    }
  }

  private improveOne(districts: Districts): boolean {
    const { context } = this;
    const { problem, tuning, random } = context;
    const pair = random.next() < (P.twin ?? 0.3) ? this.unbalancedPatches(districts) : null;
    const centers = pair ?? this.nextPatch(districts);
    const chosen = centers.flatMap((center) => districts.byCenter.get(center) ?? []);
    const served = chosen.flatMap((district) => district.served);
    const strays = chosen.flatMap((district) => district.strays);
    const outliers = strays.filter(() => random.next() * strays.length < tuning.partPoints + served.length);
    const points = served.concat(outliers);
    if (points.length === 0) return false;
    const part = {
      points,
      sites: this.chooseSites(districts, centers, points),
      maxCenters: centers.length + problem.maxCenters - districts.byCenter.size,
      maxOutliers: outliers.length + problem.maxOutliers - districts.outlierCount,
    };
    const better = solvePart(context, this.root, part, districts.assignment);
    this.stats[pair ? 2 : 0]++; if (better) this.stats[pair ? 3 : 1]++;
    if (better) districts.reassign(centers, points, better);
    return better !== null;
  }

  /** The centers nearest to `middle`, give or take, until there are enough. */
  private patchAround(districts: Districts, middle: number, size: number): number[] {
    const { instance, random, tuning } = this.context;
    const ranked = Array.from(districts.byCenter, ([center, { served }]) => {
      const distance = Math.min(instance.siteDistance(middle, center), Number.MAX_VALUE / 2);
      return { center, points: served.length, key: center === middle ? -1 : distance * (1 + random.next() / 2) };
    }).sort((a, b) => a.key - b.key);
    this.context.work += 100 * ranked.length;
    const patch: number[] = [];
    let total = 0;
    for (const { center, points } of ranked) {
      if (patch.length >= tuning.partCenters * size && total >= tuning.partPoints * size) break;
      patch.push(center);
      total += points;
    }
    return patch;
  }

  private nextPatch(districts: Districts): number[] {
    for (const middle of this.pending) {
      this.pending.delete(middle);
      if (!districts.byCenter.has(middle)) continue;
      const patch = this.patchAround(districts, middle, this.growth);
      for (const center of patch.slice(0, Math.ceil(patch.length / 3))) this.pending.delete(center);
      return patch;
    }
    const { search, random } = this.context;
    if (P.verbose) search.log(`sweep growth ${this.growth.toFixed(2)} obj ${search.objective.toFixed(2)} ${this.stats} work ${(this.context.work / 1e6).toFixed(0)}`);
    if (this.sweptObjective - search.objective < P.lnsStall * (search.objective - search.bound)) this.growth *= P.lnsGrow;
    if (this.growth > P.lnsMax) this.growth = 1;
    this.sweptObjective = search.objective;
    this.pending = new Set(sortedBy([...districts.byCenter.keys()], () => random.next()));
    return this.nextPatch(districts);
  }

  /**
   * Adjacent clusters cannot send a center far. So this joins two patches: one with fewer centers than the fractional
   * solution has there, and one with more.
   */
  private unbalancedPatches(districts: Districts): number[] | null {
    const { context, root } = this;
    const centers = [...districts.byCenter.keys()];
    if (centers.length < context.problem.maxCenters) return null;
    const finder = new SiteFinder(context.instance, centers, context);
    const shares = new Map<number, number>();
    const patches = Array.from({ length: 8 }, () => this.patchAround(districts, context.random.pick(centers), 0.7 * this.growth));
    const lack = patches.map((patch) => patch.reduce((total, center) => {
      const served = districts.byCenter.get(center)?.served ?? [];
      return total + served.reduce((s, point) => s + root.shares.site(this.nearestSite(point)), 0) - 1;
    }, 0));
    const [most, least] = [Math.max(...lack), Math.min(...lack)];
    if (most - least < (P.lack ?? 0.8)) return null;
    return [...new Set([...patches[lack.indexOf(most)], ...patches[lack.indexOf(least)]])];
  }

  private nearestSite(point: number): number {
    const { sites, problem } = this.context;
    if (problem.sitesArePoints) return point;
    sites.cheapestFor(point, 1);
    return sites.count > 0 ? sites.found[0] : 0;
  }

  /** The centers, and a sample of the closed sites among the points that favours those the root prices well. */
  private chooseSites(districts: Districts, centers: number[], points: number[]): number[] {
    const { sites, random } = this.context;
    const near = new Set(points.map((point) => this.nearestSite(point)));
    for (const center of centers) for (const site of sites.around(center, SITES_NEAR_CENTER)) near.add(site);
    const penalty = (site: number): number => this.root.best?.penalties[site] ?? 0;
    const usable = [...near].filter((site) => !districts.byCenter.has(site) && penalty(site) < Infinity);
    const sampled = sortedBy(sortedBy(usable, penalty), (_, rank) => (rank + 1) * random.next());
    return [...centers, ...sampled.slice(0, Math.max(P.lnsSites, SITES_PER_CENTER * centers.length))];
  }
}
