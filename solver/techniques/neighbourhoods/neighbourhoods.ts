/** Chooses which centers to solve again together. Neighbourhoods pass over all centers, and grow when a pass finds little. */

import type { Workspace } from "../../engine/workspace.js";
import type { RootBound } from "../../relaxation/root.js";
import { indexesBelow, sortedBy } from "../../support/arrays.js";
import type { Clusters } from "./clusters.js";

export const LNS = {
  /** Neighbourhoods grow by `factor` after a pass that closes less than `progress` of the gap, and restart at `most`. */
  growth: { progress: 0.03, factor: 1.2, most: 4 },
  /** A subproblem has the sites nearest its points and so many near each center, up to the larger of the two limits. */
  sites: { nearCenter: 8, most: 150, mostPerCenter: 6 },
  /** A pass takes this share of the clusters. Each has a chance as if its reduced cost were higher by `least` of the mean. */
  merit: { share: 0.3, least: 0.1 },
  /** Neighbourhoods are drawn ahead of need, on any number of threads. At first most improve, and would spoil those. */
  ahead: { takenForEach: 4, most: 32 },
  /** For each thread, the helpers are offered the first of them, with about this much work. */
  offered: { least: 2, work: 40_000_000 },
  /** Centers are traded if the whole has this many times those of the neighbourhood. */
  leastForTrades: 3,
  /** Reassigning all points takes one part in this many of the work. */
  reassignEvery: 6,
};

const NEAR_CENTERS = {
  /** A neighbourhood is chosen among about this many times its centers. */
  surplus: 2,
  /** These are looked for among the nearest sites, unless that takes more sites than this for each center there is. */
  mostSitesPerCenter: 0.2,
};

export class Neighbourhoods {
  /** Centers still to be the middle of a neighbourhood in this pass. */
  private pending: Set<number> = new Set();
  private growth: number = 1;
  private objectiveBeforePass: number = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly root: RootBound,
  ) {}

  /** Some centers, among which are those nearest to `middle`. Where many sites are open, its nearest sites hold them. */
  private candidates({ byCenter }: Clusters, middle: number, size: number): number[] {
    const { problem, sites, tuning } = this.workspace;
    const centers = Math.max(
      tuning.neighbourhoodCenters,
      (tuning.neighbourhoodPoints * byCenter.size) / problem.pointCount,
    );
    const wanted = Math.ceil((NEAR_CENTERS.surplus * size * centers * problem.siteCount) / byCenter.size);
    if (wanted > NEAR_CENTERS.mostSitesPerCenter * byCenter.size) return [...byCenter.keys()];
    return [middle, ...sites.around(middle, wanted).filter((site) => site !== middle && byCenter.has(site))];
  }

  /** The centers nearest to `middle`, with some noise, until there are enough. */
  private around(clusters: Clusters, middle: number, size: number): number[] {
    const { prepared, random, tuning } = this.workspace;
    const nearestFirst = sortedBy(this.candidates(clusters, middle, size), (center) =>
      center === middle ? -1 : prepared.siteDistance(middle, center) * (1 + random.next() / 2),
    );
    this.workspace.work += 100 * nearestFirst.length;
    const group: number[] = [];
    let points = 0;
    for (const center of nearestFirst) {
      if (group.length >= tuning.neighbourhoodCenters * size && points >= tuning.neighbourhoodPoints * size) break;
      group.push(center);
      points += clusters.byCenter.get(center)?.served.length ?? 0;
    }
    return group;
  }

  /**
   * The gap is the sum of the clusters' reduced costs, and to solve some again can save no more than theirs. So a pass starts
   * with those of high reduced cost, and mostly leaves out those far below the mean.
   */
  private middlesOfPass({ byCenter }: Clusters): number[] {
    const { prepared, problem, random } = this.workspace;
    const { best, multipliers, duals } = this.root;
    const values = best?.multipliers ?? multipliers;
    const centers = [...byCenter.keys()];
    const reducedCosts = [...byCenter].map(([center, { served, nearOutliers }]) => {
      let total = duals.centers + prepared.openingCost[center];
      for (const point of served) total += prepared.cost(point, center) - values[point];
      for (const point of nearOutliers)
        total += Math.max(0, problem.outlierCost[point] + duals.outliers - values[point]);
      return Math.max(0, total);
    });
    const mean = reducedCosts.reduce((total, own) => total + own, 0) / centers.length || 1;
    const merits = reducedCosts.map((own) => (own / mean + LNS.merit.least) / (1 - random.next()));
    const ranked = sortedBy(indexesBelow(centers.length), (at) => -merits[at]);
    return ranked.slice(0, Math.ceil(LNS.merit.share * centers.length)).map((at) => centers[at]);
  }

  /** `clusters` has at least one center. */
  next(clusters: Clusters): number[] {
    for (const middle of this.pending) {
      this.pending.delete(middle);
      if (!clusters.byCenter.has(middle)) continue;
      const group = this.around(clusters, middle, this.growth);
      for (const center of group.slice(0, Math.ceil(group.length / 3))) this.pending.delete(center);
      return group;
    }
    const { objective, bound } = this.workspace.search;
    if (this.objectiveBeforePass - objective < LNS.growth.progress * (objective - bound))
      this.growth *= LNS.growth.factor;
    if (this.growth > LNS.growth.most) this.growth = 1;
    this.objectiveBeforePass = objective;
    this.pending = new Set(this.middlesOfPass(clusters));
    return this.next(clusters);
  }
}
