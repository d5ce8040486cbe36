/** Lets the pages of listed origins call the API. Keys travel in a header and never in a cookie, so a page needs its own. */
import cors from "cors";
import type { RequestHandler } from "express";
import { InputError } from "../../shared/errors.js";
import type { Settings } from "../../shared/settings.js";

const REQUEST_HEADERS = [
  "Authorization",
  "Content-Encoding",
  "Content-Type",
  "Idempotency-Key",
  "Last-Event-ID",
  "Prefer",
  "Traceparent",
  "Tracestate",
  "X-Request-Id",
];
const RESPONSE_HEADERS = [
  "Content-Disposition",
  "Idempotent-Replayed",
  "Link",
  "Location",
  "Preference-Applied",
  "Retry-After",
  "WWW-Authenticate",
  "X-Request-Id",
];
const PREFLIGHT_CACHE_SECONDS = 7200;

export function allowOrigins({ corsOrigins, apiKeys }: Settings): RequestHandler {
  if (apiKeys.length === 0) {
    throw new InputError("SITEQ_CORS_ORIGINS needs SITEQ_API_KEYS: with no keys, those pages could reach every job.");
  }
  return cors({
    origin: corsOrigins.includes("*") ? "*" : corsOrigins,
    methods: ["GET", "HEAD", "POST", "DELETE"],
    allowedHeaders: REQUEST_HEADERS,
    exposedHeaders: RESPONSE_HEADERS,
    maxAge: PREFLIGHT_CACHE_SECONDS,
  });
}
