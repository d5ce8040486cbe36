import { describeLimit, type Limits } from "../limits.js";

/** Redis is down, cut off or full. A write may or may not have happened; with an idempotency key it is safe to repeat. */
export class StoreUnavailableError extends Error {
  override readonly name: string = "StoreUnavailableError";
}

/** Redis holds data of a newer siteq. Retrying does not help, but the API answers 503 as it does for an outage. */
export class StoreFormatError extends StoreUnavailableError {
  override readonly name: string = "StoreFormatError";
}

/** The job or batch is not in a state that allows the operation. */
export class ConflictError extends Error {
  override readonly name: string = "ConflictError";
}

/** The submission would pass the owner's limit of unfinished jobs. */
export class TooManyJobsError extends Error {
  override readonly name: string = "TooManyJobsError";

  constructor(limits: Limits) {
    super(`That would be too many unfinished jobs: ${describeLimit(limits, "unfinishedJobs")}.`);
  }
}
