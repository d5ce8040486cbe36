/**
 * The API's tasks whose cost grows with their input: parsing a request and exporting a solution. They use no state, so
 * they can run in the API's process or in a child process.
 */
import { type Export, type SolutionFormat, solutionFile } from "../../formats/write/index.js";
import { piecesOf } from "../../formats/write/pieces.js";
import type { Plan } from "../../formats/write/plan.js";
import type { ReportedBatch } from "../../formats/write/report/batch-rows.js";
import { type Columns, columnsFor, headerOf, rowsOf, type SolvedJob } from "../../formats/write/solutions-csv.js";
import type { Limits } from "../../shared/limits.js";
import { packBatch, packJob, parseJson, type Submission } from "../../shared/validate/index.js";
import type { Upload, UploadChoices } from "../body/upload.js";

/** Its bytes are the request's body. */
export type BodyTask = { kind: "job" | "batch" } | ({ kind: "dataset" | "problems" } & UploadChoices);

/** Its bytes are the job's data as JSON. A task about several jobs has a JSON list of their data. */
export type ExportTask =
  | ({ kind: "solution"; format: SolutionFormat } & Omit<Export, "data">)
  | ({ kind: "batchReport" } & Omit<ReportedBatch, "data">)
  | { kind: "comparison"; plans: Omit<Plan, "data">[] }
  /** It gives two pieces: the header line of a batch's solutions, and their `Columns` as JSON. */
  | { kind: "solutionColumns"; paramKeys: string[]; keepColumns?: boolean }
  | { kind: "solutionRows"; columns: Columns; jobs: SolvedJob[] };

export type OffloadTask = BodyTask | ExportTask;

export interface ExportedFile {
  pieces: Buffer[];
}

export interface Outputs {
  job: Submission;
  batch: Submission;
  dataset: Upload;
  problems: ExportedFile;
}

export type Output = Outputs[keyof Outputs] | ExportedFile;

export async function perform(task: OffloadTask, bytes: Buffer, limits: Limits): Promise<Output> {
  switch (task.kind) {
    case "job":
      return packJob(parseJson(bytes, limits), limits);
    case "batch":
      return packBatch(parseJson(bytes, limits), limits);
    case "dataset":
      // The file readers take long to load, and many services never need them.
      return (await import("../body/upload.js")).readUpload(bytes, task, limits);
    case "problems":
      return { pieces: await (await import("../body/problems.js")).readBatchUpload(bytes, task, limits) };
    case "solution": {
      const content = await solutionFile(task.format, { ...task, data: JSON.parse(bytes.toString()) });
      return { pieces: Array.from(piecesOf(content), (piece) => Buffer.from(piece)) };
    }
    case "solutionColumns": {
      const columns = columnsFor(task, JSON.parse(bytes.toString())[0]);
      return { pieces: [headerOf(columns), JSON.stringify(columns)].map((text) => Buffer.from(text)) };
    }
    case "solutionRows": {
      const rows = rowsOf(task.columns, task.jobs, JSON.parse(bytes.toString()));
      return { pieces: Array.from(rows, (piece) => Buffer.from(piece)) };
    }
    case "batchReport": {
      const { batchReport } = await import("../../formats/write/report/batch.js");
      return { pieces: [Buffer.from(batchReport({ ...task, data: JSON.parse(bytes.toString()) }))] };
    }
    case "comparison": {
      const { comparisonReport } = await import("../../formats/write/report/compare.js");
      const data: Plan["data"][] = JSON.parse(bytes.toString());
      const [a, b] = task.plans.map((plan, side): Plan => ({ ...plan, data: data[side] }));
      return { pieces: [Buffer.from(comparisonReport(a, b))] };
    }
  }
}
