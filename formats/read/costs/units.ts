/** The units in which costs are written: in a column's name, in a row of their own, or in each cell. */
import type { Cell } from "../grid.js";
import { wordsOf } from "../words.js";

const UNITS: Record<string, RegExp> = {
  s: /^(?:s|secs?|seconds?|sekunden|secondes|segundos)$/,
  min: /^(?:mins?|minutes?|minuten|minutos|minuti)$/,
  h: /^(?:h|hrs?|hours?|std|stunden|heures|horas)$/,
  m: /^(?:m|met(?:er|re)s?|metros)$/,
  km: /^(?:kms?|kilomet(?:er|re)s?|kilometros)$/,
  mi: /^(?:mi|miles?)$/,
  ft: /^(?:ft|feet)$/,
  EUR: /^(?:eur|euros?)$/,
  USD: /^usd$/,
  GBP: /^gbp$/,
  CHF: /^chf$/,
};

/** The usual short form of a word such as "Minutes", if it is a unit. */
export function unitOf(word: string): string | undefined {
  return Object.keys(UNITS).find((unit) => UNITS[unit].test(word.toLowerCase()));
}

/** The one unit in a name such as `time_min`, `Kilometers` or "Drive time (h)". */
export function unitIn(name: string): string | undefined {
  const words = wordsOf(name);
  if (words.includes("per")) return undefined;
  // In `min_distance` the word is no unit, and a letter alone is a name.
  const isUnit = (word: string, at: number): boolean =>
    word.length === 1 ? at > 0 && at === words.length - 1 : word !== "min" || at === words.length - 1;
  const units = new Set(words.filter(isUnit).flatMap((word) => unitOf(word) ?? []));
  return units.size === 1 ? [...units][0] : undefined;
}

/** The unit that a cell holds alone, as "min", "(min)" and "in km" do. */
export function unitAlone(cell: Cell | undefined): string | undefined {
  const word = /^[([]?(?:in )?(\p{L}+)\.?[)\]]?$/u.exec(`${cell ?? ""}`.slice(0, 30))?.[1];
  // A capital letter is a name, as S is for South.
  return word && !/^\p{Lu}$/u.test(word) ? unitOf(word) : undefined;
}
