/**
 * The Lagrangian relaxation of "each point is served once". For any multipliers u, this is a lower bound:
 *
 *   L(u) = Σ_i u_i − Σ_{j open} gain_j − Σ_{i outlier} (u_i − outlierCost_i)
 *   gain_j = knapsack_j(u_i − cost_ij) − openingCost_j
 *
 * with the open sites and the outliers chosen to make it least. Most sites are far from opening, so each first gets a
 * quick upper estimate from its last capacity price, and only those that might open have their knapsack solved.
 */

import type { Workspace } from "../engine/workspace.js";
import type { LoadKind } from "../model/problem.js";
import { safeDifference } from "../support/bounds.js";
import { CapacityCover } from "./capacity-cover.js";
import type { Cardinality } from "./cardinality.js";
import { FurtherLoads } from "./further-loads.js";
import type { OutlierSelection } from "./outlier-selection.js";
import type { PairLists } from "./pair-lists.js";
import { withSideRows } from "./priced-selection.js";
import type { SideRow } from "./side-rows.js";
import { type Selection, SiteSelection } from "./site-selection.js";

/** What is still undecided at the root or at a node. A point is settled when it has only one option left. */
export interface Scope {
  lists: PairLists;
  cardinality: Cardinality;
  /** By site: the capacity that the settled points leave. */
  capacity: Float64Array;
  /** By site: what they leave of its `minLoad`. It may be below 0. */
  minLoad: Float64Array;
  /** The points that are not settled. */
  points: Int32Array;
  /** With `prepared.baseCost`. */
  settledCost: number;
  /** The further kinds of demand, with the limits that the settled points leave. */
  furtherLoads?: LoadKind[];
  sideRows?: SideRow[];
  /** The open sites must have room for this much of their demand. It needs every usable pair, in `lists` or `allPairs`. */
  neededCapacity?: number;
  allPairs?: PairLists;
  outliers: OutlierSelection;
}

export class LagrangianRelaxation {
  readonly selection: Selection;
  /** By position in the lists. A gain is an upper bound, and exact for an open site. */
  readonly gains: Float64Array;
  /** The pairs that a solved site takes start at the same index as its list. */
  readonly taken: Int32Array;
  readonly takenCount: Int32Array;
  /** Beside `taken`, as a pair may be taken in part. */
  readonly shares: Float64Array;
  readonly further: FurtherLoads | null;
  /** For each site: a dual price of its load, which is below 0 where `minLoad` binds, and the value of its knapsack's linear relaxation at that price. */
  readonly prices: Float64Array;
  readonly relaxedValues: Float64Array;
  private readonly solved: Uint8Array;

  constructor(
    private readonly workspace: Workspace,
    readonly scope: Scope,
  ) {
    const { sites, point } = scope.lists;
    const { cardinality, furtherLoads = [], capacity, minLoad } = scope;
    const inner = scope.neededCapacity
      ? new CapacityCover(workspace, { ...scope, lists: scope.allPairs ?? scope.lists }, scope.neededCapacity)
      : new SiteSelection(cardinality, sites);
    this.selection = withSideRows(workspace, inner, cardinality, sites, scope.sideRows);
    const kinds = [{ demand: workspace.prepared.demand, capacity, minLoad }, ...furtherLoads];
    this.further = kinds.length > 1 ? new FurtherLoads(workspace, scope.lists, kinds) : null;
    this.shares = new Float64Array(point.length);
    this.gains = new Float64Array(sites.length);
    this.taken = new Int32Array(point.length);
    this.takenCount = new Int32Array(sites.length);
    this.prices = new Float64Array(sites.length);
    this.relaxedValues = new Float64Array(sites.length);
    this.solved = new Uint8Array(sites.length);
  }

