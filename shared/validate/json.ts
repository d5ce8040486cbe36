import { InputError, messageOf } from "../errors.js";
import { describeLimit, type Limits } from "../limits.js";

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** Runs before the parser, which would first build every level. */
function nestsDeeperThan(bytes: Uint8Array, limit: number): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < bytes.length && depth <= limit; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += byte === BACKSLASH ? 1 : 0;
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
  }
  return depth > limit;
}

export function parseJson(bytes: Uint8Array, limits: Limits): unknown {
  if (nestsDeeperThan(bytes, limits.nesting)) {
    throw new InputError(`The body's nesting is too deep; ${describeLimit(limits, "nesting")}`, [], 413);
  }
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch (error) {
    // The parser quotes the text around the fault, which may be part of a secret.
    const cause = messageOf(error).replace(/, (\.\.\.)?".*/s, "");
    throw new InputError(`The body is not valid JSON: ${cause}`, [], 400);
  }
}
