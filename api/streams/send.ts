/**
 * Sends an answer that may be large. Until a large one has been read, it counts against its owner's streams and bytes, and
 * it is cut if its reader stops. These functions return at once, so that the route lets go of what the answer was made from.
 */
import { byteLength } from "../../shared/frames.js";
import type { Call } from "../route.js";
import { end, openStream, SLICE_BYTES, whenOver, write } from "./hold.js";

export const JSON_HEADERS = { "Content-Type": "application/json" };

export interface SendOptions {
  /** They are set only if the answer is not refused. */
  headers?: Record<string, string>;
  /** `false` for the answer to a request that has stored work, which a refusal would have its owner submit again. */
  mayBeRefused?: boolean;
}

async function pump(call: Call, pieces: Buffer[], signal: AbortSignal): Promise<void> {
  for (const piece of pieces) await write(call, piece, signal);
  end(call);
}

export function send(call: Call, pieces: Buffer[], { headers = {}, mayBeRefused = true }: SendOptions): void {
  const { res, quota } = call;
  const size = byteLength(pieces);
  if (size <= SLICE_BYTES) {
    res.set(headers).send(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces));
    return;
  }
  const { signal } = openStream(call, mayBeRefused);
  if (mayBeRefused) quota.bytes.take(size);
  else quota.bytes.add(size);
  whenOver(call, () => quota.bytes.release(size));
  res.set(headers).set("Content-Length", `${size}`);
  pump(call, pieces, signal).catch(() => res.destroy());
}

export function sendJson(call: Call, value: object, options: SendOptions = {}): void {
  send(call, [Buffer.from(JSON.stringify(value))], { headers: JSON_HEADERS, ...options });
}

/** Sends what a read from the store gives. An owner has only a few such reads at once. */
export async function sendRead(call: Call, read: () => Promise<object>): Promise<void> {
  sendJson(call, await call.quota.read(call.gone, read));
}
