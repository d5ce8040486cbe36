/** Parses a large JSON text a slice at a time, so that the process goes on answering meanwhile. */
import { setImmediate as nextTurn } from "node:timers/promises";

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');
/** This much takes a few milliseconds to parse. */
const SLICE_BYTES = 256 * 1024;

function closingQuote(json: Buffer, opening: number): number {
  let at = opening + 1;
  while (at < json.length && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
  return at;
}

/** The position of the next list's opening bracket, or the end of the text. */
function nextList(json: Buffer, from: number): number {
  let at = from;
  while (at < json.length && json[at] !== OPEN_LIST) at = (json[at] === QUOTE ? closingQuote(json, at) : at) + 1;
  return at;
}

/** From an entry of a list, the position of the list's closing bracket, or of its first comma after `sliceBytes`. */
function sliceEnd(json: Buffer, from: number, sliceBytes: number): number {
  let depth = 0;
  for (let at = from; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) at = closingQuote(json, at);
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (--depth < 0) return at;
    } else if (byte === COMMA && depth === 0 && at - from >= sliceBytes) return at;
  }
  throw new SyntaxError("A list in the JSON does not end");
}

/** Gives what `JSON.parse` gives for valid JSON. The outermost lists are sliced, and what is around them is parsed last. */
export async function parseInSlices(json: Buffer, sliceBytes: number = SLICE_BYTES): Promise<unknown> {
  const lists: unknown[][] = [];
  let outline = "";
  let from = 0;
  for (let at = nextList(json, from); at < json.length; at = nextList(json, from)) {
    outline += `${json.toString("utf8", from, at)}[${lists.length}]`;
    const list: unknown[] = [];
    lists.push(list);
    do {
      from = at + 1;
      at = sliceEnd(json, from, sliceBytes);
      for (const entry of JSON.parse(`[${json.toString("utf8", from, at)}]`)) list.push(entry);
      if (json[at] === COMMA) await nextTurn();
    } while (json[at] === COMMA);
    from = at + 1;
  }
  return JSON.parse(outline + json.toString("utf8", from), (_, value) =>
    Array.isArray(value) ? lists[value[0]] : value,
  );
}
