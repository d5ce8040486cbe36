/** Reads a file of costs, which is a matrix, a long table or a routing engine's reply, and joins it to the places. */
import { constants } from "node:buffer";
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { Data, Reading } from "../../../shared/schema/data.js";
import type { FileChoices, FileReport } from "../../../shared/schema/file.js";
import type { Takes } from "../choices.js";
import { unusedFieldsDoubt } from "../doubts.js";
import { type Cell, type Grid, toCell } from "../grid.js";
import { type Attached, type Content, open } from "../open.js";
import type { KeyColumn } from "../places/ids.js";
import type { PlaceKind } from "../places/types.js";
import type { Remarks } from "../report.js";
import { prepareDelimited, readDelimited, rowBatches } from "../sources/delimited.js";
import { readJson } from "../sources/json.js";
import { parseJsonText } from "../sources/json-text.js";
import { dataSheets, likeliest, sheetWarnings } from "../sources/sheets.js";
import { typedRows } from "../sources/typed-table.js";
import { hasReplacement, LOST_LETTERS } from "../text.js";
import { quote } from "../words.js";
import { withMatrix } from "./align.js";
import { withCoverNumbers, withCovers } from "./covers.js";
import { exactCosts } from "./exact.js";
import { type CostContext, type FieldChoices, sideOf } from "./labels.js";
import { byLocations } from "./locations.js";
import { readLongTable } from "./long.js";
import { longLayout } from "./long-layout.js";
import { readMatrix } from "./matrix.js";
import { withPairs } from "./pairs.js";
import { routingCosts } from "./routing.js";
import { unitIn } from "./units.js";

/** A long table spells out two ids for each cost, so its file may be this many times larger than other files. */
const LONG_TABLE_RATIO = 8;

/** The same rows in two forms: a long table is read in batches, and a matrix whole. */
interface CostRows {
  batches(): Iterable<Cell[][]>;
  grid(): Grid;
  delimiter?: string;
  isJson?: boolean;
}

export interface CostsRead extends Remarks {
  data: Data;
  format: FileReport["format"];
  reading: Reading;
  takes: Partial<Takes>;
}

/** What the other files and the choices about them tell the file of costs. */
export interface Companions {
  keys: Record<PlaceKind, (() => KeyColumn[]) | undefined>;
  fields: FieldChoices;
}

export async function readCosts(
  file: Attached<FileChoices>,
  data: Data,
  { keys, fields }: Companions,
  limits: Limits,
): Promise<CostsRead> {
  if (data.costs || data.pairs) throw new InputError("The file of points has costs already. Give them in one place.");
  if (![data.points ?? [], data.sites ?? []].every(Array.isArray))
    throw new InputError("Points and sites must be lists.");
  const sides = { points: sideOf(data.points, keys.point), sites: sideOf(data.sites, keys.site) };
  const context: CostContext = { choices: file, fields, ...sides, limits, notes: [], warnings: [], reading: {} };
  const content = await open(
    { ...file, wants: "costs" },
    limits,
    Math.min(LONG_TABLE_RATIO * limits.bodyBytes, constants.MAX_STRING_LENGTH),
  );
  if (content.format === "layer") throw new InputError("It holds places, not costs.");
  const { notes, warnings, reading } = context;
  const format = content.format === "typed" ? content.typed.format : content.format;
  const takes = { header: content.format !== "typed", decimal: true, encoding: format === "csv" || format === "json" };
  const whole = { ...data, ...withCovers(joined(content, takes, context), context) };
  warnings.push(...lostLabelWarnings(whole, data));
  return { data: whole, format, notes, warnings, reading, takes };
}

/** Ids that came with the other files were questioned there. */
function lostLabelWarnings(whole: Data, before: Data): string[] {
  const labelled = (["points", "sites"] as const).flatMap((side): unknown[] =>
    before[side] ? [] : (whole[side] ?? []),
  );
  const lost = labelled.map((place) => Object(place).id).find(hasReplacement);
  return lost === undefined ? [] : [`Letters are lost in labels such as ${quote(lost)}. ${LOST_LETTERS}`];
}

