/**
 * The messages between Python and its host. Each is a frame of JSON, followed by as many frames of bytes as its `parts`
 * says. `src/siteq/_host.py` is the other end.
 */
import type { Readable, Writable } from "node:stream";
import type { UploadChoices } from "../../../api/body/upload.js";
import type { SolutionFormat } from "../../../formats/write/index.js";
import { readFrames, writeFrame } from "../../../shared/frames.js";
import type { Batch, ResultRow } from "../../../shared/schema/batch.js";
import type { Dataset } from "../../../shared/schema/dataset.js";
import type { Job } from "../../../shared/schema/job.js";
import type { DataSummary } from "../../../shared/validate/index.js";

/** What Python keeps of a dataset, beside its JSON. */
export interface Held {
  id: string;
  summary: DataSummary;
}

/** Its parts are the request, and then the data of each of `datasets`. */
export interface SolveOrder {
  kind: "job" | "batch";
  datasets: Held[];
  threads: number | null;
}

/** Its parts are the data and the job. */
export interface SolutionOrder {
  kind: "solution";
  format: SolutionFormat;
}

/** For a report, its parts are the data and then each job. */
export interface RowsOrder {
  kind: "rows";
  format: "csv" | "html";
  batch: Batch;
  rows: ResultRow[];
}

/** An upload has its body as its part. `cancel` has the `call` of the order that it stops. */
export type Order = SolveOrder | SolutionOrder | RowsOrder | ({ kind: "dataset" } & UploadChoices) | { kind: "cancel" };

export interface Reply {
  /** The dataset whose data is the part. */
  held?: Held;
  /** The row of the ended job that is the part. */
  row?: ResultRow;
  /** What the API would show at this moment. */
  state?: Job | Batch | Dataset;
  problem?: { status: number; detail: string; errors: unknown[] };
  /** The last reply to an order. If a file was asked for, it is the parts. */
  done?: true;
}

export type Send = (reply: Reply, parts?: Uint8Array[]) => void;

export async function* readOrders(pipe: Readable): AsyncGenerator<{ call: number; order: Order; parts: Buffer[] }> {
  const frames = readFrames(pipe);
  for await (const frame of frames) {
    const { call, parts: count, ...order } = JSON.parse(frame.toString());
    const parts: Buffer[] = [];
    while (parts.length < count) {
      const { value } = await frames.next();
      if (!value) return;
      parts.push(value);
    }
    yield { call, order, parts };
  }
}

export function sender(pipe: Writable, call: number): Send {
  return (reply: Reply, parts: Uint8Array[] = []): void => {
    pipe.cork();
    writeFrame(pipe, [Buffer.from(JSON.stringify({ ...reply, call, parts: parts.length }))]);
    for (const part of parts) writeFrame(pipe, [part]);
    pipe.uncork();
  };
}
