/** A table's columns, as results carry them. */
import type { InputColumns } from "../../../shared/schema/data.js";
import { type Cell, isFilled } from "../grid.js";
import type { DecimalMark } from "../numbers.js";
import { cellsOf, type Table } from "../table.js";
import type { NumberReader } from "../values.js";
import { keyOf } from "../words.js";

export interface ColumnRoles {
  ids: number[];
  /** The columns that were read with `readNumber`. */
  amounts: number[];
  readNumber: NumberReader;
  /** The decimal mark of the table as a whole. */
  mark: DecimalMark;
}

/** A leading zero or more than 15 digits marks a code, which a number would not keep. */
const WHOLE = /^(?:0|-?[1-9]\d{0,14})$/;
const FRACTION: Record<DecimalMark, RegExp> = {
  ".": /^-?(?:0|[1-9]\d{0,14})(?:\.\d+|(?:\.\d+)?e[-+]\d\d?)$/i,
  ",": /^-?(?:0|[1-9]\d{0,14})(?:,\d+|(?:,\d+)?e[-+]\d\d?)$/i,
};

/** Leaves out what a result has anyway: a geometry, and the id if its column is called `id`. */
export function inputColumns(table: Table, roles: ColumnRoles): InputColumns {
  const { names, header, rows, rowNoun } = table;
  const hasGeometry = rowNoun === "Feature";
  const kept = [...names.keys()].filter(
    (column) =>
      !(hasGeometry && column < 2) &&
      !(roles.ids.length === 1 && roles.ids[0] === column && keyOf(names[column]) === "id") &&
      (isFilled(header?.[column]) || rows.some(({ cells }) => isFilled(cells[column]))),
  );
  const numbers = kept.map((column) => numbersOf(table, column, roles));
  return {
    names: kept.map((column) => names[column]),
    rows: rows.map(({ cells }, row) => kept.map((column, at) => numbers[at]?.[row] ?? String(cells[column] ?? ""))),
    numeric: [...kept.keys()].filter((at) => numbers[at]),
    ...(hasGeometry && { addCoordinates: true }),
  };
}

/** A column's cells with a decimal point and no thousands mark, if it holds numbers. */
function numbersOf(
  table: Table,
  column: number,
  { ids, amounts, readNumber, mark }: ColumnRoles,
): string[] | undefined {
  if (amounts.includes(column)) {
    return table.rows.map((row) => {
      if (!isFilled(row.cells[column])) return "";
      const text = String(row.cells[column]).replace(",", ".");
      const value = readNumber(row, column);
      return Number(text) === value ? text : String(value);
    });
  }
  // Formats other than CSV say themselves which cells are numbers.
  const isNumber = (cell: Cell): boolean =>
    typeof cell === "number" ||
    (table.format === "csv" && (WHOLE.test(cell) || (!ids.includes(column) && FRACTION[mark].test(cell))));
  const cells = cellsOf(table.rows, column);
  if (!cells.some(isFilled) || !cells.every((cell) => cell === "" || isNumber(cell))) return undefined;
  return cells.map((cell) => String(cell).replace(",", "."));
}
