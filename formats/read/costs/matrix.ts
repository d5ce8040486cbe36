/** A cost matrix in a sheet: a row for each point and a column for each site, with or without labels on either. */
import { InputError } from "../../../shared/errors.js";
import { isErrorValue, unsavedFormulaMessage } from "../cell-faults.js";
import { type Cell, filledRows, type Grid, isFilled, type Row, tooMany, widthOf } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { cellsOf, isCounting } from "../table.js";
import { badCell, type Source } from "../values.js";
import { hasName, NAMES, TOTAL } from "../vocabulary.js";
import { count, quote, wordsOf } from "../words.js";
import { namesField } from "./border.js";
import { isForbidden, isText } from "./cells.js";
import { withoutFrame, withoutNumberedHeader } from "./frame.js";
import { type CostContext, labelOf, matchLabels } from "./labels.js";
import type { Matrix } from "./matrix-shape.js";
import { costReader, plainReader } from "./quantities.js";
import { unitIn } from "./units.js";
import { namesLabels } from "./vocabulary.js";

/** What people write above the row labels. */
const CORNER =
  /^(?:|ids?|names?|from|to|origins?|points?|customers?|clients?|km|costs?|distances?|unnamed: 0)$|\w\w ?[/\\] ?\w\w/i;

/** The ids of the points and sites, if there are files of them, tell numeric labels from costs. */
export function readMatrix(grid: Grid, context: CostContext, isJson: boolean): Matrix {
  const { choices, limits, notes, reading } = context;
  const pointIds = new Set(context.points?.ids.filter(Boolean));
  const all = filledRows(grid);
  if (all.length === 0) throw new InputError("The file is empty.");
  refuseUnsaved(all);
  const inner = withoutFrame(all, context);
  const { rows, isHeader } = isJson ? { rows: inner } : withoutNumberedHeader(inner, context);
  const hasHeader = choices.header ? choices.header === "yes" : (isHeader ?? startsWithHeader(rows, pointIds));
  let header = hasHeader ? rows.shift()?.cells.map(labelOf) : undefined;
  // A pivot table of pandas has the name of its columns in the corner, and that of its rows on a line below.
  if (header && rows.length > 1 && widthOf(rows[0].cells) === 1 && isNamePair(header[0], labelOf(rows[0].cells[0]))) {
    header[0] = labelOf(rows.splice(0, 1)[0].cells[0]);
  }
  if (rows.length === 0) throw new InputError("The file has column names, but no rows of data.");
  // R's write.table leaves out the corner.
  if (header && rows.every(({ cells }) => widthOf(cells) - 1 === header?.length)) header = ["", ...header];
  const first = hasRowLabels(rows, header, context) ? 1 : 0;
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
  const corner = first === 1 ? header?.[0] : undefined;
  reading.distanceUnit = unitIn(corner ?? "") ?? reading.distanceUnit;
  const sample = (): Iterable<Cell> => costCells(rows, first);
  const [readCost, readValue] = [
    costReader(source, sample, corner ?? "", context),
    plainReader(source, sample, context),
  ];
  const isField = names.map((name) => header !== undefined && namesField(name, context));
  const costs = rows.map((row) => {
    if (row.cells.length < width || widthOf(row.cells) > width) {
      const cells = count(Math.min(row.cells.length, Math.max(width, widthOf(row.cells))), "cell");
      throw new InputError(
        `Row ${row.number} has ${cells}, but the matrix is ${width} wide. Give a cost for every site.`,
      );
    }
    if (first === 1 && !isFilled(row.cells[0]))
      throw new InputError(`Row ${row.number} has no label. Give it one, or remove it.`);
    if (first === 1 && isErrorValue(row.cells[0])) throw badCell(source, row, 0, "");
    const isFieldRow = first === 1 && namesField(labelOf(row.cells[0]), context);
    const line: (number | null)[] = [];
    for (let column = first; column < width; column++) {
      const read = isFieldRow || isField[column] ? readValue : readCost;
      line.push(isForbidden(row.cells[column]) ? null : read(row, column));
    }
    return line;
  });
  if (choices.costValues !== "covers") refuseChart(rows, first, width);
  const rowLabels = first === 1 ? cellsOf(rows, 0).map(labelOf) : undefined;
  return { costs, rowLabels, columnLabels: header?.slice(first, width), corner };
}

/** Such a cell is text, and might otherwise pass for a label. */
function refuseUnsaved(rows: Row[]): void {
  for (const { cells } of rows) {
    for (const cell of cells) {
      const message = typeof cell === "string" && cell[0] === "=" && unsavedFormulaMessage(cell);
      if (message) throw new InputError(message);
    }
  }
}

function startsWithHeader([top, ...rest]: Row[], pointIds: Set<string>): boolean {
  const [corner, ...others] = top.cells.slice(0, widthOf(top.cells));
  if (others.length > 0 && others.every(isText) && !isNumeric(corner)) return true;
  if (rest.length === 0 || isNumeric(corner) || pointIds.has(labelOf(corner))) return false;
  if (corner !== "" && CORNER.test(String(corner))) return true;
  const below = cellsOf(rest, 0);
  if (corner !== "" && namesLabels(String(corner)) && below.every(isNumeric)) return true;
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

function hasRowLabels(rows: Row[], header: string[] | undefined, context: CostContext): boolean {
  const cells = cellsOf(rows, 0);
  if (2 * cells.filter(isText).length > cells.length) return true;
  if (header && CORNER.test(header[0])) return true;
  if (header && header.length > 1 && isText(header[0]) && header.slice(1).every(isNumeric)) return true;
  const labels = [...new Set(cells.map(labelOf))];
  const { points, sites, choices, warnings } = context;
  if (header && matchLabels(sites, header.slice(0, 1)).count > 0) return false;
  const areIds = (header ? [points, sites] : [points]).some(
    (side) => side?.ids.length === labels.length && matchLabels(side, labels).count === labels.length,
  );
  if (areIds) return labels.length > 1;
  if (!header) return false;
  if (cells.length > 3 && isCounting(cells)) return true;
  const isDistinct = labels.length === cells.length;
  // The other column labels are also in this column, as in a square matrix.
  if (isDistinct && header.length > 2 && header.slice(1).every((label) => labels.includes(label))) return true;
  if (!isDistinct || !labels.every((label) => /^\d+(?:\.\d+)?$/.test(label))) return false;
  const areWhole = labels.every((label) => !label.includes("."));
  if (namesLabels(header[0]) && (areWhole || hasName(header[0], NAMES.id) || wordsOf(header[0]).at(-1) === "id"))
    return true;
  const standsOut =
    labels.some((label) => /^0\d/.test(label)) ||
    (labels.length > 3 && labels.every((label, at) => at === 0 || Number(label) > Number(labels[at - 1]))) ||
    (labels.length > 2 &&
      header.slice(1).every((_, at) => cellsOf(rows, at + 1).some((cell) => /[.,]\d*[1-9]/.test(`${cell}`))));
  if (areWhole && standsOut && header.length > 1 && !sites && !choices.costRows) {
    warnings.push(
      `${quote(header[0])} was read as a site, but may hold the rows' labels. If it does, rename it to id. If not, set --cost-rows.`,
    );
  }
  return false;
}

function isNamePair(...names: string[]): boolean {
  return names.every((name) => name.length > 1 && namesLabels(name));
}

/** A road chart leaves its diagonal or one triangle empty. Reading those cells as forbidden would change the problem. */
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
