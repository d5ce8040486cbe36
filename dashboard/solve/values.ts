/** The text of a number field: one number, a list or a range. `none` in a list leaves the setting out. */

import { PERCENTAGES, settingName, shifted } from "../../formats/write/setting-names.js";
import type { Range } from "../../shared/schema/batch.js";

export type Values = (number | null)[] | Range;

const NUMBER = /^(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?$/i;
const THOUSANDS = /(?<![\d.,])[1-9]\d{0,2}(?:(?:,\d\d)*,\d{3})+(?:\.\d+)?(?![\d,])/;
const DECIMAL_COMMA = /(?<![\d.,])\d+,\d+(?![\d.,])/;

/** Why a comma between digits may be part of one number, and how to write each meaning. */
function commaDoubt(text: string, isWhole: boolean): string | undefined {
  const [thousands] = THOUSANDS.exec(text) ?? [];
  const [decimal] = (!isWhole && DECIMAL_COMMA.exec(text)) || [];
  const found = thousands ?? decimal;
  if (!found) return undefined;
  const asList = /,0\d/.test(found) ? "" : `, or "${found.replaceAll(",", ", ")}" with a space for a list`;
  return `Write ${found.replaceAll(",", thousands ? "" : ".")} for one number${asList}.`;
}

/** Refuses text that is wrong or has two readings. Percentages come out as shares. */
export function parseValues(key: string, text: string, isWhole: boolean, name: string = settingName(key)): Values {
  const refuse = (fault: string): never => {
    throw new Error(`${name}: "${text}" ${fault}`);
  };
  const doubt = commaDoubt(text, isWhole);
  if (doubt) refuse(`has a comma between digits. ${doubt}`);
  const isPercentage = PERCENTAGES.includes(key);
  const numberOf = (part: string): number => {
    const digits = isPercentage ? part.replace(/\s*%$/, "") : part;
    const value = Number(digits);
    if (!NUMBER.test(digits) || !Number.isFinite(value))
      refuse("is not a number such as 1500 or 2.5, a list or a range.");
    if (isWhole && !Number.isInteger(value)) refuse("is not a whole number.");
    if (isPercentage && value > 100) refuse("is more than 100%.");
    return isPercentage ? shifted(value, -2) : value;
  };
  const range = /^(.+?)\.\.([^:]+)(?::(.+))?$/.exec(text);
  const parts = (range ? [range[1], range[2], range[3] ?? "1"] : text.split(",")).map((part) => part.trim());
  const values = parts.map((part) => (part === "none" && !range ? null : numberOf(part)));
  const [from, to, step] = values as number[];
  if (range && (step === 0 || to < from)) refuse("is not a rising range.");
  const greatest = range ? to : Math.max(...values.map(Number));
  if (key === "model.minCoverage" && greatest > 0 && greatest <= 0.01 && !text.includes("%"))
    refuse(
      `is in percent. Write ${shifted(greatest, 4)} for ${shifted(greatest, 4)}%, or add a % sign if it is meant.`,
    );
  return range ? { from, to, step } : values;
}

/** The text that `parseValues` reads as these values. */
export function valuesText(key: string, values: (number | null)[]): string {
  const isPercentage = PERCENTAGES.includes(key);
  const write = (value: number | null): string => {
    if (value === null) return "none";
    return isPercentage ? `${shifted(value, 2)}${key === "model.minCoverage" && value <= 0.01 ? "%" : ""}` : `${value}`;
  };
  const [first, second] = values.map(Number);
  const step = Number((second - first).toPrecision(12));
  const isRange = values.every((value, at) => value === Number((first + at * step).toPrecision(12)));
  if (values.length < 4 || !isRange || step <= 0) return values.map(write).join(", ");
  return `${write(first)}..${write(values[values.length - 1])}${write(step) === "1" ? "" : `:${write(step)}`}`;
}
