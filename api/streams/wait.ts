/** `Prefer: wait=N` (RFC 7240). */
import { hasEnded } from "../../shared/schema/job.js";
import { StoreUnavailableError } from "../../shared/store/errors.js";
import type { Call } from "../route.js";
import type { Subject, Work } from "../routes/subject.js";
import { hold } from "./hold.js";

const WAIT = /(?:^|[,;])\s*wait\s*=\s*"?(\d+(?:\.\d+)?)"?\s*(?:$|[,;])/i;

/**
 * Gets the work with `load` and, if the request prefers to wait, follows it until it ends or the time is up. The stream
 * is claimed first, so that a refusal for too many comes before anything is submitted. `quickEnd` is tried before a watch.
 */
export async function loadAndWait<Value extends Work>(
  call: Call,
  subject: Subject<Value>,
  load: () => Promise<Value>,
  quickEnd?: (id: string) => Promise<Value | null>,
): Promise<Value> {
  const seconds = Math.min(Number(WAIT.exec(call.req.get("prefer") ?? "")?.[1] ?? 0), call.settings.maxWaitSeconds);
  if (seconds === 0) return load();
  return hold(call, async (stream) => {
    let latest = await load();
    call.res.set("Preference-Applied", `wait=${seconds}`);
    if (hasEnded(latest)) return latest;
    const timer = setTimeout(() => stream.abort(), seconds * 1000);
    try {
      const ended = await quickEnd?.(latest.id);
      if (ended) return ended;
      for await (const { value } of subject.watch(call, latest.id, stream.signal)) latest = value;
    } catch (error) {
      // The work is stored, and a 503 would tell its owner to submit it again.
      if (!(error instanceof StoreUnavailableError)) throw error;
    } finally {
      clearTimeout(timer);
    }
    return latest;
  });
}
