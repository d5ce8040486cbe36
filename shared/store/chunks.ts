/** Splits a submission into chunks, so that no script blocks Redis for long. lua/submit.lua stores them. */
import type { BatchPlan, JobSpec, Submission } from "../validate/index.js";
import { type StorableData, toStorable } from "./datasets.js";
import { datasetIdOf } from "./ids.js";
import type { StoredSpec, StoredSweep } from "./sweeps.js";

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
  private readonly datasetIds = new Set<string>();

  /** Yields every chunk but the last. */
  async *list({ total, job, label }: Pick<BatchPlan, "total" | "job" | "label">): AsyncGenerator<Chunk> {
    for (let index = 0; index < total; index++) {
      if (this.chunk.isFull) yield this.take();
      const spec = job(index);
      const { data, model, solver, priority } = spec;
      await this.addData(data);
      this.addRange(priority, index, index);
      this.chunk.set(`${index}:spec`, { datasetId: idOf(data), model, solver, priority } satisfies StoredSpec);
      if (spec.label !== label) this.chunk.set(`${index}:label`, spec.label);
      if (spec.webhook) this.chunk.set(`${index}:webhook`, spec.webhook);
      this.ownLabels ||= spec.label !== label;
      this.ownWebhooks ||= spec.webhook !== null;
    }
  }

  /** Yields every chunk but the last. There are several only if the sweep is over many datasets. */
  async *sweep(plan: BatchPlan, { request, sweep = {} }: Submission, maxTimeLimit: number): AsyncGenerator<Chunk> {
    const { data, priority } = plan.job(0);
    const { model, solver } = request;
    this.chunk.set("sweep", {
      datasetId: idOf(data),
      model,
      solver,
      priority,
      sweep,
      maxTimeLimit,
    } satisfies StoredSweep);
    this.addRange(priority, 0, plan.total - 1);
    for (const source of (sweep.data as string[] | undefined) ?? [data]) {
      if (this.chunk.isFull) yield this.take();
      await this.addData(source);
    }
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
