/**
 * Simulated annealing on the borders of a patch. A move gives one point to a neighbouring district, or leaves it out, and
 * never cuts a district in two. A broken limit is paid for at the district's own price, which rises while it stays broken.
 */

import { OUTLIER } from "../../../shared/task.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Adjacency } from "../../model/adjacency.js";
import { costOf } from "../../model/feasibility.js";
import { Ledger } from "../../model/loads.js";
import { kindsOf, type LoadKind, leastLoad, maxLoad } from "../../model/problem.js";
import { SiteTally } from "../../model/site-tally.js";
import { solutionOf } from "../../model/solution.js";
import { sum } from "../../support/arrays.js";
import { mayOpen, type Patch, type Plan } from "./plan.js";

const BORDERS = {
  /** A round tries so many moves for each point on a border. */
  movesPerPoint: 4,
  /** The last temperature, as a share of the first. */
  cooling: 0.03,
  /** A price changes by this factor in a round. Prices no longer fall once this share of the rounds is over. */
  priceStep: 1.2,
  pricesFallUntil: 0.8,
  /** It goes on for this many times its rounds while no plan has kept the limits. */
  overtime: 1.5,
  roundsPerRelocation: 5,
  /** A patch of fewer points notes its best plan after each move, and a larger one after each round. */
  smallPatch: 1000,
  /** A move is refused if a walk over this many points does not show that the district stays whole. */
  longestDetour: 150,
};

/** `excess` is how far it breaks its limits, in mean demands. */
export interface Outcome extends Plan {
  excess: number;
  cost: number;
}

export class Borders {
  private readonly adjacency: Adjacency;
  private readonly kinds: LoadKind[];
  /** One over the mean of each kind of demand, and of the weight. */
  private readonly perDemand: number[];
  private readonly perWeight: number;
  /** By point. */
  private readonly costs: Float64Array;
  private readonly seenIn: Float64Array;
  private readonly queue: Int32Array = new Int32Array(BORDERS.longestDetour);
  /** By site + 1, so that the outliers come first. A price is 0 outside the patch. */
  private readonly prices: Float64Array;
  private readonly excesses: Float64Array;
  private walks: number = 0;
  private assignment: Int32Array = new Int32Array(0);
  private ledger: Ledger;
  /** The change since the start, and the number of districts that break a limit. */
  private cost: number = 0;
  private broken: number = 0;

  constructor(private readonly workspace: Workspace) {
    const { problem } = workspace;
    const perMean = (values: Float64Array): number => values.length / (sum(values) || 1);
    this.adjacency = problem.adjacency as Adjacency;
    this.kinds = kindsOf(problem);
    this.perDemand = this.kinds.map(({ demand }) => perMean(demand));
    this.perWeight = perMean(problem.outlierWeight);
    [this.costs, this.seenIn] = [new Float64Array(problem.pointCount), new Float64Array(problem.pointCount)];
    [this.prices, this.excesses] = [new Float64Array(problem.siteCount + 1), new Float64Array(problem.siteCount + 1)];
    this.ledger = new Ledger(problem);
  }

  private costAt(point: number, site: number): number {
    const { problem, prepared } = this.workspace;
    return site === OUTLIER ? problem.outlierCost[point] : prepared.cost(point, site);
  }

  /** With `part` of the point added, and under the limits of the site `at`. */
  private excessOf(site: number, point: number = 0, part: number = 0, at: number = site): number {
    const { ledger, kinds } = this;
    if (site === OUTLIER) {
      const { maxOutliers, maxOutlierWeight, outlierWeight } = this.workspace.problem;
      const weight = ledger.outlierWeight + part * outlierWeight[point] - maxOutlierWeight;
      return Math.max(0, ledger.outliers + part - maxOutliers) + Math.max(0, weight) * this.perWeight;
    }
    let excess = 0;
    for (let kind = 0; kind < kinds.length; kind++) {
      const { demand, capacity, minLoad } = kinds[kind];
      const load = ledger.loads[kind][site] + part * demand[point];
      const lack = minLoad[at] > 0 ? leastLoad(minLoad[at]) - load : 0;
      excess += Math.max(0, load - maxLoad(capacity[at]), lack) * this.perDemand[kind];
    }
    return excess;
  }

  private setExcess(site: number, excess: number): void {
    this.broken += Number(excess > 0) - Number(this.excesses[site + 1] > 0);
    this.excesses[site + 1] = excess;
  }

