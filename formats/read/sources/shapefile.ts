/** A shapefile from a zip archive. Its .prj file turns projected coordinates into latitude and longitude. */
import { isUtf8 } from "node:buffer";
import { parseDbf, parseShp } from "shpjs";
import type { Limits } from "../../../shared/limits.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { checkCellCount, tooMany } from "../grid.js";
import type { JsonObject } from "../json-object.js";
import type { Table } from "../table.js";
import { geoJsonTable } from "./geojson.js";

const DELETED = "*".charCodeAt(0);
const BYTES_A_FIELD = 32;

/** A damaged file throws a plain `Error`. */
export function shapefileTable(parts: Map<string, Buffer>, path: string, choices: FileChoices, limits: Limits): Table {
  const [shp, dbf, prj, cpg] = ["shp", "dbf", "prj", "cpg"].map((extension) => {
    const wanted = `${path.slice(0, -3)}${extension}`.toLowerCase();
    return [...parts].find(([name]) => name.toLowerCase() === wanted)?.[1];
  });
  const system = choices.axes === "x,y" ? undefined : prj?.toString();
  const shapes = parseShp(shp as Buffer, system);
  if (shapes.length > limits.points) throw tooMany("points", limits, "points");
  const records = dbf && readRecords(dbf, shapes.length, choices.encoding ?? cpg?.toString(), limits);
  const features = shapes
    .map((geometry, index) => ({ geometry, properties: records?.[index] }))
    .filter(({ properties }) => properties !== null);
  const table = geoJsonTable({ type: "FeatureCollection", features }, choices, limits);
  if (/^\s*PROJC/.test(system ?? "") && table.geometry?.lat) {
    table.notes.push("The shapefile is projected, and was converted to latitude and longitude.");
  }
  return { ...table, format: "shapefile" };
}

/** A record that is marked as deleted is `null`. */
function readRecords(dbf: Buffer, count: number, encoding: string | undefined, limits: Limits): (JsonObject | null)[] {
  const [declared, start, size] = [dbf.readUInt32LE(4), dbf.readUInt16LE(8), dbf.readUInt16LE(10)];
  if (declared !== count || start + count * size > dbf.length) throw new Error("its .shp and .dbf differ in length");
  checkCellCount((count * start) / BYTES_A_FIELD, limits);
  const plain = (value: unknown): unknown =>
    value instanceof Date ? dayOf(value) : Number.isNaN(value) ? null : value;
  return parseDbf(dbf, encoding ?? (isUtf8(dbf.subarray(start)) ? "utf-8" : "windows-1252")).map((record, index) =>
    dbf[start + index * size] === DELETED
      ? null
      : Object.fromEntries(Object.entries(record).map(([name, value]) => [name, plain(value)])),
  );
}

/** The library gives a date as local midnight, and an empty one as a day in 1899. */
function dayOf(date: Date): string | null {
  if (!(date.getFullYear() >= 1900)) return null;
  return new Date(Date.UTC(date.getFullYear(), date.getMonth(), date.getDate())).toISOString().slice(0, 10);
}
