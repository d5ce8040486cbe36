/** Tells from its first rows whether a table of costs is long, with one pair in each row, and which columns are which. */
import { InputError } from "../../../shared/errors.js";
import { findColumn } from "../columns.js";
import { type Cell, checkColumnCount, filledRows, isFilled, isMissing, widthOf } from "../grid.js";
import { type DecimalMark, isNumeric, markShownBy } from "../numbers.js";
import { cellsOf, isCounting, uniqueNames } from "../table.js";
import { hasName, NAMES } from "../vocabulary.js";
import { keyOf, quote, quoteAll, wordsOf } from "../words.js";
import type { CostContext } from "./labels.js";
import { endsOf, type Sample } from "./long-ends.js";
import { NOT_COST_WORDS, namesCost, pairEnd } from "./vocabulary.js";

export interface LongLayout {
  names: string[];
  /** The number of the first row of data, from 1. */
  firstRow: number;
  /** The number of cells in a row. */
  width: number;
  origin: number;
  destination: number;
  cost: number;
  mark: DecimalMark | undefined;
}

const SAMPLE_ROWS = 2000;
/** A table with more columns than this is a matrix, unless the user names its columns. */
const MOST_COLUMNS = 40;

export function longLayout(first: Cell[][], context: CostContext): LongLayout | undefined {
  const { costPoint, costSite, costColumn } = context.choices;
  const isChosen = (costPoint ?? costSite ?? costColumn) !== undefined;
  const sample = sampleOf(first, context);
  const width = sample?.names.length ?? 0;
  const ends =
    sample && width >= 3 && (isChosen || width <= MOST_COLUMNS) ? endsOf(sample, isChosen, context) : undefined;
  if (!sample || !ends) {
    if (!isChosen) return undefined;
    throw new InputError(
      "A long table needs a column each of points, sites and costs. Name them with --cost-point, --cost-site and --cost-column.",
    );
  }
  const [origin, destination] = ends;
  if (origin === destination) throw new InputError("--cost-point and --cost-site name the same column.");
  const cost =
    costColumn === undefined ? costOf(sample, ends, context) : findColumn(sample, costColumn, "--cost-column");
  if (ends.includes(cost)) throw new InputError("--cost-column names the column of points or of sites.");
  const { names, rows } = sample;
  return { names, firstRow: rows[0].number, width, origin, destination, cost, mark: markShownBy(cellsOf(rows, cost)) };
}

function sampleOf(first: Cell[][], { choices }: CostContext): Sample | undefined {
  const filled = filledRows({ rows: first.slice(0, SAMPLE_ROWS), notes: [] });
  const start = filled.findIndex(({ cells }) => cells.filter(isFilled).length >= 3);
  if (start < 0) return undefined;
  const rows = filled.slice(start);
  const isWords = rows[0].cells.every((cell) => !isNumeric(cell)) && !rows[0].cells.slice(2).every(isMissing);
  // pandas names the columns of a stacked matrix so.
  const isStacked = rows[0].cells.join().endsWith("level_0,level_1,0");
  const hasHeader = choices.header ? choices.header === "yes" : isWords || isStacked;
  let header = hasHeader ? rows.shift()?.cells.map(String) : undefined;
  if (rows.length === 0) return undefined;
  // R's write.table gives its row numbers no header cell.
  if (header && rows.every(({ cells }) => widthOf(cells) - 1 === header?.length) && isCounting(cellsOf(rows, 0)))
    header = ["", ...header];
  const width = header ? widthOf(header) : widthOf(rows[0].cells);
  checkColumnCount(width);
  return { names: uniqueNames(Array.from({ length: width }, (_, at) => header?.[at] ?? "")), rows };
}

function costOf(sample: Sample, ends: number[], { points, warnings }: CostContext): number {
  const { names, rows } = sample;
  const free = [...names.keys()].filter((column) => !ends.includes(column));
  const numeric = free.filter((column) => cellsOf(rows, column).some(isNumeric));
  const named = (numeric.length > 0 ? numeric : free).filter((column) => namesCost(names[column]));
  const unnamed = numeric.filter(
    (column) =>
      (!pairEnd(names[column]) || names[column].length === 1) &&
      !wordsOf(names[column]).some((word) => NOT_COST_WORDS.test(word)) &&
      !(numeric.length > 1 && isCounting(cellsOf(rows, column))),
  );
  // QGIS's network tools give the parts of a cost beside their sum.
  const total = named.filter((column) => keyOf(names[column]) === "totalcost");
  const [cost, ...rivals] =
    [total, named, unnamed, free.length === 1 ? free : []].find(({ length }) => length > 0) ?? [];
  if (cost === undefined)
    throw new InputError(`None of ${quoteAll(names)} is named as a cost. Choose with --cost-column.`);
  if (rivals.length > 0) {
    const others = quoteAll(rivals.map((column) => names[column]));
    warnings.push(`The costs were read from ${quote(names[cost])}, and not from ${others}. Choose with --cost-column.`);
  }
  const amounts = numeric.filter(
    (column) => column !== cost && [NAMES.demand, NAMES.weight].some((name) => hasName(names[column], name)),
  );
  const hasOwn = points?.places.some(
    (place) => !Array.isArray(place) && (place?.demand ?? place?.weight) !== undefined,
  );
  if (amounts.length > 0 && !hasOwn) {
    warnings.push(
      `${quote(names[amounts[0]])} is not used. Give it in a file of points, with --demand or --weight. ` +
        "To go without it, name the costs with --cost-column.",
    );
  }
  return cost;
}
