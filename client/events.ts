/** Follows a job or a batch: through server-sent events, or by long polling where those do not get through. */
import { createParser, type EventSourceMessage } from "eventsource-parser";
import type { Batch } from "../shared/schema/batch.js";
import type { Job } from "../shared/schema/job.js";
import type { Progress } from "../shared/schema/result.js";
import { pause, SiteqError, type Transport } from "./transport.js";

/** `done` is always the last. */
export type JobEvent = { type: "status" | "done"; data: Job } | { type: "progress"; data: Progress };
export type BatchEvent = { type: "status" | "progress" | "done"; data: Batch };
type AnyEvent = JobEvent | BatchEvent;

/** The service starts a stream at once, so one that is silent for this long is being buffered. */
const FIRST_BYTES_SECONDS = 3;
/**
 * A gateway may not tell the service that a stream was given up. So until one has got through, a stream is asked to end
 * by itself, a little after it would be given up.
 */
const TRIAL = `duration=${FIRST_BYTES_SECONDS + 1}`;
/** A gateway that times out or ends the stream before any event or heartbeat gets this many tries. */
const EMPTY_TRIES = 2;
/** A poll is answered at the end of the work, or after this long with its progress. */
const POLL_SECONDS = 1;

/** Yields the stream's events. It returns after `done`, or as soon as streams prove not to get through. */
async function* stream(transport: Transport, path: string, signal?: AbortSignal): AsyncGenerator<AnyEvent, void> {
  let lastId: string | undefined;
  let backOff = transport.retrier(signal);
  let isTrial = true;
  for (let emptyTries = 0; ; ) {
    const messages: EventSourceMessage[] = [];
    const parser = createParser({ onEvent: (message) => messages.push(message) });
    const headers = {
      accept: "text/event-stream",
      ...(lastId && { "last-event-id": lastId }),
      ...(isTrial && { prefer: TRIAL }),
    };
    let duration: string | null = null;
    const onHeaders = (answer: Headers): void => {
      duration = answer.get("preference-applied");
    };
    const silence = new AbortController();
    const abort = (): void => silence.abort(signal?.reason);
    const timer = setTimeout(abort, FIRST_BYTES_SECONDS * 1000);
    signal?.addEventListener("abort", abort);
    let [hasBytes, hasNews] = [false, false];
    try {
      signal?.throwIfAborted();
      for await (const chunk of transport.stream({ path, headers, onHeaders, signal: silence.signal })) {
        clearTimeout(timer);
        hasBytes = true;
        // Only an event or a heartbeat resets the back-off, because a proxy's error page can also arrive with status
        // 200.
        if (/^(:|id:|event:)/m.test(chunk)) [hasNews, emptyTries, backOff] = [true, 0, transport.retrier(signal)];
        parser.feed(chunk);
        for (const { id, event: type, data } of messages.splice(0)) {
          if (type !== "status" && type !== "progress" && type !== "done") continue;
          lastId = id ?? lastId;
          yield { type, data: JSON.parse(data) };
          if (type === "done") return;
        }
      }
      // A service that sets a duration of its own runs in a function, which cannot stream.
      if (duration && duration !== TRIAL) return;
      if (duration && isTrial) {
        isTrial = false;
        continue;
      }
      hasBytes = true;
      throw new SiteqError(`The event stream from ${transport.url} ended early`);
    } catch (error) {
      signal?.throwIfAborted();
      if (silence.signal.aborted) return;
      const isFromGateway = hasBytes || (error instanceof SiteqError && [502, 504].includes(error.status ?? 0));
      if (isFromGateway && !hasNews && ++emptyTries === EMPTY_TRIES) return;
      await backOff(error);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
  }
}

function toEvent(work: Job | Batch, lastStatus: string | undefined): AnyEvent | null {
  if (work.status !== "queued" && work.status !== "running") return { type: "done", data: work } as AnyEvent;
  if (work.status !== lastStatus) return { type: "status", data: work } as AnyEvent;
  const data = "counts" in work ? work : work.progress;
  return data && ({ type: "progress", data } as AnyEvent);
}

/** Follows the events at `path` until `done`. After a break it resumes, and repeats no event. */
export async function* follow<Event extends AnyEvent>(
  transport: Transport,
  path: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<Event, void> {
  let status: string | undefined;
  /** The progress that the caller has last seen, as JSON. */
  let progress: string | undefined;
  function note({ type, data }: AnyEvent): boolean {
    const before = progress;
    if ("status" in data) status = data.status;
    progress = JSON.stringify("progress" in data ? data.progress : data);
    return type !== "progress" || progress !== before;
  }

  for await (const sent of stream(transport, path, signal)) {
    // A resumed stream starts with `status` even if only the progress has changed.
    const event = sent.type === "status" ? toEvent(sent.data, status) : sent;
    if (event && (note(event) || sent.type === "progress")) yield event as Event;
    if (sent.type === "done") return;
  }
  for (;;) {
    const headers = status ? { prefer: `wait=${POLL_SECONDS}` } : undefined;
    const work = await transport.json<Job | Batch>({ path: path.replace(/\/events$/, ""), headers, signal });
    const event = toEvent(work, status);
    if (event && note(event)) yield event as Event;
    if (event?.type === "done") return;
    // A gateway may drop the header, so pause before asking again.
    await pause(0.2, signal);
  }
}
