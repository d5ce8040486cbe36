import type { Batch, BatchRequest, BatchStatus, ResultRow } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import type { Dataset } from "../shared/schema/dataset.js";
import type { FileChoices, FileReport } from "../shared/schema/file.js";
import type { History, Job, JobRequest, JobStatus } from "../shared/schema/job.js";
import type { Page } from "../shared/schema/page.js";
import type { QueueState } from "../shared/schema/queue.js";
import type { Result } from "../shared/schema/result.js";
import type { Usage } from "../shared/schema/usage.js";
import { type BatchEvent, follow, type JobEvent } from "./events.js";
import { type Call, type ClientOptions, pause, SiteqError, Transport } from "./transport.js";

export interface CallOptions {
  /** Aborting stops the call, and leaves the job running. */
  signal?: AbortSignal;
}

export interface SubmitOptions extends CallOptions {
  /** Default: a random one, which makes this call's own retries safe. Give your own to make a rerun safe too. */
  idempotencyKey?: string;
}

export interface ListQuery<Status> {
  status?: Status;
  label?: string;
  /** Words that the label must all hold, in any case. */
  search?: string;
  limit?: number;
  cursor?: string;
}

export interface RowOptions extends CallOptions {
  /** A field or a swept key, such as `objective`. A minus before it sorts downwards. Default: `index`. */
  sort?: string;
}

export interface UploadOptions extends FileChoices {
  /** The file's name. */
  name?: string;
  /** The choices about the sites and the costs, such as `sites.sheet`. */
  [choice: `${"sites" | "costs"}.${string}`]: string | boolean | undefined;
}

export interface ExportOptions {
  /** Whether CSV and GeoJSON carry the input's columns. By default they do if the job's data holds them. */
  keepColumns?: boolean;
}

export interface UploadedDataset extends Dataset {
  /** Which columns were used. */
  file: FileReport;
  /** The settings that the files state, such as groups of sites. Pass the whole upload as `data` to use them. */
  request?: Omit<JobRequest, "data">;
}

/** A request whose `data` may be an upload. The settings that its files state then hold, unless the request sets them. */
export type WithUpload<Request extends Partial<JobRequest>> =
  Request | (Omit<Request, "data"> & { data: UploadedDataset });

/** The length of one wait. It is well below the time after which proxies close a silent request. */
const LONG_POLL_SECONDS = 20;
const LONG_POLL = { prefer: `wait=${LONG_POLL_SECONDS}` };
const JSON_BODY = { "content-type": "application/json" };

function pathOf(collection: "jobs" | "batches" | "datasets", id: string, rest: string = ""): string {
  // In a URL, an empty id, `.` or `..` would lead to another route.
  if (/^\.{0,2}$/.test(id)) throw new TypeError(`"${id}" is not an id`);
  return `/v1/${collection}/${encodeURIComponent(id)}${rest}`;
}

function withStated(request: WithUpload<Partial<JobRequest>>): Partial<JobRequest> {
  const { data } = request;
  if (typeof data !== "object" || !data || !("id" in data && "pointCount" in data)) return request as JobRequest;
  const over = <Fields extends object>(stated?: Fields, own?: Fields): Fields =>
    ({
      ...stated,
      ...Object.fromEntries(Object.entries(own ?? {}).filter(([, value]) => value !== undefined)),
    }) as Fields;
  const stated = data.request ?? {};
  return {
    ...over(stated, request),
    data: data.id,
    model: over(stated.model, request.model),
    solver: over(stated.solver, request.solver),
  };
}

function submission(
  path: string,
  request: WithUpload<Partial<JobRequest>>,
  { idempotencyKey, signal }: SubmitOptions,
): Call {
  // Browsers have no `randomUUID` on a page served over plain HTTP.
  const key = idempotencyKey ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  const headers = { ...JSON_BODY, "idempotency-key": key };
  return { method: "POST", path, body: JSON.stringify(withStated(request)), headers, signal };
}

function hasStatus(error: unknown, status: number): boolean {
  return error instanceof SiteqError && error.status === status;
}

function isUnfinished({ status }: Job | Batch): boolean {
  return status === "queued" || status === "running";
}

