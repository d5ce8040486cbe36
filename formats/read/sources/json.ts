/** JSON: a `data` object, a whole request, a list of points or of records, JSON Lines, or GeoJSON. */
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { checkOutline } from "../../../shared/validate/json.js";
import { geoJsonTable, isGeoJson } from "./geojson.js";
import { toCell, tooMany } from "../grid.js";
import { isObject, type JsonObject, recordsTable } from "./records.js";
import { type Table, tableOf } from "../table.js";
import { lineAt } from "../text.js";
import { quote } from "../words.js";

/** Rows whose columns are still to be chosen, or what is already in the shape of a request's `data`. */
type JsonContent = { request: JsonObject } & ({ table: Table } | { data: JsonObject });

export function readJson(text: string, limits: Limits): JsonContent {
  checkOutline(Buffer.from(text), limits);
  const value = parseJson(text);
  if (!isObject(value) || isGeoJson(value) || !("data" in value)) return { request: {}, ...contentOf(value, limits) };
  const frame = frameOf(value);
  if (frame) return { request: {}, ...contentOf(frame, limits) };
  const { data, ...request } = value;
  if (typeof data === "string") {
    throw new InputError(`The file's data is the id of a stored dataset, ${quote(data)}. Give the points themselves.`);
  }
  return { request, ...contentOf(data, limits) };
}

/** The rows of a pandas frame that was saved with `orient="split"` or `orient="table"`. */
function frameOf({ data, columns, schema }: JsonObject): unknown[] | undefined {
  if (!Array.isArray(data)) return undefined;
  if (Array.isArray(columns)) return columns.some((name) => typeof name === "string") ? [columns, ...data] : data;
  return isObject(schema) ? data : undefined;
}

function contentOf(value: unknown, limits: Limits): { table: Table } | { data: JsonObject } {
  if (isObject(value)) return isGeoJson(value) ? { table: geoJsonTable(value, limits) } : { data: value };
  if (!Array.isArray(value)) throw new InputError("The JSON must be an object or a list of points.");
  if (value.length === 0) throw new InputError("The file's list of points is empty.");
  if (value.length > limits.points + 1) throw tooMany("points", limits, "points");
  if (value.every(isGeoJson)) return { table: geoJsonTable({ type: "FeatureCollection", features: value }, limits) };
  if (value.every(isObject) && !("coords" in value[0])) return { table: recordsTable(value, limits) };
  if (value.every(Array.isArray) && value[0].some((cell) => typeof cell === "string")) {
    return { table: tableOf({ rows: value.map((cells) => cells.map(toCell)), notes: [] }, "json", undefined) };
  }
  return { data: { points: value } };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const lines = parseLines(text);
    if (lines && lines.length > 1) return lines;
    // The parser gives a position, or else quotes the text around the fault, which may be part of a secret.
    const [, reason, excerpt] =
      /^(.*?)(?:, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON)?$/s.exec(messageOf(error)) ?? [];
    const offset = /at position (\d+)/.exec(reason)?.[1];
    const position = excerpt ? text.indexOf(excerpt) + Math.max(0, excerpt.length - 10) : Number(offset ?? text.length);
    throw new InputError(
      `The JSON is not valid near line ${lineAt(text, position)}: ${reason.replace(/\p{Cc}/gu, " ")}. JSON allows no comments, no comma after a last item, and no NaN.`,
      [],
      400,
    );
  }
}

function parseLines(text: string): unknown[] | undefined {
  try {
    return JSON.parse(`[${text.trim().replace(/([}\]])[ \t]*[\r\n]+(?=[{[])/g, "$1,")}]`);
  } catch {
    return undefined;
  }
}
