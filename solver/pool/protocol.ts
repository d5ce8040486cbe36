/**
 * What the pool and a solver process say to each other. A frame is two 32-bit lengths, a JSON message, and the raw
 * bytes of the message's `assignment` if it has one.
 */
import type { Data } from "../../shared/schema/data.js";
import type { SolverEnd, SolverEvent, Task } from "../../shared/task.js";

/** The descriptor that a solver process writes to. It is not standard output, where a library might print. */
export const REPLY_FD = 3;

export interface Order extends Pick<Task, "model" | "solver"> {
  /** Where the process keeps this task's data. */
  shelf: number;
  /** Absent when the shelf holds it already. */
  data?: Data;
  /** The solution to start from. */
  assignment?: Int32Array;
}

export type Reply =
  | SolverEvent
  | { type: "ready" }
  | { type: "end"; end: SolverEnd; residentBytes: number }
  | { type: "threw"; message: string };

const HEADER_BYTES = 8;

export function encode(message: Order | Reply): Buffer {
  const assignment = "assignment" in message ? message.assignment : undefined;
  const json = JSON.stringify(assignment ? { ...message, assignment: undefined } : message);
  const jsonBytes = Buffer.byteLength(json);
  const rawBytes = assignment?.byteLength ?? 0;
  const frame = Buffer.allocUnsafe(HEADER_BYTES + jsonBytes + rawBytes);
  frame.writeUInt32LE(jsonBytes, 0);
  frame.writeUInt32LE(rawBytes, 4);
  frame.write(json, HEADER_BYTES);
  if (assignment)
    frame.set(new Uint8Array(assignment.buffer, assignment.byteOffset, rawBytes), HEADER_BYTES + jsonBytes);
  return frame;
}

/** Returns a function that takes a stream's chunks. A frame's chunks are joined once, when all have come. */
export function decoder<Message extends Order | Reply>(onMessage: (message: Message) => void): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let held = 0;
  let needed = HEADER_BYTES;
  return (chunk) => {
    chunks.push(chunk);
    held += chunk.length;
    if (held < needed) return;
    let bytes = chunks.length === 1 ? chunk : Buffer.concat(chunks, held);
    for (needed = HEADER_BYTES; bytes.length >= HEADER_BYTES; needed = HEADER_BYTES) {
      const jsonEnd = HEADER_BYTES + bytes.readUInt32LE(0);
      needed = jsonEnd + bytes.readUInt32LE(4);
      if (bytes.length < needed) break;
      const message = JSON.parse(bytes.toString("utf8", HEADER_BYTES, jsonEnd));
      // The copy aligns the bytes.
      if (needed > jsonEnd) message.assignment = new Int32Array(new Uint8Array(bytes.subarray(jsonEnd, needed)).buffer);
      bytes = bytes.subarray(needed);
      onMessage(message);
    }
    chunks = bytes.length > 0 ? [bytes] : [];
    held = bytes.length;
  };
}
