/**
 * The store as the API sees it. Every call is scoped by owner, and an id that is unknown, malformed or another's gives
 * `null` or `false`. Any call can throw `StoreUnavailableError`. docs/storage.md describes the design.
 */
import type { Logger } from "../logger.js";
import type { Batch, ResultRow } from "../schema/batch.js";
import type { Dataset } from "../schema/dataset.js";
import type { History, Job } from "../schema/job.js";
import type { Page } from "../schema/page.js";
import type { QueueState } from "../schema/queue.js";
import type { Result } from "../schema/result.js";
import type { Usage } from "../schema/usage.js";
import type { Delivery } from "../schema/webhook.js";
import { Throttle } from "../throttle.js";
import type { BatchPlan, DataSummary, JobSpec, PackedData, Submission } from "../validate/index.js";
import { Backend, type StoreSettings } from "./backend.js";
import { deleteDataset, loadJson, loadLeadingJson, putDataset, readDataset } from "./datasets.js";
import { readHistory } from "./history.js";
import { listBatches, listDatasets, listJobs, listRows } from "./list.js";
import { cancelBatch, cancelJob, deleteGroup, retryBatch, retryJob, tidy } from "./manage.js";
import { despiteChanges, readBatch, readJob, readLog, readSolution } from "./read.js";
import { type EndedJobs, type EndedQuery, readEnded } from "./solutions.js";
import { readMetrics, readQueue, readUsage } from "./status.js";
import { findSubmitted, submitBatch, submitJob } from "./submit.js";
import type {
  Change,
  Idempotency,
  JobQuery,
  ListQuery,
  Metrics,
  PageQuery,
  Period,
  Subject,
  Submitted,
  WatchOptions,
} from "./types.js";
import { wakeIfNeeded } from "./wake.js";
import { Feed } from "./watch.js";
import { listDeliveries, redeliver } from "./webhooks.js";

export * from "./errors.js";
export { type EndedJob, type EndedJobs, RESULT_LOST } from "./solutions.js";
export type * from "./types.js";

const TIDY_MS = 1_000;
const WAKE_CHECK_MS = 1_000;

export class Store {
  private readonly backend: Backend;
  private readonly jobFeed: Feed<Job>;
  private readonly batchFeed: Feed<Batch>;
  private readonly tidying: Throttle = new Throttle(TIDY_MS);
  /** It makes good a wake call that was lost, and calls for a worker when a webhook retry falls due. */
  private readonly wakeTimer: NodeJS.Timeout | undefined;

  /** It connects by itself, and keeps trying. */
  constructor(settings: StoreSettings, logger: Logger) {
    this.backend = new Backend(settings, logger, true);
    this.jobFeed = new Feed(this.backend, "job", readJob);
    this.batchFeed = new Feed(this.backend, "batch", readBatch);
    this.backend.blobs.check().catch((error: Error) => logger.error(error.message));
    if (settings.wake.url) this.wakeTimer = setInterval(() => wakeIfNeeded(this.backend), WAKE_CHECK_MS).unref();
  }

  async ping(): Promise<void> {
    await this.tidied().upgrade();
    await this.backend.blobs.check();
  }

  async close(): Promise<void> {
    clearInterval(this.wakeTimer);
    this.backend.close();
  }

  putDataset(owner: string, data: PackedData): Promise<Dataset> {
    return putDataset(this.tidied(), owner, data);
  }

  async getDataset(owner: string, id: string): Promise<Dataset | null> {
    return (await readDataset(this.tidied(), owner, id))?.dataset ?? null;
  }

  async getSummary(owner: string, id: string): Promise<DataSummary | null> {
    return (await readDataset(this.backend, owner, id))?.summary ?? null;
  }

  async getDataJson(owner: string, id: string): Promise<Buffer | null> {
    return (await readDataset(this.backend, owner, id)) && despiteChanges(() => loadJson(this.backend, owner, id));
  }

  /** A job's data, which stays readable after its owner has deleted the dataset. */
  getJobDataJson(owner: string, job: Job): Promise<Buffer | null> {
    return despiteChanges(() => loadJson(this.backend, owner, job.datasetId));
  }

  /** The data of jobs, by its ids: the first, and as many of the next as are small. */
  getLeadingDataJson(owner: string, ids: string[]): Promise<Buffer[] | null> {
    return despiteChanges(() => loadLeadingJson(this.backend, owner, ids));
  }

  /** Those that were uploaded, by their latest upload. */
  listDatasets(owner: string, query: PageQuery & Period): Promise<Page<Dataset>> {
    return listDatasets(this.tidied(), owner, query);
  }

  /** Jobs that use the dataset keep their copy. */
  deleteDataset(owner: string, id: string): Promise<boolean> {
    return this.thenCollect(deleteDataset(this.backend, owner, id));
  }

  submitJob(owner: string, spec: JobSpec, idempotency?: Idempotency): Promise<Submitted<Job>> {
    return this.thenWake(submitJob(this.tidied(), owner, spec, idempotency));
  }

