/**
 * Length-prefixed messages on a pipe between two processes. Node's own IPC channel copies a whole message at once at
 * both ends, which stalls a process at 64 MB. A frame is sent in the pieces that it came in, and is put together as
 * its chunks arrive.
 */
import type { Readable, Writable } from "node:stream";

const HEADER_BYTES = 4;

export function byteLength(pieces: Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

/** The bytes to send for one frame: its length, and then its pieces. */
export function toFrame(pieces: Uint8Array[]): Uint8Array[] {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt32BE(byteLength(pieces));
  return [header, ...pieces];
}

export function writeFrame(pipe: Writable, pieces: Uint8Array[]): void {
  for (const piece of toFrame(pieces)) pipe.write(piece);
}

/** Returns a function that takes a stream's chunks in turn, and yields the frames that each chunk completes. */
export function frameDecoder(): (chunk: Buffer) => Generator<Buffer> {
  const header = Buffer.alloc(HEADER_BYTES);
  let target = header;
  let filled = 0;
  return function* (chunk: Buffer): Generator<Buffer> {
    for (let taken = 0; taken < chunk.length || filled === target.length; ) {
      const copied = chunk.copy(target, filled, taken);
      taken += copied;
      filled += copied;
      if (filled < target.length) break;
      if (target !== header) yield target;
      target = target === header ? Buffer.allocUnsafe(header.readUInt32BE()) : header;
      filled = 0;
    }
  };
}

export async function* readFrames(pipe: Readable): AsyncGenerator<Buffer, undefined> {
  const decode = frameDecoder();
  for await (const chunk of pipe) yield* decode(chunk);
}
