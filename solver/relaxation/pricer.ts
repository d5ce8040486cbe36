/**
 * Pricing: an upper bound on the gain of every site, counting every point. This makes the root's bound a proof.
 *
 * For any capacity price v ≥ 0, a site's knapsack is at most v · capacity + Σ_i max(0, u_i − cost_ij − v · demand_i).
 * With coordinates, pricing descends a k-d tree of the sites. Each box keeps only the points that could be profitable
 * to one of its sites at some `floor` price. If even a box's best case is too low to matter, all its sites get that.
 * In many dimensions boxes rule out little, and costs/screen.ts thins the list again for each site.
 *
 * Where the multipliers are too high in one spot, the k best sites would all lie there, and the bound would lose the
 * excess k times. So when a site without a candidate list gains too much, its points' multipliers are lowered instead.
 * The bound then loses the excess once, and the gains computed before remain upper bounds.
 *
 * All that ignores `minLoad`, which can only overstate a gain. A site that still matters then, and has capacity to spare,
 * is priced again with its densest points, at a price v < 0 and with its `minLoad` in place of its capacity.
 */

import type { Geometry } from "../costs/geometry.js";
import { KdTree } from "../costs/kd-tree.js";
import { pointsOf } from "../costs/placed.js";
import { PointFinder } from "../costs/point-finder.js";
import type { Workspace } from "../engine/workspace.js";
import { isExactFor } from "../model/admission.js";
import { ascending, sum } from "../support/arrays.js";
import { safeDifference } from "../support/bounds.js";
import { Knapsack } from "../support/knapsack.js";
import { BOX_PRICING, type PricingAims, SiteBoxes } from "./site-boxes.js";

const PRICING = {
  /** After this much work it lets the scheduler run something else. */
  workBetweenPauses: 10_000_000,
  /** A box raises its price floor only if it has more points than this many times `shortestList`. */
  listFactor: 4,
  /** The screen rules out a pair more cheaply than a small box does, so with it leaves hold this many times the sites. */
  screenedLeafFactor: 8,
  /** Where a center holds this many points, to split one of them hardly changes its gain, so the kernels may price it. */
  splitFrom: 100,
};

/** Every site is priced exactly, and no multiplier is lowered. */
export const EXACT_AIMS: PricingAims = { negligible: -Infinity, allowed: Infinity, leeway: 0, known: new Set() };

/** Returns what the points would gain at a price for a unit of demand. `profits` may be `costs` itself. */
function writeProfits(
  profits: Float64Array,
  points: Int32Array,
  count: number,
  costs: Float64Array,
  multipliers: Float64Array,
  demand: Float64Array,
  price: number,
): number {
  let twice = 0;
  for (let at = 0; at < count; at++) {
    const point = points[at];
    const profit = multipliers[point] - costs[at];
    const surplus = profit - price * demand[point];
    profits[at] = profit;
    // x + |x| is twice the positive part, without a branch that the processor would mispredict.
    if (surplus > -Infinity) twice += surplus + Math.abs(surplus);
  }
  return twice / 2;
}

export class Pricer {
  /** By site. */
  readonly gains: Float64Array;
  /** By site: minus the price behind its gain, where that price is below 0. */
  readonly subsidies: Float64Array;
  private readonly finder: PointFinder | null;
  private multipliers: Float64Array = new Float64Array(0);
  private pauseAt: number = 0;
  private aims: PricingAims = EXACT_AIMS;
  private readonly boxes: SiteBoxes | null;
  /** The last site's price, which is a good guess at its neighbour's. */
  private price: number = 0;
  /** The points in play at each depth of the tree. */
  private readonly lists: Int32Array[] = [];
  private readonly profits: Float64Array;
  /** For the boxes. */
  private fractional: Knapsack | undefined;

  constructor(private readonly workspace: Workspace) {
    const { pointCount, siteCount } = workspace.problem;
    const { unitDemands, splitsPoints, capacity, demand } = workspace.prepared;
    const fits = sum(capacity) / siteCount / (sum(demand) / pointCount);
    this.boxes = unitDemands || splitsPoints || fits >= PRICING.splitFrom ? SiteBoxes.of(workspace) : null;
    this.gains = new Float64Array(siteCount);
    this.subsidies = new Float64Array(siteCount);
    this.finder = workspace.prepared.hasMinLoad ? new PointFinder(workspace.prepared, workspace) : null;
    this.profits = new Float64Array(pointCount);
    this.lists[0] = ascending(pointCount);
  }

