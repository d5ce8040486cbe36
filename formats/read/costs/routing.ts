/**
 * The table replies of routing engines: OSRM, Mapbox, openrouteservice, GraphHopper, Valhalla, HERE, and Google's
 * Distance Matrix and Routes. They have no ids, so sources are the points and targets the sites, in order.
 */
import { InputError } from "../../../shared/errors.js";
import { tooMany } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import { count, keyOf, quote, quoteAll } from "../words.js";
import { doubtReply, PairStatuses, pairName, refuseFailedReply } from "./engine-status.js";
import type { CostContext } from "./labels.js";
import { unitOf } from "./units.js";

type Rows = unknown[][];

/** In order of preference. */
const MEASURES = [
  "durations",
  "duration",
  "times",
  "time",
  "travelTimes",
  "distances",
  "distance",
  "distanceMeters",
  "duration_in_traffic",
  "staticDuration",
  "weights",
  "time_matrix",
  "distance_matrix",
];

function isRows(value: unknown): value is Rows {
  return Array.isArray(value) && value.length > 0 && value.every(Array.isArray);
}

/** `undefined` if the value is not such a reply. */
export function routingCosts(reply: unknown, context: CostContext): (number | null)[][] | undefined {
  const statuses = new PairStatuses();
  refuseFailedReply(reply);
  const elements = elementsOf(reply, context);
  const tables = tablesOf(reply, elements, statuses);
  const names = MEASURES.filter((name) => tables.has(name));
  if (names.length === 0) {
    if (!elements) return undefined;
    // An element's own status may say why.
    elementRows(elements, "duration", statuses);
    throw new InputError("The routing engine's reply has no duration or distance for any pair.");
  }
  if (isObject(reply)) doubtReply(reply, context);
  const name = chosenMeasure(names, context);
  const rows = tables.get(name)?.() ?? [];
  statuses.report(context);
  context.reading.distanceUnit = unitOfMeasure(Object(reply), name, elements !== undefined);
  return rows.map((cells, row) => {
    if (cells.length !== rows[0].length || cells.length === 0) {
      throw new InputError(
        `Row ${row + 1} of ${quote(name)} has ${cells.length} costs, but the first has ${rows[0].length}.`,
      );
    }
    return cells.map((cell, column) => costOf(cell, name, row, column));
  });
}

function chosenMeasure(names: string[], { choices, notes, warnings }: CostContext): string {
  const { costColumn, costPoint, costSite } = choices;
  if ((costPoint ?? costSite) !== undefined) {
    const flag = costPoint === undefined ? "--cost-site" : "--cost-point";
    throw new InputError(
      `${flag} names a column of a long table, and this is a routing engine's reply. Say what its sources are with --cost-rows.`,
    );
  }
  const stem = (name: string): string => keyOf(name).replace(/(?:meter)?s$/, "");
  const name = costColumn === undefined ? names[0] : names.find((own) => stem(own) === stem(costColumn));
  if (name === undefined)
    throw new InputError(`--cost-column names ${quote(costColumn ?? "")}, but the reply has ${quoteAll(names)}.`);
  const read = `The costs are the reply's ${quote(name)}`;
  if (names.length === 1 || costColumn !== undefined) notes.push(`${read}.`);
  else warnings.push(`${read}, and not its ${quoteAll(names.slice(1))}. Choose with --cost-column.`);
  return name;
}

/** Engines give seconds and metres, unless they say otherwise. A bare table may be anyone's, in any unit. */
function unitOfMeasure(reply: JsonObject, name: string, hasElements: boolean): string | undefined {
  const marks = [reply.code, reply.info, reply.solution, reply.matrixId, reply.sources_to_targets, reply.metadata];
  if ((!hasElements && marks.every((mark) => mark === undefined)) || /weights|matrix/.test(name)) return undefined;
  if (!name.startsWith("distance")) return "s";
  const said = reply.units ?? Object(Object(reply.metadata).query).units;
  return typeof said === "string" ? unitOf(said) : reply.sources_to_targets ? "km" : "m";
}

