/** Which centers to solve again together. Patches sweep over all centers, and grow when a sweep finds little. */
import type { Context } from "../context.js";
import type { Shares } from "../dual/shares.js";
import { sortedBy } from "../support/arrays.js";
import type { Districts } from "./districts.js";

/** After a sweep that closes less than `progress` of the gap. Past `most`, patches start small again. */
const GROWTH = { progress: 0.03, factor: 1.2, most: 4 };
/** How often two distant patches are tried, of how many drawn, how large, and how unequal they must be. */
const PAIRS = { chance: 0.3, draws: 8, size: 0.7, leastDifference: 0.8 };

export class Patches {
  /** Centers still to be the middle of a patch in this sweep. */
  private pending: Set<number> = new Set();
  private growth: number = 1;
  private sweptObjective: number = Infinity;

  constructor(
    private readonly context: Context,
    private readonly shares: Shares,
  ) {}

  /** `districts` has at least one center. */
  next(districts: Districts): number[] {
    return (this.context.random.next() < PAIRS.chance && this.unbalancedPair(districts)) || this.nextInSweep(districts);
  }

  /** The centers nearest to `middle`, give or take, until there are enough. */
  private around(districts: Districts, middle: number, size: number): number[] {
    const { instance, random, tuning } = this.context;
    const nearestFirst = sortedBy([...districts.byCenter.keys()], (center) =>
      center === middle ? -1 : instance.siteDistance(middle, center) * (1 + random.next() / 2),
    );
    this.context.work += 100 * nearestFirst.length;
    const patch: number[] = [];
    let points = 0;
    for (const center of nearestFirst) {
      if (patch.length >= tuning.partCenters * size && points >= tuning.partPoints * size) break;
      patch.push(center);
      points += districts.byCenter.get(center)?.served.length ?? 0;
    }
    return patch;
  }

  private nextInSweep(districts: Districts): number[] {
    for (const middle of this.pending) {
      this.pending.delete(middle);
      if (!districts.byCenter.has(middle)) continue;
      const patch = this.around(districts, middle, this.growth);
      for (const center of patch.slice(0, Math.ceil(patch.length / 3))) this.pending.delete(center);
      return patch;
    }
    const { search, random } = this.context;
    const { objective, bound } = search;
    if (this.sweptObjective - objective < GROWTH.progress * (objective - bound)) this.growth *= GROWTH.factor;
    if (this.growth > GROWTH.most) this.growth = 1;
    this.sweptObjective = objective;
    this.pending = new Set(sortedBy([...districts.byCenter.keys()], () => random.next()));
    return this.nextInSweep(districts);
  }

  /**
   * Adjacent clusters cannot send a center far. So this joins two patches: one with fewer centers than the fractional
   * solution has there, and one with more.
   */
  private unbalancedPair(districts: Districts): number[] | null {
    const { problem, random, sites } = this.context;
    const centers = [...districts.byCenter.keys()];
    if (centers.length < problem.maxCenters) return null;
    const patches = Array.from({ length: PAIRS.draws }, () =>
      this.around(districts, random.pick(centers), PAIRS.size * this.growth),
    );
    const lacks = patches.map((patch) => {
      const served = patch.flatMap((center) => districts.byCenter.get(center)?.served ?? []);
      const among = new Set(served.map((point) => sites.homeOf(point)));
      return [...among].reduce((total, site) => total + this.shares.site(site), -patch.length);
    });
    const [most, least] = [Math.max(...lacks), Math.min(...lacks)];
    if (!(most - least >= PAIRS.leastDifference)) return null;
    return [...new Set([...patches[lacks.indexOf(most)], ...patches[lacks.indexOf(least)]])];
  }
}
