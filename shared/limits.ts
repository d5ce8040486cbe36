export interface Limits {
  /** The size of a body or a file, both before and after decompression. */
  bodyBytes: number;
  /** Levels of brackets in a JSON body. */
  nesting: number;
  /** The most points, and also the most sites. */
  points: number;
  dimensions: number;
  /** The cells of `costs`, the entries of `pairs`, or the cells of kept columns. */
  matrixCells: number;
  /** Point-site pairs for the methods `mip` and `branch`. With `data.pairs`, only the listed ones count. */
  pairs: number;
  batchJobs: number;
  /** Queued and running jobs, for each owner. */
  unfinishedJobs: number;
  timeLimitSeconds: number;
  /** Event streams, downloads and `Prefer: wait` requests, for each owner on each API instance. */
  openStreams: number;
  /** How long an answer may go unread, or a body may pause. */
  stallSeconds: number;
  /** For each owner on each API instance. */
  requestsPerSecond: number;
  /** Request bodies and unread answers held at once, for each owner on each API instance. */
  bufferedBytes: number;
  /** The heap of the process that parses large bodies and files. */
  parserMegabytes: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  bodyBytes: 256 * 1024 * 1024,
  nesting: 32,
  points: 1_000_000,
  dimensions: 1_000,
  matrixCells: 10_000_000,
  pairs: 1_000_000,
  batchJobs: 100_000,
  unfinishedJobs: 1_000_000,
  timeLimitSeconds: 24 * 3600,
  openStreams: 10_000,
  stallSeconds: 60,
  requestsPerSecond: 10_000,
  bufferedBytes: 512 * 1024 * 1024,
  parserMegabytes: 2048,
};

export const LIMIT_VARIABLES: Readonly<Record<keyof Limits, string>> = {
  bodyBytes: "SITEQ_MAX_BODY_BYTES",
  nesting: "SITEQ_MAX_NESTING",
  points: "SITEQ_MAX_POINTS",
  dimensions: "SITEQ_MAX_DIMENSIONS",
  matrixCells: "SITEQ_MAX_MATRIX_CELLS",
  pairs: "SITEQ_MAX_PAIRS",
  batchJobs: "SITEQ_MAX_BATCH_JOBS",
  unfinishedJobs: "SITEQ_MAX_UNFINISHED_JOBS",
  timeLimitSeconds: "SITEQ_MAX_TIME_LIMIT_SECONDS",
  openStreams: "SITEQ_MAX_OPEN_STREAMS",
  stallSeconds: "SITEQ_MAX_STALL_SECONDS",
  requestsPerSecond: "SITEQ_MAX_REQUESTS_PER_SECOND",
  bufferedBytes: "SITEQ_MAX_BUFFERED_BYTES",
  parserMegabytes: "SITEQ_MAX_PARSER_MEGABYTES",
};

export function formatCount(count: number | bigint): string {
  return count.toLocaleString("en-US");
}

/** "the limit is 1,000,000 (SITEQ_MAX_POINTS)": every refusal says what the limit is and which setting changes it. */
export function describeLimit(limits: Limits, name: keyof Limits): string {
  return `the limit is ${formatCount(limits[name])} (${LIMIT_VARIABLES[name]})`;
}
