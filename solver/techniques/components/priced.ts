/** One component as a problem of its own, with a price in place of each budget. */

import { OUTLIER } from "../../../shared/task.js";
import type { PlacedProblem } from "../../costs/placed.js";
import { restrict } from "../../costs/restrict.js";
import { solutionOf } from "../../model/solution.js";
import { sum } from "../../support/arrays.js";
import type { Component } from "./draw.js";
import type { Budgets, Column } from "./master.js";

export class PricedComponent {
  readonly problem: PlacedProblem;
  private readonly plain: PlacedProblem;
  /** By point: what it costs to leave for another component, which then takes it for nothing more. */
  private readonly escapes: number[];
  private readonly asOutlier: Float64Array;

  /** `ceiling` keeps the cost of an escape finite. Any lower cost only weakens the bound. */
  constructor(whole: PlacedProblem, { points, sites, escapes }: Component, prices: Budgets, ceiling: number) {
    const unlimited = { minCenters: 0, maxCenters: Infinity, maxOutliers: Infinity, maxOutlierWeight: Infinity };
    const plain = restrict(whole, { points, sites, ...unlimited });
    this.plain = plain;
    this.escapes = escapes.map((cost) => Math.min(cost, ceiling));
    this.asOutlier = plain.outlierCost.map((cost, point) =>
      whole.maxOutliers > 0 ? cost + prices[1] + prices[2] * plain.outlierWeight[point] : Infinity,
    );
    this.problem = {
      ...plain,
      minLoad: new Float64Array(sites.length),
      openingCost: plain.openingCost.map((cost) => cost + prices[0]),
      outlierCost: this.asOutlier.map((cost, point) => Math.min(cost, this.escapes[point])),
    };
  }

  /** `isEscape` tells, for a point that the component does not serve, whether another does. */
  columnOf(
    assignment: Int32Array,
    isEscape: (point: number) => boolean = (point: number): boolean => this.escapes[point] < this.asOutlier[point],
  ): Column {
    const { plain } = this;
    const { open } = solutionOf(plain, assignment);
    const cost = sum(plain.openingCost.filter((_, site) => open[site]));
    const column: Column = { assignment, cost, uses: [sum(open), 0, 0] };
    assignment.forEach((site, point) => {
      if (site !== OUTLIER) {
        column.cost += plain.costs.of(point, site);
      } else if (isEscape(point)) {
        column.cost += this.escapes[point];
      } else {
        column.cost += plain.outlierCost[point];
        column.uses[1]++;
        column.uses[2] += plain.outlierWeight[point];
      }
    });
    return column;
  }
}
