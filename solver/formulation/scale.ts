/**
 * HiGHS's tolerances are absolute (1e-7 to 1e-6), and requests come in any unit. So costs and demands are divided by
 * powers of two, which loses nothing, until those tolerances are far below ours. Whatever is then still too small or
 * too large is rounded in the direction that only loosens the model, so that its bounds hold for the request.
 */
import type { Problem } from "../model/problem.js";

/** The reference objective becomes about this. */
const OBJECTIVE_SIZE = 2 ** 16;
/** From this scaled objective up, HiGHS's error is below `GAP_TOLERANCE`. */
const SMALLEST_RESOLVED = 2 ** 12;
/** What is taken off a smaller scaled bound. */
const UNRESOLVED_MARGIN = 1e-3;
/** No solution worth finding pays this scaled cost. */
const LARGEST_COST = 2 ** 24;
/** A row's capacity becomes about this. */
const CAPACITY_SIZE = 16;

/** A demand below this share of a row's capacity is left out of the row. */
export const NEGLIGIBLE_SHARE = 1e-6;
/** A point this many times too large for a site is kept from it by a bound, not by a huge coefficient. */
export const OVERSIZE = 1e3;

/** The power of two that brings `value` to between `size` and twice that. */
function unitFor(value: number, size: number): number {
  return value > 0 ? Math.max(2 ** Math.floor(Math.log2(value)) / size, Number.MIN_VALUE) : 1;
}

/**
 * The coefficients of a row with a given capacity.
 *
 * When some points overload a site by about its tolerance, HiGHS's presolve and cuts disagree on whether they fit, and
 * it can lose the optimum. So for its branch-and-cut a row is put `onGrid`, at seven digits of the capacity. Demands
 * round down, and an overload is then either plain to HiGHS or left for us to find.
 */
export class DemandScale {
  private readonly unit: number;
  private readonly step: number;

  constructor(capacity: number, onGrid: boolean) {
    this.unit = unitFor(capacity, CAPACITY_SIZE);
    this.step = onGrid ? 10 ** (Math.floor(Math.log10(capacity)) - 6) : 0;
  }

  /** Rounded down. In a row that sets a least load, the two roundings change places. */
  demand(demand: number): number {
    return this.scaled(demand, (steps) => Math.floor(steps * (1 + 1e-12)));
  }

  /** Rounded up. */
  capacity(capacity: number): number {
    return this.scaled(capacity, (steps) => Math.ceil(steps * (1 - 1e-12)));
  }

  private scaled(value: number, round: (steps: number) => number): number {
    const { step, unit } = this;
    // Dividing by a whole number gives 3 and 0.3 back exactly, which multiplying by 1e-6 does not.
    if (step > 1e-22 && step < 1) return round(value / step) / Math.round(1 / step) / unit;
    return step > 1e-300 ? round(value / step) * (step / unit) : value / unit;
  }
}

/** HiGHS's `mip_feasibility_tolerance`: well below the least overload that a row can show. */
export function mipTolerance({
  demand,
  capacity,
  minLoad,
  maxOutlierWeight,
  furtherLoads,
  budget,
  maySplit,
}: Problem): number {
  const limits = [...capacity.filter(Number.isFinite), ...minLoad.filter((least) => least > 0)];
  const coarse =
    limits.length === 0 ||
    (demand.every(Number.isInteger) && limits.every((limit) => Number.isInteger(limit) && limit < 1e5));
  return coarse && maxOutlierWeight === Infinity && furtherLoads.length === 0 && !budget && !maySplit ? 1e-6 : 1e-8;
}

export class CostScale {
  private readonly unit: number;

  /** `ceiling` is the objective to beat, or `Infinity` when there is none yet. */
  constructor(columns: { cost: Float64Array }, ceiling: number) {
    const dearest = columns.cost.reduce((most, cost) => Math.max(most, cost), 0);
    this.unit = unitFor(Number.isFinite(ceiling) ? ceiling : dearest, OBJECTIVE_SIZE);
  }

  /** For the log, where HiGHS's own figures are scaled. */
  get description(): string {
    return `HiGHS sees every cost multiplied by ${this.scaled(1)}`;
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
