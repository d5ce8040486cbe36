import { stringify } from "csv-stringify/sync";
import type { ResultRow } from "../../shared/schema/batch.js";
import { keptColumns } from "./kept-columns.js";
import { rowsInPieces } from "./pieces.js";
import { pointFields, pointRows, resultsHeader, resultsRow, type TableCell } from "./rows.js";
import type { Solution } from "./solution.js";

export type CsvCell = TableCell;

const FORMULA = /^(?:[\t\r]|\s*[-=+@＝＋－＠])/;
const PLAIN_NUMBER = /^[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i;

/** One line, with its line end. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvLine(cells: CsvCell[]): string {
  return csvLines([cells]);
}

export function csvLines(rows: CsvCell[][]): string {
  return stringify(rows, {
    // Where Excel divides cells at semicolons, an unquoted one would start a new cell, and so a formula.
    quoted_match: /[;\t\r]/,
    cast: {
      boolean: String,
      string: (text) => (FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text),
    },
  });
}

/** A row for each point, or for each of its parts, in the order of the input. */
export function* solutionCsv(solution: Solution): Generator<string> {
  const { data, instance, assignment, keepColumns } = solution;
  const fields = pointFields(instance);
  const kept = keepColumns ? keptColumns(data, instance, fields) : [];
  const rowsAt = pointRows(
    solution,
    kept.map(({ text }) => text),
  );
  yield csvLine([...fields, ...kept.map(({ name }) => name)]);
  for (const rows of rowsInPieces(assignment.length, rowsAt)) yield csvLines(rows.flat());
}

export function resultsCsvHeader(paramKeys: string[]): string {
  return csvLine(resultsHeader(paramKeys));
}

export function resultsCsvLine(row: ResultRow, paramKeys: string[]): string {
  return csvLine(resultsRow(row, paramKeys));
}
