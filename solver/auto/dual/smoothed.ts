/**
 * A smoothed Lagrangian dual, which L-BFGS can maximise. docs/algorithm.md has its formula.
 *
 * Sites open, and take points, by degrees. So the gradient reflects every site that nearly opens, and not only the k
 * best, which matters when clusters are large. Its value is not a bound: it only leads to good multipliers.
 */
import type { Workspace } from "../../workspace.js";
import type { Scope } from "./relaxation.js";
import type { SmoothedItems, SmoothedKnapsack } from "./smoothed-knapsack.js";
import { SmoothedSites, smoothedKnapsackFor } from "./smoothed-sites.js";

export class SmoothedDual {
  readonly sites: SmoothedSites;
  private readonly knapsack: SmoothedKnapsack;
  /** The outliers are like a site that is always open. */
  private readonly outliers: SmoothedItems;
  private outlierPrice: number = 0;

  constructor(
    workspace: Workspace,
    private readonly scope: Scope,
    scales: Float64Array,
    /** A multiplier pays a quadratic penalty beyond its limit, up to which the candidate lists hold. */
    private readonly limits: Float64Array,
    prices: Float64Array,
    smoothing: number,
  ) {
    const { length } = scales;
    this.knapsack = smoothedKnapsackFor(workspace, scales, smoothing);
    this.sites = new SmoothedSites(workspace, scope.lists, scope.cardinality.regions[0], this.knapsack, prices);
    this.outliers = {
      point: scope.points,
      cost: workspace.problem.outlierCost,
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
