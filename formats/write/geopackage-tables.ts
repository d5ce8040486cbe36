/** The tables and the geometries of the GeoPackage format, version 1.2. */
import type { Database, SqlValue } from "sql.js";
import { boxOf } from "../polygons/shapes.js";
import { sqlName } from "../sqlite.js";
import type { OutputSystem } from "./output-system.js";
import type { TableCell } from "./rows.js";

export interface Feature {
  cells: TableCell[];
  /** As in GeoJSON. */
  coordinates: unknown[] | undefined;
}

export interface Layer {
  name: string;
  type: keyof typeof WKB_TYPES;
  columns: string[];
  features: Feature[];
}

const WKB_TYPES = { POINT: 1, LINESTRING: 2, POLYGON: 3, MULTIPOLYGON: 6 };
const [PLANE, WGS_84, OWN_SYSTEM] = [-1, 4326, 100_000];
const WGS_84_TEXT =
  'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';
/** These hold fractions even where one plan's values happen to be whole. */
const AMOUNTS = /^(?:distance|share|load|loads\..*|weight|meanDistance|maxDistance)$/;

const TABLES = `
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name),
  column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL), ('WGS 84', 4326, 'EPSG', 4326, '${WGS_84_TEXT}', NULL);`;

/** Opens a transaction, and returns the id of the system. */
export function startGeoPackage(db: Database, { code = "", wkt }: OutputSystem): number {
  db.run(TABLES);
  const [, organization = "NONE", digits] = /\b(EPSG|ESRI)\b.*\b(\d{1,6})$/i.exec(code) ?? [];
  const id = Number(digits) || (wkt ? OWN_SYSTEM : PLANE);
  if (id === PLANE || id === WGS_84) return id;
  const name = /"([^"]*)"/.exec(wkt ?? "")?.[1] ?? code;
  const row = [name, id, organization.toUpperCase(), id, wkt ?? "undefined"];
  db.run("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", row);
  return id;
}

function positionsIn(coordinates: unknown[], type: Layer["type"]): number[][] {
  return (type === "POINT" ? [coordinates] : type === "LINESTRING" ? coordinates : coordinates.flat(2)) as number[][];
}

/** A header with the system and the bounds, and then well-known binary. */
function blobOf(coordinates: unknown[], type: Layer["type"], system: number): Uint8Array {
  const positions = positionsIn(coordinates, type);
  // A position takes 16 bytes, and the heads of rings and polygons add less than 8 to each.
  const bytes = Buffer.allocUnsafe(64 + 24 * positions.length);
  let at = bytes.write(type === "POINT" ? "GP\0\x01" : "GP\0\x03", "latin1");
  const whole = (value: number): void => {
    at = bytes.writeInt32LE(value, at);
  };
  const numbers = (values: number[]): void => {
    for (const value of values) at = bytes.writeDoubleLE(value, at);
  };
  const several = (items: unknown, write: (item: never) => void): void => {
    whole((items as never[]).length);
    for (const item of items as never[]) write(item);
  };
  const geometry = (own: Layer["type"], parts: unknown): void => {
    at = bytes.writeUInt8(1, at);
    whole(WKB_TYPES[own]);
    if (own === "POINT") numbers(parts as number[]);
    else if (own === "MULTIPOLYGON") several(parts, (polygon) => geometry("POLYGON", polygon));
    else several(parts, own === "POLYGON" ? (ring): void => several(ring, numbers) : numbers);
  };
  whole(system);
  const [left, bottom, right, top] = boxOf(positions);
  if (type !== "POINT") numbers([left, right, bottom, top]);
  geometry(type, coordinates);
  return bytes.subarray(0, at);
}

function typeOf(name: string, cells: TableCell[]): string {
  const filled = cells.filter((cell) => cell !== null && cell !== undefined);
  if (filled.length === 0) return AMOUNTS.test(name) ? "REAL" : "TEXT";
  if (filled.every((cell) => typeof cell === "boolean")) return "BOOLEAN";
  if (!filled.every((cell) => typeof cell === "number")) return "TEXT";
  return filled.every(Number.isSafeInteger) && !AMOUNTS.test(name) ? "INTEGER" : "REAL";
}

export function addLayer(db: Database, { name, type, columns, features }: Layer, system: number): void {
  const types = columns.map((column, at) =>
    typeOf(
      column,
      features.map(({ cells }) => cells[at]),
    ),
  );
  const fields = columns.map((column, at) => `${sqlName(column)} ${types[at]}`);
  db.run(`CREATE TABLE ${name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom ${type}, ${fields.join(", ")})`);
  const insert = db.prepare(`INSERT INTO ${name} VALUES (NULL, ?${", ?".repeat(columns.length)})`);
  const stored = (cell: TableCell, at: number): SqlValue =>
    cell === null || cell === undefined ? null : types[at] === "TEXT" ? String(cell) : Number(cell);
  for (const { cells, coordinates } of features) {
    insert.run([coordinates ? blobOf(coordinates, type, system) : null, ...cells.map(stored)]);
  }
  const bounds = boxOf(features.flatMap(({ coordinates }) => (coordinates ? positionsIn(coordinates, type) : [])));
  db.run(
    "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id) VALUES (?, 'features', ?, ?, ?, ?, ?, ?)",
    [name, name, ...bounds.map((edge) => (Number.isFinite(edge) ? edge : null)), system],
  );
  db.run("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", [name, type, system]);
}
