/** The master problem: it chooses one known solution for each component, within the budgets that they share. */

import type { Highs } from "../../engine/highs.js";
import { countRun } from "../../engine/highs.js";
import { Rows } from "../../formulation/rows.js";
import { indexesBelow } from "../../support/arrays.js";
import type { Meter } from "../../support/meter.js";
import { COMPONENTS } from "./draw.js";

/** An amount of, or a price for, each budget: centers, outliers, and the outliers' weight. */
export type Budgets = [centers: number, outliers: number, weight: number];

export interface Column {
  /** For each point of the component: one of its sites by position, or `OUTLIER`. */
  assignment: Int32Array;
  cost: number;
  uses: Budgets;
}

export class Master {
  /** By component. */
  readonly columns: Column[][];

  constructor(
    private readonly highs: Highs,
    private readonly meter: Meter,
    count: number,
    private readonly limits: Budgets,
    /** About the objective. HiGHS sees costs as shares of it. */
    private readonly unit: number,
  ) {
    this.columns = indexesBelow(count).map(() => []);
  }

  /** The duals of the linear relaxation. Any prices that are not negative give a valid bound. */
  prices(): Budgets {
    const duals = this.solve(false)?.rowDual;
    const priceOf = (row: number): number =>
      this.limits[row] < Infinity ? (Math.max(0, -(duals?.[row] ?? 0)) * this.unit) / (this.limits[row] || 1) : 0;
    return [priceOf(0), priceOf(1), priceOf(2)];
  }

  /** The cheapest choice that HiGHS finds. */
  choose(): Column[] | null {
    const values = this.solve(true)?.colValue;
    const chosen = this.columns.flat().filter((_, at) => values && values[at] > 0.5);
    return chosen.length === this.columns.length ? chosen : null;
  }

  private solve(whole: boolean): { colValue: Float64Array; rowDual: Float64Array } | null {
    const { highs, limits } = this;
    const all = this.columns.flat();
    const rows = new Rows();
    limits.forEach((limit, budget) => {
      for (const [at, { uses }] of all.entries()) rows.add(at, uses[budget] / (limit || 1));
      rows.atMost(limit > 0 ? 1 : 0);
    });
    let first = 0;
    for (const { length } of this.columns) {
      rows.addRange([first, first + length]).equal(1);
      first += length;
    }
    return highs.withModel((model) => {
      model.options.set({ output_flag: false, mip_rel_gap: 0, mip_max_nodes: COMPONENTS.masterNodes });
      model.passModel({
        ...rows.toModel(all.length),
        colCost: all.map(({ cost }) => Math.min(cost / this.unit, 1e12)),
        colLower: all.map(() => 0),
        colUpper: all.map(() => 1),
        ...(whole && { integrality: new Int32Array(all.length).fill(1) }),
      });
      const count = countRun(this.meter, whole ? "mip" : "lp", model.getDimensions().numNonzeros);
      model.run();
      count(model.info.get("simplex_iteration_count"));
      const isFeasible = Number(model.info.get("primal_solution_status")) === highs.constants.solutionStatus.feasible;
      return isFeasible ? model.getSolution() : null;
    });
  }
}
