/**
 * HiGHS's tolerances are absolute (1e-7 to 1e-6), and requests come in any unit. So costs and demands are divided by
 * powers of two, which loses nothing, until those tolerances are far below ours. Whatever is then still too small or
 * too large is rounded in the direction that only loosens the model, so that its bounds hold for the request.
 */
import type { Columns } from "./columns.js";

/** The reference objective becomes about this. */
const OBJECTIVE_SIZE = 2 ** 20;
/** From this scaled objective up, HiGHS's error is below `GAP_TOLERANCE`. */
const SMALLEST_RESOLVED = 2 ** 13;
/** What is taken off a smaller scaled bound. */
const UNRESOLVED_MARGIN = 1e-3;
/** No solution worth finding pays this scaled cost. */
const LARGEST_COST = 2 ** 30;
/** A row's capacity becomes about this. */
const CAPACITY_SIZE = 16;

/** A demand below this share of a row's capacity is left out of the row. */
export const NEGLIGIBLE_SHARE = 1e-6;

/** The power of two that brings `value` to between `size` and twice that. */
function unitFor(value: number, size: number): number {
  return value > 0 ? Math.max(2 ** Math.floor(Math.log2(value)) / size, Number.MIN_VALUE) : 1;
}

export function demandUnit(capacity: number): number {
  return unitFor(capacity, CAPACITY_SIZE);
}

export class CostScale {
  private readonly unit: number;

  /** `ceiling` is the objective to beat, or `Infinity` when there is none yet. */
  constructor(columns: Columns, ceiling: number) {
    const dearest = columns.cost.reduce((most, cost) => Math.max(most, cost), 0);
    this.unit = unitFor(Number.isFinite(ceiling) ? ceiling : dearest, OBJECTIVE_SIZE);
  }

  scaled(cost: number): number {
    return cost / this.unit;
  }

  coefficient(cost: number): number {
    return Math.min(this.scaled(cost), LARGEST_COST);
  }

  /** A bound from HiGHS, in the request's units. */
  bound(scaled: number): number {
    return Math.max(0, scaled < SMALLEST_RESOLVED ? scaled - UNRESOLVED_MARGIN : scaled) * this.unit;
  }

  /** Whether a proof about this objective needs a finer scale. */
  tooCoarseFor(objective: number): boolean {
    return objective > 0 && this.scaled(objective) < SMALLEST_RESOLVED && this.unit > Number.MIN_VALUE;
  }
}
