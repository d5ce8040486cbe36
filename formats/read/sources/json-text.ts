/** Parses JSON or JSON Lines, and says near which line it is not valid. */
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { checkOutline } from "../../../shared/validate/json.js";
import { isObject } from "../json-object.js";
import { lineAt } from "../text.js";

export function parseJsonText(text: string, limits: Limits): unknown {
  checkOutline(Buffer.from(text), limits);
  try {
    return parse(text);
  } catch (error) {
    const lines = parseLines(text);
    if (lines && lines.length > 1) return lines;
    // The parser gives a position, or else quotes the text around the fault, which may be part of a secret.
    const [, reason, excerpt] =
      /^(.*?)(?:, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON)?$/s.exec(messageOf(error)) ?? [];
    const offset = /at position (\d+)/.exec(reason)?.[1];
    const position = excerpt ? text.indexOf(excerpt) + Math.max(0, excerpt.length - 10) : Number(offset ?? text.length);
    throw new InputError(
      `The JSON is not valid near line ${lineAt(text, position)}: ${reason.replace(/\p{Cc}/gu, " ")}. JSON allows no comments, no comma after a last item, and no NaN.`,
      [],
      400,
    );
  }
}

/** An object with a key `toString` throws where any other becomes text or `NaN`, so it is made to act like the others. */
function parse<Value>(text: string): Value {
  if (!/toString|\\u00[5-7]/.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value: unknown) =>
    isObject(value) && Object.hasOwn(value, "toString")
      ? Object.defineProperty(value, Symbol.toPrimitive, { value: (): string => String({}) })
      : value,
  );
}

function parseLines(text: string): unknown[] | undefined {
  try {
    return parse(`[${text.trim().replace(/([}\]])[ \t]*[\r\n]+(?=[{[])/g, "$1,")}]`);
  } catch {
    return undefined;
  }
}
