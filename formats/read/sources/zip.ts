/** Unpacks a zip within a budget. The sizes that an archive declares can be false, so the real bytes are counted. */
import zlib from "node:zlib";
import { fromBufferPromise } from "yauzl";
import { InputError } from "../../../shared/errors.js";
import { describeLimit, type Limits } from "../../../shared/limits.js";

const MOST_ENTRIES = 10_000;
/** A workbook's XML is far longer than the same table as CSV. */
const UNPACKED_RATIO = 4;

/** The entries whose names match. `names` gets the names of all. A damaged archive throws a plain `Error`. */
export async function unzip(
  archive: Buffer,
  wanted: RegExp,
  limits: Limits,
  names: string[] = [],
): Promise<Map<string, Buffer>> {
  const zip = await fromBufferPromise(archive, { validateEntrySizes: false });
  if (zip.entryCount > MOST_ENTRIES) throw new Error(`it has over ${MOST_ENTRIES} parts`);
  const files = new Map<string, Buffer>();
  let left = UNPACKED_RATIO * limits.bodyBytes;
  for await (const entry of zip.eachEntry()) {
    names.push(entry.fileName);
    if (!wanted.test(entry.fileName)) continue;
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      size += chunk.length;
      if (size > left) throw tooLarge(limits);
      chunks.push(chunk);
    }
    // Entries can share their packed bytes, so those count too.
    left -= Math.max(size, entry.compressedSize);
    if (left < 0) throw tooLarge(limits);
    const bytes = Buffer.concat(chunks);
    // Node has this function from version 20.15 on.
    if ((zlib.crc32?.(bytes) ?? entry.crc32) !== entry.crc32) throw new Error("a part fails its checksum");
    files.set(entry.fileName, bytes);
  }
  return files;
}

function tooLarge(limits: Limits): InputError {
  const rule = `It may unpack to ${UNPACKED_RATIO} times the largest file, for which ${describeLimit(limits, "bodyBytes")}`;
  return new InputError(`The file is too large when unpacked. ${rule}.`, [], 413);
}
