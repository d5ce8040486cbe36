/** A layer or a table of a GeoPackage. Only stored values are read, so no query of the file's own is ever run. */
import type { Database, SqlValue } from "sql.js";
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { sqlName, withDatabase } from "../../sqlite.js";
import type { Geometry } from "../geometry.js";
import type { Cell } from "../grid.js";
import type { SourceChoices } from "../table.js";
import { hasName, SHEETS } from "../vocabulary.js";
import { quote, quoteAll } from "../words.js";
import type { Layer } from "./layer.js";
import { pickNamed } from "./sheets.js";
import { byteCounter, checkSize, geometryOf, type TypedTable, typedCell } from "./typed-table.js";

interface Listed {
  name: string;
  /** Its row of `gpkg_geometry_columns`. */
  geometry?: Record<string, SqlValue>;
}

/** The rows of a table that describes the others. */
const MOST_LISTED = 20_000;
/** The bytes of a geometry's envelope, by its kind. */
const ENVELOPES = [0, 32, 48, 48, 64];
/** Tables in which QGIS keeps its own things. */
const OF_PROGRAMS = /^(?:layer_styles|qgis_projects)$/;

/** A view, a virtual table and a generated column are computed, and so are left out. */
function columnsOf(db: Database, table: string): { name: string; isKey: boolean; isFlag: boolean }[] {
  const stored = "SELECT 1 FROM pragma_table_list WHERE name = ? COLLATE NOCASE AND type = 'table'";
  if (db.exec(stored, [table]).length === 0) return [];
  const [found] = db.exec("SELECT name, pk, type FROM pragma_table_info(?)", [table]);
  return found.values.map(([name, key, type]) => ({
    name: String(name),
    isKey: key === 1,
    isFlag: type === "BOOLEAN",
  }));
}

function* rowsOf(db: Database, table: string, names: string[]): Generator<(SqlValue | bigint)[]> {
  if (names.length === 0) return;
  // A double does not hold every 64-bit number.
  const exact = (name: string): string =>
    `iif(typeof(${name}) = 'integer' AND ${name} NOT BETWEEN -${Number.MAX_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}, CAST(${name} AS TEXT), ${name})`;
  const query = db.prepare(`SELECT ${names.map(sqlName).map(exact)} FROM ${sqlName(table)} NOT INDEXED`);
  while (query.step()) yield query.get();
}

function recordsOf(db: Database, table: string, limits: Limits): Record<string, SqlValue>[] {
  const names = columnsOf(db, table).map(({ name }) => name);
  const records: Record<string, SqlValue>[] = [];
  const spend = byteCounter(limits);
  for (const row of rowsOf(db, table, names)) {
    spend(row.join().length);
    const record = Object.fromEntries(names.map((name, at) => [name.toLowerCase(), row[at] as SqlValue]));
    if (records.push(record) > MOST_LISTED) throw new Error(`${table} has too many rows`);
  }
  return records;
}

function layersOf(db: Database, limits: Limits): Listed[] {
  const geometries = new Map(recordsOf(db, "gpkg_geometry_columns", limits).map((own) => [own.table_name, own]));
  return recordsOf(db, "gpkg_contents", limits)
    .filter(({ data_type }) => /^(?:features|attributes|aspatial)$/.test(String(data_type)))
    .map(({ table_name }) => ({ name: String(table_name), geometry: geometries.get(table_name) }))
    .filter(({ name }) => !OF_PROGRAMS.test(name));
}

/** The chosen layer, else the one that is named for the purpose, else the only one of its kind. */
function pickLayer(layers: Listed[], { sheet, wants = "point" }: SourceChoices): Listed {
  const names = (some: Listed[]): string[] => some.map(({ name }) => name);
  if (layers.length === 0) {
    const what = "a SQLite database, or a GeoPackage with no layer of features or attributes";
    throw new InputError(`The file is ${what}. Export the table as a GeoPackage layer or as CSV.`, [], 415);
  }
  if (sheet !== undefined) return layers[pickNamed(names(layers), sheet, "GeoPackage")];
  const isNamedFor = ({ name }: Listed, purpose: string): boolean =>
    Object.entries(SHEETS).some(([own, pattern]) => own === purpose && hasName(name, pattern));
  const kindOf = ({ geometry }: Listed): string =>
    !geometry ? "costs" : /LINE|CURVE$/i.test(String(geometry.geometry_type_name)) ? "lines" : "places";
  const suited = layers.filter((layer) => kindOf(layer) === (wants === "point" || wants === "site" ? "places" : wants));
  const [first, second] =
    [
      layers.filter((layer) => isNamedFor(layer, wants)),
      suited.filter((layer) => !Object.keys(SHEETS).some((purpose) => isNamedFor(layer, purpose))),
      suited,
    ].find(({ length }) => length > 0) ?? layers;
  if (!second) return first;
  throw new InputError(`The GeoPackage has several layers: ${quoteAll(names(layers))}. Choose with --sheet.`);
}

