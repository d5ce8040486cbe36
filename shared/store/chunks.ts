/** Splits a submission into chunks, so that no script blocks Redis for long. lua/submit.lua stores them. */
import { INVALID_REQUEST } from "../schema/job.js";
import type { BatchPlan, JobSpec, Submission } from "../validate/index.js";
import { type StorableData, toStorable } from "./datasets.js";
import { datasetIdOf } from "./ids.js";
import type { StoredSpec, StoredSweep } from "./sweeps.js";
import type { JobView } from "./views.js";

const CHUNK_ITEMS = 1_000;
const CHUNK_BYTES = 2 ** 20;

export class Chunk {
  readonly fields: Record<string, string> = {};
  /** Ranges of consecutive jobs that have the same priority. */
  readonly ranges: { priority: number; first: number; last: number }[] = [];
  readonly datasets: (Pick<StorableData, "id"> & Partial<StorableData>)[] = [];
  items: number = 0;
  bytes: number = 0;

  get isFull(): boolean {
    return this.items >= CHUNK_ITEMS || this.bytes >= CHUNK_BYTES;
  }

  set(field: string, value: unknown): void {
    this.fields[field] = JSON.stringify(value);
    this.bytes += this.fields[field].length;
  }
}

function idOf(data: JobSpec["data"]): string {
  return typeof data === "string" ? data : datasetIdOf(data.hash);
}

export class Chunker {
  /** The chunk that is being filled. After the generators have ended, it is the last chunk. */
  chunk: Chunk = new Chunk();
  /** The number of jobs at each priority. */
  readonly priorities: Record<number, number> = {};
  ownLabels: boolean = false;
  ownWebhooks: boolean = false;
  hasMetadata: boolean = false;
  /** The invalid jobs that have a webhook. */
  readonly toNotify: number[] = [];
  private readonly datasetIds = new Set<string>();

  /** `metadata` is that of the whole submission, which its jobs have unless they have their own. */
  constructor(private readonly metadata: JobSpec["metadata"]) {
    if (metadata) this.setMetadata("batch", metadata);
  }

  /** Yields every chunk but the last. */
  async *list({ total, job, label }: Pick<BatchPlan, "total" | "job" | "label">): AsyncGenerator<Chunk> {
    for (let index = 0; index < total; index++) {
      if (this.chunk.isFull) yield this.take();
      const spec = job(index);
      const { data, model, solver, priority } = spec;
      if (spec.fault) this.setFailed(index, spec);
      else await this.addData(data);
      this.addRange(priority, index, index);
      this.chunk.set(`${index}:spec`, { datasetId: idOf(data), model, solver, priority } satisfies StoredSpec);
      if (spec.label !== label) this.chunk.set(`${index}:label`, spec.label);
      if (spec.metadata !== this.metadata) this.setMetadata(index, spec.metadata);
      if (spec.webhook) this.chunk.set(`${index}:webhook`, spec.webhook);
      this.ownLabels ||= spec.label !== label;
      this.ownWebhooks ||= spec.webhook !== null;
    }
  }

  /** Yields every chunk but the last. There are several only if the sweep has many datasets or invalid jobs. */
  async *sweep(plan: BatchPlan, { request, sweep = {} }: Submission, maxTimeLimit: number): AsyncGenerator<Chunk> {
    const { priority } = plan.job(0);
    const { data = "", model, solver } = request;
    this.chunk.set("sweep", {
      datasetId: idOf(data),
      model,
      solver,
      priority,
      sweep,
      maxTimeLimit,
    } satisfies StoredSweep);
    this.addRange(priority, 0, plan.total - 1);
    if (plan.invalid > 0) return yield* this.partlyInvalid(plan);
    for (const source of (sweep.data as string[] | undefined) ?? [data]) {
      if (this.chunk.isFull) yield this.take();
      await this.addData(source);
    }
  }

  /** Adds the data of a sweep's valid jobs, and a record of each other job. */
  private async *partlyInvalid({ total, job }: BatchPlan): AsyncGenerator<Chunk> {
    for (let index = 0; index < total; index++) {
      if (this.chunk.isFull) yield this.take();
      const spec = job(index);
      const { data, model, solver, priority, params } = spec;
      this.chunk.items++;
      if (spec.fault) {
        this.setFailed(index, spec);
        this.chunk.set(`${index}:spec`, { datasetId: "", model, solver, priority, params } satisfies StoredSpec);
      } else await this.addData(data);
    }
  }

  /** The job stays in its lane, where a claim passes over it as it does over a cancelled one. */
  private setFailed(index: number, { fault, webhook }: JobSpec): void {
    const error = JSON.stringify({ code: INVALID_REQUEST, message: fault });
    const state: JobView["state"] = { status: "failed", attempts: 0, version: 1, error, isInvalid: true };
    this.chunk.set(`${index}:state`, state);
    if (webhook) this.toNotify.push(index);
  }

  private setMetadata(subject: number | "batch", metadata: JobSpec["metadata"]): void {
    this.chunk.set(`${subject}:metadata`, metadata ?? null);
    this.hasMetadata = true;
  }

  private take(): Chunk {
    const full = this.chunk;
    this.chunk = new Chunk();
    return full;
  }

  private addRange(priority: number, first: number, last: number): void {
    const previous = this.chunk.ranges.at(-1);
    if (previous?.priority === priority) previous.last = last;
    else this.chunk.ranges.push({ priority, first, last });
    this.priorities[priority] = (this.priorities[priority] ?? 0) + last - first + 1;
    this.chunk.items++;
  }

  private async addData(data: JobSpec["data"]): Promise<void> {
    const id = idOf(data);
    if (this.datasetIds.has(id)) return;
    this.datasetIds.add(id);
    const dataset = typeof data === "string" ? null : await toStorable(data);
    this.chunk.datasets.push(dataset ?? { id });
    this.chunk.items++;
    this.chunk.bytes += dataset?.packed.length ?? 0;
  }
}
