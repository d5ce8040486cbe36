import { setTimeout as sleep } from "node:timers/promises";
import { StoreFormatError, StoreUnavailableError } from "../shared/store/errors.js";

const RETRY_MS = 200;

/** Repeats a call to the store until its outage is over, or until `signal` says to give up. */
export async function retryDuringOutage<Value>(call: () => Promise<Value>, signal: AbortSignal): Promise<Value> {
  for (;;) {
    try {
      return await call();
    } catch (error) {
      const mayPass = error instanceof StoreUnavailableError && !(error instanceof StoreFormatError);
      if (!mayPass || signal.aborted) throw error;
    }
    await sleep(RETRY_MS);
  }
}

/** Waits for `task`, but no longer than `milliseconds`. */
export function within<Value>(milliseconds: number, task: Promise<Value>): Promise<Value | null> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds, null);
    task.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Waits through an outage. It gives `undefined` if the call fails after `signal` has aborted. */
export function retryUntilStopped<Value>(call: () => Promise<Value>, signal: AbortSignal): Promise<Value | undefined> {
  return retryDuringOutage(call, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
    return undefined;
  });
}
