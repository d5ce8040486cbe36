/** Costs that carry their unit in the cell, such as "25 min", "1h 6 min", "0:25:00" or "850 m". */
import type { Cell, Row } from "../grid.js";
import { isNumeric, markShownBy } from "../numbers.js";
import { badCell, type NumberReader, nonNegative, numberReader, type Source } from "../values.js";
import { quote } from "../words.js";
import { isCoverWord } from "./covers.js";
import type { CostContext } from "./labels.js";
import { unitOf } from "./units.js";

interface Term {
  amount: string;
  unit: string;
}

/** In seconds and in metres. Money is never converted. */
const SCALES: Record<string, number>[] = [
  { s: 1, min: 60, h: 3600, d: 86_400 },
  { m: 1, km: 1000, mi: 1609.344, ft: 0.3048 },
];
const [TIMES] = SCALES;
const LONGEST_QUANTITY = 60;
const NINE = "9".charCodeAt(0);
const TERMS = /(\d(?:[\d.,'’]|\s(?=\d{3}))*)\s?(\p{L}+)\.?,?\s*/guy;
/** pandas and Python put the days in front. */
const CLOCK = /^(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/;
const ISO = /^P(?:(\d+)D)?T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?$/;
const SHORT_CLOCK = /^\d+:\d\d$/;

/** A quick test that lets the millions of plain numbers of a large table pass by the patterns. */
function isPlain(cell: string): boolean {
  for (let at = 0; at < cell.length; at++) if (cell.charCodeAt(at) > NINE) return false;
  return true;
}

function termsOf(cell: Cell | undefined): Term[] | undefined {
  if (typeof cell !== "string" || isPlain(cell)) return undefined;
  if (cell.length > LONGEST_QUANTITY || !/^P?T?\d.*[:\p{L}]/u.test(cell)) return undefined;
  const clock = CLOCK.exec(cell) ?? ISO.exec(cell);
  if (clock) {
    const terms = ["d", "h", "min", "s"].map((unit, at) => ({ amount: clock[at + 1] ?? "0", unit }));
    return terms.every(({ amount }) => Number.isFinite(Number(amount))) ? terms : undefined;
  }
  const found = [...cell.matchAll(TERMS)];
  if (found.map(([text]) => text).join("") !== cell) return undefined;
  // "3M" and "2S" are names.
  if (found.some(([text, amount]) => text === `${amount}${text.at(-1)?.toUpperCase()}`)) return undefined;
  const terms = found.map(([, amount, word]) => ({ amount, unit: /^(?:d|days?)$/.test(word) ? "d" : unitOf(word) }));
  const isTime = terms.some(({ unit = "" }) => unit in TIMES);
  const known = terms.map(({ amount, unit = "" }) => ({ amount, unit: isTime && unit === "m" ? "min" : unit }));
  return known.every(({ amount, unit }) => unit && isNumeric(amount)) ? known : undefined;
}

function isClock(cell: Cell): boolean {
  return CLOCK.test(`${cell}`) || ISO.test(`${cell}`);
}

export function isQuantity(cell: Cell | undefined): boolean {
  return termsOf(cell) !== undefined;
}

/** The one unit that the cells use, or else the usual one of their kind. */
function commonUnit(units: Set<string>): string | undefined {
  if (units.size <= 1) return [...units][0];
  return [...units].some((unit) => unit in TIMES) ? "min" : units.has("mi") || units.has("ft") ? "mi" : "km";
}

/** Reads numbers that have no unit. */
export function plainReader(source: Source, sample: () => Iterable<Cell>, { choices }: CostContext): NumberReader {
  const mark = markShownBy(sample());
  return nonNegative(
    source,
    numberReader(source, choices.decimal, () => mark),
  );
}

/**
 * Reads costs in one unit: that which the file states for them, or else one that suits the cells of `sample`.
 * `title` is the name of their column, or the corner of their matrix.
 */
export function costReader(
  source: Source,
  sample: () => Iterable<Cell>,
  title: string,
  context: CostContext,
): NumberReader {
  const { choices, notes, warnings, reading } = context;
  const units = new Set<string>();
  const amounts: string[] = [];
  let shortClock: Cell | undefined;
  for (const cell of sample()) {
    const terms = termsOf(cell);
    if (!terms) continue;
    if (SHORT_CLOCK.test(`${cell}`)) shortClock ??= cell;
    if (!isClock(cell)) amounts.push(...terms.map(({ amount }) => amount));
    for (const { unit } of terms) units.add(unit);
  }
  const stated = reading.distanceUnit;
  const isTime = [...units, stated ?? ""].some((unit) => unit in TIMES) || /time|duration/i.test(title);
  if (isTime && units.delete("m")) units.add("min");
  const target = stated ?? commonUnit(units);
  const scale = SCALES.find((own) => (target ?? "") in own) ?? { [target ?? ""]: 1 };
  reading.distanceUnit = target;
  const isMinutesFirst = /\bm+:ss\b/i.test(title);
  if (units.size > 0) notes.push(`The costs were read with their units, and are in ${target}.`);
  if (shortClock && !isMinutesFirst && !/\bh+:mm\b/i.test(title) && !choices.costValues) {
    warnings.push(
      `Times such as ${quote(shortClock)} were read as hours and minutes. ` +
        "If they are minutes and seconds, write them as h:mm:ss. If not, set --cost-values to distances.",
    );
  }

  const readNumber = plainReader(source, units.size > 0 ? (): Cell[] => amounts : sample, context);
  const readAmount = (amount: string, row: Row, column: number): number =>
    readNumber({ number: row.number, cells: Object.assign([], { [column]: amount }) }, column);
  return (row, column) => {
    const cell = row.cells[column];
    const terms = termsOf(cell);
    if (!terms) {
      if (typeof cell === "string" && !isPlain(cell) && isCoverWord(cell) && !choices.costValues) {
        throw badCell(source, row, column, "is not a number. If it says who covers whom, set --cost-values to covers");
      }
      const value = readNumber(row, column);
      if (value === 0 || stated || units.size === 0) return value;
      throw badCell(source, row, column, "has no unit, but other costs have one. Give every cost its unit");
    }
    if (!target) throw badCell(source, row, column, "has a unit, but the costs above it have none. Write a number");
    let sum = 0;
    for (const { amount, unit } of terms) {
      const factor = scale[isTime && unit === "m" ? "min" : unit];
      if (!factor) throw badCell(source, row, column, `cannot be given in ${target}, as the other costs are`);
      sum += factor * (isClock(cell) ? Number(amount) : readAmount(amount, row, column));
    }
    const divisor = scale[target] * (isMinutesFirst && SHORT_CLOCK.test(`${cell}`) ? 60 : 1);
    // A cost that is already in the unit must come back as it was written.
    return Number((sum / divisor).toPrecision(15));
  };
}
