/** Opens a file of lines through the reader's own sources, and finds the geometry of each row. */
import { InputError } from "../../../../shared/errors.js";
import type { Limits } from "../../../../shared/limits.js";
import type { FileChoices } from "../../../../shared/schema/file.js";
import { geometryIn } from "../../cell-shapes.js";
import { sampleOf } from "../../columns.js";
import { type Cell, isMissing, type Row } from "../../grid.js";
import { isObject } from "../../json-object.js";
import { type Attached, open } from "../../open.js";
import { prepareDelimited, readDelimited } from "../../sources/delimited.js";
import { readJson } from "../../sources/json.js";
import { parseJsonText } from "../../sources/json-text.js";
import { crsOf, isPlanar } from "../../systems/codes.js";
import { type Table, tableOf } from "../../table.js";
import { badCell } from "../../values.js";
import { quote, quoteAll } from "../../words.js";

export interface Layer {
  table: Table;
  /** The lines of a row, each a list of positions that are not checked yet. */
  linesOf(row: Row): unknown[][];
  isPlanar: boolean;
  crs?: Record<string, unknown>;
}

export function noLines(): InputError {
  return new InputError(
    "The file has no lines. Give OpenStreetMap as PBF or XML, a layer of lines, or a table with lines in WKT or WKB.",
  );
}

export type LinesFile = Attached<FileChoices> & { forPlanarPlaces?: boolean };

export async function openLayer(given: LinesFile, limits: Limits): Promise<Layer> {
  const file = { ...given, wants: "lines" as const };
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
  if (content.format === "typed") throw noLines();
  if (content.format === "json") {
    const value = parseJsonText(content.text, limits);
    const namesSystem = isObject(value) && ("crs" in value || "spatialReference" in value);
    const axes = file.axes ?? (file.forPlanarPlaces && !namesSystem ? "x,y" : undefined);
    const { points } = readJson(value, { ...file, axes }, limits);
    if (!points) throw noLines();
    return layerOf(points, file);
  }
  const grid = { ...readDelimited(prepareDelimited(content.text), limits), notes: content.notes };
  return layerOf(tableOf(grid, "csv", file.header ?? (grid.rows[0]?.some(isLine) ? "no" : "yes")), file);
}

function layerOf(table: Table, { axes: chosen, forPlanarPlaces }: LinesFile): Layer {
  const { geometry, names, crs } = table;
  if (geometry) return { table, linesOf: (row) => linesIn(row.geometry), isPlanar: geometry.coords !== undefined, crs };
  const [column, ...others] = [...names.keys()].filter((own) => sampleOf(table, own).some(isLine));
  if (column === undefined) throw noLines();
  if (others.length > 0) {
    table.warnings.push(`Several columns hold lines, and ${quote(names[column])} was read. Remove the others.`);
  }
  const sample = sampleOf(table, column).flatMap((cell) => geometryIn(cell) ?? []);
  const srid = sample.find((shape) => Number(shape.srid) > 0)?.srid;
  const starts = sample.flatMap(({ geometry }) => linesIn(geometry).map((line) => line[0] as number[]));
  const system = srid === undefined ? undefined : `EPSG:${srid}`;
  const axes = chosen ?? (forPlanarPlaces && system === undefined ? "x,y" : undefined);
  const planar = axes ? axes === "x,y" : isPlanar("The file", system, starts.filter(Array.isArray), table);
  const linesOf = (row: Row): unknown[][] => {
    const cell = row.cells[column];
    const shape = isMissing(cell) ? { geometry: null } : geometryIn(cell);
    if (!shape) throw badCell(table, row, column, "is not a line. Write one such as LINESTRING (0 0, 3 4)");
    return linesIn(shape.geometry);
  };
  return { table, linesOf, isPlanar: planar, crs: planar && srid !== undefined ? crsOf(srid) : undefined };
}

function isLine(cell: Cell): boolean {
  return linesIn(geometryIn(cell)?.geometry).length > 0;
}

function linesIn(geometry: unknown): unknown[][] {
  const parts = isObject(geometry) && Array.isArray(geometry.geometries) ? geometry.geometries : [geometry];
  return parts
    .flatMap((part) =>
      part?.type === "LineString" ? [part.coordinates] : part?.type === "MultiLineString" ? part.coordinates : [],
    )
    .filter((line) => Array.isArray(line) && line.length > 0);
}
