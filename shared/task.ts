/** What the solver is given and what it says back. It only claims: the caller rechecks every solution. */
import type { Data, Unit } from "./schema/data.js";
import type { HistoryPoint } from "./schema/job.js";
import type { ModelSettings } from "./schema/model.js";
import type { Certificate, Split } from "./schema/result.js";
import type { SolverSettings } from "./schema/solver.js";

/** An outlier's entry in an assignment. */
export const OUTLIER = -1;

/**
 * A load may pass a capacity by this fraction, so that demands of 0.1 and 0.2 fit a capacity of 0.3. It may fall short
 * of `minLoad` by as much, and the served weight of what `minCoverage` asks.
 */
export const CAPACITY_TOLERANCE = 1e-9;

/** A distance computed from coordinates may pass `maxDistance` by this fraction, which is rounding error. */
export const RADIUS_TOLERANCE = 1e-9;

/** A relative gap this small is rounding error, and counts as closed even when `gap` is 0. */
export const GAP_TOLERANCE = 1e-9;

const EARTH_RADIUS_KM = 6371.0088;
const KM_PER_MILE = 1.609344;
export const EARTH_RADIUS: Readonly<Record<Unit, number>> = { km: EARTH_RADIUS_KM, mi: EARTH_RADIUS_KM / KM_PER_MILE };

/** A cosine distance below this is the rounding error between two vectors of one direction, and counts as 0. */
export const LEAST_COSINE_DISTANCE = 1e-28;

/** Who serves whom: all that a solution consists of. Its costs and loads follow from this and the request. */
export interface Allocation<Sites extends ArrayLike<number> = Int32Array> {
  /** Each point's site or `OUTLIER`. For a divided point it is that of its largest share. */
  assignment: Sites;
  /** The divided points. */
  splits?: Split[];
  /** Centers that serve nobody. The required sites need not be among them. */
  idle?: number[];
}

/** A valid request with its defaults filled in. */
export interface Task {
  data: Data;
  model: ModelSettings;
  solver: SolverSettings;
  /** The best solution of an earlier attempt, to go on from. */
  start?: Allocation;
  /** Only in a batch with `reuse`. */
  reused?: Reused;
}

/** What other jobs on the same data have found, besides `Task.start`. */
export interface Reused {
  /** Bounds that were proven for relaxations of this problem, each with the penalty of its model. */
  bounds?: { bound: number; outlierPenalty: number }[];
  /** A relaxation of this problem was proven to have no solution. */
  infeasible?: boolean;
  /** The centers of similar problems' solutions, which need not be feasible for this one. */
  centers?: number[][];
  /** The multipliers of a similar problem. */
  multipliers?: Float32Array;
}

/** What a job's earlier attempts have reached, besides `Task.start`. The solver is not told: the pool adds it. */
export interface EarlierAttempts {
  /** The part of the time limit that they used. */
  seconds: number;
  bound: number | null;
  certificate: Certificate | null;
  history: HistoryPoint[];
}

export interface SearchState {
  /**
   * The solver never lowers `bound` or `rootBound` to meet its best solution, so the recheck sees one that is too high.
   * With the `indexOrder` cut they hold only for the restricted problem.
   */
  bound: number | null;
  rootBound: number | null;
  nodes: number;
  simplexIterations: number;
  solutionsFound: number;
}

export type SolverEvent =
  /** A better solution. */
  | ({ type: "solution"; state: SearchState } & Allocation)
  | { type: "progress"; state: SearchState }
  /** A certificate with a higher bound than the last. */
  | { type: "certificate"; certificate: Certificate }
  | { type: "log"; line: string };

export interface SolverEnd {
  stoppedBy: "proof" | "timeLimit" | "nodeLimit";
  /** Set when it is proven that no solution exists. */
  infeasibleReason: string | null;
  /** The points that the reason names. */
  infeasiblePoints?: number[];
  state: SearchState;
  /** Only for a task with `reused`: the multipliers of the root bound, if the method has any. */
  multipliers?: Float32Array;
}

/** What a solver had claimed when it ended or was stopped, before the recheck. */
export type LastClaims = Pick<SolverEnd, "state" | "multipliers">;
