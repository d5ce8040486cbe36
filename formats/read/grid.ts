import { InputError } from "../../shared/errors.js";
import { describeLimit, type Limits } from "../../shared/limits.js";
import type { Geometry } from "./geometry.js";

/** Trimmed text, or a number that the file stored as one. An empty cell is `""`. */
export type Cell = string | number;

/** A sheet as it stands in the file, empty rows included, so that index + 1 is the row that the user sees. */
export interface Grid {
  rows: Cell[][];
  delimiter?: string;
  /** A sheet's name. */
  name?: string;
  /** The numbers, from 1, of a sheet's hidden rows and columns that hold something. They are among the rows. */
  hidden?: { rows: number[]; columns: number[] };
  notes: string[];
}

export interface Row {
  number: number;
  cells: Cell[];
  /** In a table that is read by group, the key of the row's group. */
  group?: string;
  /** A feature's whole shape, if it is more than a point. It is in degrees if the table was converted to those. */
  geometry?: Geometry;
  /** The shape before that conversion. */
  written?: Geometry;
}

/** What is wrong with each row that cannot be read. */
export type RowFaults = Map<Row, string>;

/** Refuses the file, unless its faults are collected. */
export function refuseRow(faults: RowFaults | undefined, row: Row, message: string): void {
  if (!faults) throw new InputError(message);
  if (!faults.has(row)) faults.set(row, message);
}

/** `undefined` for a row that is refused while faults are collected. */
export function tryRow<Value>(faults: RowFaults | undefined, row: Row, read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (!faults || !(error instanceof InputError)) throw error;
    refuseRow(faults, row, error.message);
    return undefined;
  }
}

export function filledRows(grid: Grid): Row[] {
  const rows: Row[] = [];
  grid.rows.forEach((cells, index) => {
    if (cells.some(isFilled)) rows.push({ number: index + 1, cells });
  });
  return rows;
}

export function isFilled(cell: Cell | undefined): boolean {
  return cell !== undefined && cell !== "";
}

const MISSING = /^(?:n\/?a|nan|null|none|<null>|\\N|-+|#N\/A|#\S+[!?])$/i;

/** Whether a cell is empty, or says in one of the usual ways that it has no value. */
export function isMissing(cell: Cell | undefined): boolean {
  return !isFilled(cell) || (typeof cell === "string" && MISSING.test(cell));
}

/** The number of cells up to the last one that holds something. */
export function widthOf(cells: Cell[]): number {
  return cells.findLastIndex(isFilled) + 1;
}

/** A column's name in a spreadsheet, from its number: A for 1, and AA for 27. */
export function columnLetters(number: number): string {
  return number < 1 ? "" : columnLetters(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: A terminal's colour code starts with one.
export const COLOUR = /\x1b\[[\d;]{0,20}m/g;

/** Fixed-width exports pad with NUL, and text saved from a terminal keeps its colours. */
export function withoutControls(text: string): string {
  const plain = text.includes("\0") ? text.replaceAll("\0", "") : text;
  return plain.includes("\x1b") ? plain.replace(COLOUR, "") : plain;
}

export function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (typeof value === "string") return withoutControls(value).trim();
  if (value === null || value === undefined) return "";
  return JSON.stringify(value);
}

export function tooMany(what: string, limits: Limits, name: keyof Limits): InputError {
  return new InputError(`The file has too many ${what}; ${describeLimit(limits, name)}.`, [], 413);
}

/** The limit is the same as a spreadsheet's. */
export function checkColumnCount(columns: number): void {
  if (columns > 16_384) throw new InputError("The file has too many columns; the limit is 16,384.", [], 413);
}

/** Room for the largest list of points, with a title and an empty row after each. */
export function mostRows(limits: Limits): number {
  return 2 * limits.points + 1000;
}

/** Refuses a table before its cells are built. The largest cost matrix fits, with its labels. */
export function checkCellCount(cells: number, limits: Limits): void {
  if (cells > limits.matrixCells + mostRows(limits)) throw tooMany("cells", limits, "matrixCells");
}
