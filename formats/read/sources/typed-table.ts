/** A table whose file gives each column a name and a type, as GeoPackage and Parquet do. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { Geometry } from "../geometry.js";
import { type Cell, checkCellCount, checkColumnCount, toCell, tooMany } from "../grid.js";
import { type SourceChoices, type Table, uniqueNames } from "../table.js";
import { readWkb } from "../wkb.js";
import type { Layer } from "./layer.js";

export interface TypedTable {
  format: "gpkg" | "parquet";
  /** That of a GeoPackage's layer. */
  name?: string;
  header: string[];
  columns: Cell[][];
  count: number;
  shapes?: { geometries: (Geometry | null)[]; system: Layer["system"] };
  notes: string[];
}

/** As for a zip archive. */
const UNPACKED_RATIO = 4;
/** A long table of costs has two ids beside each cost, and often a second cost. */
const CELLS_A_COST = 4;
const ROWS_A_BATCH = 10_000;

export function checkSize(rows: number, columns: number, { wants }: SourceChoices, limits: Limits): void {
  checkColumnCount(columns);
  if (wants !== "costs" && rows > limits.points) throw tooMany("points", limits, "points");
  checkCellCount((rows * columns) / (wants === "costs" ? CELLS_A_COST : 1), limits);
}

/** Counts the bytes that a file unpacks to. A value that is stored once may stand in every row. */
export function byteCounter(limits: Limits): (bytes: number) => void {
  let left = UNPACKED_RATIO * limits.bodyBytes;
  return (bytes) => {
    left -= bytes;
    if (!(left >= 0 && bytes >= 0)) throw tooMany("bytes when unpacked", limits, "bodyBytes");
  };
}

/** A whole number that a double cannot hold keeps its digits as text, and a geometry becomes hexadecimal. */
export function typedCell(value: unknown): Cell {
  if (typeof value === "number") return Number.isFinite(value) ? value : Number.isNaN(value) ? "" : String(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== "object" || value === null) return toCell(value);
  if (value instanceof Date) return value.toJSON()?.replace(/T00:00:00\.000Z$|\.000(?=Z)/, "") ?? "";
  if (value instanceof Uint8Array) {
    const text = Buffer.from(value).toString();
    return /[\0-\b\ufffd]/.test(text) ? Buffer.from(value).toString("hex") : toCell(text);
  }
  return JSON.stringify(value, (_, item) => (typeof item === "bigint" ? typedCell(item) : item));
}

export function geometryOf(wkb: Uint8Array, row: number): Geometry {
  const found = readWkb(wkb);
  if (found) return found.geometry;
  throw new InputError(
    `Feature ${row} has a geometry that is damaged, or has arcs. Export the layer with straight edges, as ogr2ogr -nlt CONVERT_TO_LINEAR does.`,
  );
}

/** The header and then the rows, a few at a time. */
export function* typedRows({ header, columns, count }: TypedTable): Generator<Cell[][]> {
  for (let first = 0; first < count; first += ROWS_A_BATCH) {
    const length = Math.min(ROWS_A_BATCH, count - first);
    const rows = Array.from({ length }, (_, offset) => columns.map((cells) => cells[first + offset]));
    yield first === 0 ? [header, ...rows] : rows;
  }
}

export async function placesTable(typed: TypedTable, choices: SourceChoices, limits: Limits): Promise<Table> {
  const { format, header, columns, shapes, notes } = typed;
  const names = uniqueNames(header);
  if (!shapes) {
    const rows = [...typedRows(typed)].flat().slice(1);
    const numbered = rows.map((cells, at) => ({ number: at + 1, cells }));
    return { format, names, header, rows: numbered, rowNoun: "Row", notes, warnings: [] };
  }
  const features = shapes.geometries.map((geometry, row) => ({
    geometry,
    properties: Object.fromEntries(names.map((name, column) => [name, columns[column][row]])),
  }));
  const { layerTable } = await import("./layer.js");
  const table = layerTable({ features, system: shapes.system, noun: "layer" }, choices, limits);
  return { ...table, format, notes: [...notes, ...table.notes] };
}
