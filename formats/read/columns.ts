/** Finds the columns that a user names, and looks at what a column holds. */
import { InputError } from "../../shared/errors.js";
import { type Cell, isFilled, isMissing } from "./grid.js";
import { isNumeric } from "./numbers.js";
import { cellsOf, type Table } from "./table.js";
import { keyOf, quote, quoteAll } from "./words.js";

export const SAMPLE_ROWS = 200;

/** A column by its name, loosely spelled, or by its number from 1. */
export function findColumn({ names }: Pick<Table, "names">, wanted: string, flag: string): number {
  const name = wanted.trim().normalize();
  if (names.includes(name)) return names.indexOf(name);
  const key = keyOf(name);
  const loose = names.findIndex((other) => key !== "" && keyOf(other) === key);
  const column = loose >= 0 ? loose : Number(/^(?:column)?(\d+)$/.exec(key)?.[1]) - 1;
  if (column >= 0 && column < names.length) return column;
  throw new InputError(`${flag} names the column ${quote(wanted)}, but the columns are ${quoteAll(names)}.`);
}

export function findColumns(table: Table, list: string, flag: string): number[] {
  const names = table.names.includes(list) ? [list] : list.split(",");
  const columns = names.map((name) => findColumn(table, name, flag));
  if (new Set(columns).size < columns.length) throw new InputError(`${flag} names a column twice.`);
  return columns;
}

export function isNone({ names }: Pick<Table, "names">, choice: string): boolean {
  return choice === "" || (choice === "none" && !names.includes(choice));
}

/** The values in a column's first rows. */
export function sampleOf({ rows }: Pick<Table, "rows">, column: number): Cell[] {
  return cellsOf(rows.slice(0, SAMPLE_ROWS), column).filter((cell) => !isMissing(cell));
}

export function holdsNumbers({ rows }: Pick<Table, "rows">, column: number): boolean {
  const filled = cellsOf(rows.slice(0, SAMPLE_ROWS), column).filter(isFilled);
  return filled.length > 0 && 2 * filled.filter(isNumeric).length >= filled.length;
}
