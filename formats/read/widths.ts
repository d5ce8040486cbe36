/** An unquoted separator, or a missing one, moves the rest of its row into the wrong columns. Such a row is refused. */
import { isFilled, type Row, type RowFaults, refuseRow, widthOf } from "./grid.js";
import { isNumeric } from "./numbers.js";
import { count } from "./words.js";

export const QUOTE_FIX = "Put quotes around a value that holds the separator, such as a decimal comma";

export function checkWidths(rows: Row[], header: number | undefined, faults?: RowFaults): void {
  const refuse = (row: Row, cells: number, others: string, fix: string): void =>
    refuseRow(faults, row, `Row ${row.number} has ${count(cells, "cell")}, but ${others}. ${fix}.`);
  for (const row of rows) {
    if (widthOf(row.cells) > (header ?? Infinity))
      refuse(row, widthOf(row.cells), `the header has ${header}`, QUOTE_FIX);
  }
  const usual = usualLength(rows);
  const long = rows.filter(({ cells }) => cells.length > usual);
  for (const row of long.length > 0 ? long.filter(shiftTest(rows, usual, header)) : []) {
    refuse(row, row.cells.length, `the others have ${usual}`, QUOTE_FIX);
  }
  if (header === undefined) return;
  // Some programs leave out a row's last cells if they are empty, but a column of numbers is rarely empty.
  const short = rows.filter(({ cells }) => cells.length < header);
  if (short.length === 0 || 2 * short.length > rows.length) return;
  if (!rows.every((row) => row.cells.length < header || isNumeric(row.cells[header - 1]) || faults?.has(row))) return;
  for (const row of short) {
    refuse(row, row.cells.length, `the header has ${header}`, "Add what is missing, or a separator for an empty cell");
  }
}

/** The most common number of cells, and the least of those in a tie. */
function usualLength(rows: Row[]): number {
  const tally = new Map<number, number>();
  for (const { cells } of rows) tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  return [...tally].sort((first, second) => second[1] - first[1] || first[0] - second[0])[0][0];
}

/** Tells whether a row that is longer than usual has shifted, or only has a spare separator or an optional last cell. */
function shiftTest(rows: Row[], usual: number, header: number | undefined): (row: Row) => boolean {
  const sample = rows.filter(({ cells }) => cells.length === usual).slice(0, 200);
  const numeric = [...Array(usual).keys()].filter((column) => sample.every(({ cells }) => isNumeric(cells[column])));
  const width = Math.max(usual, header ?? 0);
  // If the last column is never empty, a shift would have pushed a value past it.
  const lastIsFull = numeric.includes(width - 1);
  return ({ cells }) => {
    if (cells.length > width) return !lastIsFull || widthOf(cells) > width;
    return numeric.some(
      (column) => isFilled(cells[column]) && !isNumeric(cells[column]) && isNumeric(cells[column + 1]),
    );
  };
}
