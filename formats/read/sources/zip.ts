/**
 * Unpacks a zip within a budget. The sizes that an archive declares can be false, so the parts are first measured, with
 * none of their bytes kept.
 */
import { constants } from "node:buffer";
import zlib from "node:zlib";
import { type Entry, fromBufferPromise, type ZipFile } from "yauzl";
import { InputError } from "../../../shared/errors.js";
import { describeLimit, formatCount, type Limits } from "../../../shared/limits.js";
import { tooMany } from "../grid.js";

const MOST_ENTRIES = 10_000;
/** A workbook's XML is far longer than the same table as CSV. */
const UNPACKED_RATIO = 4;

/** A damaged archive throws a plain `Error`. */
export class Zip {
  private constructor(
    private readonly file: ZipFile,
    private readonly entries: Map<string, Entry>,
    private readonly limits: Limits,
  ) {}

  static async open(archive: Buffer, limits: Limits): Promise<Zip> {
    const file = await fromBufferPromise(archive, { validateEntrySizes: false });
    if (file.entryCount > MOST_ENTRIES) throw new Error(`it has over ${MOST_ENTRIES} parts`);
    const entries = new Map<string, Entry>();
    for await (const entry of file.eachEntry()) entries.set(entry.fileName, entry);
    return new Zip(file, entries, limits);
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  /** The parts whose names are `wanted`. None may be over `mostBytes`, which is a limit on the size of a file. */
  async unpack(wanted: (name: string) => boolean, mostBytes: number = Infinity): Promise<Map<string, Buffer>> {
    const sizes = new Map<Entry, number>();
    let total = 0;
    const check = (size: number): void => this.checkSize(size, total + size, mostBytes);
    for (const [name, entry] of this.entries) {
      if (!wanted(name)) continue;
      check(entry.uncompressedSize);
      let size = 0;
      for await (const chunk of await this.file.openReadStreamPromise(entry)) {
        size += chunk.length;
        check(size);
      }
      sizes.set(entry, size);
      // Entries can share their packed bytes, so those count too.
      total += Math.max(size, entry.compressedSize);
      check(0);
    }
    const parts = new Map<string, Buffer>();
    for (const [entry, size] of sizes) parts.set(entry.fileName, await this.read(entry, size));
    return parts;
  }

  private checkSize(part: number, total: number, mostBytes: number): void {
    const { limits } = this;
    if (part > mostBytes) throw tooMany("bytes when unpacked", limits, "bodyBytes");
    if (total > UNPACKED_RATIO * limits.bodyBytes) {
      const limit = describeLimit(limits, "bodyBytes");
      throw tooLarge(`It may unpack to ${UNPACKED_RATIO} times the largest file, for which ${limit}`);
    }
    // XML is read as one string.
    if (part > constants.MAX_STRING_LENGTH) {
      throw tooLarge(`One part of it may have ${formatCount(constants.MAX_STRING_LENGTH)} bytes`);
    }
  }

  private async read(entry: Entry, size: number): Promise<Buffer> {
    const bytes = Buffer.alloc(size);
    let filled = 0;
    for await (const chunk of await this.file.openReadStreamPromise(entry)) filled += chunk.copy(bytes, filled);
    // Node has this function from version 20.15 on.
    if ((zlib.crc32?.(bytes) ?? entry.crc32) !== entry.crc32) throw new Error("a part fails its checksum");
    return bytes;
  }
}

function tooLarge(rule: string): InputError {
  return new InputError(`The file is too large when unpacked. ${rule}.`, [], 413);
}
