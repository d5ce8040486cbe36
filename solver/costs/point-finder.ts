/**
 * Finds the points worth most to a site, when point i pays `rewards[i]` to whoever serves it.
 *
 * A pair's profit is reward − cost, and its density is profit / demand. A long list is cut at a density `floor`,
 * and every point left out has at most that density. The floor is below 0 where a site needs unprofitable points for
 * its `minLoad`.
 */

import { selectFitting, selectLargest } from "../support/select.js";
import type { KdTree } from "./kd-tree.js";
import { pointsOf } from "./placed.js";
import type { PreparedProblem } from "./prepared.js";
import { Screen } from "./screen.js";

export class PointFinder {
  /** The last `find` gave the first `count` of these points. */
  readonly found: Int32Array;
  count: number = 0;
  floor: number = 0;
  /** Indexed by point; set for those found. */
  readonly costs: Float64Array;

  /** Set in many dimensions, unless the costs are in a table. */
  readonly screen: Screen | null = null;

  private readonly density: Float64Array;
  private readonly tree: KdTree | null = null;
  private rewards: Float64Array = new Float64Array(0);
  /** For each node: the largest reward / weight, the largest reward / demand, and minus the least weight / demand. */
  private reach: Float64Array = this.rewards;
  private peak: Float64Array = this.rewards;
  private readonly slope: Float64Array = this.rewards;
  private readonly shortestList: number;
  private wanted: number = 0;
  private needed: number = 0;
  private cutAt: number = 0;

  constructor(
    private readonly prepared: PreparedProblem,
    private readonly meter: { work: number },
  ) {
    const { pointCount, geometry, table, demand, problem } = prepared;
    this.shortestList = prepared.tuning.shortestList;
    this.found = new Int32Array(pointCount);
    this.costs = new Float64Array(pointCount);
    this.density = new Float64Array(pointCount);
    if (table || !geometry) return;
    this.tree = prepared.tree as KdTree;
    this.slope = this.tree.largest((point) => -problem.weight[point] / demand[point]);
    if (prepared.hasManyDimensions) this.screen = new Screen(prepared, geometry, meter);
  }

  /** Rewards may be lowered afterwards, but not raised. */
  setRewards(rewards: Float64Array): void {
    const { demand, problem, pointCount } = this.prepared;
    this.rewards = rewards;
    if (!this.tree) return;
    this.reach = this.tree.largest((point) => rewards[point] / problem.weight[point]);
    this.peak = this.tree.largest((point) => rewards[point] / demand[point]);
    this.meter.work += 8 * pointCount;
  }

  /**
   * Finds all profitable points, or else the densest ones, enough to overfill the site `breadth` times. It adds the
   * next densest until there are `breadth` times the site's `minLoad`.
   */
  find(site: number, breadth: number): void {
    const { table, pointCount, capacity, minLoad } = this.prepared;
    this.count = 0;
    this.wanted = capacity[site] * breadth;
    this.needed = minLoad[site] * breadth;
    this.floor = this.needed > 0 ? -Number.MAX_VALUE : 0;
    const isCut = this.wanted < Infinity || this.needed > 0;
    this.cutAt = isCut ? 2 * this.shortestList : Infinity;
    if (table) {
      this.scanRow(table.subarray(site * pointCount, (site + 1) * pointCount));
    } else if (this.tree) {
      this.visit(this.tree, 1, site);
    } else {
      this.scan(pointsOf(this.prepared.problem, site), site);
    }
    if (this.count > this.shortestList && isCut) this.cut();
    this.meter.work += 4 * this.count;
  }

  /** The share of the points found that are tied with the best one left out. */
  get tiedShare(): number {
    let tied = 0;
    for (let at = 0; at < this.count; at++) if (this.density[at] <= this.floor) tied++;
    return tied / (this.count || 1);
  }

  /** At least the density of any point in the node. */
  private bestDensity(tree: KdTree, node: number, site: number): number {
    const { geometry, problem } = this.prepared;
    const distance = tree.distanceTo(node, geometry?.sites as Float64Array, site);
    if (distance > problem.maxDistance * (1 + 1e-6)) return -Infinity;
    // A node whose points have no demand gives no number here, and has nothing to offer unless its peak is infinite.
    const density = this.peak[node] === Infinity ? Infinity : this.peak[node] + this.slope[node] * distance || 0;
    return distance >= this.reach[node] ? Math.min(0, density) : density;
  }

  private scanRow(costs: Float64Array): void {
    const { rewards } = this;
    const { demand } = this.prepared;
    let { floor } = this;
    for (let point = 0; point < costs.length; point++) {
      if (!(rewards[point] - costs[point] > floor * demand[point])) continue;
      this.keep(point, costs[point]);
      floor = this.floor;
    }
    this.meter.work += costs.length;
  }

  private scan(points: Int32Array, site: number, from: number = 0, to: number = points.length): void {
    const { prepared, rewards, screen } = this;
    if (screen) {
      const { kept, costs } = screen;
      for (let at = 0, count = screen.measure(site, points, from, to, rewards, this.floor); at < count; at++) {
        if (rewards[kept[at]] - costs[at] > this.floor * prepared.demand[kept[at]]) this.keep(kept[at], costs[at]);
      }
      return;
    }
    for (let at = from; at < to; at++) {
      const point = points[at];
      const cost = prepared.cost(point, site);
      if (rewards[point] - cost > this.floor * prepared.demand[point]) this.keep(point, cost);
    }
    this.meter.work += prepared.costWork * (to - from);
  }

  private visit(tree: KdTree, node: number, site: number): void {
    this.meter.work += 20;
    // Two leaves are scanned as one, which is quicker than to look at their boxes.
    if (2 * node >= tree.firstLeaf) {
      this.scan(tree.items, site, tree.from[node], tree.to[node]);
      return;
    }
    const left = this.bestDensity(tree, 2 * node, site);
    const right = this.bestDensity(tree, 2 * node + 1, site);
    const first = right > left ? 2 * node + 1 : 2 * node;
    if (Math.max(left, right) > this.floor) this.visit(tree, first, site);
    if (Math.min(left, right) > this.floor) this.visit(tree, first ^ 1, site);
  }

  private keep(point: number, cost: number): void {
    this.costs[point] = cost;
    this.found[this.count] = point;
    this.density[this.count++] = (this.rewards[point] - cost) / this.prepared.demand[point];
    if (this.count >= this.cutAt) this.cut();
  }

  private cut(): void {
    const { density, found, count } = this;
    this.meter.work += 6 * count;
    const { demand } = this.prepared;
    let profitable = this.needed > 0 ? 0 : Infinity;
    for (let at = 0; at < count && this.needed > 0; at++) if (density[at] > 0) profitable += demand[found[at]];
    // No later step may choose among these points again, because it could swap tied ones for lighter ones.
    const load = Math.min(this.wanted, Math.max(this.needed, profitable * (1 + 1e-12)));
    let last = selectFitting(density, found, count, demand, load);
    if (last < this.shortestList && last < count) {
      selectLargest(density, found, last + 1, count, this.shortestList - last - 1);
      last = this.shortestList;
      selectLargest(density, found, last, count, 1);
    }
    if (last < count) {
      this.floor = density[last];
      this.count = last + 1;
    }
    this.cutAt = Math.max(2 * this.shortestList, Math.ceil(1.7 * this.count));
  }
}
