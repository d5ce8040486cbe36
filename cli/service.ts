/** Where a command's work runs: on the service that the user named, or on a private one. */
import { SiteqClient } from "../client/client.js";
import { InputError, messageOf } from "../shared/errors.js";
import { Throttle } from "../shared/throttle.js";
import type { ServiceFlags } from "./flags.js";
import { interruption } from "./interrupt.js";
import { say } from "./terminal/output.js";

const RETRY_NOTICE_MS = 15_000;
/** Work is often left to run overnight, and a restart of the service should not end the wait for it. */
const RETRY_SECONDS = 600;

export function connect(url: string | undefined, apiKey: string | undefined = process.env.SITEQ_API_KEY): SiteqClient {
  const notices = new Throttle(RETRY_NOTICE_MS);
  const onRetry = (error: Error): void =>
    notices.runIfDue(() => say(`${error.message.replace(/\.$/, "")}. Trying again.`));
  try {
    return new SiteqClient({ url: url || undefined, apiKey: apiKey?.trim(), retrySeconds: RETRY_SECONDS, onRetry });
  } catch (error) {
    throw new InputError(`${messageOf(error)}.`);
  }
}

/**
 * `signal` aborts when the user wants the work stopped. A private stack is gone by the time this returns, and so is its
 * data, unless that is in `folder`.
 */
export async function withService<Value>(
  { url, workers }: ServiceFlags,
  work: (client: SiteqClient, signal: AbortSignal) => Promise<Value>,
  folder?: string,
): Promise<Value> {
  if (url) {
    if (workers !== undefined) throw new InputError("--workers is for a private stack. A service has its own workers.");
    // A closed terminal or a shutdown leaves the work running on the service.
    return work(connect(url), interruption(["SIGINT"]));
  }
  const signal = interruption();
  const { startPrivateStack } = await import("./stack.js");
  const stack = await startPrivateStack(workers, folder);
  try {
    signal.throwIfAborted();
    return await work(connect(stack.url, stack.apiKey), signal);
  } finally {
    await stack.stop();
  }
}
