/**
 * An upper bound on the gain of every site, counting every point. This is what makes the root's bound a proof.
 *
 * For any price v ≥ 0, a site's knapsack is at most v · room + Σ_i max(0, u_i − cost_ij − v · demand_i). With
 * coordinates, it descends a k-d tree of the sites. Each box keeps only the points that could beat some `floor` price
 * at one of its sites, and a box whose best case is too poor to matter answers for all its sites at once.
 *
 * One spot where the multipliers are too high would be charged k times over, as the k best sites would all be there.
 * So a site that the shortlists did not know, and that gains too much, has its points' multipliers lowered instead.
 * That costs its excess once, and keeps true every gain bounded before.
 */
import type { Geometry } from "../../geometry.js";
import { KdTree } from "../../kd-tree.js";
import { selectFitting } from "../../select.js";
import type { Context } from "../context.js";

const WORK_BETWEEN_PAUSES = 10_000_000;
/** A shorter list is not worth raising the floor for, which would also blunt the knapsack. */
const LIST_FACTOR = 4;

export interface PricingAims {
  /** Gains below this may be left loose. */
  negligible: number;
  /** The most that a site may gain, unless it is `known`. */
  allowed: number;
  known: Set<number>;
}

export class Pricer {
  /** By site. */
  readonly gains: Float64Array;
  private multipliers: Float64Array = new Float64Array(0);
  private pauseAt: number = 0;
  private aims: PricingAims = { negligible: -Infinity, allowed: Infinity, known: new Set() };
  /** The last site's price, which is a good guess at its neighbour's. */
  private price: number = 0;
  /** The points in play at each depth of the tree. */
  private readonly lists: Int32Array[] = [];
  private readonly profits: Float64Array;
  private readonly keys: Float64Array;
  private readonly ids: Int32Array;

  constructor(private readonly context: Context) {
    const { pointCount, siteCount } = context.problem;
    this.gains = new Float64Array(siteCount);
    this.profits = new Float64Array(pointCount);
    this.keys = new Float64Array(pointCount);
    this.ids = new Int32Array(pointCount);
    this.lists[0] = this.ids.map((_, point) => point);
  }

  /** May lower the multipliers. On a large input it pauses now and then, to let other work run. */
  *priceAll(sites: Int32Array, multipliers: Float64Array, aims: PricingAims): Generator<void> {
    const { context } = this;
    const { table, geometry, pointCount } = context.instance;
    this.multipliers = multipliers;
    this.aims = aims;
    if (geometry && !table) {
      yield* this.descend(
        geometry,
        new KdTree(geometry, geometry.sites, sites, context.tuning.leafSize),
        1,
        0,
        pointCount,
        0,
      );
    } else {
      for (const site of sites) this.priceSite(site, 0, pointCount, 0);
    }
  }

  private priceSite(site: number, depth: number, count: number, floor: number): void {
    const { context, multipliers, profits } = this;
    const { instance, problem } = context;
    const { demand } = instance;
    const list = this.lists[depth];
    const room = instance.room[site];
    const price = room === Infinity ? 0 : Math.max(floor, this.price);
    let twice = 0;
    for (let at = 0; at < count; at++) {
      // Keeps a forbidden pair's infinite cost out of the sum.
      profits[at] = Math.max(-1, multipliers[list[at]] - instance.cost(list[at], site));
      const surplus = profits[at] - price * demand[list[at]];
      twice += surplus + Math.abs(surplus);
    }
    context.work += count * (1 + instance.costWork);
    this.gains[site] = twice / 2 + (price > 0 ? price * room : 0) - problem.openingCost[site];
    if (this.gains[site] < this.aims.negligible) return;
    if (room < Infinity) this.solveKnapsack(site, list, count, floor);
    if (this.gains[site] > this.aims.allowed && !this.aims.known.has(site)) this.trim(site, list, count, floor);
  }

  private solveKnapsack(site: number, list: Int32Array, count: number, floor: number): void {
    const { context, profits } = this;
    const { instance, knapsack, problem } = context;
    const { demand } = instance;
    const room = instance.room[site];
    knapsack.clear();
    for (let at = 0; at < count; at++) {
      const surplus = profits[at] - floor * demand[list[at]];
      if (surplus > 0) knapsack.add(at, surplus, demand[list[at]]);
    }
    context.work += count + 12 * knapsack.count;
    this.gains[site] = knapsack.solve(room) + floor * room - problem.openingCost[site];
    this.price = floor + knapsack.price;
  }

