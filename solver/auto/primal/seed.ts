/**
 * A first solution, by greedy opening. Each point offers what it now costs. A few sites are drawn near points that
 * offer much, the one that saves most opens and takes its best points, and so on while that pays.
 */
import { OUTLIER } from "../../../shared/task.js";
import type { Context } from "../context.js";

/** Sites drawn for each opening, until there are so many centers that no single one matters. */
const DRAWS = 4;
const MANY_CENTERS = 2000;
/** How far to look for a site that is not open yet. */
const NEIGHBOURS = 16;
/** Draws in a row that may find nothing worth opening. */
const PATIENCE = 24;

class Seeding {
  readonly centers: number[] = [];
  readonly assignment: Int32Array;
  private readonly offers: Float64Array;
  private readonly cumulative: Float64Array;
  private readonly open: Uint8Array;
  private unserved: number;
  private urgent: boolean;

  constructor(
    private readonly context: Context,
    urgency: Float64Array,
  ) {
    const { pointCount, siteCount, outlierCost } = context.problem;
    this.assignment = new Int32Array(pointCount).fill(OUTLIER);
    this.cumulative = new Float64Array(pointCount);
    this.open = new Uint8Array(siteCount);
    this.unserved = pointCount;
    this.urgent = !context.instance.unlimitedOutliers;
    this.offers = this.urgent ? this.urgentOffers().map((offer, point) => offer * urgency[point]) : outlierCost.slice();
    this.refresh();
  }

  /** A point that must be served offers more than most sites would cost it. */
  private urgentOffers(): Float64Array {
    const { instance, problem, random, sites } = this.context;
    let far = 0;
    for (let draw = 0; draw < 64; draw++) {
      const point = random.below(problem.pointCount);
      const distance = instance.cost(point, random.below(problem.siteCount)) / problem.weight[point];
      if (distance < Infinity) far = Math.max(far, distance);
    }
    if (problem.maxDistance < Infinity) far = problem.maxDistance;
    const opening = problem.openingCost.reduce((most, cost) => Math.max(most, cost), 0);
    const needs = problem.weight.map((weight, point) => {
      const nearest = instance.cost(point, sites.homeOf(point));
      return 2 * ((nearest < Infinity ? nearest : 0) + far * weight + opening);
    });
    // Equal offers for each unit of demand make a site take its nearest points, and not its smallest.
    const { demand } = instance;
    const rate =
      needs.reduce((most, need, point) => (demand[point] > 0 ? Math.max(most, need / demand[point]) : most), 0) || 1;
    return needs.map((need, point) => rate * demand[point] || need || 1);
  }

  private refresh(): void {
    let total = 0;
    this.offers.forEach((offer, point) => {
      total += offer;
      this.cumulative[point] = total;
    });
    this.context.points.setOffers(this.offers);
  }

  /** A point, with a chance in proportion to its offer at the last refresh. */
  private drawPoint(): number {
    const { cumulative } = this;
    const ticket = this.context.random.next() * cumulative[cumulative.length - 1];
    let [low, high] = [0, cumulative.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] > ticket) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private drawSites(): number[] {
    const { sites, problem } = this.context;
    if (problem.siteCount <= this.context.tuning.fewSites) return sites.sites;
    const drawn: number[] = [];
    for (let draw = 0; draw < (this.centers.length < MANY_CENTERS ? DRAWS : 1); draw++) {
      const [a, b] = [this.drawPoint(), this.drawPoint()];
      const point = this.offers[a] > this.offers[b] ? a : b;
      let site: number | undefined = sites.homeOf(point);
      if (this.open[site]) {
        sites.cheapestFor(point, NEIGHBOURS);
        site = sites.found.slice(0, sites.count).find((near) => !this.open[near]);
      }
      drawn.push(site ?? this.context.random.below(problem.siteCount));
    }
    return drawn;
  }

  /** What opening the site would save; the knapsack is left holding its points. */
  private saving(site: number): number {
    const { points, knapsack, instance, problem } = this.context;
    points.find(site, 1);
    knapsack.clear();
    for (let at = 0; at < points.count; at++) {
      const point = points.found[at];
      knapsack.add(point, this.offers[point] - points.costs[point], instance.demand[point]);
    }
    return knapsack.solve(instance.room[site]) - problem.openingCost[site];
  }

  add(site: number): void {
    const { points, knapsack, problem } = this.context;
    this.saving(site);
    this.centers.push(site);
    this.open[site] = 1;
    for (const point of knapsack.taken.subarray(0, knapsack.takenCount)) {
      if (this.assignment[point] === OUTLIER) this.unserved--;
      this.assignment[point] = site;
      this.offers[point] = points.costs[point];
    }
    if (this.urgent && this.unserved <= problem.maxOutliers) this.relax();
  }

  /** The points left over may now be outliers, and should draw no center to themselves alone. */
  private relax(): void {
    const { offers, assignment } = this;
    const { outlierCost } = this.context.problem;
    this.urgent = false;
    const dearest = offers.reduce((most, offer, at) => (assignment[at] === OUTLIER ? most : Math.max(most, offer)), 0);
    assignment.forEach((site, point) => {
      if (site === OUTLIER) offers[point] = outlierCost[point] + dearest;
    });
    this.refresh();
  }

  fill(): void {
    const { context, centers } = this;
    let refreshAt = 0;
    for (let failures = 0; failures < PATIENCE && centers.length < context.problem.maxCenters; ) {
      if (context.outOfBudget()) return;
      if (centers.length >= refreshAt || failures === PATIENCE / 3) {
        this.refresh();
        refreshAt = centers.length * 1.03;
      }
      let best = -1;
      let most = 0;
      for (const site of this.drawSites()) {
        const saving = this.open[site] ? 0 : this.saving(site);
        if (saving > most) [best, most] = [site, saving];
      }
      if (best >= 0) this.add(best);
      failures = best >= 0 ? 0 : context.problem.siteCount <= context.tuning.fewSites ? PATIENCE : failures + 1;
    }
  }
}

/** Opens the required sites, then those of `hint`, then more while it pays. */
export function seed(
  context: Context,
  hint: number[],
  urgency: Float64Array,
): { centers: number[]; assignment: Int32Array } {
  const seeding = new Seeding(context, urgency);
  for (const site of new Set([...context.instance.requiredSites, ...hint])) {
    if (seeding.centers.length < context.problem.maxCenters && !context.outOfBudget()) seeding.add(site);
  }
  seeding.fill();
  return seeding;
}
