/** Tells what JSON holds: a `data` object, a whole request, GeoJSON, or a table in one of many shapes. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { batchRequestSchema } from "../../../shared/schema/batch.js";
import { dataSchema, pointObjectSchema, siteObjectSchema } from "../../../shared/schema/data.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { nearestName } from "../../../shared/validate/shape.js";
import { SAMPLE_ROWS } from "../columns.js";
import { looksLikeDegrees } from "../geometry.js";
import { toCell, tooMany } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import { type Table, tableOf } from "../table.js";
import { axisColumns } from "../vocabulary.js";
import { quote, quoteAll } from "../words.js";
import { geoJsonTable, isGeoJson } from "./geojson.js";
import { frameOf, fromEsri, keyedRecords, sheetOf, wrappedLists } from "./json-shapes.js";
import { recordsTable } from "./records.js";
import { pickNamed } from "./sheets.js";

export interface JsonContent {
  /** What is already in the shape of a request's `data`. */
  data: JsonObject;
  /** Lists whose columns are still to be chosen. */
  points?: Table;
  sites?: Table;
}

const DATA_FIELDS = Object.keys(dataSchema.shape).filter((field) => field !== "source");
const REQUEST_FIELDS = Object.keys(batchRequestSchema.shape);
const CAPTIONS = /^(?:name|title|description|comment|source|license|version|count|total|date|created|updated)$/i;
const PLACE_FIELDS = { points: pointObjectSchema.shape, sites: siteObjectSchema.shape };

export function readJson(value: unknown, choices: FileChoices, limits: Limits): JsonContent & { request: JsonObject } {
  if (!isObject(value) || isGeoJson(value) || !("data" in value))
    return { request: {}, ...contentOf(value, choices, limits) };
  const frame = frameOf(value);
  if (frame) return { request: {}, ...contentOf(frame, choices, limits) };
  const { data, ...others } = value;
  if (typeof data === "string") {
    throw new InputError(`The file's data is the id of a stored dataset, ${quote(data)}. Give the points themselves.`);
  }
  // Many services wrap their records in "data" too, beside fields such as a count.
  const isRequest =
    isData(data) ||
    Object.keys(others).some((key) =>
      isObject(others[key]) ? nearestName(key, REQUEST_FIELDS) : REQUEST_FIELDS.includes(key),
    );
  return { request: isRequest ? others : {}, ...contentOf(data, choices, limits) };
}

function isData(value: unknown): boolean {
  return isObject(value) && DATA_FIELDS.some((field) => Array.isArray(value[field]));
}

function contentOf(value: unknown, choices: FileChoices, limits: Limits): JsonContent {
  if (isObject(value)) return objectContent(value, choices, limits);
  if (!Array.isArray(value)) throw new InputError("The JSON must be an object or a list of points.");
  if (value.length === 0) throw new InputError("The file's list of points is empty.");
  if (value.length > limits.points + 1) throw tooMany("points", limits, "points");
  if (value.every(isGeoJson)) {
    const features = value.map((item) => (item.type === "Feature" ? item : { geometry: item }));
    return { data: {}, points: geoJsonTable({ type: "FeatureCollection", features }, choices, limits) };
  }
  if (value.every(isObject) && !Array.isArray(value[0].coords))
    return { data: {}, points: recordsTable(value, limits) };
  if (value.every(Array.isArray) && (value[0].some((cell) => typeof cell === "string") || mayBeDegrees(value))) {
    const grid = { rows: value.map((cells) => cells.map(toCell)), notes: [] };
    return { data: {}, points: tableOf(grid, "json", choices.header) };
  }
  return { data: { points: value } };
}

/** Such pairs are read as a table, which warns of them and lets their columns be chosen. */
function mayBeDegrees(rows: number[][]): boolean {
  return (
    rows.every((row) => row.length === 2 && row.every(Number.isFinite)) && looksLikeDegrees(rows.slice(0, SAMPLE_ROWS))
  );
}

function objectContent(value: JsonObject, choices: FileChoices, limits: Limits): JsonContent {
  if (value.type === "Topology") throw new InputError("The file is TopoJSON. Convert it to GeoJSON.", [], 415);
  const geoJson = isGeoJson(value) ? value : fromEsri(value);
  if (geoJson) return { data: {}, points: geoJsonTable(geoJson, choices, limits) };
  if (isData(value)) return dataContent(withoutCaptions(value), limits);
  const records = sheetOf(value) ?? keyedRecords(value);
  if (records) return contentOf(records, choices, limits);
  const lists = wrappedLists(value);
  if (lists.length === 0 || "model" in value) return { data: value };
  const paths = lists.map(([path]) => path);
  const placed = lists.filter(([, list]) => !Array.isArray(list) || hasPosition(list[0], limits));
  const size = ([, list]: (typeof lists)[number]): number => (Array.isArray(list) ? list.length : Infinity);
  const [path, list] =
    choices.sheet === undefined
      ? (placed.length > 0 ? placed : lists).reduce((best, other) => (size(other) > size(best) ? other : best))
      : lists[pickNamed(paths, choices.sheet, "JSON")];
  const content = contentOf(list, choices, limits);
  const rivals = placed.map(([other]) => other).filter((other) => other !== path);
  if (rivals.length > 0 && choices.sheet === undefined) {
    content.points?.warnings.push(
      `The list ${quote(path)} was read, and not ${quoteAll(rivals)}. Choose with --sheet.`,
    );
  }
  return content;
}

function hasPosition(record: JsonObject, limits: Limits): boolean {
  const names = Object.keys(record).length > 0 ? recordsTable([record], limits).names : [];
  return axisColumns(names, "lat").length + axisColumns(names, "x").length > 0;
}

/** Leaves out the fields that only describe a file. Any other unknown field may be a misplaced setting, and is refused. */
function withoutCaptions(value: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(value).filter(([key, item]) => !CAPTIONS.test(key) || typeof item === "object"),
  );
}

/** A list of `data` whose records have keys of their own, such as `name`, or name a site by id, is read as a table. */
function dataContent(value: JsonObject, limits: Limits): JsonContent {
  const content: JsonContent = { data: value };
  for (const field of ["points", "sites"] as const) {
    const list = value[field];
    if (!Array.isArray(list) || !list.every((item) => isObject(item) && !("coords" in item))) continue;
    const isPlain = (item: JsonObject): boolean =>
      Object.keys(item).every((key) => key in PLACE_FIELDS[field]) && typeof item.currentSite !== "string";
    if (list.every(isPlain)) continue;
    content[field] = recordsTable(list, limits);
  }
  return content;
}
