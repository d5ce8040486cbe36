/**
 * A smoothed Lagrangian dual, which L-BFGS can maximise. docs/algorithm.md has its formula.
 *
 * Sites open, and take points, by degrees. So the gradient reflects every site that nearly opens, and not only the k
 * best, which matters when clusters are large. Its value is not a bound: it only leads to good multipliers.
 */
import type { Workspace } from "../../workspace.js";
import type { Scope } from "./relaxation.js";
import type { SmoothedKnapsack } from "./smoothed-knapsack.js";
import { SmoothedOutliers } from "./smoothed-outliers.js";
import { SmoothedSites, smoothedKnapsackFor } from "./smoothed-sites.js";

export class SmoothedDual {
  readonly sites: SmoothedSites;
  private readonly knapsack: SmoothedKnapsack;
  private readonly outliers: SmoothedOutliers;

  constructor(
    workspace: Workspace,
    scope: Scope,
    scales: Float64Array,
    /** A multiplier pays a quadratic penalty outside the range in which the candidate lists hold. */
    private readonly range: { floors: Float64Array; limits: Float64Array },
    prices: Float64Array,
    smoothing: number,
  ) {
    this.knapsack = smoothedKnapsackFor(workspace, scales, smoothing);
    this.sites = new SmoothedSites(workspace, scope.lists, scope.cardinality.regions[0], this.knapsack, prices);
    this.outliers = new SmoothedOutliers(workspace, scope, this.knapsack);
  }

  evaluate(multipliers: Float64Array, gradient: Float64Array): number {
    const { knapsack, outliers } = this;
    const { floors, limits } = this.range;
    let value = -this.sites.evaluate(multipliers, 0) - outliers.evaluate(multipliers);
    for (let point = 0; point < multipliers.length; point++) {
      const over = Math.max(0, multipliers[point] - limits[point]) + Math.min(0, multipliers[point] - floors[point]);
      const pull = over * knapsack.slopes[point];
      value += multipliers[point] - (over * pull) / 2;
      gradient[point] = 1 - pull - outliers.fractions[point];
    }
    this.sites.subtractService(gradient, 1);
    return value;
  }
}
