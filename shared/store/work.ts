/** The store as a worker sees it. An attempt is known by its token, and can write only until it is over. */
import { randomUUID } from "node:crypto";
import { LRUCache } from "lru-cache";
import { parseInSlices } from "../json-slices.js";
import type { Logger } from "../logger.js";
import type { Lesson } from "../reuse.js";
import type { Data } from "../schema/data.js";
import type { HistoryPoint, Job } from "../schema/job.js";
import type { Progress, Result } from "../schema/result.js";
import type { EarlierAttempts, Task } from "../task.js";
import type { Trace } from "../trace.js";
import { Backend, type StoreSettings } from "./backend.js";
import { loadJson } from "./datasets.js";
import type { Client } from "./dial.js";
import { StoreUnavailableError, unlessLost } from "./errors.js";
import { jobIdOf, type Ref } from "./ids.js";
import { tidy } from "./manage.js";
import { type Parts, PartWriter } from "./parts.js";
import { type DatasetProfile, packMultipliers, packProfile, ReuseReader } from "./reuse.js";
import type { Load, WorkerEntry } from "./status.js";
import { priorityOf } from "./tickets.js";
import { type JobView, loadBlobs, loadSpec, packAllocation, packResult, toResult, unpackAllocation } from "./views.js";
import { wakeIfNeeded } from "./wake.js";
import { WebhookQueue } from "./webhooks.js";

const DATA_CACHE_BYTES = 96 * 2 ** 20;

export type Failure = NonNullable<Job["error"]>;

/** What earlier attempts have left. */
export interface Past extends Pick<Task, "start"> {
  log: string;
  earlier?: EarlierAttempts;
}

export interface Claim extends Pick<Task, "model" | "solver"> {
  jobId: string;
  owner: string;
  datasetId: string;
  attempt: number;
  /** Only in a batch with `reuse`. The job then shows as queued until its first report, as a suspect does. */
  reuse?: { group: string; job: number };
  /** A worker has died under this job. The store gives its worker no other job until it ends. */
  isSuspect: boolean;
  /** Of the submit. */
  trace?: Trace;
  /** It may have to wait for the blob store, so it is called once the lease is being renewed. */
  loadPast(): Promise<Past>;
}

/** An update from a running attempt. A field that is left out keeps its stored value. */
export interface Report {
  progress?: Progress;
  /** The best so far, as a cancel at this moment would give it. An unchanged `assignment` or `certificate` may be left out. */
  result?: Result;
  log?: string;
  history?: HistoryPoint[];
  /** Lists the solution of `result` for other jobs, once this one has ended. It goes with each new assignment. */
  profile?: DatasetProfile;
  /** With an attempt's end: for how long it held its slot. */
  solverMs?: number;
}

/** What a completed job of a batch with `reuse` stores besides. */
export interface Legacy {
  lesson: Lesson;
  multipliers?: Float32Array;
}

interface Claimed {
  job?: JobView;
  owner: string;
  reuse?: boolean;
  assignment?: string;
  log?: string;
  history?: string;
  trace?: string;
}

function earlierAttempts(job: JobView, history: string = "[]"): EarlierAttempts | undefined {
  const result = toResult(job);
  if (!result) return undefined;
  const certificate = result.certificate ?? null;
  if (!job.state.carries) return { seconds: 0, bound: null, certificate, history: [] };
  // Under the indexOrder cut, a result has no bound.
  return { seconds: result.stats.seconds, bound: result.bound, certificate, history: JSON.parse(history) };
}

/** If a blob of theirs is lost, as after a backup was restored, the job starts afresh. */
async function loadPast(backend: Backend, job: JobView, claimed: Claimed): Promise<Past> {
  const texts = [claimed.assignment, claimed.log, claimed.history].map((stored) => backend.blobs.read(stored));
  const loaded = await Promise.all([loadBlobs(backend, job), Promise.all(texts)]).catch(unlessLost);
  if (!loaded) return { log: "" };
  const [view, [assignment, log = "", history]] = loaded;
  return { start: assignment ? unpackAllocation(assignment) : undefined, log, earlier: earlierAttempts(view, history) };
}

