/**
 * The set-partitioning LP for fixed centers: a column is a cluster of one center, or an outlier.
 *
 * Each point also has two artificial columns, which serve it once more or once less. They keep the LP feasible, and
 * their costs keep its duals within a box.
 */

import type { Highs, HighsModel } from "../../engine/highs.js";
import { countRun } from "../../engine/highs.js";
import type { Workspace } from "../../engine/workspace.js";
import { indexesBelow, sum } from "../../support/arrays.js";

/** Costs are in units of the mean cost of a point. */
export const COLUMN_GENERATION = {
  /** The duals stay within a box, which grows while it binds. At its largest, the centers count as infeasible. */
  box: { first: 0.2, growth: 3, most: 1e6 },
  /** Columns are priced this far from the best multipliers towards the LP's duals, and at those if that finds none. */
  shares: [0.3, 0.7],
  /** It ends when the LP is this near to its bound, or no column gains this much. */
  closeEnough: 0.02,
  leastGain: 1e-5,
  /** Higher costs are cut down to this, and values within the tolerance are whole. */
  mostCost: 1e9,
  tolerance: 1e-6,
  mostIterations: 50_000,
};

export interface Cluster {
  /** The center's position among the fixed ones. */
  center: number;
  points: number[];
  cost: number;
}

export interface MasterSolution {
  /** By point, and by center. */
  multipliers: Float64Array;
  centerDuals: Float64Array;
  /** By cluster. */
  values: Float64Array;
  cost: number;
  usesArtificials: boolean;
}

interface Column {
  cost: number;
  rows: number[];
  values?: number[];
}

export class PartitionMaster {
  readonly clusters: Cluster[] = [];
  private readonly pointCount: number;
  private readonly firstCluster: number;
  private readonly known: Set<string> = new Set();
  private fixed: Set<number> = new Set();

  constructor(
    private readonly workspace: Workspace,
    private readonly highs: Highs,
    private readonly model: HighsModel,
    private readonly centerCount: number,
    /** About the cost of a point. HiGHS sees costs as multiples of it. */
    readonly unit: number,
  ) {
    const { pointCount, maxOutliers, maxOutlierWeight, outlierCost, outlierWeight } = workspace.problem;
    const points = indexesBelow(pointCount);
    const budgetRow = pointCount + centerCount;
    const none = { indices: [], values: [] };
    this.pointCount = pointCount;
    // With strategy 0, HiGHS takes the primal simplex after new columns, and the dual after a fixing.
    model.options.set({
      output_flag: false,
      presolve: "off",
      simplex_strategy: 0,
      simplex_iteration_limit: COLUMN_GENERATION.mostIterations,
    });
    for (let row = 0; row < budgetRow; row++) model.addRow(row < pointCount ? 1 : -Infinity, 1, none);
    model.addRow(-Infinity, maxOutliers, none);
    model.addRow(-Infinity, 1, none);
    const outliers = points
      .filter((point) => maxOutliers > 0 && outlierWeight[point] <= maxOutlierWeight)
      .map((point) => ({
        cost: outlierCost[point],
        rows: [point, budgetRow, budgetRow + 1],
        values: [1, 1, outlierWeight[point] / maxOutlierWeight || 0],
      }));
    const artificials = [1, -1].flatMap((sign) => points.map((point) => ({ cost: 0, rows: [point], values: [sign] })));
    this.addColumns([...artificials, ...outliers]);
    this.firstCluster = artificials.length + outliers.length;
  }

  /** Adds those that it does not have, and returns their number. */
  add(clusters: Cluster[]): number {
    const fresh = clusters.filter(({ center, points }) => {
      const key = `${center}:${points}`;
      return !this.known.has(key) && this.known.add(key);
    });
    this.clusters.push(...fresh);
    if (fresh.length > 0)
      this.addColumns(fresh.map(({ center, points, cost }) => ({ cost, rows: [...points, this.pointCount + center] })));
    return fresh.length;
  }

  /** These clusters must be chosen, and all others are free. */
  fix(clusters: number[]): void {
    const [before, now] = [this.fixed, new Set(clusters)];
    for (const cluster of new Set([...before, ...now])) {
      if (before.has(cluster) === now.has(cluster)) continue;
      this.model.changeColBounds(this.firstCluster + cluster, now.has(cluster) ? 1 : 0, Infinity);
    }
    this.fixed = now;
  }

  /** Keeps each multiplier within `width` of `middle`. */
  setBox(middle: Float64Array, width: number): void {
    const costs = [1, -1].flatMap((sign) => Array.from(middle, (value) => this.scaled(sign * value + width)));
    this.model.changeColsCost({ kind: "range", from: 0, to: costs.length - 1 }, costs);
  }

  /** `null` if HiGHS fails. */
  solve(): MasterSolution | null {
    const { model, pointCount, unit } = this;
    if (!this.run()) return null;
    const { colValue, rowDual } = model.getSolution();
    const duals = rowDual.map((dual) => dual * unit);
    return {
      multipliers: duals.subarray(0, pointCount),
      centerDuals: duals.subarray(pointCount, pointCount + this.centerCount),
      values: colValue.subarray(this.firstCluster),
      cost: model.getObjectiveValue() * unit,
      usesArtificials: sum(colValue.subarray(0, 2 * pointCount)) > COLUMN_GENERATION.tolerance,
    };
  }

  private run(): boolean {
    const { model, workspace, highs } = this;
    const count = countRun(workspace.search.meter, "lp", model.getDimensions().numNonzeros);
    try {
      const status = model.run().modelStatus;
      count(model.info.get("simplex_iteration_count"));
      return status === highs.constants.modelStatus.optimal;
    } catch (error) {
      if (error instanceof highs.errors.HighsError) return false;
      throw error;
    }
  }

  private scaled(cost: number): number {
    return Math.max(-COLUMN_GENERATION.mostCost, Math.min(cost / this.unit, COLUMN_GENERATION.mostCost));
  }

  private addColumns(columns: Column[]): void {
    const starts = new Int32Array(columns.length + 1);
    columns.forEach(({ rows }, at) => {
      starts[at + 1] = starts[at] + rows.length;
    });
    this.model.addCols({
      cost: Float64Array.from(columns, ({ cost }) => this.scaled(cost)),
      lower: new Float64Array(columns.length),
      upper: new Float64Array(columns.length).fill(Infinity),
      matrix: {
        format: "csc",
        numRows: this.pointCount + this.centerCount + 2,
        numCols: columns.length,
        starts,
        indices: Int32Array.from(columns.flatMap(({ rows }) => rows)),
        values: Float64Array.from(columns.flatMap(({ rows, values }) => values ?? rows.map(() => 1))),
      },
    });
  }
}
