/** The rules of `metadata`, which must come back as it was sent. */
import { formatCount } from "../limits.js";
import { METADATA_BYTES, type Metadata } from "../schema/job.js";
import type { Fault, Path } from "./faults.js";

function* roundingFaults(value: unknown, path: Path): Generator<Fault> {
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    yield { path, detail: "is too large a number to keep all its digits; send it as a string" };
  }
  if (typeof value !== "object" || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    yield* roundingFaults(item, [...path, Array.isArray(value) ? Number(key) : key]);
  }
}

export function* metadataFaults(metadata: Metadata | null | undefined, path: Path): Generator<Fault> {
  if (!metadata) return;
  const bytes = Buffer.byteLength(JSON.stringify(metadata));
  if (bytes <= METADATA_BYTES) yield* roundingFaults(metadata, path);
  else yield { path, detail: `has ${formatCount(bytes)} bytes as JSON; the limit is ${formatCount(METADATA_BYTES)}` };
}

/** A copy with the keys of every object in order, so that equal content gives equal JSON. */
export function withSortedKeys(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withSortedKeys);
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, item]) => [key, withSortedKeys(item)]));
}
