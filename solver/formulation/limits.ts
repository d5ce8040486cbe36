/** The rows that every formulation has for the limits on loads, centers and outliers. */

import type { Problem } from "../model/problem.js";
import { LEAST_SHARE } from "../support/choice-lp.js";
import type { Rows } from "./rows.js";
import { DemandScale, NEGLIGIBLE_SHARE, OVERSIZE } from "./scale.js";

/** A model while it is written. */
export interface Draft {
  rows: Rows;
  /** By column. */
  upper: Float64Array;
  /** See `DemandScale`. */
  onGrid: boolean;
}

/** The columns of one site, and the demand that each x stands for. */
export interface SiteColumns {
  y: number;
  xs: number[];
  demandOf(x: number): number;
  /** Whether an x may be a share. It is absent if none may. */
  isShare?(x: number): boolean;
}

/** Σ demand_i x_ij ≤ capacity_j y_j */
export function writeCapacity(
  { rows, upper, onGrid }: Draft,
  { y, xs, demandOf, isShare }: SiteColumns,
  capacity: number,
): void {
  if (capacity === Infinity || xs.length === 0) return;
  const scale = new DemandScale(capacity, onGrid && !isShare);
  for (const x of xs) {
    const demand = demandOf(x);
    if (demand > capacity * OVERSIZE && !(capacity > 0 && isShare?.(x))) upper[x] = 0;
    else if (demand >= capacity * NEGLIGIBLE_SHARE)
      rows.add(x, scale.demand(Math.min(demand, capacity / NEGLIGIBLE_SHARE)));
  }
  rows.add(y, -scale.capacity(capacity)).atMost(0);
}

/** Σ demand_i x_ij ≥ minLoad_j y_j */
export function writeMinLoad({ rows, onGrid }: Draft, { y, xs, demandOf, isShare }: SiteColumns, least: number): void {
  if (least === 0) return;
  const scale = new DemandScale(least, onGrid && !isShare);
  for (const x of xs) {
    const demand = demandOf(x);
    const counted = isShare?.(x) ? demand : Math.min(demand, least);
    if (demand > 0) rows.add(x, scale.capacity(Math.max(least * NEGLIGIBLE_SHARE, counted)));
  }
  rows.add(y, -scale.demand(least)).atLeast(0);
}

/** `problem.outlierWeight` is by z column. */
type Budgeted = { problem: Problem; range: Record<"y" | "z", [number, number]> };

export const BUDGET_ROWS = {
  maxCenters({ rows }: Draft, { problem, range }: Budgeted): void {
    if (problem.maxCenters < problem.siteCount) rows.addRange(range.y).atMost(problem.maxCenters);
  },
  minCenters({ rows }: Draft, { problem, range }: Budgeted): void {
    if (problem.minCenters > 0) rows.addRange(range.y).atLeast(problem.minCenters);
  },
  maxOutliers({ rows, upper }: Draft, { problem, range }: Budgeted): void {
    if (problem.maxOutliers === 0) upper.fill(0, ...range.z);
    else if (problem.maxOutliers < problem.pointCount) rows.addRange(range.z).atMost(problem.maxOutliers);
  },
  minCoverage({ rows, upper, onGrid }: Draft, { problem, range }: Budgeted): void {
    const { maxOutlierWeight, outlierWeight, maySplit } = problem;
    if (maxOutlierWeight === Infinity) return;
    const scale = new DemandScale(maxOutlierWeight, onGrid && !maySplit);
    outlierWeight.forEach((weight, point) => {
      if ((maySplit?.[point] ? LEAST_SHARE : 1) * weight > maxOutlierWeight) upper[range.z[0] + point] = 0;
      else if (weight >= maxOutlierWeight * NEGLIGIBLE_SHARE)
        rows.add(range.z[0] + point, scale.demand(Math.min(weight, maxOutlierWeight / NEGLIGIBLE_SHARE)));
    });
    rows.atMost(scale.capacity(maxOutlierWeight));
  },
};
