/** Bytes to text. iconv-lite decodes all but UTF-8, because Node 20's TextDecoder reads windows-1252 as Latin-1. */
import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { InputError } from "../../shared/errors.js";
import { quote } from "./words.js";

const SNIFFED_BYTES = 4096;

/** Western words never have four accented letters in a row, and Windows-1252 has no use for these few bytes. */
const NOT_WESTERN = /[\xa1-\xff]{4}|[\x81\x83\x8d\x8f\x90\x9d]/;
const ENCODING_FIX = "Save the file as UTF-8, or name its encoding with --encoding";

export const FORMATS_READ = "Give CSV, TSV, .xlsx, GeoJSON, JSON, KML, GPX, TSPLIB or a zipped shapefile.";

const OTHER_FORMATS: [signature: string, advice: string][] = [
  ["\xd0\xcf\x11\xe0", "an old or password-protected Excel workbook. Save it as .xlsx or CSV, with no password"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["%PDF", "a PDF. Give the table as CSV or .xlsx"],
  ["SQLite format", "a GeoPackage or SQLite database. Export the layer as GeoJSON or CSV"],
  ["PAR1", "a Parquet file. Export it as CSV"],
];

/** It is loaded when a file needs it, because its tables are large. */
function iconv(): typeof Iconv {
  return createRequire(import.meta.url)("iconv-lite");
}

export function decodeText(bytes: Buffer, chosen: string | undefined, notes: string[]): string {
  const start = bytes.toString("latin1", 0, SNIFFED_BYTES);
  const other = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
  if (other) throw new InputError(`The file is ${other[1]}.`, [], 415);
  if (chosen !== undefined && !iconv().encodingExists(chosen)) {
    throw new InputError(`The encoding ${quote(chosen)} is unknown. Try one such as utf-8 or windows-1252.`);
  }
  const encoding = chosen ?? utf16Of(start) ?? declaredBy(start, bytes) ?? singleByteOf(bytes, notes);
  const text = encoding === "utf-8" ? new TextDecoder().decode(bytes) : iconv().decode(bytes, encoding);
  const controls = text.slice(0, SNIFFED_BYTES).match(/[^\P{Cc}\t\r\n]/gu)?.length ?? 0;
  if (controls > 4 + Math.min(text.length, SNIFFED_BYTES) / 20) {
    throw new InputError(`The file is not text. ${FORMATS_READ}`, [], 415);
  }
  // Fixed-width exports pad with NUL.
  return withoutCodeFence(text.replaceAll("\0", ""));
}

function utf16Of(start: string): string | undefined {
  if (start.startsWith("\xff\xfe") || /^(?:[^\0]\0){3}/.test(start)) return "utf-16le";
  if (start.startsWith("\xfe\xff") || /^(?:\0[^\0]){3}/.test(start)) return "utf-16be";
  return undefined;
}

/** The encoding that XML declares. Editors convert a file to UTF-8 without mending that line, so valid UTF-8 wins. */
function declaredBy(start: string, bytes: Buffer): string | undefined {
  const name = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(start)?.[1];
  return name && !/^utf/i.test(name) && iconv().encodingExists(name) && !isUtf8(bytes) ? name : undefined;
}

function singleByteOf(bytes: Buffer, notes: string[]): string {
  if (isUtf8(bytes)) return "utf-8";
  const lossy = bytes.toString("utf8");
  let broken = 0;
  let sound = 0;
  for (let at = 0; at < lossy.length; at++) {
    const code = lossy.charCodeAt(at);
    if (code === 0xfffd) broken++;
    else if (code > 0x7f) sound++;
  }
  if (sound >= broken) {
    const line = lineAt(lossy, lossy.indexOf("\ufffd"));
    throw new InputError(`Line ${line} is not UTF-8, though other text in the file is. ${ENCODING_FIX}.`);
  }
  const raw = bytes.toString("latin1");
  const foreign = raw.search(NOT_WESTERN);
  if (foreign >= 0) {
    const line = lineAt(raw, foreign);
    throw new InputError(
      `Line ${line} is neither UTF-8 nor Western text. ${ENCODING_FIX}, such as windows-1251 or gbk.`,
    );
  }
  notes.push("The file is not UTF-8, and was read as Windows-1252. If names look wrong, set --encoding.");
  return "windows-1252";
}

/** Removes the fence around text copied from a chat or a README. Its line is left empty, so that line numbers hold. */
function withoutCodeFence(text: string): string {
  const opening = /^```\w*/.exec(text);
  const body = text.trimEnd();
  return opening && body.endsWith("```") ? body.slice(opening[0].length, -3) : text;
}

export function lineAt(text: string, position: number): number {
  return occurrences(text.slice(0, position), "\n") + 1;
}

export function occurrences(text: string, character: string): number {
  let total = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) total++;
  return total;
}
