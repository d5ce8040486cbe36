/**
 * Reads a request's body, and stops at the first limit passed. Express's own parser would read it all before refusing.
 */
import type { Readable, Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import type { Request } from "express";
import { InputError, messageOf } from "../../shared/errors.js";
import { describeLimit, type Limits } from "../../shared/limits.js";
import { HttpError } from "../problem.js";
import type { Call } from "../route.js";

const DECODERS = new Map<string, () => Transform>([
  ["gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

/** A body that takes longer than this to arrive counts as one of its owner's tasks. */
const SLOW_MS = 1000;
/** Chunks are joined up to this size, because each takes some hundred bytes of memory beyond those that are counted. */
const JOINED_BYTES = 2048;

function stalled(limits: Limits): HttpError {
  return new HttpError(408, `The body has stopped coming; ${describeLimit(limits, "stallSeconds")}`, {
    Connection: "close",
  });
}

function tooLarge(limits: Limits, what: string, advice?: string): InputError {
  const message = `The ${what} has too many bytes; ${describeLimit(limits, "bodyBytes")}`;
  return new InputError(advice ? `${message}. ${advice}` : message, [], 413);
}

function decoderOf(req: Request): Transform | undefined {
  const encoding = req.get("content-encoding")?.toLowerCase() || "identity";
  const decoder = DECODERS.get(encoding)?.();
  if (decoder || encoding === "identity") return decoder;
  throw new InputError("Content-Encoding must be gzip, deflate or br, or be left out.", [], 415);
}

/** Passes each decoded chunk to `take`, and stops reading if that throws. */
function receive(
  { req, quota, settings: { limits } }: Call,
  advice: string | undefined,
  take: (chunk: Buffer) => void,
): Promise<void> {
  const decoder = decoderOf(req);
  let stall: NodeJS.Timeout | undefined;
  let slow: NodeJS.Timeout | undefined;
  let isCounted = false;
  return new Promise<void>((resolve, reject) => {
    const fail = (error: unknown): void => {
      req.unpipe().removeAllListeners("data");
      decoder?.destroy();
      reject(error);
    };
    stall = setTimeout(() => fail(stalled(limits)), limits.stallSeconds * 1000);
    slow = setTimeout(() => {
      try {
        quota.tasks.take(1);
        isCounted = true;
      } catch (error) {
        fail(error);
      }
    }, SLOW_MS);
    const meter = (stream: Readable, what: string, pass?: typeof take): void => {
      let bytes = 0;
      stream.on("data", (chunk: Buffer) => {
        bytes += chunk.length;
        stall?.refresh();
        try {
          if (bytes > limits.bodyBytes) throw tooLarge(limits, what, advice);
          pass?.(chunk);
        } catch (error) {
          fail(error);
        }
      });
    };
    meter(req, "body", decoder ? undefined : take);
    req.on("error", () => fail(new InputError("The body was cut off.", [], 400)));
    if (decoder) meter(req.pipe(decoder), "decompressed body", take);
    decoder?.on("error", (error) => fail(new InputError(`The body does not decompress: ${messageOf(error)}`, [], 400)));
    (decoder ?? req).on("end", resolve);
  }).finally(() => {
    clearTimeout(stall);
    clearTimeout(slow);
    if (isCounted) quota.tasks.release(1);
  });
}

/** The body counts against the owner's quota until `use` has ended. `advice` ends the refusal of a large one. */
export async function withBody<Value>(
  call: Call,
  use: (chunks: Buffer[]) => Promise<Value>,
  advice?: string,
): Promise<Value> {
  const { req, quota } = call;
  const { limits } = call.settings;
  if (Number(req.get("content-length")) > limits.bodyBytes) throw tooLarge(limits, "body", advice);
  if (req.readableEnded)
    throw new Error("The body was read before siteq got it: mount createApp() ahead of body parsers");
  const chunks: Buffer[] = [];
  let held = 0;
  try {
    await receive(call, advice, (chunk) => {
      quota.bytes.take(chunk.length, held);
      held += chunk.length;
      const last = chunks.at(-1);
      if (last && last.length + chunk.length <= JOINED_BYTES) chunks[chunks.length - 1] = Buffer.concat([last, chunk]);
      else chunks.push(chunk);
    });
    return await use(chunks);
  } finally {
    quota.bytes.release(held);
  }
}
