/** Files in and out, as the API reads and writes them. */
import type { UploadChoices } from "../../../api/body/upload.js";
import { type ExportedFile, type ExportTask, type Outputs, perform } from "../../../api/offload/tasks.js";
import { uploadQuery } from "../../../api/routes/datasets.js";
import { resultsCsvHeader, resultsCsvLine } from "../../../formats/write/index.js";
import { REPORTED_JOBS, rowsToMap } from "../../../formats/write/report/batch-rows.js";
import type { Limits } from "../../../shared/limits.js";
import type { Job } from "../../../shared/schema/job.js";
import type { Result } from "../../../shared/schema/result.js";
import { datasetIdOf } from "../../../shared/store/ids.js";
import { type PackedData, parseShape } from "../../../shared/validate/index.js";
import type { RowsOrder, Send, SolutionOrder } from "./protocol.js";

/** Gives the data to Python, and returns its id. */
export function handOver({ hash, json, summary }: PackedData, send: Send): string {
  const id = datasetIdOf(hash);
  send({ held: { id, summary } }, [json]);
  return id;
}

export async function readDataset(order: UploadChoices, [body]: Buffer[], limits: Limits, send: Send): Promise<void> {
  const query = parseShape(uploadQuery, order.query, ["query"]);
  const { data, ...report } = (await perform({ ...order, kind: "dataset", query }, body, limits)) as Outputs["dataset"];
  const { pointCount, siteCount, reading } = data.summary;
  const stored = { id: handOver(data, send), bytes: data.json.length, createdAt: new Date().toISOString() };
  send({ state: { ...stored, pointCount, siteCount, reading, ...report } });
}

async function write(task: ExportTask, data: Buffer, limits: Limits): Promise<Buffer[]> {
  return ((await perform(task, data, limits)) as ExportedFile).pieces;
}

export function writeSolution(order: SolutionOrder, [data, job]: Buffer[], limits: Limits): Promise<Buffer[]> {
  const { id, model, solver, label, finishedAt, result }: Job & { result: Result } = JSON.parse(job.toString());
  return write({ ...order, result, model, job: { id, solver, label, finishedAt } }, data, limits);
}

export async function writeRows(order: RowsOrder, [data, ...parts]: Buffer[], limits: Limits): Promise<Buffer[]> {
  if (order.format === "csv") {
    const keys = Object.keys(order.rows[0].params);
    return [Buffer.from(resultsCsvHeader(keys) + order.rows.map((row) => resultsCsvLine(row, keys)).join(""))];
  }
  const jobAt = (index: number): Job & { result: Result } => JSON.parse(parts[index].toString());
  const rows = order.rows.slice(0, REPORTED_JOBS).map((row) => {
    const { model, solver, datasetId } = jobAt(row.index);
    return { ...row, model, solver, datasetId };
  });
  const results = Object.fromEntries(rowsToMap(rows).map(({ index }) => [index, jobAt(index).result]));
  return write({ kind: "batchReport", batch: order.batch, rows, results }, data, limits);
}
