/** One attempt to deliver a webhook, signed as Standard Webhooks 1.0 says. */
import { createHmac } from "node:crypto";
import type { LookupOptions } from "node:dns";
import { request as httpRequest, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { request as httpsRequest } from "node:https";
import type { LookupFunction } from "node:net";
import { messageOf } from "../../shared/errors.js";
import { VERSION } from "../../shared/package.js";
import type { WebhookSettings } from "../../shared/settings.js";
import type { Trace } from "../../shared/trace.js";
import { describeRefusal, isAllowedAddress, literalAddress } from "../../shared/webhook/guard.js";
import type { WebhookTarget } from "../../shared/webhook/target.js";
import { lookUpInTurn } from "./lookup.js";

export interface WebhookMessage {
  /** The same on every attempt. */
  id: string;
  owner: string;
  /** `{ type, timestamp, data }` as JSON. */
  body: string;
  trace?: Trace;
  /** When this attempt starts, in Unix milliseconds by Redis's clock. This host's may be wrong. */
  at: number;
}

export interface AttemptOutcome {
  ok: boolean;
  statusCode: number | null;
  /** Why it failed. It never holds the URL or anything that the receiver sent. */
  error: string | null;
  seconds: number;
  retryAfterSeconds: number | null;
}

function signedHeaders(target: WebhookTarget, { id, body, trace, at }: WebhookMessage): OutgoingHttpHeaders {
  const timestamp = Math.floor(at / 1000);
  const key = Buffer.from(target.secret.slice("whsec_".length), "base64");
  return {
    "content-type": "application/json",
    "content-length": Buffer.byteLength(body),
    "user-agent": `siteq/${VERSION}`,
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`,
    ...(target.authorization && { authorization: target.authorization }),
    ...(trace && { traceparent: trace.traceparent }),
    ...(trace?.tracestate && { tracestate: trace.tracestate }),
  };
}

/** Resolves a host name to its allowed addresses. The socket uses this very answer, so DNS rebinding cannot swap it. */
function guardedLookup(owner: string, allow: string[], signal: AbortSignal): LookupFunction {
  return (hostname: string, options: LookupOptions, callback: Parameters<LookupFunction>[2]): void => {
    lookUpInTurn(owner, hostname, options, signal)
      .then((found) => {
        const addresses = found.filter(({ address }) => isAllowedAddress(address, allow));
        if (addresses.length === 0) throw new Error(describeRefusal(hostname));
        if (options.all) callback(null, addresses);
        else callback(null, addresses[0].address, addresses[0].family);
      })
      .catch((error: Error) => callback(error, []));
  };
}

/** Resolves with the response's head. Its body is never read. */
function post(
  target: WebhookTarget,
  message: WebhookMessage,
  allow: string[],
  signal: AbortSignal,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const url = new URL(target.url);
    const address = literalAddress(url);
    if (address && !isAllowedAddress(address, allow)) throw new Error(describeRefusal(address));
    const send = url.protocol === "https:" ? httpsRequest : httpRequest;
    const headers = signedHeaders(target, message);
    send(url, { method: "POST", headers, signal, agent: false, lookup: guardedLookup(message.owner, allow, signal) })
      .on("response", (response) => resolve(response.destroy()))
      .on("error", reject)
      .on("close", () => reject(new Error("the connection closed with no answer")))
      .end(message.body);
  });
}

function readRetryAfter(header: string | undefined, now: number): number | null {
  if (!header) return null;
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - now) / 1000;
  return Number.isFinite(seconds) ? Math.max(0, seconds) : null;
}

function describeStatus(statusCode: number): string {
  if (statusCode === 410) return "the receiver answered 410, which ends the attempts";
  const redirect = statusCode >= 300 && statusCode < 400;
  return `the receiver answered ${statusCode}${redirect ? ", and redirects are not followed" : ""}`;
}

/** It never rejects. A failed attempt is returned as an outcome. */
export async function deliver(
  target: WebhookTarget,
  message: WebhookMessage,
  { allow, timeoutSeconds }: WebhookSettings,
  signal?: AbortSignal,
): Promise<AttemptOutcome> {
  const startedAt = performance.now();
  const elapsed = (): number => Math.round(performance.now() - startedAt) / 1000;
  const deadline = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  const over = new AbortController();
  const end = (): void => over.abort();
  for (const cause of [deadline, signal]) cause?.addEventListener("abort", end);
  try {
    const { statusCode = 0, headers } = await post(target, message, allow, over.signal);
    const ok = statusCode >= 200 && statusCode < 300;
    const retryAfterSeconds = readRetryAfter(headers["retry-after"], message.at + performance.now() - startedAt);
    return { ok, statusCode, error: ok ? null : describeStatus(statusCode), seconds: elapsed(), retryAfterSeconds };
  } catch (failure) {
    const cause = failure instanceof AggregateError ? failure.errors[0] : failure;
    const error = deadline.aborted ? `timed out: no answer within ${timeoutSeconds} s` : messageOf(cause);
    return { ok: false, statusCode: null, error, seconds: elapsed(), retryAfterSeconds: null };
  } finally {
    signal?.removeEventListener("abort", end);
  }
}