function partsOf({ result, log, history }: Report): Parts {
  return {
    centers: JSON.stringify(result?.centers),
    assignment: result && packAllocation(result),
    certificate: JSON.stringify(result?.certificate),
    history: JSON.stringify(history),
    // Encoding as UTF-8 replaces half a surrogate pair, which Lua's JSON parser would refuse.
    log: log && Buffer.from(log).toString(),
  };
}

function packReport({ progress, result, profile, solverMs }: Report): object {
  return {
    progress: JSON.stringify(progress),
    result: result && packResult(result),
    profile: profile && packProfile(profile),
    solverMs: solverMs && Math.ceil(solverMs),
  };
}

export class WorkStore {
  readonly reuse: ReuseReader;
  readonly webhooks: WebhookQueue;
  private readonly backend: Backend;
  /** Parsed datasets by id, which is a hash of the content. An entry's size is that of its JSON. */
  private readonly datasets = new LRUCache<string, Promise<Data>>({ max: 1_000, maxSize: DATA_CACHE_BYTES });
  /** By token. */
  private readonly writers = new Map<string, PartWriter>();
  /** It tells the store which attempts share a process. */
  private readonly worker: string = randomUUID();

  constructor(settings: StoreSettings, logger: Logger) {
    this.backend = new Backend(settings, logger);
    this.reuse = new ReuseReader(this.backend);
    this.webhooks = new WebhookQueue(this.backend);
  }

  /** What a BullMQ worker needs to take tickets. The connection lasts until `signal` aborts. */
  async queueOptions(signal: AbortSignal): Promise<{ connection: Client; prefix: string; skipVersionCheck: boolean }> {
    const { connection, dialer } = this.backend;
    // The dialer knows what kind of Redis this is only once it has been reached.
    await connection.use(async () => {});
    return { connection: dialer.patient(signal), prefix: this.backend.key("bull"), skipVersionCheck: !dialer.hasInfo };
  }

  /**
   * Starts an attempt. It gives `null` if no job is left for the ticket, `used` if the ticket was used before, and
   * `alone` while this worker has a suspect. After an error, call it again with the same token.
   */
  async claim(ticket: string, token: string): Promise<Claim | "used" | "alone" | null> {
    const args = { ticket, token, priority: priorityOf(ticket), lease: this.lease, worker: this.worker };
    for (;;) {
      const reply = await this.backend.call<Claimed & { again?: boolean }>("claim", args);
      void this.backend.send(reply.tickets);
      if (!reply.again) return (reply.refused as "used" | "alone" | undefined) ?? this.toClaim(reply, token);
    }
  }

  async getData({ owner, datasetId }: Claim): Promise<Data | null> {
    const cached = this.datasets.get(datasetId);
    if (cached) return cached;
    const json = await loadJson(this.backend, owner, datasetId).catch(unlessLost);
    if (!json) return null;
    // Another slot may have loaded it meanwhile.
    const data = this.datasets.get(datasetId) ?? (parseInSlices(json) as Promise<Data>);
    this.datasets.set(datasetId, data, { size: json.length });
    return data;
  }

  /** Stores a report. Like `complete` and `release`, it returns whether the attempt still held its job. */
  report(token: string, report: Report): Promise<boolean> {
    return this.write("report", token, report);
  }

  complete(token: string, report: Report & { result: Result }, legacy?: Legacy): Promise<boolean> {
    const args = { outcome: report.result.outcome, lesson: JSON.stringify(legacy?.lesson) };
    return this.write("complete", token, report, args, legacy && [packMultipliers(legacy.multipliers)]);
  }

  /** Hands the job back. Only with a `failure` does the attempt count, and the last one fails the job. */
  release(token: string, report: Report, failure?: Failure): Promise<boolean> {
    return this.write("release", token, report, this.failureArgs(failure));
  }

