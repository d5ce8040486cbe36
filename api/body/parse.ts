/** From a body's bytes to what the store takes. It runs in the API's process or the parser's, so it touches neither. */
import type { Limits } from "../../shared/limits.js";
import { packBatch, packJob, parseJson, type Submission } from "../../shared/validate/index.js";
import type { UploadQuery } from "../routes/datasets.js";
import type { Upload } from "./upload.js";

export interface Parsed {
  job: Submission;
  batch: Submission;
  dataset: Upload;
}

export interface Body<Kind extends keyof Parsed = keyof Parsed> {
  kind: Kind;
  bytes: Buffer;
  limits: Limits;
  contentType?: string;
  query?: UploadQuery;
}

export async function parseBody(body: Body): Promise<Parsed[keyof Parsed]> {
  const { kind, bytes, limits } = body;
  // The file readers take long to load, and many services never need them.
  if (kind === "dataset") return (await import("./upload.js")).readUpload(body);
  return (kind === "job" ? packJob : packBatch)(parseJson(bytes, limits), limits);
}