/** Google writes a cost as `{ "value": 160 }` or as `"160s"`. */
function costOf(cell: unknown, name: string, row: number, column: number): number | null {
  const given = isObject(cell) ? (cell.value ?? cell) : cell;
  if (given === null || given === undefined) return null;
  const value = typeof given === "string" && /^[\d.]+s$/.test(given) ? Number(given.slice(0, -1)) : given;
  if (typeof value === "number" && value >= 0 && Number.isFinite(value)) return value;
  const fix =
    typeof value === "number" && value < 0
      ? "is negative. Write 0 if both lie at one place, or null to forbid the pair"
      : "is not a cost. Write a number, or null to forbid the pair";
  throw new InputError(
    `Row ${row + 1}, column ${column + 1} of ${quote(name)}: ${quote(JSON.stringify(given))} ${fix}.`,
  );
}

/** Each measure in the reply, with a function that builds its rows. */
function tablesOf(reply: unknown, elements: Rows | undefined, statuses: PairStatuses): Map<string, () => Rows> {
  const tables = new Map<string, () => Rows>();
  const holders = isObject(reply) ? [reply.sources_to_targets, reply.matrix, reply.solution, reply] : [];
  const holder = holders.find(isObject) ?? {};
  for (const name of MEASURES) {
    const own = holder[name];
    if (elements?.some((row) => row.some((element) => isObject(element) && name in element))) {
      tables.set(name, () => elementRows(elements, name, statuses));
    } else if (isRows(own)) tables.set(name, () => own);
    else if (Array.isArray(own) && Number.isInteger(holder.numDestinations))
      tables.set(name, () => foldedRows(own, holder, statuses));
  }
  return tables;
}

function elementRows(elements: Rows, name: string, statuses: PairStatuses): Rows {
  return elements.map((own, row) =>
    own.map((element, column) => {
      if (!statuses.hasRoute(element, row, column)) return null;
      if (name in element) return element[name];
      // Google's Routes leaves out a field that is 0.
      if (name === "distanceMeters" && ("duration" in element || "condition" in element)) return 0;
      if (element.status !== "OK" && element.condition === undefined) return null;
      throw new InputError(
        `The reply has a route for ${pairName(row, column)}, but no ${quote(name)}. Choose another measure with --cost-column.`,
      );
    }),
  );
}

/** HERE gives one flat list, and beside it a code for each pair. */
function foldedRows(values: unknown[], holder: JsonObject, statuses: PairStatuses): Rows {
  const { numOrigins, numDestinations, errorCodes } = holder;
  const width = Math.max(1, Number(numDestinations));
  const height = Number.isInteger(numOrigins) ? Number(numOrigins) : Math.ceil(values.length / width);
  if (values.length !== height * width) {
    throw new InputError(
      `The reply has ${count(values.length, "cost")} for ${count(height, "origin")} and ${count(width, "destination")}.`,
    );
  }
  const hasRoute = (row: number, column: number): boolean =>
    !Array.isArray(errorCodes) || statuses.hasRouteByCode(errorCodes[row * width + column], row, column);
  return Array.from({ length: height }, (_, row) =>
    values.slice(row * width, (row + 1) * width).map((value, column) => (hasRoute(row, column) ? value : null)),
  );
}

/** The rows of a reply that has an object for each pair. A pair that it leaves out is `undefined`. */
function elementsOf(reply: unknown, { limits }: CostContext): Rows | undefined {
  if (isObject(reply)) {
    const rows = Array.isArray(reply.rows) ? reply.rows.map((row) => row?.elements) : reply.sources_to_targets;
    return isRows(rows) ? rows : undefined;
  }
  if (!Array.isArray(reply) || !reply.every(isObject)) return undefined;
  if (!reply.some((element) => "originIndex" in element || "destinationIndex" in element)) return undefined;
  const ends = reply.map(({ originIndex = 0, destinationIndex = 0 }) => [originIndex, destinationIndex] as number[]);
  if (!ends.flat().every((index) => Number.isInteger(index) && index >= 0)) return undefined;
  const [height, width] = [0, 1].map((end) => ends.reduce((most, own) => Math.max(most, own[end] + 1), 0));
  if (height * width > limits.matrixCells || Math.max(height, width) > limits.points)
    throw tooMany("cells", limits, "matrixCells");
  const rows: Rows = Array.from({ length: height }, () => Array(width).fill(undefined));
  for (const [at, [row, column]] of ends.entries()) {
    if (rows[row][column] && JSON.stringify(rows[row][column]) !== JSON.stringify(reply[at])) {
      throw new InputError(
        `The reply has two elements for ${pairName(row, column)}. If it joins several replies, number their places through.`,
      );
    }
    rows[row][column] = reply[at];
  }
  return rows;
}
