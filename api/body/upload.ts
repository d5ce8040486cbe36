/** The three forms of `POST /v1/datasets`: a `data` object, a file as the body, and a form with several files. */

import { type FileReading, type ReadOptions, readDataFile } from "../../formats/read/index.js";
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import { batchRequestSchema } from "../../shared/schema/batch.js";
import { dataSchema } from "../../shared/schema/data.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import { quote } from "../../shared/validate/faults.js";
import { type PackedData, packData, parseJson, parseShape } from "../../shared/validate/index.js";

export interface UploadChoices {
  contentType: string;
  query: Record<string, unknown>;
}

export interface Upload extends Pick<Dataset, "file" | "request"> {
  data: PackedData;
}

type Part = NonNullable<ReadOptions["sites"]>;

const PART_NAMES = ["file", "sites", "costs"];
/** Fields that mark GeoJSON or a whole job request, which are files and not a `data` object. */
const FILE_MARKS = ["type", "features", "data"];

async function readForm(bytes: Buffer, contentType: string): Promise<Map<string, Part>> {
  const form = await new Response(bytes, { headers: { "content-type": contentType } }).formData().catch(() => {
    throw new InputError("The body is not valid multipart/form-data.", [], 400);
  });
  const parts = new Map<string, Part>();
  for (const [name, part] of form) {
    if (!PART_NAMES.includes(name) || parts.has(name)) {
      const rule = "It takes one each of file, sites and costs; columns are chosen in the query.";
      throw new InputError(`The form has a part too many, ${quote(name)}. ${rule}`);
    }
    const file = typeof part === "string" ? new File([part], "") : part;
    parts.set(name, { bytes: new Uint8Array(await file.arrayBuffer()), name: file.name, contentType: file.type });
  }
  return parts;
}

async function readFiles(bytes: Buffer, { contentType, query }: UploadChoices, limits: Limits): Promise<FileReading> {
  const multipart = /^multipart\/form-data/i.test(contentType);
  const parts = multipart ? await readForm(bytes, contentType) : new Map([["file", { bytes, contentType }]]);
  // `id=a` is a choice for the part "file", and `sites.id=a` for the part "sites".
  for (const [key, value] of Object.entries(query)) {
    const [choice, name = "file"] = key.split(".").reverse();
    const part = parts.get(name);
    if (!part) throw new InputError(`The parameter ${key} has no effect, as the upload has no part named "${name}".`);
    Object.assign(part, { [choice]: value });
  }
  const file = parts.get("file");
  return readDataFile(file?.bytes ?? null, { ...file, sites: parts.get("sites"), costs: parts.get("costs"), limits });
}

export async function readUpload(bytes: Buffer, choices: UploadChoices, limits: Limits): Promise<Upload> {
  const { contentType, query } = choices;
  const pack = (data: unknown): PackedData => packData(parseShape(dataSchema, data), limits, []);
  if (/^application\/json\s*(;|$)/i.test(contentType) && Object.keys(query).length === 0) {
    const value = parseJson(bytes, limits);
    const isFile = Array.isArray(value) || FILE_MARKS.some((field) => Object.hasOwn(Object(value), field));
    if (!isFile) return { data: pack(value) };
  }
  const { data, file, request } = await readFiles(bytes, choices, limits);
  const { model, solver, label, ...others } = parseShape(batchRequestSchema, request);
  for (const name of Object.keys(others)) file.notes.push(`The file's "${name}" is not used.`);
  return { data: pack(data), file, request: { model, solver, label } };
}
