/** Opens a file of lines through the reader's own sources, and finds the geometry of each row. */
import { wktToGeoJSON } from "betterknown";
import { InputError } from "../../../../shared/errors.js";
import type { Limits } from "../../../../shared/limits.js";
import type { FileChoices } from "../../../../shared/schema/file.js";
import { sampleOf } from "../../columns.js";
import { type Cell, isMissing } from "../../grid.js";
import { isObject } from "../../json-object.js";
import { type Attached, open } from "../../open.js";
import { prepareDelimited, readDelimited } from "../../sources/delimited.js";
import { readJson } from "../../sources/json.js";
import { parseJsonText } from "../../sources/json-text.js";
import { crsOf, isPlanar } from "../../systems/codes.js";
import { type Table, tableOf } from "../../table.js";
import { badCell } from "../../values.js";
import { parseWkb } from "../../wkb.js";
import { quote, quoteAll } from "../../words.js";

export interface Layer {
  table: Table;
  /** The lines of a row, each a list of positions that are not checked yet. */
  linesAt(row: number): unknown[][];
  isPlanar: boolean;
  crs?: Record<string, unknown>;
}

const WKT = /^(?:SRID=(-?\d+);\s*)?([a-z]+\s*(?:Z?M?\s*\(|EMPTY).*)$/is;

export function noLines(): InputError {
  return new InputError(
    "The file has no lines. Give OpenStreetMap as PBF or XML, a layer of lines, or a table with lines in WKT or WKB.",
  );
}

export async function openLayer(given: Attached<FileChoices>, limits: Limits): Promise<Layer> {
  const file = { ...given, lines: true };
  const content = await open(file, limits);
  if (content.format === "xlsx") {
    const [grid, ...others] = content.grids.filter(({ rows }) => rows.slice(0, 100).some((row) => row.some(isLine)));
    if (!grid) throw noLines();
    const table = tableOf(grid, "xlsx", file.header);
    if (others.length > 0) {
      const names = quoteAll(others.map(({ name = "" }) => name));
      table.warnings.push(`The sheet ${quote(grid.name ?? "")} was read, and not ${names}. Choose with --sheet.`);
    }
    return layerOf(table, file);
  }
  if (content.format === "layer") return layerOf(content.table, file);
  if (content.format === "json") {
    const { points } = readJson(parseJsonText(content.text, limits), file, limits);
    if (!points) throw noLines();
    return layerOf(points, file);
  }
  const grid = { ...readDelimited(prepareDelimited(content.text), limits), notes: content.notes };
  return layerOf(tableOf(grid, "csv", file.header ?? (grid.rows[0]?.some(isLine) ? "no" : "yes")), file);
}

function layerOf(table: Table & { lines?: unknown[] }, { axes }: FileChoices): Layer {
  const { lines, rows, names } = table;
  if (lines) {
    return {
      table,
      linesAt: (row) => linesIn(lines[row]),
      isPlanar: table.geometry?.coords !== undefined,
      crs: table.crs,
    };
  }
  const [column, ...others] = [...names.keys()].filter((own) => sampleOf(table, own).some(isLine));
  if (column === undefined) throw noLines();
  if (others.length > 0) {
    table.warnings.push(`Several columns hold lines, and ${quote(names[column])} was read. Remove the others.`);
  }
  const sample = sampleOf(table, column).flatMap((cell) => parseCell(cell) ?? []);
  const srid = sample.find((shape) => Number(shape.srid) > 0)?.srid;
  const starts = sample.flatMap(({ geometry }) => linesIn(geometry).map((line) => line[0] as number[]));
  const system = srid === undefined ? undefined : `EPSG:${srid}`;
  const planar = axes ? axes === "x,y" : isPlanar("The file", system, starts.filter(Array.isArray), table);
  const linesAt = (row: number): unknown[][] => {
    const cell = rows[row].cells[column];
    const shape = isMissing(cell) ? { geometry: null } : parseCell(cell);
    if (!shape) throw badCell(table, rows[row], column, "is not a line. Write one such as LINESTRING (0 0, 3 4)");
    return linesIn(shape.geometry);
  };
  return { table, linesAt, isPlanar: planar, crs: planar && srid !== undefined ? crsOf(srid) : undefined };
}

function isLine(cell: Cell): boolean {
  return linesIn(parseCell(cell)?.geometry).length > 0;
}

function parseCell(cell: Cell): { geometry: unknown; srid?: number } | undefined {
  if (typeof cell !== "string") return undefined;
  const [, srid, wkt] = WKT.exec(cell) ?? [];
  try {
    if (wkt) return { geometry: wktToGeoJSON(wkt.toUpperCase()), srid: Number(srid) };
    return cell.startsWith("{") ? { geometry: JSON.parse(cell) } : parseWkb(cell);
  } catch {
    return undefined;
  }
}

function linesIn(geometry: unknown): unknown[][] {
  const parts = isObject(geometry) && Array.isArray(geometry.geometries) ? geometry.geometries : [geometry];
  return parts
    .flatMap((part) =>
      part?.type === "LineString" ? [part.coordinates] : part?.type === "MultiLineString" ? part.coordinates : [],
    )
    .filter((line) => Array.isArray(line) && line.length > 0);
}
