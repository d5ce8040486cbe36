/** Finds the table in a sheet: its header, its data rows, and what stands above and below them. */
import { InputError } from "../../shared/errors.js";
import type { Metric, System } from "../../shared/schema/data.js";
import type { FileChoices, FileReport } from "../../shared/schema/file.js";
import { shapeOf } from "./cell-shapes.js";
import {
  type Cell,
  checkColumnCount,
  filledRows,
  type Grid,
  isFilled,
  isMissing,
  type Row,
  type RowFaults,
  widthOf,
} from "./grid.js";
import { isNumeric, numberPreferring } from "./numbers.js";
import type { Remarks } from "./report.js";
import { FOOTNOTE, isResult, namesAxes, TOTAL } from "./vocabulary.js";
import { checkWidths } from "./widths.js";
import { quote } from "./words.js";

/** `wants` picks among a file's layers. Only with `lines` may a feature be other than a place. */
export type SourceChoices = FileChoices & { wants?: "point" | "site" | "costs" | "lines" };

export interface Table extends Remarks {
  format: FileReport["format"];
  /** Unique. A column that the file does not name is "column 3". */
  names: string[];
  /** The names as the file gives them; absent if it has no header. */
  header?: string[];
  rows: Row[];
  /** What a message calls a row. */
  rowNoun: "Row" | "Record" | "Feature";
  /** The coordinates that the format itself fixes. */
  geometry?: Pick<FileChoices, "lat" | "lon" | "coords">;
  metric?: Metric;
  /** The `crs` member of planar GeoJSON. */
  crs?: Record<string, unknown>;
  /** The system that the file describes, unless that is WGS 84. */
  system?: System;
  delimiter?: string;
  /** Set if a bad row spoils only its group, and so does not refuse the file. */
  faults?: RowFaults;
}

const SAMPLE_ROWS = 100;
const MOST_FOOTER_ROWS = 10;
const UNIT = /^(?:[([].*[)\]]|-|°[NE]?|%|deg\w*(?: \w+)?|k?[mg]|mi|ft|[cm]m|t|l|kwh?|pcs|units?|eur|usd|[$€£])$/i;