  /** Good prices, which are by site, make the first estimates close. One far below 0 would add rounding error. */
  startPrices(prices: Float64Array, further: Float64Array[] = []): void {
    const { sites } = this.scope.lists;
    if (further.length > 0) this.further?.startPrices(further);
    for (let position = 0; position < sites.length; position++) {
      const price = prices[sites[position]];
      this.prices[position] = price > 0 && price < Infinity ? price : 0;
    }
  }

  private estimate(position: number, multipliers: Float64Array): void {
    const { sites, start, point, cost } = this.scope.lists;
    const { demand, unitDemands } = this.workspace.prepared;
    const site = sites[position];
    const price = this.prices[position];
    const end = start[position + 1];
    // x + |x| is twice the positive part, without a branch that the processor would mispredict. With two sums it need not wait for each addition.
    let even = 0;
    let odd = 0;
    let pair = start[position];
    const further = this.further?.isPriced[position] ? this.further : null;
    for (; further && pair < end; pair++) {
      const own = multipliers[point[pair]] - cost[pair] - price * demand[point[pair]];
      if (own > 0 || further.pays[position]) even += 2 * Math.max(0, own - further.charge(position, point[pair]));
    }
    for (; (price === 0 || unitDemands) && pair + 1 < end; pair += 2) {
      const first = multipliers[point[pair]] - cost[pair] - price;
      const second = multipliers[point[pair + 1]] - cost[pair + 1] - price;
      even += first + Math.abs(first);
      odd += second + Math.abs(second);
    }
    for (; pair < end; pair++) {
      const profit = multipliers[point[pair]] - cost[pair] - price * demand[point[pair]];
      even += profit + Math.abs(profit);
    }
    const capacityValue = price > 0 ? price * this.scope.capacity[site] : price && price * this.scope.minLoad[site];
    this.relaxedValues[position] = (even + odd) / 2 + capacityValue + (further ? further.worth(position) : 0);
    this.gains[position] = this.relaxedValues[position] - this.workspace.prepared.openingCost[site];
    this.solved[position] = 0;
  }

  solveSite(position: number, multipliers: Float64Array): void {
    const { sites, start, point, cost } = this.scope.lists;
    const { knapsack, prepared, dividesFrom } = this.workspace;
    const { further, shares } = this;
    this.solved[position] = 1;
    // Where a further limit was binding on many points, the knapsack of the first kind would seldom be the lower.
    if (further?.isPriced[position] && this.takenCount[position] >= dividesFrom) {
      this.lowerByFurther(further, position, multipliers, Infinity);
      return;
    }
    const site = sites[position];
    const from = start[position];
    const end = start[position + 1];
    knapsack.clear();
    for (let pair = from; pair < end; pair++) {
      const profit = multipliers[point[pair]] - cost[pair];
      if (profit > 0) knapsack.add(pair, profit, prepared.demand[point[pair]]);
    }
    const isShort = knapsack.totalSize < this.scope.minLoad[site];
    for (let pair = from; isShort && pair < end; pair++) {
      const profit = multipliers[point[pair]] - cost[pair];
      if (profit <= 0 && prepared.demand[point[pair]] > 0) knapsack.add(pair, profit, prepared.demand[point[pair]]);
    }
    if (isShort) this.workspace.search.used.add("minLoadCovered");
    const value = isShort ? knapsack.cover(this.scope.minLoad[site]) : knapsack.solve(this.scope.capacity[site]);
    this.gains[position] = value - prepared.openingCost[site];
    for (let at = 0; at < knapsack.takenCount; at++) this.taken[from + at] = knapsack.taken[at];
    this.takenCount[position] = knapsack.takenCount;
    this.prices[position] = knapsack.price;
    this.relaxedValues[position] = knapsack.relaxedValue;
    this.workspace.work += 30 + (knapsack.price !== 0 ? 12 : 4) * (end - from) + 8 * knapsack.steps;
    shares.fill(1, from, from + knapsack.takenCount);
    if (knapsack.takenCount > 0) shares[from + knapsack.takenCount - 1] = knapsack.lastShare;
    if (!further) return;
    further.isPriced[position] = 0;
    if (value > -Infinity && !further.fits(position, { pairs: this.taken, shares }, knapsack.takenCount))
      this.lowerByFurther(further, position, multipliers, value);
  }