  /** Whether the point's neighbours in its district are joined without it. */
  private mayLeave(point: number): boolean {
    const { assignment, seenIn, queue } = this;
    const { start, next } = this.adjacency;
    const site = assignment[point];
    if (site === OUTLIER) return true;
    const [wanted, seen] = [++this.walks, ++this.walks];
    let missing = -1;
    for (let link = start[point]; link < start[point + 1]; link++) {
      if (assignment[next[link]] !== site) continue;
      seenIn[next[link]] = wanted;
      queue[0] = next[link];
      missing++;
    }
    seenIn[point] = seen;
    seenIn[queue[0]] = seen;
    let count = 1;
    for (let at = 0; at < count && missing > 0; at++) {
      for (let link = start[queue[at]], end = start[queue[at] + 1]; link < end; link++) {
        const other = next[link];
        if (assignment[other] !== site || seenIn[other] === seen) continue;
        if (seenIn[other] === wanted) missing--;
        seenIn[other] = seen;
        if (count < queue.length) queue[count++] = other;
      }
    }
    this.workspace.work += 6 * count;
    return missing <= 0;
  }

  private put(point: number, site: number, cost: number): void {
    this.ledger.add(point, this.assignment[point], -1);
    this.ledger.add(point, site);
    this.cost += cost - this.costs[point];
    this.assignment[point] = site;
    this.costs[point] = cost;
  }

  /** The points that have a move. */
  private movable(points: number[]): number[] {
    const { assignment, prices, costs } = this;
    const { start, next } = this.adjacency;
    const { fixed, maxOutliers, outlierCost } = this.workspace.problem;
    this.workspace.work += 6 * points.length;
    return points.filter((point) => {
      const site = assignment[point];
      if (site === point || (fixed && fixed[point] >= 0)) return false;
      for (let link = start[point]; link < start[point + 1]; link++)
        if (assignment[next[link]] !== site && prices[assignment[next[link]] + 1] > 0) return true;
      return maxOutliers > 0 && site !== OUTLIER && (outlierCost[point] < costs[point] || this.excesses[site + 1] > 0);
    });
  }

  /** Where the point might go. It may be where it is. */
  private drawTarget(point: number): number {
    const { start, next } = this.adjacency;
    const { random, problem } = this.workspace;
    const link = start[point] + random.below(start[point + 1] - start[point] + Number(problem.maxOutliers > 0));
    const site = link < start[point + 1] ? this.assignment[next[link]] : OUTLIER;
    return this.prices[site + 1] > 0 && (site !== OUTLIER || problem.maxOutliers > 0) ? site : this.assignment[point];
  }

  private tryMove(point: number, temperature: number): boolean {
    const { prices, excesses } = this;
    const from = this.assignment[point];
    const to = this.drawTarget(point);
    if (to === from) return false;
    const cost = this.costAt(point, to);
    const left = this.excessOf(from, point, -1);
    const joined = this.excessOf(to, point, 1);
    const fines = prices[from + 1] * (left - excesses[from + 1]) + prices[to + 1] * (joined - excesses[to + 1]);
    const rise = cost - this.costs[point] + fines;
    if (rise > 0 && (rise > 12 * temperature || this.workspace.random.next() > Math.exp(-rise / temperature)))
      return false;
    if (!this.mayLeave(point)) return false;
    this.put(point, to, cost);
    this.setExcess(from, left);
    this.setExcess(to, joined);
    return true;
  }

