/** The three forms of an upload: a `data` object, a file as the body, and a form with several files. */

import { distance } from "fastest-levenshtein";
import { type FileReading, type ReadOptions, readDataFile, sameWorkbook } from "../../formats/read/index.js";
import { isObject } from "../../formats/read/json-object.js";
import { withSource } from "../../formats/read/reading.js";
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import { batchRequestSchema } from "../../shared/schema/batch.js";
import { dataSchema } from "../../shared/schema/data.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import { NETWORK_FIELDS } from "../../shared/schema/model.js";
import { quote } from "../../shared/validate/faults.js";
import { type PackedData, packData, parseJson, parseShape } from "../../shared/validate/index.js";

export interface UploadChoices {
  contentType: string;
  query: Record<string, unknown>;
}

export interface Upload extends Pick<Dataset, "file" | "request"> {
  data: PackedData;
}

export type Part = NonNullable<ReadOptions["sites"]>;

const PART_NAMES = ["file", "sites", "costs", "roads", "locations"];
/** The choices that are about the whole upload, and not one of its parts. */
const UPLOAD_CHOICES: string[] = [
  "metric",
  "unit",
  "travel",
  "maxDistance",
  "siteGrid",
  "locationKey",
  "strict",
  "skipIncomplete",
  "keepColumns",
  "costPoint",
  "costSite",
  "costColumn",
  "costRows",
  "costValues",
  "demand",
  "weight",
  "demands",
  "split",
  "currentSite",
  "fixedSite",
  "neighbours",
  "link",
  "settingsSheet",
  "groupsSheet",
  "groupBy",
] satisfies (keyof ReadOptions)[];
/** Fields that mark GeoJSON or a whole job request, which are files and not a `data` object. */
const FILE_MARKS = ["type", "features", "data"];
const DATA_LISTS = ["points", "sites", "costs", "pairs"];

/** Each part with its name. Only `repeated` may come more than once. */
export async function partsOf(bytes: Buffer, contentType: string, repeated?: "file"): Promise<[string, Part][]> {
  if (!/^multipart\/form-data/i.test(contentType)) return [["file", { bytes, contentType }]];
  const form = await new Response(bytes, { headers: { "content-type": contentType } }).formData().catch(() => {
    throw new InputError("The body is not valid multipart/form-data.", [], 400);
  });
  const parts: [string, Part][] = [];
  for (const [name, part] of form) {
    if (!PART_NAMES.includes(name) || (name !== repeated && parts.some(([own]) => own === name))) {
      const rule = `It takes ${repeated ? "file, and one each of" : "one each of file,"} sites, costs, roads and locations; columns are chosen in the query.`;
      throw new InputError(`The form has a part too many, ${quote(name)}. ${rule}`);
    }
    const file = typeof part === "string" ? new File([part], "") : part;
    parts.push([name, { bytes: new Uint8Array(await file.arrayBuffer()), name: file.name, contentType: file.type }]);
  }
  return parts;
}

export async function readParts(
  given: [string, Part][],
  query: UploadChoices["query"],
  limits: Limits,
): Promise<FileReading> {
  const parts = new Map(given);
  for (const name of ["sites", "costs"] as const) {
    const own = parts.get(name) ?? (await sameWorkbook(parts.get("file"), name, query[`${name}.sheet`], query, limits));
    if (own) parts.set(name, own);
  }
  const ofUpload: Record<string, unknown> = {};
  // `id=a` is a choice for the part "file", and `sites.id=a` for the part "sites".
  for (const [key, value] of Object.entries(query)) {
    if (UPLOAD_CHOICES.includes(key)) {
      ofUpload[key] = value;
      continue;
    }
    const [choice, name = "file"] = key.split(".").reverse();
    const part = parts.get(name);
    if (!part) throw new InputError(`The parameter ${key} has no effect, as the upload has no part named "${name}".`);
    Object.assign(part, { [choice]: value });
  }
  const file = parts.get("file");
  return readDataFile(file?.bytes ?? null, {
    ...file,
    ...ofUpload,
    sites: parts.get("sites"),
    costs: parts.get("costs"),
    roads: parts.get("roads"),
    locations: parts.get("locations"),
    limits,
  });
}

function pack(data: unknown, limits: Limits): PackedData {
  return packData(parseShape(dataSchema, data), limits, []);
}

async function packFiles(bytes: Buffer, choices: UploadChoices, limits: Limits): Promise<Upload> {
  const { data, file, request } = await readParts(await partsOf(bytes, choices.contentType), choices.query, limits);
  const { model, solver, label, ...others } = parseShape(batchRequestSchema, request);
  for (const name of Object.keys(others)) file.notes.push(`The file's "${name}" is not used.`);
  const stated = Object.keys(model ?? {});
  if (stated.length > 0 && file.format !== "json") {
    file.notes.push(
      `The files state ${stated.join(", ")}. A dataset stores no model, so give request.model with each job.`,
    );
  }
  // Released programs upload a JSON request for its data, and then give a model of their own.
  const binding = stated.filter(
    (name) => Object(model)[name] !== null && (file.format !== "json" || name in NETWORK_FIELDS),
  );
  return {
    data: pack(withSource(data, { reading: { stated: binding } }), limits),
    file,
    request: { model, solver, label },
  };
}

/** Whether a key is one of the lists of `data`, with a letter or two wrong. */
function misspellsList([key, value]: [string, unknown]): boolean {
  const isNear = (list: string): boolean => distance(key.slice(0, 20), list) <= 2;
  return !DATA_LISTS.includes(key) && DATA_LISTS.some(isNear) && Array.isArray(value) && typeof value[0] === "object";
}

/**
 * JSON is a `data` object if it is a valid one, and else a file. If it was meant as `data` and the reader of files is
 * not sure of it either, the refusal points at its fields.
 */
async function readJsonBody(bytes: Buffer, choices: UploadChoices, limits: Limits): Promise<Upload> {
  const value = parseJson(bytes, limits);
  const has = (field: string): boolean => Object.hasOwn(Object(value), field);
  if (Array.isArray(value) || FILE_MARKS.some(has)) return packFiles(bytes, choices, limits);
  try {
    return { data: pack(value, limits) };
  } catch (error) {
    if (!(error instanceof InputError) || error.status !== 422 || !isObject(value)) throw error;
    if (Object.entries(value).some(misspellsList)) throw error;
    if (!DATA_LISTS.some(has)) return packFiles(bytes, choices, limits);
    const upload = await packFiles(bytes, choices, limits).catch(() => undefined);
    if (upload?.file?.warnings.length === 0) return upload;
    throw error;
  }
}

export function readUpload(bytes: Buffer, choices: UploadChoices, limits: Limits): Promise<Upload> {
  const isJson = /^application\/json\s*(;|$)/i.test(choices.contentType) && Object.keys(choices.query).length === 0;
  return (isJson ? readJsonBody : packFiles)(bytes, choices, limits);
}
