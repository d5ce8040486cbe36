/** Chooses what to call each row. */
import { isUnsavedFormula } from "../cell-faults.js";
import { findColumns, holdsNumbers, isNone, sampleOf } from "../columns.js";
import { type Cell, isFilled, type Row, tryRow } from "../grid.js";
import { isNumeric, numberPreferring } from "../numbers.js";
import { cellsOf, isCounting, type Table } from "../table.js";
import { badCell } from "../values.js";
import { hasName, NAMES, namesAmount } from "../vocabulary.js";
import { count, listRows, quote, quoteAll, wordsOf } from "../words.js";

const LONGEST_ID = 1000;
/** Only so many columns are searched for a name, which keeps a very wide table quick. */
const MOST_CANDIDATES = 30;
const DATE = /^(?:\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4})(?:$|[T ]\d)/;

interface Ids {
  columns: number[];
  /** `""` for a row with no id. */
  values: Cell[];
  /** Whether another file may well name the same rows otherwise: the ids count the rows, or repeats were told apart. */
  madeUp?: boolean;
}

/** A column whose values tell all rows apart. */
export interface KeyColumn {
  name: string;
  values: string[];
}

export function readIds(table: Table, choice: string | undefined, taken: number[]): Ids {
  if (choice !== undefined) return joined(table, isNone(table, choice) ? [] : findColumns(table, choice, "--id"));
  const { names, header, rows } = table;
  const free = [...names.keys()]
    .filter((column) => !taken.includes(column))
    .slice(0, MOST_CANDIDATES)
    .filter((column) => rows.some(({ cells }) => isFilled(cells[column])));
  const named = (pattern: RegExp): number[] => free.filter((column) => hasName(header?.[column] ?? "?", pattern));
  const isUnique = (column: number): boolean => distinct(inGroups(rows, cellsOf(rows, column))) === rows.length;
  const text = free.filter((column) => !holdsNumbers(table, column) && isShort(table, column));
  const nameColumns = named(NAMES.name).filter((column) => text.includes(column) || hasName(names[column], /^name$/));
  const keys = free.filter((column) => wordsOf(names[column]).at(-1) === "id" && !hasName(names[column], NAMES.index));

  const isAmount = (column: number): boolean => sampleOf(table, column).some(isFraction);
  const isPostal = (column: number): boolean => hasName(names[column], NAMES.postal);
  const numbers = free.filter((column) => namesNumber(header?.[column] ?? "") && !isAmount(column));
  const candidates = [...keys, ...nameColumns, ...named(NAMES.code), ...named(NAMES.name), ...numbers];
  // A postcode may be unique by chance, so it comes after every column that is meant to name a row.
  const own = named(NAMES.id)[0] ?? candidates.sort((a, b) => Number(isPostal(a)) - Number(isPostal(b))).find(isUnique);
  if (own !== undefined) return joined(table, [own]);
  if (nameColumns.length > 0) return qualified(table, nameColumns[0], text);
  // A row count that pandas or R added is left out, so that a file gives the same answer with and without it.
  const indexes = named(NAMES.index).filter(
    (column) => !hasName(header?.[column] ?? "", NAMES.addedIndex) || !isCounting(cellsOf(rows, column)),
  );
  const ascending = free.slice(0, 1).filter((column) => column === 0 && isSerial(table, column));
  const mixed = free.filter((column) => !text.includes(column) && holdsMixedCodes(table, column));
  const others = [...indexes, ...ascending, ...mixed, ...(header ? [] : free)].filter((column) => !isAmount(column));
  // A date that differs from row to row names the rows only if it stands first.
  const labels = text.filter(
    (column) => column === 0 || !sampleOf(table, column).every((cell) => DATE.test(`${cell}`)),
  );
  const other = [...labels, ...others].find(isUnique);
  if (other === undefined) return joined(table, []);
  // The number of a row, or a program's own key such as FID, changes when the file is sorted or exported again.
  const isRowNumber = !text.includes(other) && (indexes.includes(other) || isCounting(cellsOf(rows, other)));
  return { ...joined(table, [other]), madeUp: isRowNumber };
}

/** Whether a column is named as a number that identifies, such as "Store #", `store_no` or `storenum`. */
function namesNumber(name: string): boolean {
  const words = wordsOf(name);
  const isNumber =
    hasName(name, NAMES.number) ||
    /#$|[a-z]ID$/i.test(name) ||
    NAMES.idFirst.test(words[0] ?? "") ||
    words.at(-1) === "no";
  return (
    isNumber && !hasName(name, NAMES.notAnId) && !hasName(name, NAMES.index) && !/(?:pa|val|gr|sol|cov)id$/i.test(name)
  );
}

/** A number that counts or names has no fraction, though pandas may write it as 7.0. */
function isFraction(cell: Cell): boolean {
  return isNumeric(cell) && !Number.isInteger(numberPreferring(cell, "."));
}

/** Whole numbers among which some have a suffix, such as 503b, under a name that is not that of an amount. */
function holdsMixedCodes({ names, rows }: Table, column: number): boolean {
  const cells = cellsOf(rows, column);
  return (
    !namesAmount(names[column]) && cells.every((cell) => /^\d[\w-]{0,30}$/.test(`${cell}`)) && !cells.every(isNumeric)
  );
}

