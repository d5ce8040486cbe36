/** A cost matrix in a sheet: a row a point and a column a site, with or without labels on either. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { type Cell, filledRows, type Grid, isFilled, type Row, tooMany, widthOf } from "../grid.js";
import { isNumeric, markShownBy } from "../numbers.js";
import { cellsOf, isCounting } from "../table.js";
import { nonNegative, numberReader, type Source } from "../values.js";
import { TOTAL } from "../vocabulary.js";
import { count } from "../words.js";

export interface Matrix {
  costs: (number | null)[][];
  rowLabels?: string[];
  columnLabels?: string[];
  notes: string[];
}

const FORBIDDEN = /^(?:|-|inf|infinity|∞|null)$/i;
/** What people write above the row labels. */
const CORNER =
  /^(?:|ids?|names?|from|to|origins?|points?|customers?|clients?|km|costs?|distances?|unnamed: 0)$|\w\w ?[/\\] ?\w\w/i;

/** `pointIds` are the ids of the points file, if there is one. They tell numeric labels from costs. */
export function readMatrix(grid: Grid, choices: FileChoices, pointIds: Set<string>, limits: Limits): Matrix {
  const notes = [...grid.notes];
  const rows = withoutMargins(filledRows(grid), notes);
  if (rows.length === 0) throw new InputError("The file is empty.");
  const hasHeader = choices.header ? choices.header === "yes" : startsWithHeader(rows, pointIds);
  let header = hasHeader ? rows.shift()?.cells.map(labelOf) : undefined;
  if (rows.length === 0) throw new InputError("The file has column names, but no rows of data.");
  // R's write.table leaves out the corner.
  if (header && rows.every(({ cells }) => widthOf(cells) - 1 === header?.length)) header = ["", ...header];
  const first = hasRowLabels(rows, header, pointIds) ? 1 : 0;
  if (first === 1 && rows.length > 1 && TOTAL.test(String(rows.at(-1)?.cells[0]))) {
    notes.push(`Skipped as totals: row ${rows.pop()?.number}.`);
  }
  if (header && TOTAL.test(header[widthOf(header) - 1])) {
    header = header.slice(0, widthOf(header) - 1);
    for (const row of rows) row.cells = row.cells.slice(0, header.length);
    notes.push("Skipped as totals: the last column.");
  }
  const width = header ? widthOf(header) : rows.reduce((most, { cells }) => Math.max(most, widthOf(cells)), 0);
  if (width <= first)
    throw new InputError("The file holds no costs. Give a row for each point, a column for each site.");
  if (Math.max(rows.length, width - first) > limits.points) throw tooMany("points or sites", limits, "points");
  if (rows.length * (width - first) > limits.matrixCells) throw tooMany("cells", limits, "matrixCells");

  const names = Array.from({ length: width }, (_, column) => header?.[column] || String(column + 1));
  const source: Source = { names, rowNoun: "Row", delimiter: grid.delimiter };
  const mark = markShownBy(costCells(rows, first));
  const read = nonNegative(
    source,
    numberReader(source, choices.decimal, () => mark),
  );
  let forbidden = 0;
  const costs = rows.map((row) => {
    if (row.cells.length < width || widthOf(row.cells) > width) {
      const cells = count(Math.min(row.cells.length, Math.max(width, widthOf(row.cells))), "cell");
      throw new InputError(
        `Row ${row.number} has ${cells}, but the matrix is ${width} wide. Give a cost for every site.`,
      );
    }
    if (first === 1 && !isFilled(row.cells[0]))
      throw new InputError(`Row ${row.number} has no label. Give it one, or remove it.`);
    const line: (number | null)[] = [];
    for (let column = first; column < width; column++) {
      const allowed = !isForbidden(row.cells[column]);
      if (!allowed) forbidden++;
      line.push(allowed ? read(row, column) : null);
    }
    return line;
  });
  refuseChart(rows, first, width);
  const labels = [first === 1 && "rows", header && "columns"].filter(Boolean).join(" and ");
  notes.unshift(
    `Read the costs of ${count(rows.length, "point")} by ${count(width - first, "site")}, ` +
      `${labels ? `with labels on the ${labels}` : "with no labels"}.` +
      (forbidden > 0 ? ` Forbidden, as the cell is empty or says so: ${count(forbidden, "pair")}.` : ""),
  );
  const rowLabels = first === 1 ? cellsOf(rows, 0).map(labelOf) : undefined;
  return { costs, rowLabels, columnLabels: header?.slice(first, width), notes };
}

