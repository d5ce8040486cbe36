/** The package's `siteq/client`: the client and its types, with nothing that a browser lacks. */
export type { Batch, BatchRequest, BatchStatus, JobSolution, ResultRow } from "../shared/schema/batch.js";
export type { Data, PointObject, SiteObject } from "../shared/schema/data.js";
export type { Dataset } from "../shared/schema/dataset.js";
export type { History, Job, JobRequest, JobStatus, Metadata } from "../shared/schema/job.js";
export type { Group, Model } from "../shared/schema/model.js";
export type { Page } from "../shared/schema/page.js";
export type { QueueState } from "../shared/schema/queue.js";
export type { Center, Certificate, CostDetail, Progress, Result, Split, Summary } from "../shared/schema/result.js";
export type { Solver } from "../shared/schema/solver.js";
export type { Usage } from "../shared/schema/usage.js";
export {
  type CallOptions,
  type ListQuery,
  type ManyOptions,
  type PageQuery,
  type RowOptions,
  type SharedRequest,
  SiteqClient,
  type SubmitOptions,
  type UploadedDataset,
  type UploadOptions,
  type WithUpload,
} from "./client.js";
export type { BatchEvent, JobEvent } from "./events.js";
export { type GroupOptions, groupRows, type Problem, type Problems, type RowGroup } from "./many.js";
export { type ClientOptions, SiteqError } from "./transport.js";
