/**
 * FasterPAM's swap (Schubert and Rousseeuw, 2021) on a sample of the points, with no regard to loads. Relocation cannot
 * take a center from one group of points to another. Rounding the relaxation can, but in many dimensions that comes late.
 */

import type { Workspace } from "../../engine/workspace.js";
import type { Descent } from "../../primal/relocate.js";
import { indexesBelow, sortedBy } from "../../support/arrays.js";

const SAMPLE_SWAPS = {
  /** The size of the sample. */
  leastPoints: 1000,
  pointsPerCenter: 25,
  mostCenters: 150,
  /** A swap must gain this share more than it loses. */
  leastMargin: 0.01,
  /** Another sample is drawn while the last saved this share of the cost. */
  leastProgress: 1e-4,
};

class SampleSwaps {
  /** By center, and then by point of the sample. */
  private readonly costs: Float64Array[];
  private readonly nearest: Int32Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly sample: number[],
    /** Changed in place. */
    private readonly centers: number[],
  ) {
    this.costs = centers.map((site) => this.costsAt(site));
    this.nearest = new Int32Array(sample.length);
    this.first = new Float64Array(sample.length);
    this.second = new Float64Array(sample.length);
    this.rank();
  }

  private costsAt(site: number): Float64Array {
    const { workspace, sample } = this;
    const { prepared, problem, search } = workspace;
    const costs = new Float64Array(sample.length);
    for (let at = 0; at < sample.length; at++) {
      const most = prepared.unlimitedOutliers ? problem.outlierCost[sample[at]] : search.objective;
      costs[at] = Math.min(most, prepared.cost(sample[at], site));
    }
    workspace.work += sample.length * (prepared.costWork + 4);
    return costs;
  }

  private rank(): void {
    const { nearest, first, second } = this;
    first.fill(Infinity);
    second.fill(Infinity);
    this.costs.forEach((costs, center) => {
      for (let at = 0; at < costs.length; at++) {
        second[at] = Math.min(second[at], Math.max(first[at], costs[at]));
        if (costs[at] < first[at]) [first[at], nearest[at]] = [costs[at], center];
      }
    });
    this.workspace.work += 3 * first.length * this.costs.length;
  }

  /** Puts the site in the place of the center that it best replaces, if that pays. */
  tryToOpen(site: number): void {
    const { centers, nearest, first, second, sample } = this;
    const { openingCost, required, pointCount } = this.workspace.problem;
    const costs = this.costsAt(site);
    const losses = Float64Array.from(centers, (center) =>
      required[center] ? Infinity : ((openingCost[site] - openingCost[center]) * sample.length) / pointCount,
    );
    let gain = 0;
    for (let at = 0; at < costs.length; at++) {
      if (costs[at] < first[at]) gain += first[at] - costs[at];
      else losses[nearest[at]] += Math.min(costs[at], second[at]) - first[at];
    }
    const closed = losses.reduce((best, loss, center) => (loss < losses[best] ? center : best), 0);
    if (!(losses[closed] < gain * (1 - SAMPLE_SWAPS.leastMargin))) return;
    [centers[closed], this.costs[closed]] = [site, costs];
    this.rank();
  }
}

/** Swaps and relocation in turn, each time on a new sample, for as long as the best solution improves. */
export function swapOnSamples(workspace: Workspace, descent: Descent): void {
  const { search, problem, prepared, random, tuning } = workspace;
  if (!prepared.hasManyDimensions || prepared.table || prepared.freePairs || !tuning.heuristics || !tuning.swaps)
    return;
  for (let before = Infinity; search.incumbent && search.objective < before * (1 - SAMPLE_SWAPS.leastProgress); ) {
    before = search.objective;
    const centers = [...search.incumbent.centers];
    if (centers.length < 2 || centers.length > SAMPLE_SWAPS.mostCenters) return;
    const size = Math.max(SAMPLE_SWAPS.leastPoints, SAMPLE_SWAPS.pointsPerCenter * centers.length);
    const sample = sortedBy(indexesBelow(problem.pointCount), () => random.next()).slice(0, size);
    const swaps = new SampleSwaps(workspace, sample, centers);
    for (const point of sample) {
      if (workspace.outOfBudget()) return;
      const site = workspace.sites.homeOf(point);
      if (!centers.includes(site)) swaps.tryToOpen(site);
    }
    descent.descend(centers, Infinity);
  }
}