  /** May lower the multipliers. On a large input it pauses now and then, to let other work run. */
  *priceAll(sites: Int32Array, multipliers: Float64Array, aims: PricingAims): Generator<void> {
    const { workspace } = this;
    const { table, geometry, pointCount } = workspace.prepared;
    this.multipliers = multipliers;
    this.aims = aims;
    this.subsidies.fill(0);
    if (this.boxes && (aims.mayRelax || isExactFor(workspace.search.features, BOX_PRICING))) {
      while (!this.boxes.price(sites, multipliers, aims, this.gains)) yield;
      return;
    }
    this.finder?.setRewards(multipliers);
    if (geometry && !table) {
      const leafSize = workspace.tuning.leafSize * (workspace.points.screen ? PRICING.screenedLeafFactor : 1);
      yield* this.descend(geometry, new KdTree(geometry, geometry.sites, sites, leafSize), 1, 0, pointCount, 0);
    } else {
      for (const site of sites) {
        const points = pointsOf(workspace.problem, site);
        this.priceSite(site, points, points.length, 0);
      }
    }
  }

  private priceSite(site: number, points: Int32Array, listed: number, floor: number): void {
    const { workspace, multipliers, profits } = this;
    const { prepared, problem } = workspace;
    const { demand } = prepared;
    const { screen } = workspace.points;
    const list = screen ? screen.kept : points;
    const count = screen ? screen.measure(site, points, 0, listed, multipliers, floor) : listed;
    if (count < listed) workspace.search.used.add("pairScreened");
    const capacity = prepared.capacity[site];
    const price = capacity === Infinity ? 0 : Math.max(floor, this.price);
    const costs = screen ? screen.costs : prepared.costsAt(site, list, count, profits);
    const surplus = writeProfits(profits, list, count, costs, multipliers, demand, price);
    workspace.work += count * (screen ? 1 : 1 + prepared.costWork);
    this.gains[site] = surplus + (price > 0 ? price * capacity : 0) - prepared.openingCost[site];
    if (this.gains[site] < this.aims.negligible) return;
    if (capacity < Infinity) {
      this.gains[site] = this.fill(workspace.knapsack, list, count, capacity, floor) - prepared.openingCost[site];
      this.price = floor + workspace.knapsack.price;
    }
    const mayFallShort = prepared.minLoad[site] > 0 && (capacity === Infinity || this.price === 0);
    if (this.finder && mayFallShort && this.priceMinLoad(site, this.finder)) return;
    if (!this.gainsTooMuch(site)) return;
    const target = this.aims.allowed + prepared.openingCost[site];
    const lowPrice = capacity === Infinity ? 0 : Math.max(floor, Math.min(this.price, (0.95 * target) / capacity) || 0);
    this.lowerMultipliers(site, list, count, lowPrice);
  }

  private gainsTooMuch(site: number): boolean {
    return this.gains[site] > this.aims.allowed && !this.aims.known.has(site);
  }

  /** Returns false, and changes nothing, if the site's profitable points reach its `minLoad`. */
  private priceMinLoad(site: number, finder: PointFinder): boolean {
    const { workspace, multipliers, profits } = this;
    const { prepared, knapsack, problem } = workspace;
    const { found, costs } = finder;
    finder.find(site, 1);
    let profitableLoad = 0;
    knapsack.clear();
    for (const point of found.subarray(0, finder.count)) {
      knapsack.add(point, multipliers[point] - costs[point], prepared.demand[point]);
      if (multipliers[point] > costs[point]) profitableLoad += prepared.demand[point];
    }
    workspace.work += 12 * finder.count;
    if (profitableLoad >= prepared.minLoad[site]) return false;
    // Only the linear relaxation holds for the points that the finder left out.
    knapsack.cover(prepared.minLoad[site]);
    this.gains[site] = knapsack.relaxedValue - prepared.openingCost[site];
    this.subsidies[site] = -knapsack.price;
    workspace.search.used.add("minLoadPriced");
    if (!this.gainsTooMuch(site)) return true;
    for (let at = 0; at < finder.count; at++) profits[at] = multipliers[found[at]] - costs[found[at]];
    this.lowerMultipliers(site, found, finder.count, knapsack.price);
    return true;
  }