function joined(content: Exclude<Content, { format: "layer" }>, takes: Partial<Takes>, context: CostContext): Data {
  const { limits, notes, warnings } = context;
  if (content.format === "xlsx") {
    const grids = dataSheets(content.grids, "costs");
    const grid = likeliest(grids, "costs");
    notes.push(...grid.notes);
    context.reading.distanceUnit = unitIn(grid.name ?? "");
    warnings.push(...sheetWarnings(grids, grid, "costs", { hasSites: true, hasCosts: true }));
    return fromRows(rowsOf(grid.rows), context);
  }
  if (content.format === "typed") {
    const { typed } = content;
    notes.push(...typed.notes);
    context.reading.distanceUnit = unitIn(typed.name ?? "");
    const grid = (): Grid => ({ rows: [...typedRows(typed)].flat(), notes: [] });
    context.choices = { ...context.choices, header: "yes" };
    return fromRows({ batches: (): Iterable<Cell[][]> => typedRows(typed), grid }, context);
  }
  notes.push(...content.notes);
  if (content.format === "csv") {
    const text = prepareDelimited(content.text);
    const batches = (): Iterable<Cell[][]> => rowBatches(text, limits);
    return fromRows({ batches, grid: (): Grid => readDelimited(text, limits), delimiter: text.delimiter }, context);
  }
  // A list of pairs may be as long as a matrix has cells.
  const wide = { ...limits, points: limits.matrixCells };
  const value = parseJsonText(content.text, wide);
  const exact = exactCosts(value, context, (rows, told) => fromRows({ ...rowsOf(rows), isJson: true }, told));
  if (exact) {
    takes.header = false;
    return exact;
  }
  const costs = routingCosts(value, context);
  if (!costs) return fromRows({ ...rowsOf(jsonRows(value, wide, context)), isJson: true }, context);
  takes.header = takes.decimal = false;
  return withMatrix(byLocations(value, { costs }, context), context);
}

function jsonRows(value: unknown, limits: Limits, context: CostContext): Cell[][] {
  const { choices, points, sites, warnings } = context;
  const { data, request, points: table } = readJson(value, choices, limits);
  const { costs, source: _, ...others } = data;
  const isData = costs !== undefined || "pairs" in data || "points" in Object(Object(value).data ?? value);
  if (isData && costs === undefined) {
    throw new InputError("It holds the data of a request, and no matrix. Give it as the file of points.");
  }
  warnings.push(...unusedFieldsDoubt(Object.keys({ ...(isData && others), ...request })));
  if (table && !isData) {
    if (table.header?.[0] === "" && !("columns" in Object(value)) && !points && !sites && !choices.costRows) {
      context.isQuestioned = true;
      warnings.push(
        "The outer keys were read as the sites, as pandas writes them. Set --cost-rows to points to confirm that, or to sites if the outer keys are the points.",
      );
    }
    return [...(table.header ? [table.header] : []), ...table.rows.map(({ cells }) => cells)];
  }
  const rows = costs ?? data.points;
  if (!Array.isArray(rows) || !rows.every(Array.isArray)) {
    throw new InputError(
      "As JSON, it must be a list of rows of numbers, a list of records, or a routing engine's table.",
    );
  }
  return rows.map((cells) => cells.map((cell) => (cell === null ? "null" : toCell(cell))));
}

function rowsOf(rows: Cell[][]): CostRows {
  return { batches: (): Cell[][][] => [rows], grid: (): Grid => ({ rows, notes: [] }) };
}

function asCovers({ batches, grid, ...rest }: CostRows): CostRows {
  return {
    ...rest,
    *batches(): Iterable<Cell[][]> {
      let isFirst = true;
      for (const batch of batches()) {
        yield withCoverNumbers(batch, isFirst);
        isFirst = false;
      }
    },
    grid(): Grid {
      const own = grid();
      return { ...own, rows: withCoverNumbers(own.rows, true) };
    },
  };
}

function fromRows(given: CostRows, context: CostContext): Data {
  const {
    batches,
    grid,
    delimiter,
    isJson = false,
  } = context.choices.costValues === "covers" ? asCovers(given) : given;
  const [first = []] = batches();
  const layout = longLayout(first, context);
  if (layout) return withPairs(readLongTable(batches(), { ...layout, delimiter }, context), context);
  return withMatrix(readMatrix(grid(), context, isJson), context);
}
