/** Redis or the blob store is down, cut off or full. A write may or may not have happened; with an idempotency key it is safe to repeat. */
export class StoreUnavailableError extends Error {
  override readonly name: string = "StoreUnavailableError";
}

/** Redis holds data of a newer siteq. Retrying does not help, but the API answers 503 as it does for an outage. */
export class StoreFormatError extends StoreUnavailableError {
  override readonly name: string = "StoreFormatError";
}

/** The process has other blob settings than the data. It is refused as for a newer format. */
export class BlobSettingsError extends StoreFormatError {
  override readonly name: string = "BlobSettingsError";
}

/** The blob store answers, and lacks a blob that Redis refers to or has damaged it. */
export class BlobLostError extends Error {
  override readonly name: string = "BlobLostError";
}

/** The job or batch is not in a state that allows the operation. */
export class ConflictError extends Error {
  override readonly name: string = "ConflictError";
}

/** The submission would pass the owner's limit of unfinished jobs. */
export class TooManyJobsError extends Error {
  override readonly name: string = "TooManyJobsError";

  constructor(limit: string) {
    super(`That would be too many unfinished jobs: ${limit}.`);
  }
}

/** For a `catch` that can do without a lost blob. */
export function unlessLost(error: unknown): undefined {
  if (!(error instanceof BlobLostError)) throw error;
}
