/**
 * The messages between the pool and a solver process. Each is one frame: the message as JSON, a line end, and the raw
 * bytes of its typed arrays. These may be in objects at any depth, but not inside a plain array.
 */
import { frameDecoder, toFrame } from "../../shared/frames.js";
import type { Data } from "../../shared/schema/data.js";
import type { SolverEnd, SolverEvent, Task } from "../../shared/task.js";
import type { PackedPoints } from "./packed-points.js";

/** The descriptor that a solver process writes to. It is not standard output, where a library might print. */
export const REPLY_FD = 3;
/** The one on which it hears, during a solve, how many threads it may use now. */
export const THREADS_FD = 4;

export interface Order extends Omit<Task, "data"> {
  /** The place of this task's data in the process's data cache. */
  cacheIndex: number;
  /** These are left out when the cache already holds them. */
  data?: Omit<Data, "points">;
  points?: PackedPoints;
  threads: { most: number; now: number };
}

export type Reply =
  | SolverEvent
  | { type: "ready" }
  | { type: "end"; end: SolverEnd; residentBytes: number }
  | { type: "threw"; message: string };

const ARRAY_TYPES = { Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array };

/** What the JSON says of a typed array. `path` leads to it from the message. */
interface Slot {
  path: string[];
  type: keyof typeof ARRAY_TYPES;
  bytes: number;
}

/** Copies the objects of a message, and moves its typed arrays to `found`. It does not look inside plain arrays. */
function withoutArrays(value: unknown, path: string[], found: Map<Slot, Uint8Array>): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  if (!ArrayBuffer.isView(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([name, own]) => [name, withoutArrays(own, [...path, name], found)]),
    );
  }
  const type = (Object.keys(ARRAY_TYPES) as Slot["type"][]).find((name) => value instanceof ARRAY_TYPES[name]);
  if (!type) throw new TypeError(`A message cannot hold a ${value.constructor.name}`);
  found.set({ path, type, bytes: value.byteLength }, new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  return undefined;
}

export function encode(message: Order | Reply): Buffer {
  const found = new Map<Slot, Uint8Array>();
  const plain = withoutArrays(message, [], found);
  const json = Buffer.from(`${JSON.stringify([plain, [...found.keys()]])}\n`);
  return Buffer.concat(toFrame([json, ...found.values()]));
}

function decode<Message>(frame: Buffer): Message {
  let at = frame.indexOf("\n") + 1;
  const [message, slots] = JSON.parse(frame.toString("utf8", 0, at));
  for (const { path, type, bytes } of slots as Slot[]) {
    const holder = path.slice(0, -1).reduce((outer, name) => outer[name], message);
    // The bytes are copied because a typed array must start at a multiple of its element's size.
    holder[path[path.length - 1]] = new ARRAY_TYPES[type](new Uint8Array(frame.subarray(at, at + bytes)).buffer);
    at += bytes;
  }
  return message;
}

/** Returns a function that takes a stream's chunks, and calls `onMessage` with each whole message. */
export function decoder<Message extends Order | Reply>(onMessage: (message: Message) => void): (chunk: Buffer) => void {
  const framesOf = frameDecoder();
  return (chunk) => {
    for (const frame of framesOf(chunk)) onMessage(decode(frame));
  };
}
