/**
 * The relaxation with its corners rounded off, so that a quasi-Newton method can climb it.
 *
 * Sites open, and take points, by degrees. One evaluation then hears from every nearly good site, not only from the k
 * best, which is what large clusters need. Its value is no bound: it only leads to good multipliers.
 */
import type { Context } from "../context.js";
import type { Scope } from "./relaxation.js";
import { SmoothSites, softKnapsackFor } from "./smooth-sites.js";
import type { SoftItems, SoftKnapsack } from "./soft-knapsack.js";

export class SmoothRelaxation {
  readonly sites: SmoothSites;
  private readonly knapsack: SoftKnapsack;
  /** The outliers are like a site that is always open. */
  private readonly outliers: SoftItems;
  private outlierPrice: number = 0;

  constructor(
    context: Context,
    private readonly scope: Scope,
    scales: Float64Array,
    /** A multiplier beyond its limit is pulled back. */
    private readonly limits: Float64Array,
    prices: Float64Array,
    softness: number,
  ) {
    const { length } = scales;
    this.knapsack = softKnapsackFor(context, scales, softness);
    this.sites = new SmoothSites(context, scope.lists, scope.quotas.regions[0], this.knapsack, prices);
    this.outliers = {
      point: scope.points,
      cost: context.problem.outlierCost,
      sizes: new Float64Array(length).fill(1),
      fractions: new Float32Array(length),
    };
  }

  evaluate(multipliers: Float64Array, gradient: Float64Array): number {
    const { knapsack, limits, outliers } = this;
    const { budget, unlimited } = this.scope.outliers;
    let value = -this.sites.evaluate(multipliers, 0);
    if (budget > 0) {
      knapsack.price = this.outlierPrice;
      value -= knapsack.fill(multipliers, outliers, 0, multipliers.length, unlimited ? Infinity : budget, NaN);
      this.outlierPrice = knapsack.price;
    }
    for (let point = 0; point < multipliers.length; point++) {
      const over = Math.max(0, multipliers[point] - limits[point]);
      const pull = over * knapsack.slopes[point];
      value += multipliers[point] - (over * pull) / 2;
      gradient[point] = 1 - pull - outliers.fractions[point];
    }
    this.sites.subtractService(gradient, 1);
    return value;
  }
}
