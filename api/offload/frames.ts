/**
 * Length-prefixed messages on a pipe. Node's own channel copies a whole message at once at both ends, which for 64 MB
 * stalls the process; here a message leaves in the pieces that it came in, and is put together as it arrives.
 */
import type { Readable, Writable } from "node:stream";

const HEADER_BYTES = 4;

export function byteLength(pieces: Buffer[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0);
}

export function writeFrame(pipe: Writable, pieces: Buffer[]): void {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(byteLength(pieces));
  for (const piece of [header, ...pieces]) pipe.write(piece);
}

export async function* readFrames(pipe: Readable): AsyncGenerator<Buffer, undefined> {
  const header = Buffer.alloc(HEADER_BYTES);
  let target = header;
  let filled = 0;
  for await (const chunk of pipe as AsyncIterable<Buffer>) {
    for (let taken = 0; taken < chunk.length || filled === target.length; ) {
      const copied = chunk.copy(target, filled, taken);
      taken += copied;
      filled += copied;
      if (filled < target.length) break;
      if (target !== header) yield target;
      target = target === header ? Buffer.allocUnsafe(header.readUInt32BE()) : header;
      filled = 0;
    }
  }
}