  /** The value of the listed points with their `profits`. The price of capacity is `floor` plus that of the knapsack. */
  private fill(knapsack: Knapsack, list: Int32Array, count: number, capacity: number, floor: number): number {
    const { workspace, profits } = this;
    const { demand } = workspace.prepared;
    knapsack.clear();
    for (let at = 0; at < count; at++) {
      const surplus = profits[at] - floor * demand[list[at]];
      if (surplus > 0) knapsack.add(at, surplus, demand[list[at]]);
    }
    workspace.work += count + 12 * knapsack.count;
    return knapsack.solve(capacity) + (floor > 0 ? floor * capacity : 0);
  }

  /** Lowers the multipliers of the points that are profitable at `price`, in proportion, until the site gains `allowed`. */
  private lowerMultipliers(site: number, list: Int32Array, count: number, price: number): void {
    const { workspace, multipliers, profits } = this;
    const { demand, capacity, minLoad } = workspace.prepared;
    const target = this.aims.allowed + workspace.prepared.openingCost[site];
    const capacityValue = price > 0 ? price * capacity[site] : price && price * minLoad[site];
    let total = 0;
    for (let at = 0; at < count; at++) total += Math.max(0, profits[at] - price * demand[list[at]]);
    if (!(target > capacityValue && target < capacityValue + total)) return;
    const cut = 1 - (target - capacityValue) / total;
    for (let at = 0; at < count; at++) {
      const [point, surplus] = [list[at], profits[at] - price * demand[list[at]]];
      if (surplus > 0)
        multipliers[point] = safeDifference(multipliers[point], cut * surplus, Math.abs(multipliers[point]));
    }
    this.gains[site] = this.aims.allowed;
    workspace.search.used.add("multipliersLowered");
    workspace.work += 4 * count;
  }

  private *pause(): Generator<void> {
    yield;
    this.pauseAt = this.workspace.work + PRICING.workBetweenPauses;
  }

  private *descend(
    geometry: Geometry,
    tree: KdTree,
    node: number,
    depth: number,
    count: number,
    floor: number,
  ): Generator<void> {
    const { workspace, multipliers, profits } = this;
    const { prepared, problem, tuning } = workspace;
    const { weight, maxDistance } = problem;
    if (workspace.work >= this.pauseAt) yield* this.pause();
    const sites = tree.items.subarray(tree.from[node], tree.to[node]);
    const capacity = sites.reduce((most, site) => Math.max(most, prepared.capacity[site]), 0);
    const outer = this.lists[depth];
    this.fractional ??= new Knapsack(problem.pointCount, true);

    // Any floor is valid. The price in the box's worst case loses nothing, as no site of the box has a lower one.
    let raised = floor;
    if (capacity < Infinity && count > PRICING.listFactor * tuning.shortestList) {
      for (let at = 0; at < count; at++) {
        const distance = tree.farthestFrom(node, geometry.points, outer[at]);
        profits[at] = distance > maxDistance ? 0 : multipliers[outer[at]] - weight[outer[at]] * distance;
      }
      workspace.work += count * prepared.costWork;
      this.fill(this.fractional, outer, count, capacity, floor);
      raised += this.fractional.price;
    }

    this.lists[depth + 1] ??= new Int32Array(problem.pointCount);
    const inner = this.lists[depth + 1];
    let kept = 0;
    for (let at = 0; at < count; at++) {
      const point = outer[at];
      const distance = tree.distanceTo(node, geometry.points, point);
      const profit = multipliers[point] - weight[point] * distance;
      if (profit <= raised * prepared.demand[point] || distance > maxDistance * (1 + 1e-6)) continue;
      profits[kept] = profit;
      inner[kept++] = point;
    }
    workspace.work += count * (2 + prepared.costWork);

    const bestCase = this.fill(this.fractional, inner, kept, capacity, raised);
    if (sites.every((site) => bestCase - prepared.openingCost[site] < this.aims.negligible)) {
      for (const site of sites) this.gains[site] = bestCase - prepared.openingCost[site];
      workspace.search.used.add("boxPriced");
    } else if (node >= tree.firstLeaf) {
      for (const site of sites) {
        if (workspace.points.screen && workspace.work >= this.pauseAt) yield* this.pause();
        this.priceSite(site, inner, kept, raised);
      }
    } else {
      // Two levels at a time: halving a box thins its list too little to pay for a pass.
      const fan = 2 * node < tree.firstLeaf ? 4 : 2;
      for (let child = 0; child < fan; child++)
        yield* this.descend(geometry, tree, fan * node + child, depth + 1, kept, raised);
    }
  }
}