/** Drops the titles above the matrix, and the empty columns to its left. */
function withoutMargins(rows: Row[], notes: string[]): Row[] {
  const filled = ({ cells }: Row): Cell[] => cells.filter(isFilled);
  const bodyWidth = rows.slice(-3).reduce((most, row) => Math.max(most, filled(row).length), 0);
  const isTitle = (row: Row): boolean =>
    isText(row.cells[0]) &&
    filled(row).length < bodyWidth - 1 &&
    filled(row).length <= 2 &&
    !filled(row).some(isNumeric);
  const isCaption = (row: Row): boolean => bodyWidth > 1 && filled(row).length === 1 && isText(row.cells[0]);
  const start = Math.max(
    0,
    rows.findIndex((row) => !isTitle(row) && !isCaption(row)),
  );
  if (start > 0) notes.push(`Skipped as a title: ${count(start, "row")} above the matrix.`);
  const body = rows.slice(start);
  const margin = body.reduce((least, { cells }) => Math.min(least, cells.findIndex(isFilled)), Infinity);
  return margin === 0 ? body : body.map(({ number, cells }) => ({ number, cells: cells.slice(margin) }));
}

function startsWithHeader([top, ...rest]: Row[], pointIds: Set<string>): boolean {
  const [corner, ...others] = top.cells.slice(0, widthOf(top.cells));
  if (others.length > 0 && others.every(isText) && !isNumeric(corner)) return true;
  if (rest.length === 0 || isNumeric(corner) || pointIds.has(labelOf(corner))) return false;
  if (corner !== "" && CORNER.test(String(corner))) return true;
  const below = cellsOf(rest, 0);
  if (corner === "" && below.some(isText)) return true;
  if ((corner !== "" && !isText(corner)) || !below.every(isNumeric)) return false;
  // Only numbers stand beside and below the corner, so they must look like labels.
  const ascends = (cells: Cell[]): boolean =>
    cells.every((cell, at) => /^\d+$/.test(String(cell)) && (at === 0 || Number(cell) > Number(cells[at - 1])));
  if (rest.every(({ cells }, row) => !isFilled(cells[row + 1]))) return false;
  if (others.some(isText) || String(below) === String(others) || (ascends(below) && ascends(others))) return true;
  if (below.every((cell) => pointIds.has(labelOf(cell)))) return true;
  if (corner !== "") return false;
  throw new InputError(
    `The first cell of row ${top.number} is empty. Write "id" in it if the first row and column are labels, ` +
      'or "inf" if it is a forbidden pair.',
  );
}

function hasRowLabels(rows: Row[], header: string[] | undefined, pointIds: Set<string>): boolean {
  const cells = cellsOf(rows, 0);
  if (2 * cells.filter(isText).length > cells.length) return true;
  if (header && CORNER.test(header[0])) return true;
  if (header && header.length > 1 && isText(header[0]) && header.slice(1).every(isNumeric)) return true;
  const distinct = new Set(cells.map(labelOf));
  if (distinct.size === pointIds.size && [...distinct].every((label) => pointIds.has(label))) return distinct.size > 1;
  return header !== undefined && cells.length > 3 && isCounting(cells);
}

/** A chart of distances leaves out what goes without saying. Read as forbidden pairs, that is another problem. */
function refuseChart(rows: Row[], first: number, width: number): void {
  if (rows.length < 3 || rows.length !== width - first) return;
  const isBlank = (cell: Cell): boolean => cell === "" || cell === "-";
  const upper = rows.every(({ cells }, row) => cells.slice(first + row + 1, width).every(isBlank));
  const lower = rows.every(({ cells }, row) => cells.slice(first, first + row).every(isBlank));
  const fix = 'or write "inf" to forbid a pair';
  if (upper !== lower) throw new InputError(`Only one triangle is filled in. Give both directions, ${fix}.`);
  if (rows.every(({ cells }, row) => isBlank(cells[first + row]))) {
    throw new InputError(`The diagonal is empty. Write 0 where a place may serve itself, ${fix}.`);
  }
}

function* costCells(rows: Row[], first: number): Generator<Cell> {
  for (const { cells } of rows) yield* cells.slice(first);
}

function isForbidden(cell: Cell): boolean {
  return typeof cell === "string" && FORBIDDEN.test(cell);
}

function isText(cell: Cell): boolean {
  return !isForbidden(cell) && !isNumeric(cell);
}

function labelOf(cell: Cell): string {
  return String(cell).slice(0, 1000).normalize();
}
