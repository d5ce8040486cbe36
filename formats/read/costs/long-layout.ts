/** Tells from its first rows whether a table of costs is long, with one pair in each row, and which columns are which. */
import { InputError } from "../../../shared/errors.js";
import { isUnsavedFormula } from "../cell-faults.js";
import { findColumn } from "../columns.js";
import { type Cell, checkColumnCount, filledRows, isFilled, isMissing, type Row, widthOf } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { cellsOf, isCounting, uniqueNames } from "../table.js";
import { hasName, NAMES } from "../vocabulary.js";
import { keyOf, quote, quoteAll, wordsOf } from "../words.js";
import { isText } from "./cells.js";
import { isStatusWord } from "./engine-status.js";
import type { CostContext } from "./labels.js";
import { endsOf, type Sample } from "./long-ends.js";
import { chosenFields, type PointField } from "./long-fields.js";
import { isQuantity } from "./quantities.js";
import { unitAlone, unitIn } from "./units.js";
import { NOT_COST_WORDS, namesCost, namesOrigin, pairEnd } from "./vocabulary.js";

export interface LongLayout {
  names: string[];
  /** The number of the first row of data, from 1. */
  firstRow: number;
  /** The number of cells in a row. */
  width: number;
  origin: number;
  destination: number;
  cost: number;
  fields: PointField[];
  /** The column of a routing engine's statuses, or -1. */
  status: number;
  /** The first rows of data. */
  sample: Row[];
}

const STATUS = /status$|condition$/i;
const SAMPLE_ROWS = 2000;
/** A table with more columns than this is a matrix, unless the user names its columns. */
const MOST_COLUMNS = 40;

export function longLayout(first: Cell[][], context: CostContext): LongLayout | undefined {
  const { costPoint, costSite, costColumn } = context.choices;
  const isChosen = (costPoint ?? costSite ?? costColumn) !== undefined;
  const given = sampleOf(first, context);
  const sample = given && { ...given, rows: given.rows.map(masked) };
  const width = sample?.names.length ?? 0;
  const ends =
    sample && width >= 3 && (isChosen || width <= MOST_COLUMNS) ? endsOf(sample, isChosen, context) : undefined;
  if (!given || !sample || !ends) {
    if (!isChosen) return undefined;
    throw new InputError(
      "A long table needs a column each of points, sites and costs. Name them with --cost-point, --cost-site and --cost-column.",
    );
  }
  const [origin, destination] = ends;
  if (origin === destination) throw new InputError("--cost-point and --cost-site name the same column.");
  refuseOtherOrigins(sample.names, ends, context);
  const fields = chosenFields(sample, context);
  const taken = [...ends, ...fields.map(({ column }) => column)];
  const cost =
    costColumn === undefined ? costOf(sample, given, taken, context) : findColumn(sample, costColumn, "--cost-column");
  if (ends.includes(cost)) throw new InputError("--cost-column names the column of points or of sites.");
  const { names, rows, units } = given;
  const status = names.findIndex((name, at) => STATUS.test(name) && cellsOf(rows, at).some(isStatusWord));
  if (units) context.notes.push(`Skipped as units: row ${units.number}.`);
  const { reading } = context;
  reading.distanceUnit = unitAlone(units?.cells[cost]) ?? unitIn(names[cost]) ?? reading.distanceUnit;
  return { names, firstRow: rows[0].number, width, origin, destination, cost, fields, status, sample: rows };
}

/** To the search for the columns, a cost with a unit or a formula with no value is a number like any other. */
function masked({ number, cells }: Row): Row {
  return { number, cells: cells.map((cell) => (isQuantity(cell) || isUnsavedFormula(cell) ? 0.5 : cell)) };
}

function refuseOtherOrigins(names: string[], [point, site]: number[], { choices }: CostContext): void {
  if (choices.costRows !== "sites" || (choices.costPoint ?? choices.costSite) === undefined) return;
  if (!namesOrigin(names[point]) || namesOrigin(names[site])) return;
  throw new InputError(
    `--cost-rows says that the origins are the sites, but the points are in ${quote(names[point])}. ` +
      "Leave it out, or correct --cost-point and --cost-site.",
  );
}

function isUnitsRow({ cells }: Row): boolean {
  const filled = cells.filter(isFilled);
  const isRemark = (cell: Cell): boolean =>
    unitAlone(cell) !== undefined || /^(?:[([].*[)\]]|-|id|units?|t|kg)$/i.test(`${cell}`);
  return (filled.some(unitAlone) || !isFilled(cells[0])) && filled.every(isRemark);
}

function sampleOf(first: Cell[][], { choices }: CostContext): (Sample & { units?: Row }) | undefined {
  const filled = filledRows({ rows: first.slice(0, SAMPLE_ROWS), notes: [] });
  const start = filled.findIndex(({ cells }) => cells.filter(isFilled).length >= 3);
  if (start < 0) return undefined;
  const rows = filled.slice(start);
  const isWords = masked(rows[0]).cells.every((cell) => !isNumeric(cell)) && !rows[0].cells.slice(2).every(isMissing);
  // pandas names the columns of a stacked matrix so.
  const isStacked = rows[0].cells.join().endsWith("level_0,level_1,0");
  // It numbers those of a frame that was made from a list.
  const isNumbered = isCounting(rows[0].cells) && rows.length > 1 && rows[1].cells.slice(0, 2).every(isText);
  const hasHeader = choices.header ? choices.header === "yes" : isWords || isStacked || isNumbered;
  let header = hasHeader ? rows.shift()?.cells.map(String) : undefined;
  const units = header && rows.length > 1 && isUnitsRow(rows[0]) ? rows.shift() : undefined;
  if (rows.length === 0) return undefined;
  // R's write.table gives its row numbers no header cell.
  if (header && rows.every(({ cells }) => widthOf(cells) - 1 === header?.length) && isCounting(cellsOf(rows, 0)))
    header = ["", ...header];
  const width = header ? widthOf(header) : widthOf(rows[0].cells);
  checkColumnCount(width);
  return { names: uniqueNames(Array.from({ length: width }, (_, at) => header?.[at] ?? "")), rows, units };
}

/** `given` is the sample with its cells as they were written. */
function costOf({ names, rows }: Sample, given: Sample, taken: number[], context: CostContext): number {
  const { points, sites, fields, warnings } = context;
  const free = [...names.keys()].filter((column) => !taken.includes(column));
  const plain = free.filter((column) => cellsOf(given.rows, column).some(isNumeric));
  // Beside plain numbers, a column such as `duration_text` only repeats them for the eye.
  const withUnits = free.filter(
    (column) =>
      !plain.includes(column) &&
      cellsOf(rows, column).some(isNumeric) &&
      (plain.length === 0 || (namesCost(names[column]) && !wordsOf(names[column]).includes("text"))),
  );
  const numeric = [...plain, ...withUnits];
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
  if (amounts.length > 0 && !hasOwn && (fields.demand ?? fields.weight) === undefined) {
    warnings.push(
      `${quote(names[amounts[0]])} is not used. ${points ? "Give it in the file of points," : "Name it"} with --demand or --weight. ` +
        "To go without it, name the costs with --cost-column.",
    );
  }
  const limit = numeric.find((column) => [NAMES.capacity, NAMES.minLoad].some((name) => hasName(names[column], name)));
  if (limit !== undefined && limit !== cost && !sites) {
    warnings.push(
      `${quote(names[limit])} is not used. Give it in a file of sites, with --sites. ` +
        "To go without it, name the costs with --cost-column.",
    );
  }
  return cost;
}
