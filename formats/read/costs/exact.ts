/** Costs in JSON that says what is a label and what is a cost, as a program that holds them in memory can write it. */
import * as z from "zod";
import { InputError } from "../../../shared/errors.js";
import { type Data, placeId } from "../../../shared/schema/data.js";
import { parseShape } from "../../../shared/validate/shape.js";
import { type Cell, toCell, tooMany } from "../grid.js";
import { isObject } from "../json-object.js";
import { TOTAL } from "../vocabulary.js";
import { count } from "../words.js";
import { withMatrix } from "./align.js";
import { type CostContext, labelOf } from "./labels.js";
import { longLayout } from "./long-layout.js";
import { unitIn } from "./units.js";
import { namesLabels } from "./vocabulary.js";

const tableSchema = z.strictObject({
  costTable: z.strictObject({
    values: z.array(z.custom<unknown[]>(Array.isArray, "must be a list")).min(1),
    rows: z.array(placeId).optional(),
    columns: z.array(placeId).optional(),
    corner: z.string().max(1000).optional(),
  }),
});

type CostTable = z.infer<typeof tableSchema>["costTable"];
type RowsReader = (rows: Cell[][], context: CostContext) => Data;

/** `undefined` if the JSON has another shape. A table that is more than a matrix of numbers goes to `readRows`. */
export function exactCosts(value: unknown, context: CostContext, readRows: RowsReader): Data | undefined {
  if (!isObject(value)) return undefined;
  if (Object.keys(value).join() === "pairs" && Array.isArray(value.pairs)) return indexedPairs(value.pairs, context);
  if (!("costTable" in value)) return undefined;
  const table = parseShape(tableSchema, value).costTable;
  checkSizes(table, context);
  const told: CostContext = { ...context, choices: { ...context.choices, header: table.columns ? "yes" : "no" } };
  if (!isPlainMatrix(table, told)) return readRows(cellsOf(table), told);
  const { values, rows, columns, corner } = table;
  context.reading.distanceUnit = unitIn(corner ?? "");
  const matrix = { costs: values as number[][], rowLabels: rows?.map(labelOf), columnLabels: columns?.map(labelOf) };
  return withOwnIds(withMatrix({ ...matrix, corner }, context), table, context);
}

/** The pairs are left for validation, as those of a request are. */
function indexedPairs(pairs: unknown[], { points, choices }: CostContext): Data {
  if (!points) throw new InputError("Its pairs name points by index, so it needs a file of points.");
  const { costPoint, costSite, costColumn, costRows } = choices;
  if ((costPoint ?? costSite ?? costColumn ?? costRows) !== undefined) {
    throw new InputError(
      "Its pairs are point, site and distance, so --cost-point, --cost-site, --cost-column and --cost-rows have no effect.",
    );
  }
  if (!pairs.every(Array.isArray)) throw new InputError("Each pair must be a list of point, site and distance.");
  return { pairs: pairs as Data["pairs"] };
}

function checkSizes({ values, rows, columns }: CostTable, { limits }: CostContext): void {
  const width = (columns ?? values[0]).length;
  if (width > limits.points) throw tooMany("sites", limits, "points");
  const stray = values.findIndex(({ length }) => length !== width);
  if (stray >= 0) {
    throw new InputError(
      `Row ${stray + 1} has ${count(values[stray].length, "cell")}, but the table is ${width} wide.`,
    );
  }
  if (rows && rows.length !== values.length) {
    throw new InputError(`The table has ${count(values.length, "row")}, and ${count(rows.length, "label")} for them.`);
  }
}

/** Numbers alone may still be a long table, or have a column of ids or a margin of totals. */
function isPlainMatrix(table: CostTable, context: CostContext): boolean {
  const { values, rows, columns } = table;
  const { costPoint, costSite, costColumn } = context.choices;
  if ((costPoint ?? costSite ?? costColumn) !== undefined) return false;
  if (!values.every((row) => row.every((cell) => cell === null || typeof cell === "number"))) return false;
  if ([rows, columns].some((labels) => TOTAL.test(`${labels?.at(-1)}`))) return false;
  if (rows || !columns) return true;
  const first = columns[0];
  const hasIds = namesLabels(`${first}`) && !context.sites?.ids.includes(labelOf(first));
  const trial = { ...context, notes: [], warnings: [], reading: {} };
  return !hasIds && !longLayout(cellsOf({ ...table, values: values.slice(0, 2000) }), trial);
}

function cellsOf({ values, rows, columns, corner }: CostTable): Cell[][] {
  const body = values.map((row, at) =>
    [...(rows ? [rows[at]] : []), ...row].map((cell) => (cell === null ? "null" : toCell(cell))),
  );
  return columns ? [[...(rows ? [corner || "id"] : []), ...columns].map(toCell), ...body] : body;
}

/** Labels are matched as text. A place that a label made gets that label back as it was given, such as a number. */
function withOwnIds(data: Data, { rows = [], columns = [] }: CostTable, context: CostContext): Data {
  const given = new Map([...columns, ...rows].map((label) => [labelOf(label), label]));
  for (const side of ["points", "sites"] as const) {
    for (const place of context[side] ? [] : (data[side] ?? [])) {
      if (!Array.isArray(place) && typeof place.id === "string") place.id = given.get(place.id) ?? place.id;
    }
  }
  return data;
}
