/** Comparing and quoting the words that files hold. */

import { formatCount } from "../../shared/limits.js";

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 12;

/** A user's text for a message: short, on one line, with no control characters. */
export function quote(value: string | number): string {
  const text = String(value);
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `"${short.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ")}"`;
}

export function quoteAll(values: string[]): string {
  const more = values.length > LONGEST_LIST ? ` and ${count(values.length - LONGEST_LIST, "other")}` : "";
  return values.slice(0, LONGEST_LIST).map(quote).join(", ") + more;
}

export function count(amount: number, noun: string): string {
  return `${formatCount(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

/** "row 3", or "rows 3, 6, 9, 12, 15 and 40 more". */
export function listRows(noun: string, rows: { number: number | string }[]): string {
  const shown = rows.slice(0, 5).map(({ number }) => number);
  const more = rows.length > shown.length ? ` and ${formatCount(rows.length - shown.length)} more` : "";
  return `${noun}${rows.length === 1 ? "" : "s"} ${shown.join(", ")}${more}`;
}

/** A name's words, in lower case and without accents: `pickupLat_2` gives pickup, lat and 2. */
export function wordsOf(name: string): string[] {
  return name
    .slice(0, 200)
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

/** A name without letter case, spacing or punctuation. */
export function keyOf(name: string): string {
  return wordsOf(name).join("");
}

/** A name without a unit in brackets, as in `Latitude (deg)`. */
export function withoutUnit(name: string): string {
  return name.slice(0, 200).replace(/(?<=\S)\s*[([][^([]*[)\]]$/, "");
}

/** A field's name as it is in its flag. */
export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
