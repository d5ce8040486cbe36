/** Bytes to text. iconv-lite decodes all but UTF-8, because Node 20's TextDecoder reads windows-1252 as Latin-1. */
import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { InputError } from "../../shared/errors.js";
import { COLOUR, withoutControls } from "./grid.js";
import { FORMATS_READ, refuseByStart } from "./other-formats.js";
import { quote } from "./words.js";

const SNIFFED_BYTES = 4096;
const UTF_8 = new TextDecoder();

/** Western words never have four accented letters in a row, and Windows-1252 has no use for these few bytes. */
export const NOT_WESTERN = /[\xa1-\xff]{4}|[\x81\x83\x8d\x8f\x90\x9d]/;
const ENCODING_FIX = "Save the file as UTF-8, or name its encoding with --encoding";

export const LOST_LETTERS =
  "Name the file's encoding with --encoding or, if they were lost before, export the file again as UTF-8.";

let library: typeof Iconv | undefined;

/** It is loaded when a file needs it, because its tables are large. */
function iconv(): typeof Iconv {
  library ??= createRequire(import.meta.url)("iconv-lite") as typeof Iconv;
  return library;
}

/** The library also knows encodings of bytes as text, which no file of places has. */
export function encodingExists(name: string): boolean {
  return /^(?!base64|hex|_)[\w :.-]+$/i.test(name) && !/constructor/i.test(name) && iconv().encodingExists(name);
}

export function checkEncoding(chosen: string | undefined): void {
  if (chosen === undefined || encodingExists(chosen)) return;
  throw new InputError(`The encoding ${quote(chosen)} is unknown. Try one such as utf-8 or windows-1252.`);
}

export function decodeAs(bytes: Buffer, encoding: string): string {
  return encoding === "utf-8" ? UTF_8.decode(bytes) : iconv().decode(bytes, encoding);
}

/** U+FFFD stands where a program could not decode a letter. */
export function hasReplacement(text: string | number): boolean {
  return typeof text === "string" && text.includes("\ufffd");
}

export function decodeText(bytes: Buffer, chosen: string | undefined, notes: string[]): string {
  const start = bytes.toString("latin1", 0, SNIFFED_BYTES);
  refuseByStart(start);
  checkEncoding(chosen);
  const marked = markedBy(start);
  // Bytes that are not text are no matter of encoding.
  if (!marked && chosen === undefined) refuseBinary(start.replace(/[\x80-\xff]/g, "a"));
  const text = decodeAs(bytes, chosen ?? marked ?? declaredBy(start, bytes) ?? singleByteOf(bytes, notes));
  refuseBinary(text);
  return withoutCodeFence(withoutControls(text));
}

function refuseBinary(text: string): void {
  const controls =
    text
      .slice(0, SNIFFED_BYTES)
      .replace(COLOUR, "")
      .match(/[^\P{Cc}\t\r\n]/gu)?.length ?? 0;
  if (controls > 4 + Math.min(text.length, SNIFFED_BYTES) / 20) {
    throw new InputError(`The file is not text. ${FORMATS_READ}`, [], 415);
  }
}

/** UTF-16 or UTF-32, by a byte-order mark or by the zeros between Latin letters. */
function markedBy(start: string): string | undefined {
  if (start.startsWith("\xff\xfe\0\0")) return "utf-32le";
  if (start.startsWith("\0\0\xfe\xff")) return "utf-32be";
  if (start.startsWith("\xff\xfe") || /^(?:[^\0]\0){3}/.test(start)) return "utf-16le";
  if (start.startsWith("\xfe\xff") || /^(?:\0[^\0]){3}/.test(start)) return "utf-16be";
  return undefined;
}

/** The encoding that XML declares. Editors convert a file to UTF-8 without mending that line, so valid UTF-8 wins. */
function declaredBy(start: string, bytes: Buffer): string | undefined {
  const name = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(start)?.[1];
  return name && !/^utf/i.test(name) && encodingExists(name) && !isUtf8(bytes) ? name : undefined;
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
