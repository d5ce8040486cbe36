/**
 * Resolves receivers' host names. Node runs only two lookups at once and cannot stop one, so an owner whose name server
 * hangs could hold up everybody's. Each owner therefore has one lookup at a time, and its others wait here.
 */
import type { LookupAddress, LookupOptions } from "node:dns";
import { lookup } from "node:dns/promises";

interface Wanted {
  /** Those of the deliveries that share the answer. */
  signals: AbortSignal[];
  answer: Promise<LookupAddress[]>;
}

/** Each owner's lookups that have not ended, in order, by host name. */
const pending = new Map<string, Map<string, Wanted>>();

/** A lookup is skipped if the `signal` of every delivery that wants it aborts before its turn. */
export function lookUpInTurn(
  owner: string,
  hostname: string,
  options: LookupOptions,
  signal: AbortSignal,
): Promise<LookupAddress[]> {
  const own = pending.get(owner) ?? new Map<string, Wanted>();
  pending.set(owner, own);
  const shared = own.get(hostname);
  if (shared) {
    shared.signals.push(signal);
    return shared.answer;
  }
  const signals = [signal];
  const answer = Promise.allSettled([[...own.values()].at(-1)?.answer])
    .then(() => (signals.every(({ aborted }) => aborted) ? [] : lookup(hostname, { ...options, all: true })))
    .finally(() => {
      own.delete(hostname);
      if (own.size === 0) pending.delete(owner);
    });
  own.set(hostname, { signals, answer });
  return answer;
}
