/** Reads the cells of chosen columns. Every refusal names the row, the column, the value and the fix. */
import { InputError } from "../../shared/errors.js";
import { isErrorValue, unsavedFormulaMessage } from "./cell-faults.js";
import type { Cell, Row } from "./grid.js";
import { type DecimalMark, degreesOf, isAmbiguous, markShownBy, numberPreferring, numberWith } from "./numbers.js";
import { cellsOf, type Table } from "./table.js";
import { quote } from "./words.js";

export type Source = Pick<Table, "names" | "rowNoun" | "delimiter">;
export type NumberReader = (row: Row, column: number) => number;

const YES = /^(?:true|yes|y|1|1\.0|x|ja|wahr|oui|vrai|si|sí|t)$/i;
const NO = /^(?:false|no|n|0|0\.0|nein|falsch|non|faux|f|)$/i;

export function badCell({ names, rowNoun }: Source, row: Row, column: number, problem: string): InputError {
  const place = `${rowNoun} ${row.number}, column ${quote(names[column])}`;
  const cell = row.cells[column] ?? "";
  const unsaved = unsavedFormulaMessage(cell);
  if (unsaved) return new InputError(unsaved);
  if (isErrorValue(cell))
    return new InputError(`${place}: ${quote(cell)} is not a number, but a formula's error. Correct it.`);
  if (cell === "") return new InputError(`${place} has no value. Fill it in, or remove the ${rowNoun.toLowerCase()}.`);
  return new InputError(`${place}: ${quote(cell)} ${problem}.`);
}

/** Reads finite numbers. `shown` gives the decimal mark that the cells around a column show, if they do. */
export function numberReader(
  source: Source,
  chosen: DecimalMark | undefined,
  shown: (column: number) => DecimalMark | undefined,
): NumberReader {
  return (row, column) => {
    const cell = row.cells[column] ?? "";
    const mark = chosen ?? shown(column);
    // With nothing else to go by, semicolons between cells mean decimal commas, and any other separator points.
    const usual = source.delimiter === ";" ? "," : ".";
    if (mark === undefined && isAmbiguous(cell) && !String(cell).includes(usual)) {
      const readings = `${numberWith(cell, ".")} or ${numberWith(cell, ",")}`;
      throw badCell(source, row, column, `could be ${readings}. Give the decimal mark, "." or ",", with --decimal`);
    }
    const value = chosen ? numberWith(cell, chosen) : numberPreferring(cell, mark ?? usual);
    if (Number.isFinite(value)) return value;
    throw badCell(source, row, column, `is not a number. Write one such as 12${mark ?? usual}5`);
  };
}

/** Each column's own decimal mark, or else the one on which the other columns agree. */
export function marksOf(table: Table, columns: number[]): (column: number) => DecimalMark | undefined {
  const marks = new Map(columns.map((column) => [column, markShownBy(cellsOf(table.rows, column))]));
  const shown = [...new Set(marks.values())].filter((mark) => mark !== undefined);
  return (column) => marks.get(column) ?? (shown.length === 1 ? shown[0] : undefined);
}

export function nonNegative(source: Source, read: NumberReader): NumberReader {
  return (row, column) => {
    const value = read(row, column);
    if (value < 0) throw badCell(source, row, column, "is negative. It must be 0 or more");
    return value;
  };
}

export function readDegrees(source: Source, row: Row, column: number, axis: "latitude" | "longitude"): number {
  const value = degreesOf(row.cells[column] ?? "", axis === "latitude" ? "NS" : "EW");
  if (Number.isNaN(value)) throw badCell(source, row, column, `is not a ${axis}. Write degrees, such as -33.87`);
  const most = axis === "latitude" ? 90 : 360;
  if (Math.abs(value) <= most) return value;
  const fix =
    Math.abs(value) <= 180
      ? "If the columns are swapped, set --lat and --lon"
      : "Give degrees, or name planar columns x and y";
  throw badCell(source, row, column, `is not a ${axis}, which lies between -${most} and ${most}. ${fix}`);
}

export function isYesNo(cell: Cell): boolean {
  return YES.test(String(cell)) || NO.test(String(cell));
}

export function readYesNo(source: Source, row: Row, column: number): boolean {
  const cell: Cell = row.cells[column] ?? "";
  if (!isYesNo(cell)) throw badCell(source, row, column, "must be yes or no");
  return YES.test(String(cell));
}
