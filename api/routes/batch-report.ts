/** Gathers what a batch's report needs from the store. */
import { datasetToMap, REPORTED_JOBS, type ReportedRow, rowsToMap } from "../../formats/write/report/batch-rows.js";
import type { Batch } from "../../shared/schema/batch.js";
import type { Result } from "../../shared/schema/result.js";
import type { LoadedExport } from "../offload/offloader.js";
import { found, HttpError } from "../problem.js";
import type { Call } from "../route.js";
import { findValidJob } from "./valid-job.js";

export async function loadBatchReport(call: Call, batch: Batch): Promise<LoadedExport> {
  const { store, owner } = call;
  const page = { limit: REPORTED_JOBS };
  const { items } = found(await store.listRows(owner, batch.id, page), "batch");
  const jobs = (await store.listJobs(owner, { ...page, batchId: batch.id })).items;
  const rows = items.map((row): ReportedRow => {
    const { model, solver, datasetId } = found(jobs[row.index] ?? null, "batch");
    return { ...row, model, solver, datasetId };
  });
  const results: Record<number, Result> = {};
  for (const { index, jobId } of rowsToMap(rows)) {
    const { result } = found(await store.getSolution(owner, jobId), "batch");
    if (result) results[index] = result;
  }
  const mapped = jobs[datasetToMap(rows).index];
  const source = mapped.datasetId ? mapped : await findValidJob(call);
  if (!source) throw new HttpError(409, "Every job of the batch is invalid, so it has no report. Its rows say why.");
  const data = found(await store.getJobDataJson(owner, source), "batch");
  return { task: { kind: "batchReport", batch, rows, results }, pieces: [data] };
}
