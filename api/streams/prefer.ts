/** The `Prefer` header of RFC 7240. */
import type { Request } from "express";

/** One preference with its parameters. A comma inside a quoted string does not end it. */
const PREFERENCE = /(?:"(?:[^"\\]|\\.)*"|[^,"])+/g;
const SECONDS = /^[^=;]*=\s*("?)(\d+(?:\.\d+)?)\1\s*(?:$|;)/;

/** The value of the first preference with this name. It is 0 if there is none, or if it is not a number. */
export function preferredSeconds(req: Request, name: "wait" | "duration"): number {
  const first = req
    .get("prefer")
    ?.match(PREFERENCE)
    ?.find((preference) => preference.split(/[=;]/, 1)[0].trim().toLowerCase() === name);
  return Number(SECONDS.exec(first ?? "")?.[2] ?? 0);
}
