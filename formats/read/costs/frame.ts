/** Takes off what stands around a matrix, until it has at most one row and one column of labels. */
import { InputError } from "../../../shared/errors.js";
import { shapeOf } from "../cell-shapes.js";
import { type Cell, isFilled, isMissing, type Row, widthOf } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { cellsOf, isCounting } from "../table.js";
import { FOOTNOTE } from "../vocabulary.js";
import { count, quote, quoteAll } from "../words.js";
import { isText } from "./cells.js";
import { isCoverWord } from "./covers.js";
import { type CostContext, fit, labelOf } from "./labels.js";
import { unitAlone, unitIn } from "./units.js";
import { namesLabels } from "./vocabulary.js";

const MOST_LABEL_LINES = 4;
const REMARKS = /^(?:remarks?|notes?|comments?|bemerkung(?:en)?)$/i;

export function withoutFrame(all: Row[], context: CostContext): Row[] {
  const rows = withoutSideCaption(withoutTitles(withoutFootnotes(all, context), context), context);
  if (context.choices.header === "no") return withLabelsFirst(rows);
  const inner = withoutRemarks(withoutUnits(rows, context), context);
  return withLabelsFirst(withOneLabelColumn(withOneHeader(inner, context), context));
}

function filledIn({ cells }: Row): Cell[] {
  return cells.filter(isFilled);
}

function withoutColumns(rows: Row[], keeps: (column: number) => boolean): Row[] {
  return rows.map(({ number, cells }) => ({ number, cells: cells.filter((_, column) => keeps(column)) }));
}

/** A footnote has no costs, so it would be a point that no site may serve. */
function withoutFootnotes(rows: Row[], { notes }: CostContext): Row[] {
  const isFootnote = (row: Row): boolean => filledIn(row).length === 1 && FOOTNOTE.test(`${filledIn(row)[0]}`);
  const end = rows.findLastIndex((row) => !isFootnote(row)) + 1;
  if (end === 0 || end === rows.length) return rows;
  notes.push(`Skipped as a note: ${count(rows.length - end, "row")} below the matrix.`);
  return rows.slice(0, end);
}

/** Drops the titles and captions above the matrix, and the empty columns to its left. */
function withoutTitles(rows: Row[], { notes, reading }: CostContext): Row[] {
  const bodyWidth = rows.slice(-3).reduce((most, row) => Math.max(most, filledIn(row).length), 0);
  const isTitle = (row: Row): boolean => {
    const filled = filledIn(row);
    if (filled.length === 1) return isText(filled[0]) && bodyWidth > (isFilled(row.cells[0]) ? 1 : 2);
    return isText(row.cells[0]) && filled.length === 2 && bodyWidth > 3 && !filled.some(isNumeric);
  };
  const start = Math.max(
    0,
    rows.findIndex((row) => !isTitle(row)),
  );
  if (start > 0) notes.push(`Skipped as a title: ${count(start, "row")} above the matrix.`);
  for (const title of rows.slice(0, start)) reading.distanceUnit ??= unitIn(filledIn(title).join(" "));
  const body = rows.slice(start);
  const margin = body.reduce((least, { cells }) => Math.min(least, cells.findIndex(isFilled)), Infinity);
  return margin === 0 ? body : withoutColumns(body, (column) => column >= margin);
}

/** One word to the left of the row labels says what they are. */
function withoutSideCaption(rows: Row[], { notes }: CostContext): Row[] {
  const [top, ...body] = rows;
  const [caption, ...others] = cellsOf(body, 0).filter(isFilled);
  if (body.length < 2 || caption === undefined || others.length > 0 || !isText(caption)) return rows;
  const corner = top.cells[1] ?? "";
  if (isFilled(top.cells[0]) || (isFilled(corner) && !namesLabels(`${corner}`))) return rows;
  notes.push(`Skipped as a caption: ${quote(caption)}, beside the matrix.`);
  return withoutColumns(rows, (column) => column > 0);
}

