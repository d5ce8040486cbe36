import type { Workspace } from "../engine/workspace.js";
import { pickRows } from "../support/arrays.js";
import { OUTLIERS } from "./outlier-selection.js";
import type { Scope } from "./relaxation.js";
import { SmoothedKnapsacks } from "./smoothed-knapsacks.js";
import type { SmoothedPoints } from "./smoothed-points.js";

interface Budget {
  sizes: Float64Array;
  limit: number;
  knapsack: SmoothedKnapsacks;
}

/** The outliers of the smoothed dual. They are like a site that is always open, with each budget as a capacity. */
export class SmoothedOutliers {
  private readonly budgets: Budget[];
  private readonly eligible: Int32Array;
  private readonly cost: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    scope: Scope,
    points: SmoothedPoints,
  ) {
    const { pointCount, outlierWeight, outlierCost } = workspace.problem;
    const { eligible, budget, weightBudget, least } = scope.outliers;
    const all = [
      { sizes: new Float64Array(pointCount).fill(1), least, limit: budget < pointCount ? budget : Infinity },
      { sizes: outlierWeight, least: 0, limit: weightBudget },
    ];
    const limited = all.filter(({ limit }) => limit < Infinity);
    this.eligible = new Int32Array(eligible);
    this.cost = pickRows(outlierCost, eligible);
    const list = { start: Int32Array.of(0, eligible.length), point: this.eligible, cost: this.cost };
    this.budgets = (budget === 0 ? [] : limited.length > 0 ? limited : [all[0]]).map((own) => {
      const knapsack = new SmoothedKnapsacks(points, list, points.termsWith(own.sizes), workspace);
      knapsack.setLimits(0, own.least, own.limit, 0);
      return { ...own, knapsack };
    });
  }

  /**
   * What the outliers gain. It takes from each point's gradient how far it is one. With two budgets it sets their prices
   * in turn, each with the other as a surcharge.
   */
  evaluate(shift: Float32Array, gradient: Float32Array): number {
    const { budgets, eligible, cost } = this;
    const { outlierCost } = this.workspace.problem;
    const turns = budgets.length > 1 ? OUTLIERS.smoothedTurns : budgets.length;
    let value = 0;
    for (let turn = 0; turn < turns; turn++) {
      const { knapsack } = budgets[turn % 2];
      const other: Budget | undefined = budgets[1 - (turn % 2)];
      const surcharge = other?.knapsack.price(0) ?? 0;
      if (other) {
        for (let at = 0; at < cost.length; at++)
          cost[at] = outlierCost[eligible[at]] + surcharge * other.sizes[eligible[at]];
        knapsack.readCosts();
      }
      knapsack.fill(shift);
      value = knapsack.value(0) + (other ? surcharge * other.limit : 0);
      if (turn === turns - 1) knapsack.subtractService(shift, gradient);
    }
    return value;
  }
}
