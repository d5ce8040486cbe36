import type { WebhookSettings } from "../../shared/settings.js";
import type { AttemptOutcome } from "./deliver.js";

const GROWTH = 2;
/** With the default first wait of 5 s, waits stop growing at 4 hours. */
const LONGEST_MULTIPLE = 2880;
const JITTER = 0.2;

/**
 * The wait before the next attempt, or `null` when there is to be none.
 * `attempt` is the one that just ended, from 1; `ageSeconds` is the time since the first.
 */
export function nextDelaySeconds(
  outcome: Pick<AttemptOutcome, "ok" | "statusCode" | "retryAfterSeconds">,
  { attempt, ageSeconds }: { attempt: number; ageSeconds: number },
  { retrySeconds, retryForSeconds }: WebhookSettings,
): number | null {
  const remaining = retryForSeconds - ageSeconds;
  if (outcome.ok || outcome.statusCode === 410 || remaining <= 0) return null;
  const backoff = retrySeconds * Math.min(GROWTH ** (attempt - 1), LONGEST_MULTIPLE);
  const jittered = backoff * (1 + JITTER * (2 * Math.random() - 1));
  return Math.min(Math.max(jittered, outcome.retryAfterSeconds ?? 0), remaining);
}