  submitBatch(owner: string, plan: BatchPlan, from: Submission, idempotency?: Idempotency): Promise<Submitted<Batch>> {
    return this.thenWake(submitBatch(this.tidied(), owner, plan, from, idempotency));
  }

  /** The job or batch that an earlier request with this idempotency key created. */
  findSubmitted<Kind extends Subject>(
    owner: string,
    kind: Kind,
    idempotency: Idempotency,
  ): Promise<Submitted<Kind extends "job" ? Job : Batch> | null> {
    return findSubmitted(this.backend, owner, kind, idempotency);
  }

  async getJob(owner: string, id: string): Promise<Job | null> {
    return (await readJob(this.backend, owner, id))?.value ?? null;
  }

  /** `result` is the final one, or the best so far. */
  getSolution(owner: string, id: string): Promise<{ job: Job; result: Result | null } | null> {
    return readSolution(this.backend, owner, id);
  }

  getHistory(owner: string, id: string): Promise<History | null> {
    return readHistory(this.backend, owner, id);
  }

  getLog(owner: string, id: string): Promise<string | null> {
    return readLog(this.backend, owner, id);
  }

  /** Newest first, a batch's jobs in index order, and without per-point arrays. */
  listJobs(owner: string, query: JobQuery): Promise<Page<Job>> {
    return listJobs(this.tidied(), owner, query);
  }

  /** It takes effect at once, with or without a worker. */
  cancelJob(owner: string, id: string): Promise<Job | null> {
    return this.thenWake(cancelJob(this.backend, owner, id));
  }

  retryJob(owner: string, id: string, key?: string): Promise<Job | null> {
    return this.thenWake(retryJob(this.backend, owner, id, key));
  }

  deleteJob(owner: string, id: string): Promise<boolean> {
    return this.thenCollect(deleteGroup(this.backend, owner, "job", id));
  }

  async getBatch(owner: string, id: string): Promise<Batch | null> {
    return (await readBatch(this.backend, owner, id))?.value ?? null;
  }

  listBatches(owner: string, query: ListQuery): Promise<Page<Batch>> {
    return listBatches(this.tidied(), owner, query);
  }

  listRows(owner: string, batchId: string, query: PageQuery): Promise<Page<ResultRow> | null> {
    return listRows(this.backend, owner, { ...query, batchId });
  }

  async getRow(owner: string, batchId: string, index: number): Promise<ResultRow | null> {
    return (await this.listRows(owner, batchId, { limit: 1, cursor: `0-${index}` }))?.items[0] ?? null;
  }

  /** Some of a batch's ended jobs with their whole results. It may give none, and still say where to go on. */
  readEnded(owner: string, batchId: string, query: EndedQuery): Promise<EndedJobs | null> {
    return readEnded(this.backend, owner, batchId, query);
  }

  cancelBatch(owner: string, id: string): Promise<Batch | null> {
    return this.thenWake(cancelBatch(this.backend, owner, id));
  }

  retryBatch(owner: string, id: string): Promise<Batch | null> {
    return this.thenWake(retryBatch(this.backend, owner, id));
  }

  deleteBatch(owner: string, id: string): Promise<boolean> {
    return this.thenCollect(deleteGroup(this.backend, owner, "batch", id));
  }

  /** Yields nothing for an unknown id. It throws only if the first read fails, and waits through later outages. */
  watchJob(owner: string, id: string, options: WatchOptions): AsyncGenerator<Change<Job>> {
    return this.jobFeed.watch(owner, id, options);
  }

  watchBatch(owner: string, id: string, options: WatchOptions): AsyncGenerator<Change<Batch>> {
    return this.batchFeed.watch(owner, id, options);
  }

  /** Oldest first. */
  listDeliveries(owner: string, subject: Subject, id: string): Promise<Delivery[] | null> {
    return listDeliveries(this.backend, owner, subject, id);
  }

  redeliver(owner: string, subject: Subject, id: string): Promise<boolean> {
    return this.thenWake(redeliver(this.backend, owner, subject, id));
  }

  getQueue(): Promise<QueueState> {
    return this.thenWake(readQueue(this.tidied()));
  }

  getUsage(owner: string): Promise<Usage> {
    return readUsage(this.tidied(), owner);
  }

  getMetrics(): Promise<Metrics> {
    return readMetrics(this.backend);
  }

  /** The wake call is made before the answer, because an API that runs as a function is frozen after it. */
  private async thenWake<Value>(operation: Promise<Value>): Promise<Value> {
    const value = await operation;
    await wakeIfNeeded(this.backend);
    return value;
  }

  /** A deletion frees blobs, and may let work go on that waited for storage. */
  private thenCollect(deletion: Promise<boolean>): Promise<boolean> {
    return this.thenWake(deletion).finally(() => void this.backend.blobs.collect().catch(() => {}));
  }

  /** Returns the backend, and starts freeing expired data in the background. That is needed when no worker runs. */
  private tidied(): Backend {
    const { backend } = this;
    this.tidying.runIfDue(() => Promise.allSettled([tidy(backend), backend.blobs.collect()]));
    return backend;
  }
}
