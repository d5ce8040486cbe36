/** Tells a file's format from its content, and opens it. */
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import type { FileChoices } from "../../shared/schema/file.js";
import { readDelimited } from "./sources/delimited.js";
import { type Grid, tooMany } from "./grid.js";
import { decodeText } from "./text.js";
import { readWorkbook } from "./sources/workbook.js";

export interface Labelled {
  /** The content decides the format. These two only settle text that starts like JSON but is CSV. */
  name?: string;
  contentType?: string;
}

export type Attached<Choices> = Choices & Labelled & { bytes: Uint8Array };

type Content = { format: "csv" | "xlsx"; grids: Grid[] } | { format: "json"; text: string; notes: string[] };

export async function open(file: Attached<FileChoices>, limits: Limits): Promise<Content> {
  const bytes = Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  if (bytes.length > limits.bodyBytes) throw tooMany("bytes", limits, "bodyBytes");
  if (bytes.toString("latin1", 0, 4) === "PK\x03\x04") {
    return { format: "xlsx", grids: await readWorkbook(bytes, file.sheet, limits) };
  }
  if (file.sheet !== undefined) throw new InputError("--sheet is for .xlsx workbooks, and this file is not one.");
  const notes: string[] = [];
  const text = decodeText(bytes, file.encoding, notes);
  const start = text.trimStart().slice(0, 100);
  if (/^<[?!a-z]/i.test(start) && !/^[^\n]*[,;\t]/.test(start)) {
    throw new InputError("The file is HTML or XML. Give CSV, TSV, .xlsx, GeoJSON or JSON.", [], 415);
  }
  const saysJson = /json\w?$/i.test(file.name ?? "") || /json/i.test(file.contentType ?? "");
  const looksJson = saysJson ? /^(?:[{[]|\/[/*])/ : /^(?:\{\s*["}]|\[\s*[-\d"[\]{])/;
  if (looksJson.test(start)) return { format: "json", text, notes };
  return { format: "csv", grids: [{ ...readDelimited(text, limits), notes }] };
}
