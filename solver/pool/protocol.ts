/**
 * The messages between the pool and a solver process. Each is one frame: the message as JSON, a line end, and the raw
 * bytes of its `assignment` if it has one.
 */
import { frameDecoder, toFrame } from "../../shared/frames.js";
import type { Data } from "../../shared/schema/data.js";
import type { SolverEnd, SolverEvent, Task } from "../../shared/task.js";

/** The descriptor that a solver process writes to. It is not standard output, where a library might print. */
export const REPLY_FD = 3;

export interface Order extends Pick<Task, "model" | "solver"> {
  /** The place of this task's data in the process's data cache. */
  cacheIndex: number;
  /** It is left out when the cache already holds it. */
  data?: Data;
  /** The solution to start from. */
  assignment?: Int32Array;
}

export type Reply =
  | SolverEvent
  | { type: "ready" }
  | { type: "end"; end: SolverEnd; residentBytes: number }
  | { type: "threw"; message: string };

export function encode(message: Order | Reply): Buffer {
  const assignment = "assignment" in message ? message.assignment : undefined;
  const json = Buffer.from(`${JSON.stringify({ ...message, assignment: undefined })}\n`);
  const raw = assignment ? [new Uint8Array(assignment.buffer, assignment.byteOffset, assignment.byteLength)] : [];
  return Buffer.concat(toFrame([json, ...raw]));
}

/** Returns a function that takes a stream's chunks, and calls `onMessage` with each whole message. */
export function decoder<Message extends Order | Reply>(onMessage: (message: Message) => void): (chunk: Buffer) => void {
  const decode = frameDecoder();
  return (chunk) => {
    for (const frame of decode(chunk)) {
      const rawStart = frame.indexOf("\n") + 1;
      const message = JSON.parse(frame.toString("utf8", 0, rawStart));
      // The bytes are copied because an Int32Array must start at a multiple of four.
      if (rawStart < frame.length) message.assignment = new Int32Array(new Uint8Array(frame.subarray(rawStart)).buffer);
      onMessage(message);
    }
  };
}
