/** The dBASE table of a shapefile. A damaged one throws a plain `Error`. */
import type { Limits } from "../../../shared/limits.js";
import { checkCellCount } from "../grid.js";
import type { JsonObject } from "../json-object.js";
import type { Remarks } from "../report.js";
import { uniqueNames } from "../table.js";
import { checkEncoding, decodeAs } from "../text.js";
import { codePageOf } from "./code-pages.js";

const DELETED = "*".charCodeAt(0);
const END_OF_FIELDS = 0x0d;
const BYTES_A_FIELD = 32;
const LANGUAGE_BYTE = 29;
const SPACE = Buffer.from(" ");

interface Field {
  name: Buffer;
  type: string;
  /** Where it lies in a record. */
  from: number;
  to: number;
}

export interface DbfContext {
  /** The number of shapes, which must be that of the records. */
  count: number;
  cpg: string;
  encoding?: string;
  limits: Limits;
  remarks: Remarks;
}

/** A record that is marked as deleted is `null`. */
export function readDbf(dbf: Buffer, { count, cpg, encoding, limits, remarks }: DbfContext): (JsonObject | null)[] {
  if (dbf.length < BYTES_A_FIELD) throw new Error("its .dbf is cut short");
  const [declared, start, size] = [dbf.readUInt32LE(4), dbf.readUInt16LE(8), dbf.readUInt16LE(10)];
  if (declared !== count || start + count * size > dbf.length) throw new Error("its .shp and .dbf differ in length");
  const fields = fieldsOf(dbf.subarray(0, start));
  if ((fields.at(-1)?.to ?? 0) > size) throw new Error("the fields of its .dbf are wider than its records");
  checkCellCount(count * fields.length, limits);
  checkEncoding(encoding);
  const body = dbf.subarray(start, start + count * size);
  const page = encoding ?? codePageOf(textOf(body, size, fields), cpg, dbf[LANGUAGE_BYTE], remarks);
  const decode = (bytes: Buffer): string => decodeAs(bytes, page).replaceAll("\0", "").trim();
  const names = uniqueNames(fields.map(({ name }) => decode(name)));
  return Array.from({ length: count }, (_, index) => {
    const record = body.subarray(index * size, (index + 1) * size);
    if (record[0] === DELETED) return null;
    return Object.fromEntries(
      fields.map(({ type, from, to }, at) => [names[at], cellOf(record.subarray(from, to), type, decode)]),
    );
  });
}

function fieldsOf(header: Buffer): Field[] {
  const fields: Field[] = [];
  for (let at = BYTES_A_FIELD; at + BYTES_A_FIELD <= header.length && header[at] !== END_OF_FIELDS; ) {
    const name = header.subarray(at, at + 11);
    const from = fields.at(-1)?.to ?? 1;
    const type = String.fromCharCode(header[at + 11]);
    fields.push({
      name: name.includes(0) ? name.subarray(0, name.indexOf(0)) : name,
      type,
      from,
      to: from + header[at + 16],
    });
    at += BYTES_A_FIELD;
  }
  return fields;
}

/** The names and the records, without the fields that hold binary numbers. */
function textOf(body: Buffer, size: number, fields: Field[]): Buffer {
  const text = Buffer.from(body);
  for (const { from, to } of fields.filter(({ type }) => !"CNFDL".includes(type))) {
    for (let at = 0; at < text.length; at += size) text.fill(SPACE, at + from, at + to);
  }
  return Buffer.concat([...fields.flatMap(({ name }) => [name, SPACE]), text]);
}

function cellOf(bytes: Buffer, type: string, decode: (bytes: Buffer) => string): string | number | boolean | null {
  if (type === "C") return decode(bytes);
  if (type === "I" && bytes.length === 4) return bytes.readInt32LE();
  if (type === "B" && bytes.length === 8) return bytes.readDoubleLE();
  const text = bytes.toString("latin1").replaceAll("\0", "").trim();
  if (type === "L") return /^[YTNF]$/i.test(text) ? /[YT]/i.test(text) : null;
  if (type === "D") return /^(?!0000)\d{8}$/.test(text) ? text.replace(/(....)(..)/, "$1-$2-") : null;
  // The other types point into files that are not read. Stars fill a number that is missing.
  if (!"NFO".includes(type) || /^\**$/.test(text)) return null;
  const value = Number(text.replace(",", "."));
  // A number of more than 15 digits is a code, which would lose its last ones.
  return Number.isFinite(value) && !/^\d{16,}$/.test(text) ? value : text;
}
