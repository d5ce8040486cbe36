/** A Parquet file, with the geometry and the coordinate system of GeoParquet. */
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { Decompress } from "fzstd";
import {
  type Compressors,
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  snappyUncompress,
} from "hyparquet";
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { Geometry } from "../geometry.js";
import type { Cell } from "../grid.js";
import { isObject } from "../json-object.js";
import { fromProjJson } from "../systems/projjson.js";
import type { SourceChoices } from "../table.js";
import { quote } from "../words.js";
import type { Layer } from "./layer.js";
import { byteCounter, checkSize, geometryOf, type TypedTable, typedCell } from "./typed-table.js";

/** The geometries that GeoArrow stores as nested lists of x and y. */
const NESTED = ["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"];
/** A value takes about this many bytes when it is unpacked. */
const BYTES_A_VALUE = 8;

/** Each page says how large it is when unpacked, and may be no larger. */
function codecs(spend: (bytes: number) => void): Compressors {
  const counted =
    (unpack: (packed: Uint8Array, size: number) => Uint8Array) =>
    (packed: Uint8Array, size: number): Uint8Array => {
      spend(size);
      return size === 0 ? new Uint8Array() : unpack(packed, size);
    };
  return {
    GZIP: counted((packed, size) => new Uint8Array(gunzipSync(packed, { maxOutputLength: size }))),
    BROTLI: counted((packed, size) => new Uint8Array(brotliDecompressSync(packed, { maxOutputLength: size }))),
    SNAPPY: counted((packed, size) => {
      const page = new Uint8Array(size);
      snappyUncompress(packed, page);
      return page;
    }),
    ZSTD: counted((packed, size) => {
      const page = new Uint8Array(size);
      let filled = 0;
      new Decompress((block) => {
        page.set(block, filled);
        filled += block.length;
      }).push(packed, true);
      return page.subarray(0, filled);
    }),
  };
}

function described({ key_value_metadata }: FileMetaData, key: string): Record<string, unknown> {
  return Object(JSON.parse(key_value_metadata?.find((entry) => entry.key === key)?.value ?? "{}"));
}

function systemOf(crs: unknown): Layer["system"] {
  if (typeof crs !== "string") return crs ? fromProjJson(crs) : {};
  if (crs.startsWith("{")) return fromProjJson(JSON.parse(crs));
  return crs.includes("[") ? { wkt: crs } : { code: crs.replace(/^srid:/, "EPSG:") };
}

function shapeOf(value: unknown, encoding: unknown, row: number): Geometry | null {
  if (value === null || value === undefined) return null;
  if (value instanceof Uint8Array) return geometryOf(value, row);
  const type = NESTED.find((name) => name.toLowerCase() === encoding);
  if (!type) throw new Error(`its geometry has the encoding ${encoding}`);
  const listed = (part: unknown): unknown[] =>
    Array.isArray(part) ? part.map(listed) : [Object(part).x, Object(part).y];
  return { type, coordinates: listed(value) };
}

/** A 32-bit number is given the digits that were written, so that 0.1 does not become 0.10000000149. */
function cellOf(value: unknown, { type }: SchemaElement): Cell {
  const short = type === "FLOAT" && typeof value === "number" ? Number(value.toPrecision(7)) : undefined;
  return typedCell(short !== undefined && Math.fround(short) === value ? short : value);
}

async function read(file: ArrayBuffer, choices: SourceChoices, limits: Limits): Promise<TypedTable> {
  const metadata = parquetMetadata(file);
  const fields = parquetSchema(metadata).children;
  const count = metadata.row_groups.reduce((sum, { num_rows }) => sum + Math.abs(Number(num_rows)), 0);
  if (!(count > 0)) throw new InputError("The file has no rows.");
  checkSize(count, fields.length, choices, limits);
  const compressors = codecs(byteCounter(limits));
  const spend = byteCounter(limits);
  for (const { meta_data: chunk } of metadata.row_groups.flatMap(({ columns }) => columns)) {
    spend(BYTES_A_VALUE * Number(chunk?.num_values));
    if (!chunk?.codec || chunk.codec === "UNCOMPRESSED" || chunk.codec in compressors) continue;
    throw new InputError(
      `The file is packed with ${chunk.codec}. Write it with snappy, gzip, zstd or brotli.`,
      [],
      415,
    );
  }

  const { primary_column, columns: geo } = described(metadata, "geo");
  const shape = fields.find(({ element: { name, logical_type } }) =>
    primary_column ? name === primary_column : /^GEO/.test(logical_type?.type ?? ""),
  )?.element;
  const { encoding, crs = Object(shape?.logical_type).crs, covering } = Object(Object(geo)[shape?.name ?? ""]);
  const isWanted = (name: string): boolean =>
    name !== covering?.bbox?.xmin?.[0] && (name !== shape?.name || choices.wants !== "costs");
  const values = new Map(fields.map(({ element }): [string, unknown[]] => [element.name, []]));
  const asItIs = (bytes: Uint8Array): Uint8Array => bytes;
  const chunks: { columnName: string; columnData: ArrayLike<unknown>; rowStart: number }[] = [];
  await parquetRead({
    file,
    metadata,
    compressors,
    columns: [...values.keys()].filter(isWanted),
    utf8: false,
    parsers: { geometryFromBytes: asItIs, geographyFromBytes: asItIs },
    onChunk: (chunk) => chunks.push(chunk),
  });
  for (const { columnName, columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
    const column = values.get(columnName) ?? [];
    for (let row = 0; row < columnData.length; row++) {
      const value = columnData[row];
      if (typeof value === "string" || value instanceof Uint8Array) spend(value.length);
      column.push(value);
    }
  }

  // pandas writes its index last, and a matrix has its labels first.
  const indexes = [described(metadata, "pandas").index_columns].flat();
  const isIndex = (name: string): number => Number(indexes.includes(name));
  const table: TypedTable = { format: "parquet", header: [], columns: [], count, notes: [] };
  for (const { element, children } of fields.toSorted((a, b) => isIndex(b.element.name) - isIndex(a.element.name))) {
    const column = values.get(element.name) ?? [];
    if (!isWanted(element.name)) continue;
    if (column.length !== count) throw new Error(`the column ${element.name} is cut short`);
    if (element === shape) {
      table.shapes = { geometries: column.map((value, at) => shapeOf(value, encoding, at + 1)), system: systemOf(crs) };
    } else if (children.length > 0 && !element.converted_type && column.some(isObject)) {
      for (const { element: part } of children) {
        table.header.push(`${element.name}.${part.name}`);
        table.columns.push(column.map((value) => cellOf(Object(value)[part.name], part)));
      }
    } else {
      table.header.push(element.name.replace(/^__index_level_\d+__$/, "").trim());
      table.columns.push(column.map((value) => cellOf(value, element)));
    }
  }
  return table;
}

export async function readParquet(bytes: Uint8Array, choices: SourceChoices, limits: Limits): Promise<TypedTable> {
  return read(new Uint8Array(bytes).buffer, choices, limits).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    throw new InputError(`The Parquet file cannot be read: ${quote(messageOf(error))}. Write it again.`, [], 400);
  });
}
