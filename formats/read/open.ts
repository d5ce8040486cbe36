/** Tells a file's format from its content, and opens it. The library of a format is loaded when a file needs it. */
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import type { Grid } from "./grid.js";
import { unpacked } from "./gzip.js";
import { FORMATS_READ } from "./other-formats.js";
import { isTsplib, tsplibTable } from "./sources/tsplib.js";
import { placesTable, type TypedTable } from "./sources/typed-table.js";
import type { SourceChoices, Table } from "./table.js";
import { decodeText } from "./text.js";

export interface Labelled {
  /** The content decides the format. These two only settle text that starts like JSON but is CSV. */
  name?: string;
  contentType?: string;
}

export type Attached<Choices> = Choices & Labelled & { bytes: Uint8Array };

export type Content =
  | { format: "csv"; text: string; notes: string[] }
  | { format: "json"; text: string; notes: string[] }
  | { format: "xlsx"; grids: Grid[] }
  /** A GeoPackage or Parquet file, if costs are wanted. */
  | { format: "typed"; typed: TypedTable }
  /** A format that fixes where the coordinates are, or what the columns are called. */
  | { format: "layer"; table: Table };

export const ZIP_SIGNATURE = "PK\x03\x04";
export const SQLITE_SIGNATURE = "SQLite format 3\0";
/** The letters alone could start a column's name. */
const PARQUET_SIGNATURES = ["PAR1\0", "PAR1\x15"];

/** The rows of a `layer` have their whole shapes in `geometry`. */
export async function open(
  given: Attached<SourceChoices>,
  limits: Limits,
  mostBytes: number = limits.bodyBytes,
): Promise<Content> {
  const bytes = unpacked(given.bytes, limits, mostBytes);
  const file = { ...given, name: given.name?.replace(/\.gz$/i, "") };
  if (bytes.toString("latin1", 0, 4) !== ZIP_SIGNATURE) return openPlain(bytes, file, limits);
  const content = await (await import("./sources/archive.js")).openArchive(bytes, file, limits, mostBytes);
  if (!("bytes" in content)) return content;
  return openPlain(content.bytes, { ...file, sheet: content.sheet, name: content.name }, limits);
}

async function openPlain(bytes: Buffer, file: SourceChoices & Labelled, limits: Limits): Promise<Content> {
  const start = bytes.toString("latin1", 0, SQLITE_SIGNATURE.length);
  const isParquet = PARQUET_SIGNATURES.some((signature) => start.startsWith(signature));
  if (!isParquet && start !== SQLITE_SIGNATURE) return openText(bytes, file, limits);
  const typed = isParquet
    ? await (await import("./sources/parquet.js")).readParquet(bytes, file, limits)
    : await (await import("./sources/geopackage.js")).readGeoPackage(bytes, file, limits);
  if (file.wants === "costs") return { format: "typed", typed };
  return { format: "layer", table: await placesTable(typed, file, limits) };
}

async function openText(bytes: Buffer, file: SourceChoices & Labelled, limits: Limits): Promise<Content> {
  const notes: string[] = [];
  // A GeoJSON sequence starts each line with a record separator.
  const decoded = decodeText(bytes, file.encoding, notes);
  const text = decoded.startsWith("\x1e") ? decoded.replaceAll("\x1e", "") : decoded;
  const start = text.trimStart().slice(0, 100);
  const saysJson = /json\w?$/i.test(file.name ?? "") || /json/i.test(file.contentType ?? "");
  const looksJson = saysJson ? /^(?:[{[]|\/[/*])/ : /^(?:\{\s*["}]|\[\s*[-\d"[\]{])/;
  if (looksJson.test(start)) return { format: "json", text, notes };
  const xml = start.startsWith("<") ? /<(?:\w+:)?(kml|gpx)[\s>]/.exec(text.slice(0, 4096))?.[1] : undefined;
  if (xml === "kml" || xml === "gpx") {
    const table = (await import("./sources/kml.js")).markupTable(text, xml, file, limits);
    table.notes.push(...notes);
    return { format: "layer", table };
  }
  if (file.sheet !== undefined) throw new InputError("--sheet picks a sheet of a workbook, and this file has none.");
  if (/^<[?!a-z]/i.test(start) && !/^[^\n]*[,;\t]/.test(start)) {
    throw new InputError(`The file is HTML or XML. ${FORMATS_READ}`, [], 415);
  }
  return isTsplib(text) ? { format: "layer", table: tsplibTable(text, limits) } : { format: "csv", text, notes };
}
