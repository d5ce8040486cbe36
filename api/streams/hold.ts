/** Responses that stay open: event streams, downloads and waits. */
import type { Response } from "express";
import { describeLimit } from "../../shared/limits.js";
import { HttpError } from "../problem.js";
import type { Call } from "../route.js";

/** An abort with no reason builds an error with a stack trace, which is slow. */
const OVER = "The response is over";
/** A reader has not stopped while it takes this much in each stall period. Less than this is not counted as a download. */
export const SLICE_BYTES = 64 * 1024;

const streams = new WeakMap<Response, AbortController>();

/** Calls `listener` once, when the response has been sent or its client has gone. */
export function whenOver({ res, gone }: Call, listener: () => void): void {
  const over = (): void => {
    res.off("finish", over);
    gone.removeEventListener("abort", over);
    listener();
  };
  res.on("finish", over);
  gone.addEventListener("abort", over);
  if (gone.aborted) over();
}

/**
 * Counts the response as one of its owner's open streams, if it is not one yet. Over the limit it throws a 429, if the
 * response `mayBeRefused`. The stream is aborted when the response ends, the client leaves or the app closes.
 */
export function openStream(call: Call, mayBeRefused: boolean = true): AbortController {
  const { res, quota } = call;
  const open = streams.get(res);
  if (open && !open.signal.aborted) return open;
  const stream = mayBeRefused ? quota.takeStream() : quota.addStream();
  streams.set(res, stream);
  whenOver(call, () => stream.abort(OVER));
  return stream;
}

function drained({ res, settings: { limits } }: Call, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const resume = (): void => {
      clearTimeout(timer);
      res.off("drain", resume);
      signal.removeEventListener("abort", resume);
      resolve();
    };
    const timer = setTimeout(() => {
      reject(new HttpError(408, `The reader has stopped; ${describeLimit(limits, "stallSeconds")}`));
      resume();
    }, limits.stallSeconds * 1000);
    res.on("drain", resume);
    signal.addEventListener("abort", resume);
  });
}

/**
 * Writes at the client's pace, and throws if the client has stopped reading. When the app closes, the rest is handed to
 * the connection at once.
 */
export async function write(call: Call, bytes: Buffer, signal: AbortSignal): Promise<void> {
  for (let start = 0; start < bytes.length && !call.gone.aborted; start += SLICE_BYTES) {
    if (!call.res.write(bytes.subarray(start, start + SLICE_BYTES)) && !signal.aborted) await drained(call, signal);
  }
}

/** Ends a stream, and cuts it if the client does not take its last bytes. */
export function end(call: Call): void {
  const timer = setTimeout(() => call.res.destroy(), call.settings.limits.stallSeconds * 1000).unref();
  whenOver(call, () => clearTimeout(timer));
  call.res.end();
}