  /** The knapsack's `value` and the linear program's are both upper bounds, so the lower counts. */
  private lowerByFurther(further: FurtherLoads, position: number, multipliers: Float64Array, value: number): void {
    const taken = { pairs: this.taken, shares: this.shares };
    const lower = further.solve(position, multipliers);
    further.isPriced[position] = Number(lower < value && lower > -Infinity && further.binds(position));
    if (!(lower < value)) return;
    this.gains[position] = lower - this.workspace.prepared.openingCost[this.scope.lists.sites[position]];
    this.relaxedValues[position] = lower;
    this.takenCount[position] = lower > -Infinity ? further.read(position, taken) : 0;
    if (lower > -Infinity) this.prices[position] = this.workspace.lp.prices[0];
  }

  /** L(u), or `Infinity` if the cardinality constraints cannot be met. With `everySite`, each knapsack is solved. */
  evaluate(multipliers: Float64Array, everySite: boolean = false): number {
    const { selection, gains, solved, scope } = this;
    const { sites } = scope.lists;
    const { regionOf } = scope.cardinality;
    for (let position = 0; position < sites.length; position++) {
      if (everySite) this.solveSite(position, multipliers);
      else this.estimate(position, multipliers);
    }
    let gained = 0;
    for (let settled = false; !settled; ) {
      gained = selection.select(gains);
      if (gained === -Infinity) return Infinity;
      settled = true;
      for (let at = 0; at < selection.openCount; at++) {
        const position = selection.open[at];
        if (solved[position]) continue;
        const estimate = gains[position];
        this.solveSite(position, multipliers);
        // `gained` keeps the estimate, which is an upper bound however the rivals compare with the exact gain.
        settled &&= estimate - gains[position] <= 1e-12 * Math.abs(estimate);
      }
      this.workspace.work += 12 * sites.length;
      if (settled) break;
      selection.findThresholds(gains);
      for (let position = 0; position < sites.length; position++) {
        const rival = gains[position] > selection.entry[regionOf[sites[position]]];
        if (rival && !solved[position]) this.solveSite(position, multipliers);
      }
    }
    let multiplierSum = scope.settledCost;
    let magnitude = scope.settledCost;
    for (let at = 0; at < scope.points.length; at++) {
      multiplierSum += multipliers[scope.points[at]];
      magnitude += Math.abs(multipliers[scope.points[at]]);
    }
    this.workspace.work += scope.lists.point.length + 8 * scope.points.length;
    return safeDifference(multiplierSum, gained + scope.outliers.select(multipliers), magnitude);
  }

  /** The pairs that a site took when it was last solved. */
  pairsTaken(position: number): Int32Array {
    const from = this.scope.lists.start[position];
    return this.taken.subarray(from, from + this.takenCount[position]);
  }

  /** A subgradient at the last evaluation: for each point, 1 less the number of times it is served. */
  subgradient(into: Float64Array): void {
    const { lists, points, outliers } = this.scope;
    const { selection, taken, takenCount, shares } = this;
    for (let at = 0; at < points.length; at++) into[points[at]] = 1;
    for (let at = 0; at < outliers.count; at++)
      into[outliers.chosen[at]] -= at === outliers.count - 1 ? outliers.lastShare : 1;
    for (let at = 0; at < selection.openCount; at++) {
      const from = lists.start[selection.open[at]];
      const end = from + takenCount[selection.open[at]];
      const openness = selection.shares?.[selection.open[at]] ?? 1;
      for (let index = from; index < end; index++) into[lists.point[taken[index]]] -= openness * shares[index];
    }
  }
}
