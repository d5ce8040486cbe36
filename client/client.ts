import type { Batch, BatchRequest, BatchStatus, JobSolution, PartialJob, ResultRow } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import type { Dataset } from "../shared/schema/dataset.js";
import type { FileChoices } from "../shared/schema/file.js";
import type { History, Job, JobRequest, JobStatus } from "../shared/schema/job.js";
import type { Page } from "../shared/schema/page.js";
import type { QueueState } from "../shared/schema/queue.js";
import type { Result } from "../shared/schema/result.js";
import type { Usage } from "../shared/schema/usage.js";
import { type BatchEvent, follow, type JobEvent } from "./events.js";
import { listProblems, type Problem, type Problems } from "./many.js";
import { type UploadedDataset, type WithUpload, withStated } from "./stated.js";
import { type Call, type ClientOptions, pause, SiteqError, Transport } from "./transport.js";

export type { UploadedDataset, WithUpload };

export interface CallOptions {
  /** Aborting stops the call, and leaves the job running. */
  signal?: AbortSignal;
}

export interface SubmitOptions extends CallOptions {
  /** Default: a random one, which makes this call's own retries safe. Give your own to make a rerun safe too. */
  idempotencyKey?: string;
}

export interface ManyOptions extends SubmitOptions {
  /** Called with the batch when it has been accepted, and as its counts change. */
  onProgress?(batch: Batch): void;
}

/** What the problems of one batch share. Here `skipInvalid` is on by default. */
export type SharedRequest = WithUpload<Omit<BatchRequest, "jobs" | "sweep">>;

export interface PageQuery {
  /** Only what was created at this time or later. Text is an ISO 8601 date or time. */
  createdAfter?: Date | string;
  createdBefore?: Date | string;
  limit?: number;
  cursor?: string;
}

export interface ListQuery<Status> extends PageQuery {
  status?: Status;
  label?: string;
  /** Words that the label must all hold, in any case. */
  search?: string;
}

export interface RowOptions extends CallOptions {
  /** A field or a swept key, such as `objective`. A minus before it sorts downwards. Default: `index`. */
  sort?: string;
}

export interface UploadOptions extends FileChoices {
  /** The file's name. */
  name?: string;
  /** The choices about the other parts, such as `sites.sheet`. */
  [choice: `${"sites" | "costs" | "roads" | "locations"}.${string}`]: string | boolean | undefined;
}

export interface ExportOptions {
  /** Whether CSV and GeoJSON carry the input's columns. By default they do if the job's data holds them. */
  keepColumns?: boolean;
}

export interface SolutionOptions extends ExportOptions {
  /** Whether GeoJSON has the input's polygons in place of the points. By default it has for contiguous districts. */
  polygons?: boolean;
}

/** The length of one wait. It is well below the time after which proxies close a silent request. */
const LONG_POLL_SECONDS = 20;
const LONG_POLL = { prefer: `wait=${LONG_POLL_SECONDS}` };
const JSON_BODY = { "content-type": "application/json" };
/** A list with more characters of JSON than this has its data uploaded apart. */
const LONGEST_LIST = 2 ** 26;
const UPLOADS_AT_ONCE = 4;

function pathOf(collection: "jobs" | "batches" | "datasets", id: string, rest: string = ""): string {
  // In a URL, an empty id, `.` or `..` would lead to another route.
  if (/^\.{0,2}$/.test(id)) throw new TypeError(`"${id}" is not an id`);
  return `/v1/${collection}/${encodeURIComponent(id)}${rest}`;
}

function idempotency(key: string | undefined): Record<string, string> {
  // Browsers have no `randomUUID` on a page served over plain HTTP.
  return { "idempotency-key": key ?? crypto.getRandomValues(new Uint32Array(4)).join("-") };
}

function submission(
  path: string,
  request: WithUpload<Partial<JobRequest>>,
  { idempotencyKey, signal }: SubmitOptions,
): Call {
  const headers = { ...JSON_BODY, ...idempotency(idempotencyKey) };
  return { method: "POST", path, body: JSON.stringify(withStated(request)), headers, signal };
}

function hasStatus(error: unknown, status: number): boolean {
  return error instanceof SiteqError && error.status === status;
}

