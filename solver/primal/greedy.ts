/**
 * Greedy opening. Each point has a reward for whoever serves it, which is what it now costs. A few sites are sampled
 * near points with high rewards. The one that saves most opens and takes its best points, and so on while that pays.
 */

import { OUTLIER } from "../../shared/task.js";
import { sitesOf } from "../costs/placed.js";
import type { Workspace } from "../engine/workspace.js";
import { SiteTally } from "../model/site-tally.js";
import { sortedBy, sum } from "../support/arrays.js";
import { mayHold } from "./assign.js";

const GREEDY = {
  /** Sites sampled for each opening. From `manyCenters` on, no single center matters, and one is sampled. */
  samples: 4,
  manyCenters: 2000,
  /** How many sites near a sampled point are searched for one that is not open yet. */
  neighbours: 16,
  /** Samples in a row that may find nothing worth opening. */
  patience: 24,
  /** Random pairs from which the longest distance is estimated. */
  distanceSamples: 64,
  /** The sampling weights are computed again when the centers have grown by this factor, and after so many times their work. */
  refreshGrowth: 1.03,
  refreshWait: 4,
};

class GreedyOpening {
  readonly centers: number[] = [];
  readonly assignment: Int32Array;
  private readonly rewards: Float64Array;
  private readonly cumulative: Float64Array;
  private readonly open: Uint8Array;
  private readonly tally: SiteTally;
  private readonly shares: Map<number, number> = new Map();
  private unserved: number;
  private unservedWeight: number;
  private urgent: boolean;

  constructor(
    private readonly workspace: Workspace,
    urgency?: Float64Array,
  ) {
    const { pointCount, siteCount, outlierCost } = workspace.problem;
    this.assignment = new Int32Array(pointCount).fill(OUTLIER);
    this.cumulative = new Float64Array(pointCount);
    this.open = new Uint8Array(siteCount);
    this.tally = new SiteTally(workspace.problem);
    this.unserved = pointCount;
    this.unservedWeight = sum(workspace.problem.outlierWeight);
    this.urgent = !workspace.prepared.unlimitedOutliers;
    this.rewards = this.urgent
      ? this.urgentRewards().map((reward, point) => reward * (urgency?.[point] ?? 1))
      : outlierCost.slice();
    this.refresh();
  }

  /** A point that must be served gets a reward above its cost at most sites. */
  private urgentRewards(): Float64Array {
    const { prepared, problem, random, sites } = this.workspace;
    let far = 0;
    for (let draw = 0; draw < GREEDY.distanceSamples; draw++) {
      const point = random.below(problem.pointCount);
      const distance = prepared.cost(point, random.pick(sitesOf(problem, point)) ?? 0) / problem.weight[point];
      if (distance < Infinity) far = Math.max(far, distance);
    }
    if (problem.maxDistance < Infinity) far = problem.maxDistance;
    const opening = problem.openingCost.reduce((most, cost) => Math.max(most, cost), 0);
    const needs = problem.weight.map((weight, point) => {
      const nearest = prepared.cost(point, sites.homeOf(point));
      return 2 * ((nearest < Infinity ? nearest : 0) + far * weight + opening);
    });
    // Equal rewards for each unit of demand make a site take its nearest points, and not its smallest.
    const { demand } = prepared;
    const perUnit =
      needs.reduce((most, need, point) => (demand[point] > 0 ? Math.max(most, need / demand[point]) : most), 0) || 1;
    return needs.map((need, point) => perUnit * demand[point] || need || 1);
  }

  private refresh(): void {
    let total = 0;
    this.rewards.forEach((reward, point) => {
      total += reward;
      this.cumulative[point] = total;
    });
    this.workspace.points.setRewards(this.rewards);
  }

