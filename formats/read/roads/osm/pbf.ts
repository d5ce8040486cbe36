/**
 * OpenStreetMap's PBF format: blocks of protocol buffers, each packed by itself. The numbers of the fields are those of
 * fileformat.proto and osmformat.proto. Every length is checked, as `pbf` trusts what it reads.
 */
import { inflateSync } from "node:zlib";
import { PbfReader } from "pbf";
import { InputError, messageOf } from "../../../../shared/errors.js";
import type { Limits } from "../../../../shared/limits.js";
import { quote } from "../../words.js";
import { tooLarge } from "../streets.js";
import { damaged, type Scan, type Visitor } from "./elements.js";

/** The format allows no more in a block. */
const MOST_BLOCK_BYTES = 32 * 1024 * 1024;
const KNOWN_FEATURES = ["OsmSchema-V0.6", "DenseNodes"];
const OTHER_PACKINGS: Record<number, string> = { 4: "LZMA", 5: "bzip2", 6: "LZ4", 7: "Zstandard" };

interface Block {
  type: string;
  /** When unpacked. */
  size: number;
  unpack(): Uint8Array;
}

/** The blocks state their sizes, so an extract that is too large is refused before any is unpacked. */
export function pbfScan(bytes: Buffer, limits: Limits): Scan {
  guarded(() => {
    let size = 0;
    for (const block of blocksOf(bytes)) size += block.size;
    if (size > limits.bodyBytes) throw tooLarge(limits);
  });
  return (visitor) =>
    guarded(() => {
      for (const { type, unpack } of blocksOf(bytes)) {
        if (type === "OSMHeader") checkFeatures(new Message(unpack()));
        else if (type === "OSMData") new DataBlock(unpack(), visitor).read();
      }
    });
}

function guarded(read: () => void): void {
  try {
    read();
  } catch (error) {
    throw error instanceof InputError ? error : damaged(quote(messageOf(error)));
  }
}

class Message extends PbfReader {
  /** Reads the length of a field, and gives the position at which the field ends. */
  fieldEnd(): number {
    const end = this.readVarint() + this.pos;
    if (this.type !== 2 || end > this.length) throw damaged("a field runs past its block");
    return end;
  }

  /** A field that `visit` does not read is skipped. */
  fields(end: number, visit: (field: number) => void): void {
    for (let field = this.nextField(end); field > 0; field = this.nextField(end)) visit(field);
    if (this.pos !== end) throw damaged("a field runs past its block");
  }

  numbers(): number[] {
    const values: number[] = [];
    for (const end = this.fieldEnd(); this.pos < end; ) values.push(this.readVarint());
    return values;
  }

  /** A list in which each number is stored as its difference from the one before. */
  sums(): number[] {
    const values: number[] = [];
    for (let end = this.fieldEnd(), sum = 0; this.pos < end; values.push(sum)) sum += this.readSVarint();
    return values;
  }
}

function* blocksOf(bytes: Buffer): Generator<Block> {
  let at = 0;
  const take = (length: number): Buffer => {
    if (at + length > bytes.length) throw damaged("it ends within a block");
    at += length;
    return bytes.subarray(at - length, at);
  };
  while (at < bytes.length) {
    const header = new Message(take(take(4).readUInt32BE()));
    let [type, length] = ["", 0];
    header.fields(header.length, (field) => {
      if (field === 1) type = header.readString();
      else if (field === 3) length = header.readVarint();
    });
    yield blockOf(type, new Message(take(length)));
  }
}

function blockOf(type: string, blob: Message): Block {
  const found: { raw?: Uint8Array; packed?: Uint8Array; size?: number } = {};
  blob.fields(blob.length, (field) => {
    if (field === 1) found.raw = blob.readBytes();
    else if (field === 2) found.size = blob.readVarint();
    else if (field === 3) found.packed = blob.readBytes();
    else if (field in OTHER_PACKINGS) {
      const advice = "Write it with zlib, as `osmium cat` does by default.";
      throw new InputError(`The OpenStreetMap file is packed with ${OTHER_PACKINGS[field]}. ${advice}`, [], 415);
    }
  });
  const { raw, packed } = found;
  const size = raw?.length ?? found.size;
  if (size === undefined || size > MOST_BLOCK_BYTES || !(raw ?? packed)) throw damaged("a block has no valid size");
  return { type, size, unpack: () => raw ?? inflateSync(packed as Uint8Array, { maxOutputLength: size + 1 }) };
}

