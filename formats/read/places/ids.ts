/** Chooses what to call each row. */
import { findColumns, holdsNumbers, isNone } from "../columns.js";
import { type Cell, isFilled } from "../grid.js";
import { cellsOf, isCounting, type Table } from "../table.js";
import { badCell } from "../values.js";
import { hasName, NAMES } from "../vocabulary.js";
import { quote, wordsOf } from "../words.js";

const LONGEST_ID = 1000;
/** Only so many columns are searched for a name, which keeps a very wide table quick. */
const MOST_CANDIDATES = 30;

interface Ids {
  columns: number[];
  /** `""` for a row with no id. */
  values: Cell[];
}

export function readIds(table: Table, choice: string | undefined, taken: number[]): Ids {
  if (choice !== undefined) return joined(table, isNone(table, choice) ? [] : findColumns(table, choice, "--id"));
  const { names, header, rows } = table;
  const free = [...names.keys()]
    .filter((column) => !taken.includes(column))
    .slice(0, MOST_CANDIDATES)
    .filter((column) => rows.some(({ cells }) => isFilled(cells[column])));
  const named = (pattern: RegExp): number[] => free.filter((column) => hasName(header?.[column] ?? "?", pattern));
  const isUnique = (column: number): boolean => distinct(cellsOf(rows, column)) === rows.length;
  const text = free.filter((column) => !holdsNumbers(table, column) && isShort(table, column));
  const nameColumns = named(NAMES.name).filter((column) => text.includes(column) || hasName(names[column], /^name$/));
  const keys = free.filter((column) => wordsOf(names[column]).at(-1) === "id" && !hasName(names[column], NAMES.index));

  const own =
    named(NAMES.id)[0] ?? [...keys, ...nameColumns, ...named(NAMES.code), ...named(NAMES.name)].find(isUnique);
  if (own !== undefined) return joined(table, [own]);
  if (nameColumns.length > 0) return qualified(table, nameColumns[0], text);
  // A plain row count is left out, so that a file gives the same answer with and without pandas' or R's index.
  const indexes = named(NAMES.index).filter((column) => !isCounting(cellsOf(rows, column)));
  const other = [...text, ...indexes, ...(header ? [] : free)].find(isUnique);
  return joined(table, other === undefined ? [] : [other]);
}

function joined(table: Table, columns: number[]): Ids {
  const values = table.rows.map((row) => {
    const parts = columns.map((column) => row.cells[column] ?? "").filter(isFilled);
    // JSON tells 7 from "7". A spreadsheet's ids are text, as they are in the same table saved as CSV.
    if (parts.length === 1 && typeof parts[0] === "number" && table.rowNoun !== "Row") return parts[0];
    const id = parts.join(", ");
    if (id.length > LONGEST_ID)
      throw badCell(
        table,
        row,
        columns[0],
        `is longer than ${LONGEST_ID} characters. Shorten it, or choose another column with --id`,
      );
    return id.normalize();
  });
  return { columns, values };
}

/** Names that repeat get a second column that tells them apart, as in "Springfield, Ohio", or else a number. */
function qualified(table: Table, column: number, text: number[]): Ids {
  const plain = joined(table, [column]);
  const seen = new Map<Cell, number>();
  for (const value of plain.values) seen.set(value, (seen.get(value) ?? 0) + 1);
  const repeats = (row: number): boolean => isFilled(plain.values[row]) && seen.get(plain.values[row]) !== 1;
  const repeating = { ...table, rows: table.rows.filter((_, row) => repeats(row)) };
  if (repeating.rows.length === 0) return plain;
  const second = text.find((other) => distinct(joined(repeating, [column, other]).values) === repeating.rows.length);
  if (second === undefined) {
    table.notes.push(`Names repeat in ${quote(table.names[column])}, so those that do are numbered.`);
    const turns = new Map<Cell, number>();
    const values = plain.values.map((value, row) => {
      turns.set(value, (turns.get(value) ?? 0) + 1);
      return repeats(row) ? `${value} #${turns.get(value)}` : value;
    });
    return { columns: plain.columns, values };
  }
  const full = joined(table, [column, second]);
  return { columns: full.columns, values: plain.values.map((value, row) => (repeats(row) ? full.values[row] : value)) };
}

function distinct(cells: Cell[]): number {
  return new Set(cells.filter(isFilled)).size;
}

/** Long prose is a description, not a name. */
function isShort({ rows }: Table, column: number): boolean {
  return rows.every(({ cells }) => String(cells[column]).length < LONGEST_ID / 4);
}