/** A row under the header that holds nothing but a unit for each column. */
function withoutUnits(rows: Row[], { notes, reading }: CostContext): Row[] {
  const [label, ...cells] = rows[1]?.cells ?? [];
  const units = cells.filter(isFilled).map(unitAlone);
  const [unit, other] = new Set(units.filter(Boolean));
  const isRule =
    !isFilled(label) && cells.every((cell) => cell === "-") && rows.slice(2).every((row) => isText(row.cells[0]));
  if (rows.length < 3 || !(isRule || (unit && cells.filter(isFilled).every(isText)))) return rows;
  if (isFilled(label) && !unitAlone(label) && !/^(?:units?|einheit|-)$/i.test(`${label}`)) return rows;
  if (other) throw new InputError(`Row ${rows[1].number} gives both ${unit} and ${other}. Give all costs in one unit.`);
  notes.push(`Skipped as units: row ${rows[1].number}.`);
  reading.distanceUnit = unit ?? reading.distanceUnit;
  return rows.toSpliced(1, 1);
}

function withoutRemarks(rows: Row[], { notes }: CostContext): Row[] {
  const [top, ...body] = rows;
  const column = top.cells.findIndex((name, at) => at > 0 && REMARKS.test(`${name}`));
  if (column < 0 || !cellsOf(body, column).filter(isFilled).every(isText)) return rows;
  notes.push(`Skipped as remarks: the column ${quote(top.cells[column])}.`);
  return withoutColumns(rows, (at) => at !== column);
}

function areDistinct(cells: Cell[]): boolean {
  return cells.every(isFilled) && new Set(cells).size === cells.length;
}

/** Of several lines of labels, the one that holds the places' ids, or else the first with a name for each, or -1. */
function likeliestLine(lines: Cell[][], { points, sites }: CostContext): number {
  const scores = lines.map((cells) => {
    const labels = cells.map(labelOf);
    const areNames = cells.some((cell) => isText(cell) && !shapeOf(cell));
    return areDistinct(cells) ? 1 + Number(areNames) + 4 * Math.max(fit(points, labels), fit(sites, labels)) : 0;
  });
  return scores.indexOf(Math.max(1, ...scores));
}

/** The first column that holds a cost in the last rows, after those that hold text or are named as labels. */
function firstCostColumn(head: Row[], body: Row[], { points, sites }: CostContext): number {
  const ids = new Set([...(points?.ids ?? []), ...(sites?.ids ?? [])]);
  const width = Math.min(widthOf(body[0].cells) - 1, MOST_LABEL_LINES);
  let first = 0;
  for (let column = 0; column < width; column++) {
    const names = cellsOf(head, column).filter(isFilled).map(labelOf);
    const isNamed = names.every(namesLabels);
    const cells = cellsOf(body, column).filter(isFilled);
    const isWords = cells.length > 0 && cells.every((cell) => isText(cell) && !isMissing(cell) && !isCoverWord(cell));
    if (column > 0 && names.some((name) => ids.has(name))) break;
    if (isWords && (isNamed || column === 0 || new Set(cells).size > 1)) first = column + 1;
    else if (!isNamed) break;
  }
  return first;
}

/** Above the costs there may be a row each of regions, names and positions. */
function withOneHeader(rows: Row[], context: CostContext): Row[] {
  const isLabels = ({ cells }: Row): boolean => {
    const own = cells.slice(1).filter(isFilled);
    return own.length > 0 && own.every((cell) => isText(cell) && !isMissing(cell) && !isCoverWord(cell));
  };
  const depth = rows.findIndex((row) => !isLabels(row));
  if (depth < 2 || depth > MOST_LABEL_LINES) return rows;
  const [head, body] = [rows.slice(0, depth), rows.slice(depth)];
  const first = Math.max(1, firstCostColumn(head, body, context));
  // A row that starts with a name of its own is a point whose costs cannot be read.
  const isPoint = ({ cells: [label] }: Row): boolean => isFilled(label) && !describesLabels(`${label}`);
  if (head.slice(1).some(isPoint)) return rows;
  const width = head.reduce((most, { cells }) => Math.max(most, widthOf(cells)), 0);
  const lines = head.map(({ cells }) => Array.from({ length: width - first }, (_, at) => cells[first + at] ?? ""));
  const best = likeliestLine(lines, context);
  if (best < 0) return rows;
  const corner = Array.from({ length: first }, (_, column) => cellsOf(head, column).findLast(isFilled) ?? "");
  context.notes.push(`Of ${count(depth, "row")} of labels, row ${head[best].number} names the columns.`);
  return [{ number: head[best].number, cells: [...corner, ...lines[best]] }, ...body];
}

