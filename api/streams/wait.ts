/** `Prefer: wait=N` (RFC 7240), which holds a response back until its job or batch has ended. */
import { hasEnded } from "../../shared/schema/job.js";
import { StoreUnavailableError } from "../../shared/store/errors.js";
import type { Resource, Work } from "../resource.js";
import type { Call } from "../route.js";
import { openStream } from "./hold.js";
import { preferredSeconds } from "./prefer.js";

interface Wait {
  seconds: number;
  stream: AbortController;
}

/** Counts the request as one of its owner's open streams, or throws a 429. Returns `null` if it asks for no wait. */
export function reserveWait(call: Call): Wait | null {
  call.res.vary("Prefer");
  const seconds = Math.min(preferredSeconds(call.req, "wait"), call.settings.maxWaitSeconds);
  return seconds === 0 ? null : { seconds, stream: openStream(call) };
}

/** Follows the work until it ends or the time is up, and returns its latest state. */
export async function waitForEnd<Value extends Work>(
  call: Call,
  resource: Resource<Value>,
  latest: Value,
  { seconds, stream }: Wait,
): Promise<Value> {
  call.res.set("Preference-Applied", `wait=${seconds}`);
  if (hasEnded(latest)) return latest;
  const timer = setTimeout(() => stream.abort(), seconds * 1000);
  try {
    for await (const { value } of resource.watch(call, latest.id, stream.signal)) latest = value;
  } catch (error) {
    // The work is stored, and a 503 would tell its owner to submit it again.
    if (!(error instanceof StoreUnavailableError)) throw error;
  } finally {
    clearTimeout(timer);
  }
  return latest;
}
