/** `capacities` and `minLoads` have an amount for each further demand. The form has a number field for each of those. */
import type { Sweep } from "../../shared/schema/batch.js";
import { sweepAxes, sweepParams, sweepSize } from "../../shared/sweep.js";
import type { Values } from "./values.js";

export const AMOUNT_FIELDS = ["capacities", "minLoads"] as const;
export type AmountField = (typeof AMOUNT_FIELDS)[number];
export type AmountKey = `model.${AmountField}.${string}`;

/** The combinations are written out at each keystroke. */
const MOST_COMBINATIONS = 10_000;

/** The field and the demand's name, if the key is that of an amount. */
export function amountOf(key: string): [AmountField, string] | undefined {
  const field = AMOUNT_FIELDS.find((own) => key.startsWith(`model.${own}.`));
  return field && [field, key.slice(`model.${field}.`.length)];
}

export function holdsAmounts(key: string): boolean {
  return AMOUNT_FIELDS.some((field) => key === `model.${field}`);
}

/** Gives each amount among the settings a key of its own. */
export function spreadAmounts(settings: Iterable<[string, unknown]>): Map<string, unknown> {
  return new Map(
    [...settings].flatMap(([key, value]): [string, unknown][] =>
      holdsAmounts(key) ? Object.entries(value ?? {}).map(([name, own]) => [`${key}.${name}`, own]) : [[key, value]],
    ),
  );
}

/** Every combination of the values, which are given by the demands' names. `null` is the one that has no amount. */
export function combinations(values: [name: string, values: Values][], noun: string): (object | null)[] {
  const axes = sweepAxes(Object.fromEntries(values) as Sweep);
  const size = Number(sweepSize(axes));
  if (size > MOST_COMBINATIONS) throw new Error(`${noun}: the form sweeps at most ${MOST_COMBINATIONS} combinations.`);
  return Array.from({ length: size }, (_, index) => {
    const amounts = Object.entries(sweepParams(axes, index)).filter(([, amount]) => amount !== null);
    return amounts.length > 0 ? Object.fromEntries(amounts) : null;
  });
}