function describesLabels(name: string): boolean {
  return namesLabels(name) || /^(?:address|position|coordinates|lat.*lon.*|type|state|country)$/i.test(name);
}

/** To the left of the costs there may be a column each of numbers, names and regions. */
function withOneLabelColumn(rows: Row[], context: CostContext): Row[] {
  const [top, ...body] = rows;
  const first = body.length > 0 ? firstCostColumn([top], body, context) : 0;
  if (first < 2 || top.cells.slice(0, first).some(isNumeric)) return rows;
  const lines = Array.from({ length: first }, (_, column) => cellsOf(body, column));
  const best = likeliestLine(lines, context);
  if (best < 0) return rows;
  const others = [...lines.keys()].filter((column) => column !== best);
  const names = others.map((column) => `${top.cells[column] || `column ${column + 1}`}`);
  context.notes.push(`Skipped as further labels of the rows: ${quoteAll(names)}.`);
  return withoutColumns(rows, (column) => !others.includes(column));
}

/** Moves the only column of text to the front, where row labels belong. */
function withLabelsFirst(rows: Row[]): Row[] {
  const body = rows.slice(1);
  const text = [...(body[0]?.cells.keys() ?? [])].filter((column) =>
    body.every(({ cells }) => isText(cells[column] ?? "")),
  );
  const [column] = text;
  if (text.length !== 1 || column === 0 || body.length < 2 || cellsOf(body, 0).some(isText)) return rows;
  if (new Set(cellsOf(body, column)).size < body.length || namesLabels(String(rows[0].cells[0]))) return rows;
  return rows.map(({ number, cells }) => ({ number, cells: [cells[column] ?? "", ...cells.toSpliced(column, 1)] }));
}

/**
 * pandas names the columns of an array 0, 1, 2, and other tools count from 1. Such a row may also be costs, of places
 * on a line. It is dropped if the rest shows that it is a header, unless its numbers are the ids of the sites.
 */
export function withoutNumberedHeader(rows: Row[], context: CostContext): { rows: Row[]; isHeader?: true } {
  const { points, sites, choices, notes, warnings } = context;
  const [top, ...body] = rows;
  const names = top.cells.slice(0, widthOf(top.cells));
  if (choices.header || body.length === 0 || names.length < 2 || !isCounting(names)) return { rows };
  if (cellsOf(body, 0).some(isText)) return { rows };
  const isSquare = (own: Row[]): boolean =>
    own.length === names.length && own.every(({ cells }, at) => isFilled(cells[at]) && Number(cells[at]) === 0);
  const height = (choices.costRows === "sites" ? sites : points)?.ids.length;
  if (height === undefined ? isSquare(rows) : height !== body.length) return { rows };
  const cells = body.slice(0, 100).flatMap((row) => row.cells.filter(isFilled));
  const hasFractions = 2 * cells.filter((cell) => /[.,]\d/.test(`${cell}`)).length > cells.length;
  // How many numbers in turn are needed to rule out chance.
  const run = names.length - Number(names[0]);
  if (height !== undefined || isSquare(body) || ((hasFractions || choices.costValues === "covers") && run >= 3)) {
    if (fit(sites, names.map(labelOf)) === 1) return { rows, isHeader: true };
    notes.push(`Skipped as the numbers of the columns: row ${top.number}.`);
    return { rows: body };
  }
  if (run >= 3 || (hasFractions && run >= 2)) {
    warnings.push(`Row ${top.number} was read as costs, but may only number the columns. Set --header to yes or no.`);
  }
  return { rows };
}
