/** Tells a file's format from its content, and opens it. The library of a format is loaded when a file needs it. */
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import type { FileChoices } from "../../shared/schema/file.js";
import { type Grid, tooMany } from "./grid.js";
import { FORMATS_READ } from "./other-formats.js";
import { isTsplib, tsplibTable } from "./sources/tsplib.js";
import type { Table } from "./table.js";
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
  /** A format that fixes where the coordinates are. */
  | { format: "layer"; table: Table };

const ZIP_SIGNATURE = "PK\x03\x04";

export async function open(
  file: Attached<FileChoices>,
  limits: Limits,
  mostBytes: number = limits.bodyBytes,
): Promise<Content> {
  const bytes = Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  if (bytes.length > mostBytes) throw tooMany("bytes", limits, "bodyBytes");
  if (bytes.toString("latin1", 0, 4) !== ZIP_SIGNATURE) return openText(bytes, file, limits);
  const content = await (await import("./sources/archive.js")).openArchive(bytes, file, limits, mostBytes);
  if (!("bytes" in content)) return content;
  return openText(content.bytes, { ...file, sheet: undefined, name: content.name }, limits);
}

async function openText(bytes: Buffer, file: FileChoices & Labelled, limits: Limits): Promise<Content> {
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