/** A siteq service, from Node or a browser. Calls ride out a restart of the service, and fail with `SiteqError`. */
export class SiteqClient {
  readonly #transport: Transport;

  constructor(options: ClientOptions = {}) {
    this.#transport = new Transport(options);
  }

  /** Queues a job. Only this answer shows its webhook's secret. */
  submit(request: WithUpload<JobRequest>, options: SubmitOptions = {}): Promise<Job> {
    return this.#transport.json(submission("/v1/jobs", request, options));
  }

  /** Submits a job and waits for its end, in one request if it is quick. */
  async run(request: WithUpload<JobRequest>, options: SubmitOptions = {}): Promise<Job> {
    const call = submission("/v1/jobs", request, options);
    const job = await this.#transport.json<Job>({ ...call, headers: { ...call.headers, ...LONG_POLL } });
    return isUnfinished(job) ? { ...(await this.wait(job.id, options)), webhook: job.webhook } : job;
  }

  getJob(id: string): Promise<Job> {
    return this.#transport.json({ path: pathOf("jobs", id) });
  }

  listJobs(query: ListQuery<JobStatus> & { batchId?: string; lone?: boolean } = {}): Promise<Page<Job>> {
    return this.#transport.json({ path: "/v1/jobs", query });
  }

  /** Resolves with the job once it is completed, failed or cancelled. */
  wait(id: string, { signal }: CallOptions = {}): Promise<Job> {
    return this.#untilEnded(pathOf("jobs", id), signal);
  }

