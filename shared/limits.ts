export interface Limits {
  bodyBytes: number;
  /** Also the most sites. */
  points: number;
  dimensions: number;
  matrixCells: number;
  /** Point-site pairs for the methods `mip` and `branch`. */
  pairs: number;
  batchJobs: number;
  /** For each owner. */
  unfinishedJobs: number;
  timeLimitSeconds: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  bodyBytes: 64 * 1024 * 1024,
  points: 200_000,
  dimensions: 1_000,
  matrixCells: 10_000_000,
  pairs: 1_000_000,
  batchJobs: 100_000,
  unfinishedJobs: 1_000_000,
  timeLimitSeconds: 24 * 3600,
};
