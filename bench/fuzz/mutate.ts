/** Damages a file a little, at the level of its bytes, its text, its JSON or the parts of its archive. */
import { unzipSync, zipSync } from "fflate";
import { type Dice, several } from "../hunt/dice.js";

type Mutation = (bytes: Buffer, dice: Dice) => Buffer;

const WORDS = [
  ...["", "0", "-0", "1", "-1", "2", "3", "1.5", "1,234", "1e308", "-1e308", "1e999", "1e-320", "99999999999", "007"],
  ...["NaN", "inf", "null", "true", "-", "#N/A", "12°3'N", "25 min", "1:30", "(5)", "\ufffd", "é", "\0", "\ud800"],
  ...['"', "'", ",", ";", "\t", "|", " ", "\n", "\r", "[", "]", "{", "}", "<", ">", "&", "&#0;", "(", ")", "=", "#"],
  ...["id", "lat", "lon", "x", "y", "demand", "capacity", "required", "Total", "from", "to", "XFD1048576", "A0"],
  ...["__proto__", "constructor", "toString", "length", "POINT EMPTY", "SRID=3857;", "Polygon", "GeometryCollection"],
];
const KEYS = [
  "type",
  "data",
  "points",
  "sites",
  "costs",
  "pairs",
  "source",
  "features",
  "geometry",
  "coordinates",
  "crs",
];
const VALUES: unknown[] = [
  null,
  true,
  0,
  -1,
  0.5,
  1e9,
  1e308,
  [],
  {},
  [[]],
  [null],
  [{}],
  [[1, 2]],
  { toString: 1 },
  { length: 1e9 },
];
const WHOLES = [0, 1, -1, -2, 255, 65_535, 2 ** 31 - 1, -(2 ** 31), 1_000_000];
const FLOATS = [0, Number.NaN, Infinity, -1e308, 1e15, 90, 180.5];
const TOKEN = /[\w.\x80-\xff-]+|[^\w.\x80-\xff-]/g;
/** So many repeats make a step that takes quadratic time show. */
const LONG_RUN = 30_000;
const LONGEST_RUN_BYTES = 300_000;

const asBytes = (word: string): string => Buffer.from(word).toString("latin1");

/** Drops, repeats, swaps or replaces one of the pieces. */
function edited(pieces: string[], { whole, pick, chance }: Dice): Buffer {
  const [at, other] = several(2, () => whole(0, Math.max(0, pieces.length - 1)));
  const [piece = "", second = ""] = [pieces[at], pieces[other]];
  const word = asBytes(pick(WORDS));
  const times = chance(0.1) ? Math.min(LONG_RUN, LONGEST_RUN_BYTES / (piece.length + 1)) : 2;
  const choice = pick(["", word, word, piece + word, second, second, piece.repeat(times), piece + word.repeat(times)]);
  if (choice === second && chance(0.5)) pieces[other] = piece;
  pieces[at] = choice;
  return Buffer.from(pieces.join(""), "latin1");
}

const OF_BYTES: Mutation[] = [
  (bytes, { whole }): Buffer => bytes.subarray(0, whole(0, bytes.length)),
  (bytes, { whole, pick }): Buffer => {
    const copy = Buffer.concat([bytes, Buffer.alloc(8)]);
    const at = whole(0, bytes.length);
    const aligned = at - (at % 4);
    pick([
      (): number => copy.writeUInt8(whole(0, 255), at),
      (): number => copy.writeInt32LE(pick(WHOLES), aligned),
      (): number => copy.writeInt32BE(pick(WHOLES), aligned),
      (): number => copy.writeDoubleLE(pick(FLOATS), aligned),
    ])();
    return copy.subarray(0, bytes.length);
  },
  (bytes, { whole }): Buffer => {
    const at = whole(0, bytes.length);
    return Buffer.concat([bytes.subarray(0, at), bytes.subarray(Math.max(0, at + whole(-16, 16)))]);
  },
];

const OF_TEXT: Mutation[] = [
  (bytes, dice): Buffer => edited(bytes.toString("latin1").match(TOKEN) ?? [], dice),
  (bytes, dice): Buffer => edited(bytes.toString("latin1").split(/(?<=[\n>])/), dice),
  // Only a name or a number changes, so that the file's structure stays sound.
  (bytes, { pick, chance }): Buffer => {
    const text = bytes.toString("latin1");
    const found = [...text.matchAll(chance(0.5) ? /-?\d[\d.]*/g : /\w+/g)];
    if (found.length === 0) return bytes;
    const { 0: old, index } = pick(found);
    const word = chance(0.3) ? pick(found)[0] : asBytes(pick(WORDS));
    const isEvery = chance(0.3) && found.length * word.length < LONGEST_RUN_BYTES;
    const result = isEvery ? text.split(old).join(word) : text.slice(0, index) + word + text.slice(index + old.length);
    return Buffer.from(result, "latin1");
  },
];

/** Replaces, removes or adds one value anywhere in the document. */
function ofJson(root: unknown, { pick, chance }: Dice): Buffer {
  const top: Record<string, unknown> = { root };
  const slots: [holder: Record<string, unknown>, key: string][] = [];
  const holders = [top];
  for (const holder of holders) {
    for (const [key, value] of Object.entries(holder)) {
      slots.push([holder, key]);
      if (typeof value === "object" && value !== null) holders.push(value as Record<string, unknown>);
    }
  }
  const [holder, key] = pick(slots);
  const [from, name] = pick(slots);
  const value = pick([pick(VALUES), pick(VALUES), pick(WORDS), from[name], [holder[key]], undefined]);
  holder[chance(0.15) ? pick([...KEYS, name]) : key] = structuredClone(value);
  return Buffer.from(JSON.stringify(top.root) ?? "");
}

/** Damages or removes one part, and packs the archive soundly again. */
function ofArchive(parts: Record<string, Uint8Array>, dice: Dice): Buffer {
  const names = Object.keys(parts).filter((name) => !/theme|docProps|Content_Types|\.shx$/.test(name));
  const name = dice.pick(names);
  if (name === undefined || dice.chance(0.05)) delete parts[name];
  else parts[name] = mutate(Buffer.from(parts[name]), dice);
  return Buffer.from(zipSync(parts, { level: 1, mtime: "2024-01-01" }));
}

function attempt<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

export function mutate(bytes: Buffer, dice: Dice): Buffer {
  const isZip = bytes.toString("latin1", 0, 2) === "PK";
  const isSmall = ({ originalSize }: { originalSize: number }): boolean => originalSize < 10 * LONGEST_RUN_BYTES;
  const parts = isZip && dice.chance(0.9) && attempt(() => unzipSync(bytes, { filter: isSmall }));
  if (parts) return ofArchive(parts, dice);
  const changed = dice.chance(0.7) && attempt(() => ofJson(JSON.parse(bytes.toString()), dice));
  if (changed) return changed;
  return dice.pick(bytes.includes(0) === dice.chance(0.85) ? OF_BYTES : OF_TEXT)(bytes, dice);
}
