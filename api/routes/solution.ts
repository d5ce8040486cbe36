/** `GET /v1/jobs/{id}/solution`. */

import { type Export, needsSolution, type SolutionFormat } from "../../formats/write/index.js";
import { InputError } from "../../shared/errors.js";
import type { Job } from "../../shared/schema/job.js";
import type { Result } from "../../shared/schema/result.js";
import { fileHeaders } from "../download.js";
import { found, HttpError } from "../problem.js";
import type { Call } from "../route.js";
import { send, sendJson } from "../streams/send.js";
import { baselineResult } from "./baseline.js";

async function readSolution({ store, owner, id }: Call, format: SolutionFormat): Promise<{ job: Job; result: Result }> {
  const { job, result } = found(await store.getSolution(owner, id), "job");
  if (result && (result.assignment || !needsSolution(format))) return { job, result };
  const state = result ? `its outcome is ${result.outcome}` : `it is ${job.status}, and has found none`;
  throw new HttpError(409, `The job has no solution: ${state}.`);
}

export async function sendSolution(
  call: Call,
  format: SolutionFormat,
  { keepColumns, polygons }: Pick<Export, "keepColumns" | "polygons">,
): Promise<void> {
  if (polygons !== undefined && format !== "geojson") throw new InputError("?polygons is for ?format=geojson.");
  const { store, offloader, quota, gone, owner, id } = call;
  if (format === "json") {
    const { job, result } = await quota.read(gone, () => readSolution(call, format));
    return sendJson(call, result, { headers: fileHeaders(job, format) });
  }
  let headers: Record<string, string> | undefined;
  const file = await offloader.export(async () => {
    const { job, result } = await readSolution(call, format);
    const { model, solver, label, finishedAt } = job;
    headers = fileHeaders(job, format);
    const baseline = format === "html" || format === "xlsx" ? await baselineResult(call, job, result) : undefined;
    return {
      task: {
        kind: "solution",
        format,
        result,
        model,
        keepColumns,
        polygons,
        job: { id, solver, label, finishedAt },
        baseline,
      },
      pieces: [found(await store.getJobDataJson(owner, job), "job")],
    };
  });
  send(call, file, { headers });
}
