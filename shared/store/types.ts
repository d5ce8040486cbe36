/** What goes into the store and comes out of it, beyond the public shapes. */
import type { Batch } from "../schema/batch.js";
import type { Job, JobStatus } from "../schema/job.js";

export interface Idempotency {
  key: string;
  /** A digest of the request's body. */
  fingerprint: string;
  /** The webhook secret made for this request, which a replay must show again. */
  secret?: string;
}

export interface Submitted<Value> {
  /** The job or batch, including its webhook's secret. */
  value: Value;
  /** Whether an earlier request with the same idempotency key created it. */
  replayed: boolean;
  /** `Idempotency.secret` of the first request. */
  secret?: string;
}

export interface PageQuery {
  limit: number;
  cursor?: string;
}

/** In Unix milliseconds. The period includes its start, and not its end. */
export interface Period {
  createdAfter?: number;
  createdBefore?: number;
}

export interface ListQuery extends PageQuery, Period {
  status?: JobStatus;
  label?: string;
  /** Words that the label must all hold, in any case. */
  search?: string;
}

export interface JobQuery extends ListQuery {
  batchId?: string;
  /** Leaves out the jobs of batches. */
  lone?: boolean;
}

/** One event of a watch. It holds the whole state, so earlier events can be skipped. `id` rises with every change. */
export interface Change<Value extends Job | Batch> {
  id: number;
  /** `status` comes first and at each change of `status` or `waiting`, `progress` at any other change, and `done` last. */
  type: "status" | "progress" | "done";
  value: Value;
}

export interface WatchOptions {
  /** Ends the iteration, without an error. */
  signal: AbortSignal;
}

/** Whether an id names a job or a batch. */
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
  /** The outcomes of the completed jobs. */
  outcomes: Record<"optimal" | "feasible" | "infeasible" | "unknown", number>;
  /** Attempts lost with their worker or solver process. */
  lostAttempts: number;
  webhookAttempts: Record<"delivered" | "failed", number>;
  waitSeconds: Histogram;
  solveSeconds: Histogram;
}