  /** Shrinks each point's surplus at the site by one factor, until the site gains what is allowed. */
  private trim(site: number, list: Int32Array, count: number, floor: number): void {
    const { context, multipliers, profits } = this;
    const { demand, room } = context.instance;
    const opening = context.problem.openingCost[site];
    const target = this.aims.allowed + opening;
    const price =
      room[site] === Infinity ? 0 : Math.max(floor, Math.min(this.price, (0.95 * target) / room[site]) || 0);
    const rent = price > 0 ? price * room[site] : 0;
    let total = 0;
    for (let at = 0; at < count; at++) total += Math.max(0, profits[at] - price * demand[list[at]]);
    if (!(target > rent && target < rent + total)) return;
    const cut = 1 - (target - rent) / total;
    for (let at = 0; at < count; at++)
      multipliers[list[at]] -= cut * Math.max(0, profits[at] - price * demand[list[at]]);
    this.gains[site] = this.aims.allowed;
    context.search.used.add("multipliersLowered");
    context.work += 4 * count;
  }

  /** The price at which `room` fills up, when the listed points bring `profits`, and the value that it then has. */
  private fillUp(list: Int32Array, count: number, room: number, floor: number): { price: number; value: number } {
    const { keys, ids, profits } = this;
    const { demand } = this.context.instance;
    let kept = 0;
    for (let at = 0; at < count && room < Infinity; at++) {
      if (profits[at] <= floor * demand[list[at]]) continue;
      keys[kept] = profits[at] / demand[list[at]];
      ids[kept++] = list[at];
    }
    const split = selectFitting(keys, ids, kept, demand, room);
    const price = split < kept ? keys[split] : floor;
    let value = price > 0 ? price * room : 0;
    for (let at = 0; at < count; at++) value += Math.max(0, profits[at] - price * demand[list[at]]);
    this.context.work += 3 * count + 10 * kept;
    return { price, value };
  }

  private *descend(
    geometry: Geometry,
    tree: KdTree,
    node: number,
    depth: number,
    count: number,
    floor: number,
  ): Generator<void> {
    const { context, multipliers, profits } = this;
    const { instance, problem, tuning } = context;
    const { weight, maxDistance } = problem;
    if (context.work >= this.pauseAt) {
      yield;
      this.pauseAt = context.work + WORK_BETWEEN_PAUSES;
    }
    const sites = tree.items.subarray(tree.from[node], tree.to[node]);
    const room = sites.reduce((most, site) => Math.max(most, instance.room[site]), 0);
    const outer = this.lists[depth];

    // No site of the box has a lower price than its worst case has; any floor would be valid, but this one is tight.
    let raised = floor;
    if (room < Infinity && count > LIST_FACTOR * tuning.shortestList) {
      for (let at = 0; at < count; at++) {
        const distance = tree.farthestFrom(node, geometry.points, outer[at]);
        profits[at] = distance > maxDistance ? 0 : multipliers[outer[at]] - weight[outer[at]] * distance;
      }
      context.work += count * instance.costWork;
      raised = this.fillUp(outer, count, room, floor).price;
    }

    this.lists[depth + 1] ??= new Int32Array(problem.pointCount);
    const inner = this.lists[depth + 1];
    let kept = 0;
    for (let at = 0; at < count; at++) {
      const point = outer[at];
      const distance = tree.distanceTo(node, geometry.points, point);
      const profit = multipliers[point] - weight[point] * distance;
      if (profit <= raised * instance.demand[point] || distance > maxDistance * (1 + 1e-6)) continue;
      profits[kept] = profit;
      inner[kept++] = point;
    }
    context.work += count * (2 + instance.costWork);

    const bestCase = this.fillUp(inner, kept, room, raised).value;
    if (sites.every((site) => bestCase - problem.openingCost[site] < this.aims.negligible)) {
      for (const site of sites) this.gains[site] = bestCase - problem.openingCost[site];
      context.search.used.add("boxPriced");
    } else if (node >= tree.firstLeaf) {
      for (const site of sites) this.priceSite(site, depth + 1, kept, raised);
    } else {
      // Two levels at a time: halving a box thins its list too little to pay for a pass.
      const fan = 2 * node < tree.firstLeaf ? 4 : 2;
      for (let child = 0; child < fan; child++)
        yield* this.descend(geometry, tree, fan * node + child, depth + 1, kept, raised);
    }
  }
}
