import { OUTLIERS } from "../../params.js";
import type { Workspace } from "../../workspace.js";
import type { Scope } from "./relaxation.js";
import type { SmoothedKnapsack } from "./smoothed-knapsack.js";

interface Budget {
  sizes: Float64Array;
  least: number;
  limit: number;
  price: number;
}

/** The outliers of the smoothed dual. They are like a site that is always open, with each budget as a capacity. */
export class SmoothedOutliers {
  /** By point: how far it was an outlier in the last evaluation. */
  readonly fractions: Float32Array;
  private readonly budgets: Budget[];
  private readonly cost: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly scope: Scope,
    private readonly knapsack: SmoothedKnapsack,
  ) {
    const { pointCount, outlierWeight, outlierCost } = workspace.problem;
    const { budget, weightBudget, least } = scope.outliers;
    const ones = new Float64Array(pointCount).fill(1);
    const budgets = [
      { sizes: ones, least, limit: budget < pointCount ? budget : Infinity, price: 0 },
      { sizes: outlierWeight, least: 0, limit: weightBudget, price: 0 },
    ];
    const limited = budgets.filter(({ limit }) => limit < Infinity);
    this.budgets = budget === 0 ? [] : limited.length > 0 ? limited : [budgets[0]];
    this.fractions = new Float32Array(pointCount);
    this.cost = outlierCost.slice();
  }

  /** What the outliers gain. With two budgets it sets their prices in turn, each with the other as a surcharge. */
  evaluate(multipliers: Float64Array): number {
    const { budgets, knapsack, cost, fractions } = this;
    const { outlierCost } = this.workspace.problem;
    let value = 0;
    for (let turn = 0; turn < (budgets.length > 1 ? OUTLIERS.smoothedTurns : budgets.length); turn++) {
      const own = budgets[turn % 2];
      const other: Budget | undefined = budgets[1 - (turn % 2)];
      for (let point = 0; other && point < cost.length; point++)
        cost[point] = outlierCost[point] + other.price * other.sizes[point];
      knapsack.price = own.price;
      const items = { point: this.scope.points, cost, sizes: own.sizes, fractions };
      value =
        knapsack.fill(multipliers, items, 0, cost.length, own.least, own.limit, NaN) +
        (other ? other.price * other.limit : 0);
      own.price = knapsack.price;
    }
    return value;
  }
}
