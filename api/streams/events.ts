/**
 * Server-sent events. Every event is a whole state and its id is the state's version in the store, so any instance can
 * resume a stream, and a slow reader skips to the latest state and misses nothing that still holds.
 */
import { notFound, stopping } from "../problem.js";
import type { Resource, Work } from "../resource.js";
import type { Call } from "../route.js";
import { openStream, write } from "./hold.js";

export const EVENTS_TYPE = "text/event-stream";

/** The store gives all watchers of one thing the same object, so a large result is encoded and held once. */
const dataLines = new WeakMap<object, Buffer>();

function dataLine(data: object): Buffer {
  const line = dataLines.get(data) ?? Buffer.from(`data: ${JSON.stringify(data)}\n\n`);
  dataLines.set(data, line);
  return line;
}

export async function streamEvents<Value extends Work>(call: Call, resource: Resource<Value>): Promise<void> {
  const { req, res, settings } = call;
  const lastSeen = req.get("last-event-id");
  const { signal } = openStream(call);
  let heartbeat: NodeJS.Timeout | undefined;
  try {
    for await (const { id, type, value } of resource.watch(call, call.id, signal)) {
      if (!heartbeat) {
        // An `EventSource` reconnects after every stream's end, until it gets a 204.
        if (type === "done" && String(id) === lastSeen) return void res.status(204).end();
        res.writeHead(200, { "Content-Type": `${EVENTS_TYPE}; charset=utf-8`, "X-Accel-Buffering": "no" });
        if (req.method === "HEAD") break;
        // This write also sends the headers, which would otherwise wait until a resumed stream has a new event.
        res.write("retry: 1000\n");
        const beat = (): boolean => res.writableNeedDrain || res.write(": heartbeat\n\n");
        heartbeat = setInterval(beat, settings.heartbeatSeconds * 1000);
      }
      const data = type === "progress" ? resource.progressOf(value) : value;
      if (!data || (String(id) === lastSeen && type !== "done")) continue;
      res.write(`id: ${id}\nevent: ${type}\n`);
      await write(call, dataLine(data), signal);
    }
  } finally {
    clearInterval(heartbeat);
  }
  if (!res.headersSent) throw signal.aborted ? stopping() : notFound(resource.kind);
  res.end();
}
