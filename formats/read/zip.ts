/** Unpacks a zip within a budget. Sizes in an archive can lie, so the limit is put on what zlib really produces. */
import { inflateRawSync } from "node:zlib";
import { InputError } from "../../shared/errors.js";
import { describeLimit, type Limits } from "../../shared/limits.js";

const END_OF_DIRECTORY = Buffer.from("PK\x05\x06", "latin1");
const END_OF_DIRECTORY_64 = Buffer.from("PK\x06\x06", "latin1");
const DIRECTORY_ENTRY = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;
const MOST_ENTRIES = 10_000;
/** A workbook's XML is far longer than the same table as CSV. */
const UNPACKED_RATIO = 4;

/** The entries whose names match. A damaged archive throws a `RangeError` or one of zlib's. */
export function unzip(archive: Buffer, wanted: RegExp, limits: Limits): Map<string, Buffer> {
  const files = new Map<string, Buffer>();
  let left = UNPACKED_RATIO * limits.bodyBytes;
  let at = directoryStart(archive);
  for (let entries = 1; archive.readUInt32LE(at) === DIRECTORY_ENTRY; entries++) {
    if (entries > MOST_ENTRIES) throw new RangeError(`it has over ${MOST_ENTRIES} parts`);
    const nameEnd = at + 46 + archive.readUInt16LE(at + 28);
    const extraEnd = nameEnd + archive.readUInt16LE(at + 30);
    const name = archive.toString("utf8", at + 46, nameEnd);
    if (wanted.test(name)) {
      const packed = packedBytes(archive, at, archive.subarray(nameEnd, extraEnd));
      const content = archive.readUInt16LE(at + 10) === 0 ? packed : inflateWithin(packed, left);
      // Entries can share their packed bytes, so those count too.
      left -= Math.max(content?.length ?? Infinity, packed.length);
      if (!content || left <= 0) {
        const rule = `It may unpack to ${UNPACKED_RATIO} times the largest file, for which ${describeLimit(limits, "bodyBytes")}`;
        throw new InputError(`The workbook is too large when unpacked. ${rule}.`, [], 413);
      }
      files.set(name, content);
    }
    at = extraEnd + archive.readUInt16LE(at + 32);
  }
  return files;
}

function directoryStart(archive: Buffer): number {
  const end = archive.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new RangeError("the archive is cut short");
  const start = archive.readUInt32LE(end + 16);
  if (start !== IN_ZIP64_FIELD) return start;
  return Number(archive.readBigUInt64LE(archive.lastIndexOf(END_OF_DIRECTORY_64) + 48));
}

function packedBytes(archive: Buffer, entry: number, extra: Buffer): Buffer {
  let field = 0;
  while (field + 4 <= extra.length && extra.readUInt16LE(field) !== 1) field += 4 + extra.readUInt16LE(field + 2);
  let next = field + 4;
  // Unpacked size, packed size and offset: those too large for the entry follow each other in its Zip64 field.
  const [, size, header] = [24, 20, 42].map((offset) => {
    const value = archive.readUInt32LE(entry + offset);
    if (value !== IN_ZIP64_FIELD) return value;
    next += 8;
    return Number(extra.readBigUInt64LE(next - 8));
  });
  const start = header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
  return archive.subarray(start, start + size);
}

function inflateWithin(packed: Buffer, maxOutputLength: number): Buffer | null {
  try {
    return inflateRawSync(packed, { maxOutputLength });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") return null;
    throw error;
  }
}
