/** What goes into the store and comes out of it, beyond the public shapes. */
import type { Batch, Sweep } from "../schema/batch.js";
import type { Job, JobStatus } from "../schema/job.js";
import type { Model, ModelSettings } from "../schema/model.js";
import type { Solver, SolverSettings } from "../schema/solver.js";

/** Data as `packData` makes it: named by its content, and ready to store. */
export interface PackedData {
  id: string;
  pointCount: number;
  siteCount: number;
  bytes: number;
  packed: Buffer;
}

/** Inline data, or the id of one of the owner's datasets. */
export type DataSource = PackedData | string;

export interface WebhookTarget {
  url: string;
  secret: string;
}

/** A valid job request with its defaults filled in. */
export interface NewJob {
  data: DataSource;
  model: ModelSettings;
  solver: SolverSettings;
  priority: number;
  label: string | null;
  webhook: WebhookTarget | null;
}

/** A valid sweep. `model` and `solver` are as requested, since their defaults can depend on a swept value. */
export interface NewSweep {
  data: DataSource;
  model: Model;
  solver: Solver;
  priority: number;
  sweep: Sweep;
}

export type NewBatch = { label: string | null; webhook: WebhookTarget | null } & ({ jobs: NewJob[] } | NewSweep);

export interface Idempotency {
  key: string;
  /** A digest of the request's body. */
  fingerprint: string;
}

export interface Submitted<Value> {
  /** With its webhook's secret. */
  value: Value;
  /** An earlier request with the same idempotency key made it. */
  replayed: boolean;
}

export interface PageQuery {
  limit: number;
  cursor?: string;
}

export interface ListQuery extends PageQuery {
  status?: JobStatus;
  label?: string;
}

export interface JobQuery extends ListQuery {
  batchId?: string;
}

/** A whole state, so that whoever has the latest has missed nothing. `id` rises with every change. */
export interface Change<Value extends Job | Batch> {
  id: number;
  /** `status` comes first and at each change of status, `progress` at any other change, and `done` last. */
  type: "status" | "progress" | "done";
  value: Value;
}

export interface WatchOptions {
  /** Ends the iteration, without an error. */
  signal: AbortSignal;
  /** The last `id` seen. The current state is skipped if it is that one, unless it is `done`. */
  after?: number;
}

/** Whose webhook is meant. */
export type Subject = "job" | "batch";

export interface Histogram {
  /** Cumulative, by rising `le`, without the infinite bucket, which equals `count`. */
  buckets: { le: number; count: number }[];
  sum: number;
  count: number;
}

/** Totals since the store was first used, over all owners and processes. */
export interface Metrics {
  submitted: number;
  ended: Record<"completed" | "failed" | "cancelled", number>;
  /** Of completed jobs. */
  outcomes: Record<"optimal" | "feasible" | "infeasible" | "unknown", number>;
  /** Attempts lost with their worker or solver process. */
  lostAttempts: number;
  webhookAttempts: Record<"delivered" | "failed", number>;
  waitSeconds: Histogram;
  solveSeconds: Histogram;
}
