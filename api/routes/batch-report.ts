/** Gathers what a batch's report needs from the store. */
import { datasetToMap, REPORTED_JOBS, type ReportedRow, rowsToMap } from "../../formats/write/report/batch-rows.js";
import type { Batch } from "../../shared/schema/batch.js";
import type { Result } from "../../shared/schema/result.js";
import type { LoadedExport } from "../offload/offloader.js";
import { found } from "../problem.js";
import type { Call } from "../route.js";

export async function loadBatchReport({ store, owner }: Call, batch: Batch): Promise<LoadedExport> {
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
  const data = found(await store.getJobDataJson(owner, jobs[datasetToMap(rows).index]), "batch");
  return { task: { kind: "batchReport", batch, rows, results }, pieces: [data] };
}
