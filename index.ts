export { type App, type AppOptions, createApp } from "./api/app.js";
export {
  type CallOptions,
  type ExportOptions,
  type ListQuery,
  SiteqClient,
  type SubmitOptions,
  type UploadedDataset,
  type UploadOptions,
} from "./client/client.js";
export type { BatchEvent, JobEvent } from "./client/events.js";
export { type ClientOptions, SiteqError } from "./client/transport.js";
export { InputError } from "./shared/errors.js";
export type { Batch, BatchRequest, BatchStatus, ResultRow } from "./shared/schema/batch.js";
export type { Data } from "./shared/schema/data.js";
export type { Dataset } from "./shared/schema/dataset.js";
export type { History, Job, JobRequest, JobStatus } from "./shared/schema/job.js";
export type { Goal, Model } from "./shared/schema/model.js";
export type { Page } from "./shared/schema/page.js";
export type { QueueState } from "./shared/schema/queue.js";
export type { Certificate, Progress, Result, Summary } from "./shared/schema/result.js";
export type { Solver } from "./shared/schema/solver.js";
export { type SolveOptions, type SolveRequest, solve } from "./solver/pool/solve.js";
export { type RunWorkerOptions, type RunWorkerResult, runWorker } from "./worker/run.js";