function checkFeatures(header: Message): void {
  header.fields(header.length, (field) => {
    const feature = field === 4 ? header.readString() : undefined;
    if (feature === undefined || KNOWN_FEATURES.includes(feature)) return;
    throw new InputError(
      `The OpenStreetMap file needs ${quote(feature)}, which is not read. Give a plain extract.`,
      [],
      415,
    );
  });
}

class DataBlock extends Message {
  private readonly strings: string[] = [];
  /** In billionths of a degree. */
  private granularity = 100;
  private latOffset = 0;
  private lonOffset = 0;

  constructor(
    bytes: Uint8Array,
    private readonly visitor: Visitor,
  ) {
    super(bytes);
  }

  /** The scale of the positions comes after the elements, so the block is walked twice. */
  read(): void {
    this.fields(this.length, (field) => {
      if (field === 1) this.fields(this.fieldEnd(), () => this.strings.push(this.readString()));
      else if (field === 17) this.granularity = this.readVarint();
      else if (field === 19) this.latOffset = this.readVarint(true);
      else if (field === 20) this.lonOffset = this.readVarint(true);
    });
    this.pos = 0;
    this.fields(this.length, (field) => {
      if (field === 2) this.fields(this.fieldEnd(), (kind) => this.readElement(kind));
    });
  }

  private readElement(kind: number): void {
    if (kind === 1 && this.visitor.node) this.readNode();
    else if (kind === 2 && this.visitor.node) this.readDenseNodes();
    else if (kind === 3) this.readWay();
  }

  private readNode(): void {
    let [id, lat, lon] = [0, Number.NaN, Number.NaN];
    let [keys, values]: number[][] = [[], []];
    this.fields(this.fieldEnd(), (field) => {
      if (field === 1) id = this.readSVarint();
      else if (field === 2) keys = this.numbers();
      else if (field === 3) values = this.numbers();
      else if (field === 8) lat = this.readSVarint();
      else if (field === 9) lon = this.readSVarint();
    });
    this.giveNode(id, lon, lat, this.tagsOf(keys, values));
  }

  private readDenseNodes(): void {
    let [ids, lats, lons, words]: number[][] = [[], [], [], []];
    this.fields(this.fieldEnd(), (field) => {
      if (field === 1) ids = this.sums();
      else if (field === 8) lats = this.sums();
      else if (field === 9) lons = this.sums();
      else if (field === 10) words = this.numbers();
    });
    // Keys and values alternate, and a 0 ends those of a node.
    for (let node = 0, at = 0; node < ids.length; node++, at++) {
      let tags: Map<string, string> | undefined;
      for (; at < words.length && words[at] !== 0; at += 2) {
        tags = (tags ?? new Map()).set(this.word(words[at]), this.word(words[at + 1]));
      }
      this.giveNode(ids[node], lons[node], lats[node], tags);
    }
  }

  /** A way may carry the positions of its nodes. */
  private readWay(): void {
    const { node, way } = this.visitor;
    let [keys, values, ids, lats, lons]: number[][] = [[], [], [], [], []];
    this.fields(this.fieldEnd(), (field) => {
      if (field === 2 && way) keys = this.numbers();
      else if (field === 3 && way) values = this.numbers();
      else if (field === 8) ids = this.sums();
      else if (field === 9 && node) lats = this.sums();
      else if (field === 10 && node) lons = this.sums();
    });
    way?.(ids, this.tagsOf(keys, values));
    for (let at = 0; at < lats.length; at++) {
      // osmium gives a node that it did not find the greatest 32-bit number as its position.
      if (lats[at] !== 0x7fff_ffff) this.giveNode(ids[at], lons[at], lats[at]);
    }
  }

  private giveNode(id: number, lon: number, lat: number, tags?: Map<string, string>): void {
    const { granularity, lonOffset, latOffset } = this;
    this.visitor.node?.(id, (lonOffset + granularity * lon) / 1e9, (latOffset + granularity * lat) / 1e9, tags);
  }

  private tagsOf(keys: number[], values: number[]): Map<string, string> {
    const tags = new Map<string, string>();
    for (let at = 0; at < keys.length; at++) tags.set(this.word(keys[at]), this.word(values[at]));
    return tags;
  }

  private word(index: number): string {
    if (!(index < this.strings.length)) throw damaged("a tag is not among its block's words");
    return this.strings[index];
  }
}
