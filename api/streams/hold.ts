/** Responses that stay open: event streams, downloads and waits. */
import { describeLimit } from "../../shared/limits.js";
import { HttpError } from "../problem.js";
import type { Call } from "../route.js";

/** An abort with no reason builds an error with a stack trace, which is slow. */
const OVER = "The response is over";

/**
 * Counts the response as one of its owner's open streams, or throws a 429. The stream is aborted when the response
 * ends, the client leaves or the app closes.
 */
export function openStream({ res, quota }: Call): AbortController {
  const stream = quota.takeStream();
  // A serverless adapter's response emits "finish" but never "close".
  for (const event of ["finish", "close"]) res.once(event, () => stream.abort(OVER));
  if (res.closed) stream.abort();
  return stream;
}

/** Writes a chunk, and resolves when the client is ready for more. It throws if the client has stopped reading. */
export async function write(
  { res, settings: { limits } }: Call,
  chunk: string | Buffer,
  signal: AbortSignal,
): Promise<void> {
  if (res.write(chunk) || signal.aborted) return;
  let stalled = false;
  await new Promise<void>((resolve) => {
    const resume = (): void => {
      clearTimeout(timer);
      res.off("drain", resume);
      signal.removeEventListener("abort", resume);
      resolve();
    };
    const timer = setTimeout(() => {
      stalled = true;
      resume();
    }, limits.stallSeconds * 1000);
    res.on("drain", resume);
    signal.addEventListener("abort", resume);
  });
  if (stalled) throw new HttpError(408, `The reader has stopped; ${describeLimit(limits, "stallSeconds")}`);
}