  /** The job's state now and after each change, ending with `done`. */
  events(id: string, { signal }: CallOptions = {}): AsyncGenerator<JobEvent, void> {
    return follow(this.#transport, pathOf("jobs", id, "/events"), signal);
  }

  /** The best solution so far, also while the job runs. */
  getSolution(id: string): Promise<Result> {
    return this.#transport.json({ path: pathOf("jobs", id, "/solution") });
  }

  /** The best solution so far, as the text of a file. `html` is a report. */
  exportSolution(
    id: string,
    format: "json" | "csv" | "geojson" | "svg" | "html",
    options: ExportOptions = {},
  ): Promise<string> {
    const query = { format, keepColumns: options.keepColumns };
    return this.#transport.text({ path: pathOf("jobs", id, "/solution"), query });
  }

  /** A report of what changes from one job to another, as one HTML page. */
  exportComparison(from: string, to: string): Promise<string> {
    return this.#transport.text({ path: pathOf("jobs", to, "/comparison"), query: { from } });
  }

  /** The best solution so far, as the bytes of an .xlsx workbook. */
  exportWorkbook(id: string): Promise<Uint8Array<ArrayBuffer>> {
    return this.#transport.bytes({ path: pathOf("jobs", id, "/solution"), query: { format: "xlsx" } });
  }

  /** How the job's objective, bound and gap have moved over time. */
  getHistory(id: string): Promise<History> {
    return this.#transport.json<History>({ path: pathOf("jobs", id, "/history") }).catch(async (error: unknown) => {
      // A service of the first release lacks the route. If it is the job that is missing, reading it throws too.
      if (!hasStatus(error, 404)) throw error;
      await this.getJob(id);
      return { samples: [] };
    });
  }

  getLog(id: string): Promise<string> {
    return this.#transport.text({ path: pathOf("jobs", id, "/log") });
  }

  /** Cancels the job, which keeps its best solution. */
  cancel(id: string): Promise<Job> {
    return this.#transport.json({ method: "POST", path: pathOf("jobs", id, "/cancel") });
  }

  async deleteJob(id: string): Promise<void> {
    await this.#transport.text({ method: "DELETE", path: pathOf("jobs", id) });
  }

  /** Queues a list of jobs or a sweep, whole or not at all. */
  submitBatch(request: WithUpload<BatchRequest>, options: SubmitOptions = {}): Promise<Batch> {
    return this.#transport.json(submission("/v1/batches", request, options));
  }

  getBatch(id: string): Promise<Batch> {
    return this.#transport.json({ path: pathOf("batches", id) });
  }

  listBatches(query: ListQuery<BatchStatus> = {}): Promise<Page<Batch>> {
    return this.#transport.json({ path: "/v1/batches", query });
  }

  waitForBatch(id: string, { signal }: CallOptions = {}): Promise<Batch> {
    return this.#untilEnded(pathOf("batches", id), signal);
  }

  batchEvents(id: string, { signal }: CallOptions = {}): AsyncGenerator<BatchEvent, void> {
    return follow(this.#transport, pathOf("batches", id, "/events"), signal);
  }

  /** Every row, fetched a page at a time. */
  async *batchResults(id: string, { signal, sort }: RowOptions = {}): AsyncGenerator<ResultRow, void> {
    const path = pathOf("batches", id, "/results");
    let cursor: string | undefined;
    do {
      const page = await this.#transport.json<Page<ResultRow>>({ path, query: { limit: 1000, cursor, sort }, signal });
      yield* page.items;
      cursor = page.next ?? undefined;
    } while (cursor);
  }

  /** Every row, as CSV. It is fetched a page at a time, because a gateway may limit the size of an answer. */
  async exportBatchResults(id: string): Promise<string> {
    const path = pathOf("batches", id, "/results");
    let [text, cursor] = ["", undefined as string | undefined];
    const onHeaders = (headers: Headers): void => {
      cursor =
        new URLSearchParams(/<\?(.*?)>; rel="next"/.exec(headers.get("link") ?? "")?.[1]).get("cursor") ?? undefined;
    };
    try {
      do text += await this.#transport.text({ path, query: { format: "csv", limit: 1000, cursor }, onHeaders });
      while (cursor);
      return text;
    } catch (error) {
      // A service of the first release has no pages of CSV.
      if (!hasStatus(error, 422)) throw error;
      return this.#transport.text({ path, query: { format: "csv" } });
    }
  }

  /** A report on the batch, as one HTML page. */
  exportBatchReport(id: string): Promise<string> {
    return this.#transport.text({ path: pathOf("batches", id, "/results"), query: { format: "html" } });
  }

  cancelBatch(id: string): Promise<Batch> {
    return this.#transport.json({ method: "POST", path: pathOf("batches", id, "/cancel") });
  }

  /** Runs the batch's failed jobs again. */
  retryBatch(id: string): Promise<Batch> {
    return this.#transport.json({ method: "POST", path: pathOf("batches", id, "/retry") });
  }

  async deleteBatch(id: string): Promise<void> {
    await this.#transport.text({ method: "DELETE", path: pathOf("batches", id) });
  }

  /** Stores data once, for many jobs to name by its id. */
  createDataset(data: Data): Promise<Dataset> {
    return this.#transport.json({
      method: "POST",
      path: "/v1/datasets",
      body: JSON.stringify(data),
      headers: JSON_BODY,
    });
  }

  /** Stores a CSV, xlsx, GeoJSON or JSON file as a dataset, or a form with the parts `file`, `sites` and `costs`. */
  uploadDataset(file: Uint8Array<ArrayBuffer> | Blob | FormData, query: UploadOptions = {}): Promise<UploadedDataset> {
    const headers = file instanceof FormData ? undefined : { "content-type": "application/octet-stream" };
    return this.#transport.json({ method: "POST", path: "/v1/datasets", query, body: file, headers });
  }

  getDataset(id: string, query: { include?: "data" } = {}): Promise<Dataset> {
    return this.#transport.json({ path: pathOf("datasets", id), query });
  }

  async deleteDataset(id: string): Promise<void> {
    await this.#transport.text({ method: "DELETE", path: pathOf("datasets", id) });
  }

  getQueue(): Promise<QueueState> {
    return this.#transport.json({ path: "/v1/queue" });
  }

  /** What the key's owner has used, and its limits. */
  getUsage(): Promise<Usage> {
    return this.#transport.json({ path: "/v1/usage" });
  }

  async #untilEnded<Value extends Job | Batch>(path: string, signal: AbortSignal | undefined): Promise<Value> {
    for (;;) {
      const value = await this.#transport.json<Value>({ path, headers: LONG_POLL, signal });
      if (!isUnfinished(value)) return value;
      // A service or proxy may ignore `Prefer: wait`, so pause before asking again.
      await pause(0.2, signal);
    }
  }
}
