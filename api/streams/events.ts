/**
 * Server-sent events. Every event is a whole state and its id is the state's version in the store, so any instance can
 * resume a stream, and a slow reader skips to the latest state and misses nothing that still holds.
 */
import { TIMER_SECONDS } from "../../shared/settings.js";
import { notFound, stopping } from "../problem.js";
import type { Resource, Work } from "../resource.js";
import type { Call } from "../route.js";
import { isInFunction } from "./gone.js";
import { end, openStream, SLICE_BYTES, write } from "./hold.js";
import { preferredSeconds } from "./prefer.js";

export const EVENTS_TYPE = "text/event-stream";

/** How long a stream lasts in a function, whose client sees nothing of it until then. */
const FUNCTION_SECONDS = 1;

interface Line {
  bytes: Buffer;
  readers: number;
}

/** The store gives all watchers of one thing the same object, so a large result is encoded, held and counted once. */
const dataLines = new WeakMap<object, Line>();

/** A large line counts against the owner's bytes until `use` has ended. */
async function withLine({ quota }: Call, data: object, use: (bytes: Buffer) => Promise<void>): Promise<void> {
  const line = dataLines.get(data) ?? { bytes: Buffer.from(`data: ${JSON.stringify(data)}\n\n`), readers: 0 };
  dataLines.set(data, line);
  if (line.bytes.length <= SLICE_BYTES) return use(line.bytes);
  if (line.readers === 0) quota.bytes.take(line.bytes.length);
  line.readers++;
  try {
    await use(line.bytes);
  } finally {
    if (--line.readers === 0) quota.bytes.release(line.bytes.length);
  }
}

/** The seconds after which the stream ends without `done`, or 0 if it does not. */
function durationOf({ req }: Call): number {
  const asked = Math.min(preferredSeconds(req, "duration"), TIMER_SECONDS);
  return isInFunction(req) ? Math.min(asked || Infinity, FUNCTION_SECONDS) : asked;
}

export async function streamEvents<Value extends Work>(call: Call, resource: Resource<Value>): Promise<void> {
  const { req, res, settings } = call;
  const lastSeen = req.get("last-event-id");
  const { signal } = openStream(call);
  // The end of the duration stops only the watch, so an event that is on its way is still sent at the reader's pace.
  const watch = new AbortController();
  const stopWatching = (): void => watch.abort(signal.reason);
  signal.addEventListener("abort", stopWatching);
  if (signal.aborted) stopWatching();
  let heartbeat: NodeJS.Timeout | undefined;
  let deadline: NodeJS.Timeout | undefined;
  let isAmidEvent = false;

  function start(): void {
    if (res.headersSent) return;
    const seconds = durationOf(call);
    if (seconds > 0) {
      res.set("Preference-Applied", `duration=${seconds}`);
      deadline = setTimeout(stopWatching, seconds * 1000);
    }
    res.writeHead(200, { "Content-Type": `${EVENTS_TYPE}; charset=utf-8`, "X-Accel-Buffering": "no" });
    // This write also sends the headers, which would otherwise wait until a resumed stream has a new event.
    res.write("retry: 1000\n");
    const beat = (): boolean => isAmidEvent || res.writableNeedDrain || res.write(": heartbeat\n\n");
    heartbeat = setInterval(beat, settings.heartbeatSeconds * 1000);
  }

  try {
    for await (const { id, type, value } of resource.watch(call, call.id, watch.signal)) {
      const isSeen = String(id) === lastSeen;
      // An `EventSource` reconnects after every stream's end, until it gets a 204.
      if (isSeen && type === "done" && !res.headersSent) return void res.status(204).end();
      const data = type === "progress" ? resource.progressOf(value) : value;
      if (!data || (isSeen && type !== "done") || req.method === "HEAD") {
        start();
        if (req.method === "HEAD") break;
        continue;
      }
      await withLine(call, data, async (line) => {
        start();
        isAmidEvent = true;
        res.write(`id: ${id}\nevent: ${type}\n`);
        await write(call, line, signal);
        isAmidEvent = false;
      });
    }
  } finally {
    clearInterval(heartbeat);
    clearTimeout(deadline);
  }
  if (!res.headersSent) throw signal.aborted ? stopping() : notFound(resource.kind);
  end(call);
}