  /** Each center steps to a neighbour within its district for as long as that pays. */
  private relocate(centers: number[], patch: Patch): void {
    const { workspace, assignment, prices, adjacency } = this;
    const { problem, prepared, random } = workspace;
    const tally = new SiteTally(problem, centers);
    centers.forEach((center, position) => {
      if (prices[center + 1] === 0 || problem.required[center]) return;
      const members = adjacency.reach(center, (point) => assignment[point] === center);
      const valueAt = (site: number): number => {
        let value = prepared.openingCost[site] + prices[center + 1] * this.excessOf(center, 0, 0, site);
        for (let at = 0; at < members.length; at++) value += prepared.cost(members[at], site);
        workspace.work += members.length * prepared.costWork;
        return value;
      };
      const tried = new Set([center]);
      let [best, least] = [center, valueAt(center)];
      for (let from = -1; from !== best; ) {
        from = best;
        for (const site of [...adjacency.of(from), random.pick(members)]) {
          if (assignment[site] !== center || tried.has(site) || !mayOpen(workspace, site)) continue;
          const value = tried.add(site) && tally.allows(site, center) ? valueAt(site) : Infinity;
          if (value < least) [best, least] = [site, value];
        }
      }
      if (best === center) return;
      for (const point of members) this.put(point, best, prepared.cost(point, best));
      for (const loads of this.ledger.loads) loads[center] = 0;
      this.cost += prepared.openingCost[best] - prepared.openingCost[center];
      tally.add(center, -1);
      tally.add(best);
      [prices[best + 1], prices[center + 1], centers[position]] = [prices[center + 1], 0, best];
      this.setExcess(center, 0);
      this.setExcess(best, this.excessOf(best));
    });
    workspace.work += 8 * patch.points.length;
  }

  /** What a move on a border usually changes in cost. */
  private scaleOf(points: number[]): number {
    const changes = this.movable(points)
      .map((point) => Math.abs(this.costAt(point, this.drawTarget(point)) - this.costs[point]))
      .filter((change) => change > 0 && change < Infinity);
    return sum(Float64Array.from(changes)) / changes.length || 1;
  }

  /** Returns the best plan that it meets, or the last if none keeps the patch's limits. `heat` is in usual changes of cost. */
  anneal({ assignment, centers: given }: Plan, patch: Patch, heat: number, rounds: number): Outcome {
    const { workspace, prices, excesses } = this;
    const { problem, random } = workspace;
    const { points } = patch;
    const centers = [...given];
    [this.assignment, this.ledger] = [assignment, new Ledger(problem, { assignment, shares: [] })];
    [this.cost, this.broken] = [0, 0];
    prices.fill(0);
    excesses.fill(0);
    for (const point of points) this.costs[point] = this.costAt(point, assignment[point]);
    for (const site of [OUTLIER, ...patch.centers]) {
      prices[site + 1] = 1;
      this.setExcess(site, this.excessOf(site));
    }
    const scale = this.scaleOf(points);
    for (const site of [OUTLIER, ...patch.centers]) prices[site + 1] = scale;
    const best = { cost: Infinity, sites: new Int32Array(points.length), centers };
    const keepIfBest = (): void => {
      if (this.broken > 0 || !(this.cost < best.cost - 1e-9 * scale)) return;
      for (let at = 0; at < points.length; at++) best.sites[at] = assignment[points[at]];
      [best.cost, best.centers] = [this.cost, [...centers]];
      workspace.work += points.length;
    };
    keepIfBest();
    for (let round = 0; round < rounds * (best.cost < Infinity ? 1 : BORDERS.overtime); round++) {
      const temperature = heat * scale * BORDERS.cooling ** Math.min(1, round / rounds);
      const movable = this.movable(points);
      for (let moves = BORDERS.movesPerPoint * movable.length; moves > 0; moves--)
        if (this.tryMove(random.pick(movable), temperature) && points.length < BORDERS.smallPatch) keepIfBest();
      workspace.work += 12 * BORDERS.movesPerPoint * movable.length;
      if (round % BORDERS.roundsPerRelocation === 0) this.relocate(centers, patch);
      keepIfBest();
      const fall = round < BORDERS.pricesFallUntil * rounds ? 1 / BORDERS.priceStep : 1;
      for (const site of [OUTLIER, ...centers]) {
        const price = prices[site + 1] * (excesses[site + 1] > 0 ? BORDERS.priceStep : fall);
        if (price > 1e-2 * scale && price < 1e12 * scale) prices[site + 1] = price;
      }
      if (workspace.outOfBudget()) break;
    }
    if (best.cost < Infinity) for (let at = 0; at < points.length; at++) assignment[points[at]] = best.sites[at];
    return this.judge({ assignment, centers: best.centers });
  }

  judge({ assignment, centers }: Plan): Outcome {
    const { problem } = this.workspace;
    this.ledger = new Ledger(problem, { assignment, shares: [] });
    this.workspace.work += 30 * problem.pointCount;
    const excess = sum(Float64Array.from([OUTLIER, ...centers], (site) => this.excessOf(site)));
    return { assignment, centers, excess, cost: costOf(problem, solutionOf(problem, assignment)) };
  }
}
