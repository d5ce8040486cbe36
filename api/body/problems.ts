/** An upload of many files, or of a table to group, as the request of a batch. */
import { attempt, jobOf, readProblems, refuseIfAllBad } from "../../formats/read/batch.js";
import { tooMany } from "../../formats/read/grid.js";
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import { dataSchema } from "../../shared/schema/data.js";
import { checkData } from "../../shared/validate/data.js";
import { parseShape } from "../../shared/validate/index.js";
import { partsOf, readParts, type UploadChoices } from "./upload.js";

const JOBS_A_PIECE = 200;

/** The JSON of a `ReadBatch`, in pieces. */
export async function readBatchUpload(
  bytes: Buffer,
  { contentType, query }: UploadChoices,
  limits: Limits,
): Promise<Buffer[]> {
  const parts = await partsOf(bytes, contentType, "file");
  const files = parts.filter(([name]) => name === "file");
  const shared = parts.filter(([name]) => name !== "file");
  if (files.length === 0) throw new InputError("Give one or more files of points, each as a part named file.");
  if (files.length > 1 && query.name !== undefined)
    throw new InputError("?name is for one file. Name each part of the form.");
  const names = files.map(([, { name }], at) => String(query.name ?? (name || `file ${at + 1}`)));
  const problems = await readProblems(names, (at) => readParts([files[at], ...shared], query, limits), limits);
  for (const problem of problems)
    attempt(problem, () => checkData(parseShape(dataSchema, problem.data), limits, ["data"]));
  refuseIfAllBad(problems);
  const { file } = problems.find(({ error }) => error === undefined) ?? {};
  const pieces = [Buffer.from(`{"file":${JSON.stringify(file)},"request":{"skipInvalid":true,"jobs":[`)];
  let size = 0;
  for (let at = 0; at < problems.length; at += JOBS_A_PIECE) {
    const jobs = problems.slice(at, at + JOBS_A_PIECE).map((problem) => {
      const json = JSON.stringify(jobOf(problem));
      size += json.length;
      if (size > limits.bodyBytes) throw tooMany("bytes in all its problems' data", limits, "bodyBytes");
      return json;
    });
    pieces.push(Buffer.from((at > 0 ? "," : "") + jobs.join()));
  }
  const origins = problems.map(({ key, rows = [], error }) => ({
    key,
    rows: rows.map(({ number }) => number),
    ids: error === undefined ? undefined : rows.map(({ id }) => id ?? null),
  }));
  return [...pieces, Buffer.from(`]},"origins":${JSON.stringify(origins)}}`)];
}
