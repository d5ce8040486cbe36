import type { Cut } from "../../shared/schema/solver.js";
import type { ModelData } from "../engine/highs.js";
import type { Solution } from "../model/solution.js";
import type { Columns } from "./columns.js";
import { type Exclusion, exclusionsFor } from "./exclusions.js";
import { formulate } from "./formulate.js";
import type { CostScale } from "./scale.js";

/** A problem as HiGHS's branch-and-cut sees it. Every variable is whole, unless the model says otherwise. */
export interface Formulation {
  /** By column, in the request's units. */
  readonly cost: Float64Array;
  model(scale: CostScale): ModelData;
  round(values: Float64Array): Int32Array;
  /** The open sites, if a rule may need some that serve no point. */
  openIn?(values: Float64Array): number[];
  /** The values of a solution, or `null` if the columns cannot express it. */
  valuesOf?(solution: Solution): Float64Array | null;
  /** Rows that remove an assignment which HiGHS, within its tolerances, took for better than it is. A relaxation has none. */
  exclusionsFor?(assignment: Int32Array): Exclusion[];
}

/** The formulation with an x for each pair. */
export function assignmentFormulation(columns: Columns, cuts: readonly Cut[]): Formulation {
  return {
    cost: columns.cost,
    model: (scale: CostScale): ModelData => formulate(columns, cuts, scale, true),
    round: (values: Float64Array): Int32Array => columns.round(values),
    openIn: (values: Float64Array): number[] => columns.openIn(values),
    valuesOf: (solution: Solution): Float64Array | null => columns.valuesOf(solution),
    exclusionsFor: (assignment: Int32Array): Exclusion[] => exclusionsFor(columns, assignment),
  };
}