/** Whether the service or a gateway has refused a body for its size, and not for what it asks. */
function isTooLong(error: unknown): boolean {
  if (!(error instanceof SiteqError) || error.status !== 413) return false;
  return !error.problem?.requestId || /SITEQ_MAX_(BODY_BYTES|PARSER_MEGABYTES)/.test(error.message);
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
    options: SolutionOptions = {},
  ): Promise<string> {
    const query = { format, keepColumns: options.keepColumns, polygons: options.polygons };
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

  /** The best solution so far, as the bytes of a GeoPackage. */
  exportGeoPackage(id: string): Promise<Uint8Array<ArrayBuffer>> {
    return this.#transport.bytes({ path: pathOf("jobs", id, "/solution"), query: { format: "gpkg" } });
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

  /** Runs a failed job again, be it alone or in a batch. */
  retry(id: string, { idempotencyKey, signal }: SubmitOptions = {}): Promise<Job> {
    const headers = idempotency(idempotencyKey);
    return this.#transport.json({ method: "POST", path: pathOf("jobs", id, "/retry"), headers, signal });
  }

  async deleteJob(id: string): Promise<void> {
    await this.#transport.text({ method: "DELETE", path: pathOf("jobs", id) });
  }

  /** Queues a list of jobs or a sweep. Without `skipInvalid`, one invalid job refuses them all. */
  submitBatch(request: WithUpload<BatchRequest>, options: SubmitOptions = {}): Promise<Batch> {
    return this.#transport.json(submission("/v1/batches", request, options));
  }

  /** Queues different problems as one batch. If they are too large for one request, their data is uploaded first. */
  async submitMany(
    problems: Problems<Problem>,
    shared: SharedRequest = {},
    options: SubmitOptions = {},
  ): Promise<Batch> {
    const jobs = listProblems(problems).map(({ problem, label }): PartialJob => {
      const { rows: _, ...job } = problem;
      return withStated({ ...job, label: job.label ?? label } as PartialJob);
    });
    const submit = (): Promise<Batch> =>
      this.submitBatch({ ...shared, skipInvalid: shared.skipInvalid ?? true, jobs }, options);
    if (jobs.reduce((length, job) => length + JSON.stringify(job).length, 0) <= LONGEST_LIST) {
      try {
        return await submit();
      } catch (error) {
        if (!isTooLong(error)) throw error;
      }
    }
    await this.#uploadData(jobs, options.signal);
    return submit();
  }

  /** Submits as `submitMany` does, waits for the end, and yields each problem with its whole result or its error. */
  async *solveMany<Each extends Problem>(
    problems: Problems<Each>,
    shared: SharedRequest = {},
    options: ManyOptions = {},
  ): AsyncGenerator<JobSolution & { problem: Each }, void> {
    const { onProgress, signal } = options;
    const listed = listProblems(problems);
    const { id } = await this.submitMany(problems, shared, options);
    if (onProgress) for await (const { data } of this.batchEvents(id, { signal })) onProgress(data);
    else await this.waitForBatch(id, { signal });
    for await (const solution of this.batchSolutions(id, { signal })) {
      yield { ...solution, problem: listed[solution.index].problem };
    }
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
    let text = "";
    try {
      for await (const page of this.#pages({ path, query: { format: "csv" } })) text += page;
      return text;
    } catch (error) {
      // A service of the first release has no pages of CSV.
      if (!hasStatus(error, 422)) throw error;
      return this.#transport.text({ path, query: { format: "csv" } });
    }
  }

  /** Every job that has ended, with its whole result, in index order. It holds one page at a time. */
  async *batchSolutions(id: string, { signal }: CallOptions = {}): AsyncGenerator<JobSolution, void> {
    for await (const page of this.#pages({ path: pathOf("batches", id, "/solutions"), signal })) {
      for (const line of page.split("\n")) if (line) yield JSON.parse(line);
    }
  }

  /** A CSV with a row for each point of each solution, in pieces that join into the file. */
  batchSolutionsCsv(
    id: string,
    { signal, keepColumns }: CallOptions & ExportOptions = {},
  ): AsyncGenerator<string, void> {
    return this.#pages({ path: pathOf("batches", id, "/solutions"), query: { format: "csv", keepColumns }, signal });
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
  createDataset(data: Data, { signal }: CallOptions = {}): Promise<Dataset> {
    return this.#transport.json({
      method: "POST",
      path: "/v1/datasets",
      body: JSON.stringify(data),
      headers: JSON_BODY,
      signal,
    });
  }

  /** Stores a file of points as a dataset, or a form with the parts `file`, `sites`, `costs`, `roads` and `locations`. */
  uploadDataset(file: Uint8Array<ArrayBuffer> | Blob | FormData, query: UploadOptions = {}): Promise<UploadedDataset> {
    const headers = file instanceof FormData ? undefined : { "content-type": "application/octet-stream" };
    return this.#transport.json({ method: "POST", path: "/v1/datasets", query, body: file, headers });
  }

  getDataset(id: string, query: { include?: "data" } = {}): Promise<Dataset> {
    return this.#transport.json({ path: pathOf("datasets", id), query });
  }

  /** The uploaded datasets, the latest first. */
  listDatasets(query: PageQuery = {}): Promise<Page<Dataset>> {
    return this.#transport.json({ path: "/v1/datasets", query });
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

  /** A file in pages, so that a break repeats only one, and a gateway's limit on an answer's size is kept. */
  async *#pages(call: Call): AsyncGenerator<string, void> {
    let cursor: string | undefined;
    const onHeaders = (headers: Headers): void => {
      cursor =
        new URLSearchParams(/<\?(.*?)>; rel="next"/.exec(headers.get("link") ?? "")?.[1]).get("cursor") ?? undefined;
    };
    do yield await this.#transport.text({ ...call, query: { ...call.query, limit: 1000, cursor }, onHeaders });
    while (cursor);
  }

  /** Puts the id of a dataset in the place of each job's data. Invalid data stays, for the batch to say what is wrong. */
  async #uploadData(jobs: PartialJob[], signal: AbortSignal | undefined): Promise<void> {
    const left = jobs.filter(({ data }) => data && typeof data === "object");
    const upload = async (): Promise<void> => {
      for (let job = left.pop(); job; job = left.pop()) {
        const dataset = await this.createDataset(job.data as Data, { signal }).catch((error: unknown) => {
          if (hasStatus(error, 422) || (error instanceof SiteqError && error.errors.length > 0)) return undefined;
          left.length = 0;
          throw error;
        });
        // An answer with `file` means that the data was not valid, and was read as a file.
        if (dataset && !dataset.file) job.data = dataset.id;
      }
    };
    await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, upload));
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