export function tableOf(grid: Grid, format: Table["format"], choice: FileChoices["header"], faults?: RowFaults): Table {
  const all = filledRows(grid);
  if (all.length === 0) throw new InputError("The file is empty.");
  const width = all.reduce((most, { cells }) => Math.max(most, widthOf(cells)), 0);
  checkColumnCount(width);
  const sample = all.slice(0, SAMPLE_ROWS);
  const numeric = numericColumns(sample, width);
  const headerAt = choice === "no" ? -1 : findHeader(sample, numeric, choice === "yes");
  const skipped = all.splice(
    0,
    headerAt >= 0
      ? headerAt
      : Math.max(
          0,
          sample.findIndex((row) => !isTitle(row)),
        ),
  );
  let header = headerAt >= 0 ? all.shift()?.cells.map((cell) => String(cell).replace(/^#\s+/, "")) : undefined;
  if (header && all.length > 1 && (isUnits(all[0], numeric) || isUnderHeader(all[0])))
    skipped.push(...all.splice(0, 1));
  for (let left = MOST_FOOTER_ROWS; left > 0 && all.length > 1 && isFooter(all, numeric); left--)
    skipped.push(...all.splice(-1));
  if (all.length === 0) throw new InputError("The file has column names, but no rows of data.");
  if (header && lacksRowNames(header, all)) header = ["", ...header];
  checkWidths(all, header?.length, faults);
  if (header && format === "csv" && isResult(header)) {
    header = header.map(withoutGuard);
    for (const row of all) row.cells = row.cells.map((cell) => withoutGuard(`${cell}`));
  }
  const notes = [...grid.notes];
  if (skipped.length > 0) notes.push(describeSkipped(skipped));
  const names = uniqueNames(
    Array.from({ length: Math.max(width, widthOf(header ?? [])) }, (_, at) => header?.[at] ?? ""),
  );
  return { format, names, header, rows: all, rowNoun: "Row", delimiter: grid.delimiter, faults, notes, warnings: [] };
}

/** siteq's CSV puts an apostrophe before text that a spreadsheet would run as a formula. */
export function withoutGuard(text: string): string {
  return text.replace(/^'(?=\s*[-=+@＝＋－＠])/, "");
}

export function uniqueNames(header: string[]): string[] {
  const taken = new Set<string>();
  return header.map((given, column) => {
    const name = given.slice(0, 200).normalize() || `column ${column + 1}`;
    const unique = taken.has(name) ? `${name} (column ${column + 1})` : name;
    taken.add(unique);
    return unique;
  });
}

export function cellsOf(rows: Row[], column: number): Cell[] {
  return rows.map(({ cells }) => cells[column] ?? "");
}

/** Whether the cells run 0, 1, 2, … or 1, 2, 3, … */
export function isCounting(cells: Cell[]): boolean {
  const first = Number(cells[0]);
  return (first === 0 || first === 1) && cells.every((cell, index) => String(cell) === String(first + index));
}

/** The columns that hold numbers in the later half of the sample, which is below any title. */
function numericColumns(sample: Row[], width: number): number[] {
  const body = sample.slice(Math.floor(sample.length / 2));
  return [...Array(width).keys()].filter((column) => 2 * cellsOf(body, column).filter(isNumeric).length >= body.length);
}

/** Of the rows above the first full row of numbers, the one that reads most like column names; -1 if none does. */
function findHeader(sample: Row[], numeric: number[], required: boolean): number {
  const named = sample.findIndex(({ cells }) => namesAxes(cells.map(String)));
  if (named >= 0) return named;
  if (required)
    return Math.max(
      0,
      sample.findIndex((row) => !isTitle(row)),
    );
  if (sample[0].cells.some((cell) => /\d\.\d/.test(`${cell}`) && shapeOf(cell))) return -1;
  if (numeric.length === 0 || isNumberedHeader(sample) || namesShapes(sample) || hasBlankCorner(sample)) return 0;
  let best = -1;
  let mostNames = 0;
  for (const [at, { cells }] of sample.entries()) {
    const own = numeric.map((column) => cells[column] ?? "");
    if (own.every(isNumeric)) break;
    const words = own.filter((cell) => isFilled(cell) && !isNumeric(cell) && !isMissing(cell));
    const names = new Set(cells.filter(isFilled)).size;
    if (2 * words.length > own.filter(isFilled).length && names >= Math.min(2, own.length) && names > mostNames) {
      best = at;
      mostNames = names;
    }
  }
  return best;
}

/** Whether the first row has text over a column of positions, which it could not have as data. */
function namesShapes([first, ...rest]: Row[]): boolean {
  const isNamed = (cell: Cell, column: number): boolean =>
    !isMissing(cell) && !shapeOf(cell) && rest.slice(0, 5).every(({ cells }) => shapeOf(cells[column]));
  return rest.length > 0 && !first.cells.some(isNumeric) && !isTitle(first) && first.cells.some(isNamed);
}

/** pandas and R leave the cell above their index empty. */
function hasBlankCorner([first, ...rest]: Row[]): boolean {
  const isIndexed = rest.length > 0 && rest.every(({ cells }) => /^\d+$/.test(`${cells[0]}`));
  const names = first.cells.slice(
    1,
    rest.reduce((most, { cells }) => Math.max(most, widthOf(cells)), 0),
  );
  const isName = (cell: Cell): boolean => isFilled(cell) && !isNumeric(cell);
  return (
    isIndexed &&
    first.cells[0] === "" &&
    names.length > 0 &&
    names.length >= widthOf(rest[0].cells) - 1 &&
    names.every(isName)
  );
}

/** pandas names the columns of an array 0, 1, 2, … and writes every float below them with a decimal point. */
function isNumberedHeader([first, ...rest]: Row[]): boolean {
  const indexed = first.cells[0] === "";
  const names = first.cells.slice(indexed ? 1 : 0);
  if (names.length < 2 || names[0] !== "0" || !isCounting(names) || rest.length === 0) return false;
  return rest.every(({ cells }) => (indexed ? isFilled(cells[0]) : cells.every((cell) => `${cell}`.includes("."))));
}

function isTitle({ cells }: Row): boolean {
  const filled = cells.filter(isFilled);
  return String(filled[0]).startsWith("# ") || (filled.length === 1 && !isNumeric(filled[0]) && !shapeOf(filled[0]));
}

/** The rule that Markdown and database shells draw under a header, or a row of HXL tags such as `#geo+lat`. */
function isUnderHeader({ cells }: Row): boolean {
  return cells.filter(isFilled).every((cell) => /^(?:[-+:=]{3,}|#[a-z]+(?: ?\+\w+)*)$/.test(`${cell}`));
}

function isUnits({ cells }: Row, numeric: number[]): boolean {
  const own = numeric.map((column) => cells[column] ?? "").filter(isFilled);
  const isUnit = (cell: Cell): boolean => !isNumeric(cell) && UNIT.test(String(cell));
  // Dashes beside a name are a point with missing values.
  return cells.filter(isFilled).every(isUnit) || (own.some((cell) => cell !== "-") && own.every(isUnit));
}

/** Whether the last row is a footnote or totals. A place may be called "Total", so totals must also lack a number or sum a column. */
function isFooter(rows: Row[], numeric: number[]): boolean {
  const last = rows[rows.length - 1];
  const label = String(last.cells.find(isFilled));
  if (isTitle(last) && FOOTNOTE.test(label)) return true;
  if (!last.cells.some((cell) => TOTAL.test(String(cell)))) return false;
  return numeric.some((column) => {
    if (!isNumeric(last.cells[column])) return true;
    const values = cellsOf(rows, column).map((cell) => numberPreferring(cell, "."));
    const total = values.pop() ?? 0;
    return total !== 0 && Math.abs(values.reduce((sum, value) => sum + value, 0) - total) <= 1e-4 * Math.abs(total);
  });
}

/** R's write.table gives its column of row numbers no header cell. */
function lacksRowNames(header: string[], rows: Row[]): boolean {
  return (
    rows.every(({ cells }) => cells.length === header.length + 1) &&
    rows.some(({ cells }) => isFilled(cells[header.length])) &&
    isCounting(cellsOf(rows, 0))
  );
}

function describeSkipped(rows: Row[]): string {
  const shown = rows.slice(0, 5).map(({ number, cells }) => `${number} (${quote(cells.find(isFilled) ?? "")})`);
  const more = rows.length > shown.length ? ` and ${rows.length - shown.length} more` : "";
  return `Skipped as not data: row${rows.length > 1 ? "s" : ""} ${shown.join(", ")}${more}.`;
}
