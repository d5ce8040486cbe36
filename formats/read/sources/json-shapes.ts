/** Finds the rows in JSON that other programs wrote: wrapped lists, pandas frames, and the replies of portals. */

import { toCell } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import { crsOf } from "../systems/codes.js";
import { namesAxes } from "../vocabulary.js";
import { isGeoJson } from "./geojson.js";

const DEEPEST_LIST = 3;

/** Rows with their header, or records, if the object is a table in one of the layouts that keep `data` apart. */
export function frameOf({ data, columns, index, schema, meta }: JsonObject): unknown[] | undefined {
  if (!Array.isArray(data)) return undefined;
  const socrata = Object(Object(meta).view).columns;
  if (Array.isArray(socrata)) {
    const own = [...socrata.keys()].filter((column) => !String(socrata[column]?.fieldName).startsWith(":"));
    return [socrata.map((column) => `${toCell(column?.name)}`), ...data].map((row) =>
      own.map((column) => row?.[column]),
    );
  }
  if (!Array.isArray(columns)) return isObject(schema) ? data : undefined;
  if (!columns.some((name) => typeof name === "string")) return data;
  if (!Array.isArray(index) || !data.every(Array.isArray)) return [columns, ...data];
  return [["", ...columns], ...data.map((row, at) => [index[at], ...row])];
}

/** Rows with their header, from the reply of Google Sheets or of a database. */
export function sheetOf({ values, majorDimension, columns, rows }: JsonObject): unknown[] | undefined {
  if (majorDimension === "ROWS" && Array.isArray(values)) return values;
  if (!Array.isArray(columns) || !Array.isArray(rows) || !rows.every(Array.isArray)) return undefined;
  return [columns.map((column) => `${toCell(column?.name ?? column)}`), ...rows];
}

/** Records from an object of columns, as pandas writes by default, or from an object of records by their names. */
export function keyedRecords(value: JsonObject): JsonObject[] | undefined {
  const entries = Object.entries(value);
  const items = Object.values(value);
  if (entries.length === 0) return undefined;
  const isFlatList = (item: unknown): item is unknown[] =>
    Array.isArray(item) && item.length > 0 && item.every((cell) => typeof cell !== "object" || cell === null);
  if (items.every(isFlatList)) {
    if (items.some(({ length }) => length !== items[0].length)) return undefined;
    if (items[0].length === 2 && !namesAxes(Object.keys(value)))
      return entries.map(([name, position]) => ({ name, position }));
    return items[0].map((_, row) => Object.fromEntries(Object.keys(value).map((name, at) => [name, items[at][row]])));
  }
  if (!items.every(isObject)) return undefined;
  const inner = Object.keys(items[0]);
  if (namesAxes(inner)) return items.map((record, at) => ({ "": entries[at][0], ...record }));
  const isColumn = (item: JsonObject): boolean =>
    Object.keys(item).length === inner.length && inner.every((key) => key in item && !isRecordList(item[key]));
  if (inner.length === 0 || !items.every(isColumn)) return undefined;
  return inner.map((key) => ({ "": key, ...Object.fromEntries(entries.map(([name], at) => [name, items[at][key]])) }));
}

function isRecordList(value: unknown): value is JsonObject[] {
  return Array.isArray(value) && value.length > 0 && value.every(isObject);
}

/** Each list of records and each GeoJSON collection inside an object, by its path. */
export function wrappedLists(value: JsonObject, depth = 1): [path: string, list: JsonObject[] | JsonObject][] {
  return Object.entries(value).flatMap(([key, item]): ReturnType<typeof wrappedLists> => {
    if (isRecordList(item)) return [[key, item]];
    if (!isObject(item)) return [];
    if (item.type === "FeatureCollection" && isGeoJson(item)) return [[key, item]];
    return depth < DEEPEST_LIST ? wrappedLists(item, depth + 1).map(([path, list]) => [`${key}.${path}`, list]) : [];
  });
}

/** The reply of an ArcGIS feature service, as GeoJSON. */
export function fromEsri({ features, spatialReference }: JsonObject): JsonObject | undefined {
  if (!isRecordList(features) || !isObject(features[0].attributes) || !features.some((own) => own.geometry))
    return undefined;
  const { latestWkid, wkid } = Object(spatialReference);
  const converted = features.map(({ attributes, geometry }) => {
    const { x, y, rings } = Object(geometry);
    if (!Array.isArray(rings)) return { properties: attributes, geometry: { type: "Point", coordinates: [x, y] } };
    return { properties: attributes, geometry: { type: "MultiPolygon", coordinates: polygonsOf(rings) } };
  });
  const code = latestWkid ?? wkid;
  const crs = typeof code === "number" && { crs: crsOf(code) };
  return { type: "FeatureCollection", features: converted, ...crs };
}

/** Esri lists all rings together. A ring that turns against the first one is a hole. */
function polygonsOf(rings: number[][][]): unknown[][] {
  const turn = (ring: number[][]): boolean =>
    Array.isArray(ring) &&
    ring.reduce(
      (sum, to, at) => sum + (to?.[0] - (ring.at(at - 1)?.[0] ?? 0)) * (to?.[1] + (ring.at(at - 1)?.[1] ?? 0)),
      0,
    ) > 0;
  const outer = turn(rings[0]);
  const polygons: unknown[][] = [];
  for (const ring of rings) {
    if (turn(ring) === outer) polygons.push([ring]);
    else polygons.at(-1)?.push(ring);
  }
  return polygons;
}
