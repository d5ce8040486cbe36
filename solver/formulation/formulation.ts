import type { Cut } from "../../shared/schema/solver.js";
import type { ModelData } from "../engine/highs.js";
import type { Service, Solution } from "../model/solution.js";
import type { Columns } from "./columns.js";
import { exclusionsFor } from "./exclusions.js";
import { formulate } from "./formulate.js";
import type { Exclusion } from "./rows.js";
import type { CostScale } from "./scale.js";

/** A problem as HiGHS's branch-and-cut sees it. Every variable is whole, unless the model says otherwise. */
export interface Formulation {
  /** By column, in the request's units. */
  readonly cost: Float64Array;
  model(scale: CostScale): ModelData;
  /** The solution that these values round to, if they round to any. */
  read(values: Float64Array, meter: { work: number }): Service | null;
  /** The open sites, if a rule may need some that serve no point. */
  openIn?(values: Float64Array): number[];
  /** The values of a solution, or `null` if the columns cannot express it. */
  valuesOf?(solution: Solution): Float64Array | null;
  /** Rows that remove values which HiGHS, within its tolerances, took for better than they are. A relaxation has none. */
  exclusionsFor?(values: Float64Array): Exclusion[];
}

/** The formulation with an x for each pair. */
export function assignmentFormulation(columns: Columns, cuts: readonly Cut[]): Formulation {
  return {
    cost: columns.cost,
    model: (scale: CostScale): ModelData => ({
      ...formulate(columns, cuts, scale, true),
      integrality: new Int32Array(columns.count).map((_, column) => Number(columns.isWhole(column))),
    }),
    read: (values: Float64Array, meter: { work: number }): Service | null => columns.read(values, meter),
    openIn: (values: Float64Array): number[] => columns.openIn(values),
    valuesOf: (solution: Solution): Float64Array | null => columns.valuesOf(solution),
    exclusionsFor: (values: Float64Array): Exclusion[] => exclusionsFor(columns, values),
  };
}
