/**
 * The Lagrangian relaxation of "each point is served once". For any multipliers u, this is a lower bound:
 *
 *   L(u) = Σ_i u_i − Σ_{j open} gain_j − Σ_{i outlier} (u_i − outlierCost_i)
 *   gain_j = knapsack_j(u_i − cost_ij) − openingCost_j
 *
 * with the open sites and the outliers chosen to make it least. Most sites are far from opening, so each first gets a
 * quick upper estimate from its last price, and only those that might open have their knapsack solved.
 */
import { safeDifference } from "../../bounds.js";
import type { Context } from "../context.js";
import { Chooser } from "./chooser.js";
import type { OutlierChoice } from "./outlier-choice.js";
import type { PairLists } from "./pair-lists.js";
import type { Quotas } from "./quotas.js";

/** What is left to decide. */
export interface Scope {
  lists: PairLists;
  quotas: Quotas;
  /** By site, less what settled points use. */
  room: Float64Array;
  /** The points that are not settled. */
  points: Int32Array;
  settledCost: number;
  outliers: OutlierChoice;
}

export class Relaxation {
  readonly chooser: Chooser;
  /** By position in the lists. A gain is an upper bound, and exact for an open site. */
  readonly gains: Float64Array;
  /** The pairs that a solved site takes start at the same index as its list. */
  readonly taken: Int32Array;
  readonly takenCount: Int32Array;
  /** What a unit of room is worth, and the knapsack's linear relaxation, where solved. */
  readonly prices: Float64Array;
  readonly relaxedValues: Float64Array;
  private readonly solved: Uint8Array;

  constructor(
    private readonly context: Context,
    readonly scope: Scope,
  ) {
    const { sites, point } = scope.lists;
    this.chooser = new Chooser(scope.quotas, sites);
    this.gains = new Float64Array(sites.length);
    this.taken = new Int32Array(point.length);
    this.takenCount = new Int32Array(sites.length);
    this.prices = new Float64Array(sites.length);
    this.relaxedValues = new Float64Array(sites.length);
    this.solved = new Uint8Array(sites.length);
  }

  private estimate(position: number, multipliers: Float64Array): void {
    const { sites, start, point, cost } = this.scope.lists;
    const { demand } = this.context.instance;
    const site = sites[position];
    const price = this.prices[position];
    const end = start[position + 1];
    // x + |x| is twice the positive part, without a branch that the processor would mispredict.
    let twice = 0;
    if (price === 0 || this.context.instance.unitDemands) {
      for (let pair = start[position]; pair < end; pair++) {
        const profit = multipliers[point[pair]] - cost[pair] - price;
        twice += profit + Math.abs(profit);
      }
    } else {
      for (let pair = start[position]; pair < end; pair++) {
        const profit = multipliers[point[pair]] - cost[pair] - price * demand[point[pair]];
        twice += profit + Math.abs(profit);
      }
    }
    const rent = price > 0 ? price * this.scope.room[site] : 0;
    this.gains[position] = twice / 2 + rent - this.context.problem.openingCost[site];
    this.solved[position] = 0;
  }

  solveSite(position: number, multipliers: Float64Array): void {
    const { sites, start, point, cost } = this.scope.lists;
    const { knapsack, instance, problem } = this.context;
    const site = sites[position];
    const from = start[position];
    const end = start[position + 1];
    knapsack.clear();
    for (let pair = from; pair < end; pair++) {
      const profit = multipliers[point[pair]] - cost[pair];
      if (profit > 0) knapsack.add(pair, profit, instance.demand[point[pair]]);
    }
    this.gains[position] = knapsack.solve(this.scope.room[site]) - problem.openingCost[site];
    for (let at = 0; at < knapsack.takenCount; at++) this.taken[from + at] = knapsack.taken[at];
    this.takenCount[position] = knapsack.takenCount;
    this.prices[position] = knapsack.price;
    this.relaxedValues[position] = knapsack.relaxedValue;
    this.solved[position] = 1;
    this.context.work += 30 + (knapsack.price > 0 ? 12 : 4) * (end - from) + 8 * knapsack.steps;
  }

  /** L(u), or `Infinity` if the quotas cannot be met. With `everySite`, each knapsack is solved. */
  evaluate(multipliers: Float64Array, everySite: boolean = false): number {
    const { chooser, gains, solved, scope } = this;
    const { sites } = scope.lists;
    const { regionOf } = scope.quotas;
    for (let position = 0; position < sites.length; position++) {
      if (everySite) this.solveSite(position, multipliers);
      else this.estimate(position, multipliers);
    }
    let gained = 0;
    for (let settled = false; !settled; ) {
      gained = chooser.choose(gains);
      if (gained === -Infinity) return Infinity;
      settled = true;
      for (let at = 0; at < chooser.openCount; at++) {
        const position = chooser.open[at];
        if (solved[position]) continue;
        const estimate = gains[position];
        this.solveSite(position, multipliers);
        // `gained` keeps the estimate, which is an upper bound however the rivals compare with the exact gain.
        settled &&= estimate - gains[position] <= 1e-12 * Math.abs(estimate);
      }
      this.context.work += 12 * sites.length;
      if (settled) break;
      chooser.rate(gains);
      for (let position = 0; position < sites.length; position++) {
        const rival = gains[position] > chooser.entry[regionOf[sites[position]]];
        if (rival && !solved[position]) this.solveSite(position, multipliers);
      }
    }
    let offered = scope.settledCost;
    for (let at = 0; at < scope.points.length; at++) offered += multipliers[scope.points[at]];
    this.context.work += scope.lists.point.length + 8 * scope.points.length;
    return safeDifference(offered, gained + scope.outliers.choose(multipliers));
  }

  /** A subgradient at the last evaluation: for each point, 1 less the number of times it is served. */
  shortfall(into: Float64Array): void {
    const { lists, points, outliers } = this.scope;
    const { chooser, taken, takenCount } = this;
    for (let at = 0; at < points.length; at++) into[points[at]] = 1;
    for (let at = 0; at < outliers.count; at++) into[outliers.chosen[at]]--;
    for (let at = 0; at < chooser.openCount; at++) {
      const from = lists.start[chooser.open[at]];
      const end = from + takenCount[chooser.open[at]];
      for (let index = from; index < end; index++) into[lists.point[taken[index]]]--;
    }
  }
}