/** Whole numbers that rise down a column, under a name that is not that of an amount. */
function isSerial({ header, rows }: Table, column: number): boolean {
  const name = header?.[column] ?? "";
  if (rows.length < 3 || hasName(name, NAMES.addedIndex) || namesAmount(name)) return false;
  const cells = cellsOf(rows, column);
  return cells.every((cell, at) => /^\d+$/.test(`${cell}`) && (at === 0 || Number(cell) > Number(cells[at - 1])));
}

/** A result cannot be joined back to the file by an id that is blank or repeats. */
export function idWarnings(table: Table, { columns, values }: Ids): string[] {
  if (columns.length === 0) return [];
  const noun = table.rowNoun.toLowerCase();
  const blank = table.rows.filter((_, row) => !isFilled(values[row]));
  const seen = new Set<string>();
  const repeated: Row[] = [];
  let example = "";
  inGroups(table.rows, values).forEach((value, row) => {
    const before = seen.size;
    if (seen.add(`${value}`).size > before || !isFilled(value)) return;
    repeated.push(table.rows[row]);
    example ||= `${values[row]}`;
  });
  const name = quoteAll(columns.map((column) => table.names[column]));
  const fix = "Correct that, or choose other columns or none with --id.";
  const warnings: string[] = [];
  if (blank.length > 0) {
    warnings.push(
      `The id ${name} is blank in ${listRows(noun, blank)}, and results give the index from 0 instead. ${fix}`,
    );
  }
  if (repeated.length > 0) {
    const where = `${count(repeated.length, "time")}, first as ${quote(example)} in ${listRows(noun, repeated.slice(0, 1))}`;
    warnings.push(`The id ${name} repeats ${where}, so results cannot be joined back by it. ${fix}`);
  }
  return warnings;
}

/** The unused columns that could name the rows: text, or numbers under the name of an id. */
export function keyColumns(table: Table, taken: number[]): KeyColumn[] {
  const isKey = (name: string): boolean =>
    namesNumber(name) || [NAMES.id, NAMES.code, NAMES.name, NAMES.index].some((pattern) => hasName(name, pattern));
  return [...table.names.keys()]
    .filter((column) => !taken.includes(column))
    .slice(0, MOST_CANDIDATES)
    .filter((column) => isKey(table.header?.[column] ?? "?") || !holdsNumbers(table, column))
    .map((column) => ({
      name: table.names[column],
      values: cellsOf(table.rows, column).map((cell) => `${cell}`.normalize()),
    }))
    .filter(({ values }) => distinct(values) === values.length);
}

function joined(table: Table, columns: number[]): Ids {
  const idOf = (row: Row): Cell => {
    const unsaved = columns.find((column) => isUnsavedFormula(row.cells[column]));
    if (unsaved !== undefined) throw badCell(table, row, unsaved, "");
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
  };
  return { columns, values: table.rows.map((row) => tryRow(table.faults, row, () => idOf(row)) ?? "") };
}

/** Names that repeat get a second column that tells them apart, as in "Springfield, Ohio", or else a number. */
function qualified(table: Table, column: number, text: number[]): Ids {
  const plain = joined(table, [column]);
  const seen = new Map<Cell, number>();
  const keys = inGroups(table.rows, plain.values);
  for (const key of keys) seen.set(key, (seen.get(key) ?? 0) + 1);
  const repeats = (row: number): boolean => isFilled(keys[row]) && seen.get(keys[row]) !== 1;
  const repeating = { ...table, rows: table.rows.filter((_, row) => repeats(row)) };
  if (repeating.rows.length === 0) return plain;
  const second = text.find(
    (other) => distinct(inGroups(repeating.rows, joined(repeating, [column, other]).values)) === repeating.rows.length,
  );
  if (second === undefined) {
    table.notes.push(`Names repeat in ${quote(table.names[column])}, so those that do are numbered.`);
    const turns = new Map<Cell, number>();
    const values = plain.values.map((value, row) => {
      turns.set(keys[row], (turns.get(keys[row]) ?? 0) + 1);
      return repeats(row) ? `${value} #${turns.get(keys[row])}` : value;
    });
    return { columns: plain.columns, values, madeUp: true };
  }
  const full = joined(table, [column, second]);
  const values = plain.values.map((value, row) => (repeats(row) ? full.values[row] : value));
  return { columns: full.columns, values, madeUp: true };
}

/** An id need only differ from those of its own group, so the cells of different groups are made to differ. */
function inGroups(rows: Row[], cells: Cell[]): Cell[] {
  if (rows[0]?.group === undefined) return cells;
  return cells.map((cell, at) => (isFilled(cell) ? `${rows[at].group}${cell}` : cell));
}

function distinct(cells: Cell[]): number {
  return new Set(cells.filter(isFilled)).size;
}

/** Long prose is a description, not a name. */
function isShort({ rows }: Table, column: number): boolean {
  return rows.every(({ cells }) => String(cells[column]).length < LONGEST_ID / 4);
}
