/** Sends a file that is made a part at a time. */
import { byteLength } from "../../shared/frames.js";
import type { Call } from "../route.js";
import { end, openStream, write } from "./hold.js";

/**
 * Asks for the next part only when the client has taken the last, and for none once it has gone. A failure cuts the
 * connection, so that a partial file never looks complete.
 */
export async function streamParts(
  call: Call,
  headers: Record<string, string>,
  parts: AsyncIterable<Buffer[]>,
): Promise<void> {
  const { req, res, quota } = call;
  const { signal } = openStream(call);
  for await (const pieces of parts) {
    const size = byteLength(pieces);
    quota.bytes.take(size);
    try {
      if (!res.headersSent) res.set(headers).flushHeaders();
      for (const piece of pieces) await write(call, piece, signal);
    } finally {
      quota.bytes.release(size);
    }
    if (signal.aborted) return void res.destroy();
    if (req.method === "HEAD") break;
  }
  end(call);
}

/** The header that leads from one page of a file to the next. */
export function nextLink({ req }: Call, cursor: string | null): Record<string, string> {
  if (cursor === null) return {};
  return { Link: `<?${new URLSearchParams({ ...(req.query as Record<string, string>), cursor })}>; rel="next"` };
}
