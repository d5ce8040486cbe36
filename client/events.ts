import { createParser, type EventSourceMessage } from "eventsource-parser";
import type { Batch } from "../shared/schema/batch.js";
import type { Job } from "../shared/schema/job.js";
import type { Progress } from "../shared/schema/result.js";
import { SiteqError, type Transport } from "./transport.js";

/** `done` is always the last. */
export type JobEvent = { type: "status" | "done"; data: Job } | { type: "progress"; data: Progress };
export type BatchEvent = { type: "status" | "progress" | "done"; data: Batch };

/** Follows server-sent events until `done`. After a break it resumes, and repeats no event. */
export async function* follow<Event extends JobEvent | BatchEvent>(
  transport: Transport,
  path: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<Event, void> {
  let lastId: string | undefined;
  let backOff = transport.retrier(signal);
  for (;;) {
    const messages: EventSourceMessage[] = [];
    const parser = createParser({ onEvent: (message) => messages.push(message) });
    const headers = { accept: "text/event-stream", ...(lastId && { "last-event-id": lastId }) };
    try {
      for await (const chunk of transport.stream({ path, headers, signal })) {
        // Only an event or a heartbeat resets the back-off, because a proxy's error page can also arrive with status
        // 200.
        if (/^(:|id:|event:)/m.test(chunk)) backOff = transport.retrier(signal);
        parser.feed(chunk);
        for (const { id, event: type, data } of messages.splice(0)) {
          if (type !== "status" && type !== "progress" && type !== "done") continue;
          lastId = id ?? lastId;
          yield { type, data: JSON.parse(data) } as Event;
          if (type === "done") return;
        }
      }
      throw new SiteqError(`The event stream from ${transport.url} ended early`);
    } catch (error) {
      await backOff(error);
    }
  }
}