  /** A point, with a chance in proportion to its reward at the last refresh. */
  private drawPoint(): number {
    const { cumulative } = this;
    const target = this.workspace.random.next() * cumulative[cumulative.length - 1];
    let [low, high] = [0, cumulative.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private drawSites(): number[] {
    const { sites, problem } = this.workspace;
    if (problem.siteCount <= this.workspace.tuning.fewSites) return sites.sites;
    const drawn: number[] = [];
    for (let draw = 0; draw < (this.centers.length < GREEDY.manyCenters ? GREEDY.samples : 1); draw++) {
      const [a, b] = [this.drawPoint(), this.drawPoint()];
      const point = this.rewards[a] > this.rewards[b] ? a : b;
      let site: number | undefined = sites.homeOf(point);
      if (this.open[site]) {
        sites.cheapestFor(point, GREEDY.neighbours);
        site = sites.found.slice(0, sites.count).find((near) => !this.open[near]);
      }
      drawn.push(site ?? this.workspace.random.below(problem.siteCount));
    }
    return drawn;
  }

  /** What opening the site would save; the knapsack is left holding its points. */
  private saving(site: number): number {
    const { points, knapsack, prepared } = this.workspace;
    knapsack.clear();
    if (prepared.minLoad[site] === Infinity || this.open[site] || !this.tally.allows(site)) return -Infinity;
    points.find(site, 1);
    for (let at = 0; at < points.count; at++) {
      const point = points.found[at];
      const profit = this.rewards[point] - points.costs[point];
      if (profit > 0) knapsack.add(point, profit, prepared.demand[point]);
    }
    return knapsack.solve(prepared.usualCapacity[site]) - prepared.openingCost[site];
  }

  add(site: number): void {
    const { points, knapsack, problem } = this.workspace;
    if (this.saving(site) === -Infinity) return;
    this.centers.push(site);
    this.open[site] = 1;
    this.tally.add(site);
    for (const [at, point] of knapsack.taken.subarray(0, knapsack.takenCount).entries()) {
      // A divided point counts as served once its shares add up.
      if (at === knapsack.takenCount - 1 && knapsack.lastShare < 1) {
        this.shares.set(point, (this.shares.get(point) ?? 0) + knapsack.lastShare);
        if ((this.shares.get(point) ?? 0) < 1) continue;
      }
      if (this.assignment[point] === OUTLIER) {
        this.unserved--;
        this.unservedWeight -= problem.outlierWeight[point];
      }
      this.assignment[point] = site;
      this.rewards[point] = points.costs[point];
    }
    if (this.urgent && this.unserved <= problem.maxOutliers && this.unservedWeight <= problem.maxOutlierWeight)
      this.relax();
  }

  /** The points left over may now be outliers, and should draw no center to themselves alone. */
  private relax(): void {
    const { rewards, assignment } = this;
    const { outlierCost } = this.workspace.problem;
    this.urgent = false;
    const dearest = rewards.reduce(
      (most, reward, at) => (assignment[at] === OUTLIER ? most : Math.max(most, reward)),
      0,
    );
    assignment.forEach((site, point) => {
      if (site === OUTLIER) rewards[point] = outlierCost[point] + dearest;
    });
    this.refresh();
  }

  fill(): void {
    const { workspace, centers } = this;
    const mayOpen = (): boolean => centers.length < workspace.prepared.mostCenters && !workspace.outOfBudget();
    this.tally.fillGroups(
      (sites) => sortedBy(sites, (site) => -this.saving(site)),
      (site) => void (mayOpen() && this.add(site)),
    );
    // These pay for themselves, by the closing cost that they spare.
    for (const [site, cost] of workspace.prepared.openingCost.entries()) if (cost < 0 && mayOpen()) this.add(site);
    let refreshAt = { centers: 0, work: 0 };
    for (let failures = 0; failures < GREEDY.patience && centers.length < workspace.prepared.mostCenters; ) {
      if (workspace.outOfBudget()) return;
      const { work } = workspace;
      if ((centers.length >= refreshAt.centers && work >= refreshAt.work) || failures === GREEDY.patience / 3) {
        this.refresh();
        const wait = GREEDY.refreshWait * (workspace.work - work);
        refreshAt = { centers: centers.length * GREEDY.refreshGrowth, work: workspace.work + wait };
      }
      let best = -1;
      let most = centers.length < workspace.problem.minCenters ? -Infinity : 0;
      for (const site of this.drawSites()) {
        const saving = this.saving(site);
        if (saving > most) [best, most] = [site, saving];
      }
      if (best >= 0) this.add(best);
      failures =
        best >= 0 ? 0 : workspace.problem.siteCount <= workspace.tuning.fewSites ? GREEDY.patience : failures + 1;
    }
    // Samples may keep hitting sites that a rule bars, and further limits may call for more centers.
    for (
      let count = -1;
      workspace.prepared.isNetwork && count < centers.length && mayOpen() && !mayHold(workspace.prepared, centers);
    ) {
      count = centers.length;
      const savings = Float64Array.from(workspace.sites.sites, (site) => this.saving(site));
      this.add(savings.indexOf(savings.reduce((most, own) => Math.max(most, own))));
    }
  }
}

/** Opens the required sites, then those of `hint`, then more while it pays or `minCenters` needs them. */
export function openGreedily(
  workspace: Workspace,
  hint: number[],
  urgency?: Float64Array,
): { centers: number[]; assignment: Int32Array } {
  const opening = new GreedyOpening(workspace, urgency);
  for (const site of new Set([...workspace.prepared.requiredSites, ...hint])) {
    if (opening.centers.length < workspace.prepared.mostCenters && !workspace.outOfBudget()) opening.add(site);
  }
  opening.fill();
  return opening;
}