  /** Calls `listener` with the token of each cancelled attempt. `heartbeat` returns any that this misses. */
  onRevoked(listener: (token: string) => void): void {
    void this.backend.subscriber.listen(this.backend.key("revoked"), listener);
  }

  /** Renews the leases of `tokens`, and returns those whose attempt is over. */
  async heartbeat(entry: WorkerEntry, tokens: string[]): Promise<string[]> {
    const args = { id: entry.id, entry, tokens, lease: this.lease };
    return (await this.backend.run<{ revoked?: string[] }>("heartbeat", args)).revoked ?? [];
  }

  async signOff(id: string): Promise<void> {
    await this.backend.run("heartbeat", { id, tokens: [] });
  }

  /** Releases the attempts whose lease has lapsed, and returns their jobs' ids. */
  async recover(failure: Failure): Promise<string[]> {
    const { jobs = [] } = await this.backend.run<{ jobs?: Required<Ref>[] }>("recover", this.failureArgs(failure));
    return jobs.map(jobIdOf);
  }

  /** Sends the tickets that BullMQ lacks, and frees what has expired. */
  async maintain(): Promise<void> {
    await this.backend.upgrade();
    await this.backend.run("check-tickets");
    await tidy(this.backend);
  }

  /** It is apart from `maintain`, because the blob store may be slow or down. */
  collectBlobs(): Promise<void> {
    return this.backend.blobs.collect();
  }

  /** For a worker that must stop while the blob store gives no answer. What it still stores then goes to Redis. */
  leaveBlobStore(): void {
    this.backend.blobs.close();
  }

  /** Sets the counts of unfinished jobs to what the records say. */
  async mendCounts(): Promise<void> {
    const { mended } = await this.backend.run<{ mended?: string[] }>("mend-counts");
    if (mended) this.backend.logger.warn({ mended }, "Counts in Redis disagreed with its records, and were mended");
  }

  /** Rejects if Redis is down, or if this process must not work on its data. */
  async ping(): Promise<void> {
    await this.backend.upgrade();
    await this.backend.blobs.check();
  }

  /** Calls for more workers if they are needed. A worker that is `leaving` calls its successor with no delay. */
  wake(options?: { leaving: boolean }): Promise<void> {
    return wakeIfNeeded(this.backend, options);
  }

  getLoad(): Promise<Load> {
    return this.backend.run<Load>("read-queue");
  }

  close(): void {
    this.backend.close();
  }

  private get lease(): number {
    return this.backend.leaseMs;
  }

  private async toClaim(claimed: Claimed, token: string): Promise<Claim | null> {
    const { job, owner, reuse, trace } = claimed;
    const spec = job && (await loadSpec(this.backend, job));
    if (!spec) return null;
    this.writers.set(token, new PartWriter(this.backend.blobs, job.webhook !== undefined));
    const { datasetId, model, solver } = spec;
    return {
      ...{ jobId: jobIdOf(job), owner, datasetId, model, solver, attempt: job.state.attempts },
      ...(reuse && { reuse: { group: job.group, job: job.index } }),
      ...(trace && { trace: JSON.parse(trace) }),
      isSuspect: job.state.isSuspect === true,
      loadPast: (): Promise<Past> => loadPast(this.backend, job, claimed),
    };
  }

  private failureArgs(failure: Failure | undefined): object {
    return { failure: JSON.stringify(failure), maxAttempts: this.backend.settings.maxAttempts };
  }

  private async write(
    script: string,
    token: string,
    report: Report,
    args: object = {},
    values?: Buffer[],
  ): Promise<boolean> {
    const writer = this.writers.get(token) ?? new PartWriter(this.backend.blobs);
    const common = { ...packReport(report), ...args, token, lease: this.lease };
    const isLast = script !== "report";
    const isHeld = await writer.write(partsOf(report), isLast, async (parts) => {
      const { refused } = await this.backend.run(script, { ...common, ...parts }, values);
      if (refused === "expired") throw new StoreUnavailableError("Storing a result took too long.");
      return !refused;
    });
    if (isLast) this.writers.delete(token);
    return isHeld;
  }
}