function systemOf(db: Database, id: SqlValue, limits: Limits): Layer["system"] {
  const system = recordsOf(db, "gpkg_spatial_ref_sys", limits).find(({ srs_id }) => srs_id === id) ?? {};
  const { organization, organization_coordsys_id: number, definition, definition_12_063 } = system;
  const wkt = [definition, definition_12_063].map(String).find((text) => /^\s*(?!LOCAL_CS|ENGCRS)\w+\s*\[/.test(text));
  const hasCode = typeof organization === "string" && !/^(?:none|gdal)$/i.test(organization) && Number(number) > 0;
  return { wkt, ...(hasCode && { code: `${organization.toUpperCase()}:${number}` }), isPlane: id === -1 };
}

function shapeOf(blob: unknown, row: number): Geometry | null {
  if (!(blob instanceof Uint8Array)) return null;
  return geometryOf(blob.subarray(8 + (ENVELOPES[(blob[3] >> 1) & 7] ?? blob.length)), row);
}

function readLayer(db: Database, choices: SourceChoices, limits: Limits): TypedTable {
  const layers = layersOf(db, limits);
  const { name, geometry } = pickLayer(layers, choices);
  const all = columnsOf(db, name);
  if (all.length === 0)
    throw new InputError(`The layer ${quote(name)} is a view, or is missing. Export it as a layer.`);
  const isShape = (column: string): boolean => column.toLowerCase() === String(geometry?.column_name).toLowerCase();
  const shape = choices.wants === "costs" ? undefined : all.find((column) => isShape(column.name));
  // GDAL numbers the rows. That may name a feature, but in a plain table it would pass for a coordinate or a cost.
  const counter = all.find((column) => column.isKey && /^(?:ogc_)?fid$/i.test(column.name));
  const own = all.filter((column) => column !== counter && !isShape(column.name)).concat((shape && counter) ?? []);
  const header = own.map((column) => column.name);
  const columns = own.map((): Cell[] => []);
  const geometries: (Geometry | null)[] = [];
  const spend = byteCounter(limits);
  let count = 0;
  for (const row of rowsOf(db, name, shape ? [...header, shape.name] : header)) {
    checkSize(++count, header.length, choices, limits);
    for (const value of row) spend(Object(value).length ?? 0);
    own.forEach(({ isFlag }, at) => {
      columns[at].push(typedCell(isFlag && typeof row[at] === "number" ? row[at] !== 0 : row[at]));
    });
    if (shape) geometries.push(shapeOf(row[header.length], count));
  }
  if (count === 0) throw new InputError(`The layer ${quote(name)} has no rows.`);
  const others = layers.map((layer) => layer.name).filter((other) => other !== name);
  const isGuess = others.length > 0 && choices.sheet === undefined;
  const notes = isGuess ? [`The layer ${quote(name)} was read, and not ${quoteAll(others)}. Choose with --sheet.`] : [];
  const shapes = shape && { geometries, system: systemOf(db, geometry?.srs_id ?? null, limits) };
  return { format: "gpkg", name, header, columns, count, shapes, notes };
}

export async function readGeoPackage(bytes: Uint8Array, choices: SourceChoices, limits: Limits): Promise<TypedTable> {
  return withDatabase(bytes, (db) => {
    try {
      return readLayer(db, choices, limits);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`The GeoPackage is damaged: ${quote(messageOf(error))}. Export it again.`, [], 400);
    }
  });
}

export function layerNames(bytes: Uint8Array, limits: Limits): Promise<string[]> {
  return withDatabase(bytes, (db) => layersOf(db, limits).map(({ name }) => name));
}
