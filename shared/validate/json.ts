import { InputError, messageOf } from "../errors.js";
import { describeLimit, formatCount, type Limits } from "../limits.js";

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');
const PAIRS_KEY = Buffer.from('"pairs"');
/** The most bytes of colon and white space between a key and its list. */
const LONGEST_GAP = 100;

/** A list that is only somewhat too long is parsed all the same, so that its refusal can point at it. */
const LIST_SLACK = 200_000;
/** A list or an object takes some 128 bytes, with its checked copy. Counting them is far quicker than running out. */
const CONTAINERS_A_MEGABYTE = 8192;

export function tooMuchToParse(limits: Limits): InputError {
  return new InputError(`This takes too many megabytes to parse; ${describeLimit(limits, "parserMegabytes")}`, [], 413);
}

/** Refuses, in one pass that builds nothing, the shapes that take the parser far more memory than their text. */
export function checkOutline(bytes: Uint8Array, limits: Limits): void {
  const longest = LIST_SLACK + Math.max(limits.points, limits.batchJobs, limits.dimensions);
  const mostPairs = LIST_SLACK + limits.matrixCells;
  const outer: number[] = [];
  let containersLeft = limits.parserMegabytes * CONTAINERS_A_MEGABYTE;
  let commasLeft = longest;
  let lastQuote = 0;
  let inString = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      inString = !inString;
      lastQuote = at;
    } else if (inString) at += byte === BACKSLASH ? 1 : 0;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) commasLeft = outer.pop() ?? longest;
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (outer.push(commasLeft) > limits.nesting) {
        throw new InputError(`The nesting of the JSON is too deep; ${describeLimit(limits, "nesting")}`, [], 413);
      }
      if (--containersLeft < 0) throw tooMuchToParse(limits);
      commasLeft = byte === OPEN_LIST && opensPairs(bytes, lastQuote, at) ? mostPairs : longest;
    } else if (byte === COMMA && --commasLeft < 0) {
      const bounds = `For points ${describeLimit(limits, "points")}; for jobs ${describeLimit(limits, "batchJobs")}; for pairs ${describeLimit(limits, "matrixCells")}`;
      throw new InputError(`The JSON has a list of over ${formatCount(longest)} entries. ${bounds}`, [], 413);
    }
  }
}

/** Whether the bracket at `at` follows the key "pairs", whose closing quote is at `quote`. */
function opensPairs(bytes: Uint8Array, quote: number, at: number): boolean {
  const start = quote + 1 - PAIRS_KEY.length;
  return at - quote < LONGEST_GAP && PAIRS_KEY.every((byte, offset) => bytes[start + offset] === byte);
}

export function parseJson(bytes: Uint8Array, limits: Limits): unknown {
  checkOutline(bytes, limits);
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch (error) {
    // The parser quotes the text around the fault, which may be part of a secret.
    const cause = messageOf(error).replace(/, (\.\.\.)?".*/s, "");
    throw new InputError(`The body is not valid JSON: ${cause}`, [], 400);
  }
}
