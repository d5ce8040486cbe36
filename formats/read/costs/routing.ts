/**
 * The table replies of routing engines: OSRM, Mapbox, openrouteservice, GraphHopper, Valhalla, HERE, and Google's
 * Distance Matrix and Routes. They have no ids, so sources are the points and targets the sites, in order.
 */
import { InputError } from "../../../shared/errors.js";
import { tooMany } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import { keyOf, quote, quoteAll } from "../words.js";
import type { CostContext } from "./labels.js";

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
  const tables = tablesOf(reply, context);
  const names = MEASURES.filter((name) => tables.has(name));
  if (names.length === 0) {
    const { code, status, error, error_message, message } = isObject(reply) ? reply : ({} as JsonObject);
    const cause = [error_message, Object(error).message, error, (code ?? status) && message].find(
      (text) => typeof text === "string",
    );
    if (cause) throw new InputError(`It is an error from a routing engine, and holds no costs: ${quote(cause)}.`);
    return undefined;
  }
  const { costColumn } = context.choices;
  const stem = (name: string): string => keyOf(name).replace(/(?:meter)?s$/, "");
  const name = costColumn === undefined ? names[0] : names.find((own) => stem(own) === stem(costColumn));
  if (name === undefined)
    throw new InputError(`--cost-column names ${quote(costColumn ?? "")}, but the reply has ${quoteAll(names)}.`);
  const read = `The costs are the reply's ${quote(name)}`;
  if (names.length === 1 || costColumn !== undefined) context.notes.push(`${read}.`);
  else context.warnings.push(`${read}, and not its ${quoteAll(names.slice(1))}. Choose with --cost-column.`);
  const rows = tables.get(name)?.() ?? [];
  return rows.map((cells, row) => {
    if (cells.length !== rows[0].length || cells.length === 0) {
      throw new InputError(
        `Row ${row + 1} of ${quote(name)} has ${cells.length} costs, but the first has ${rows[0].length}.`,
      );
    }
    return cells.map((cell) => costOf(cell, name, row));
  });
}

/** Google writes a cost as `{ "value": 160 }` or as `"160s"`. */
function costOf(cell: unknown, name: string, row: number): number | null {
  const given = isObject(cell) ? cell.value : cell;
  if (given === null || given === undefined) return null;
  const value = typeof given === "string" && /^[\d.]+s$/.test(given) ? Number(given.slice(0, -1)) : given;
  if (typeof value === "number" && value >= 0 && Number.isFinite(value)) return value;
  throw new InputError(`Row ${row + 1} of ${quote(name)} has ${quote(JSON.stringify(given))}, which is not a cost.`);
}

/** Each measure in the reply, with a function that builds its rows. */
function tablesOf(reply: unknown, context: CostContext): Map<string, () => Rows> {
  const tables = new Map<string, () => Rows>();
  const elements = elementsOf(reply, context);
  const holder = isObject(reply) ? ([reply.sources_to_targets, reply.matrix].find(isObject) ?? reply) : {};
  for (const name of MEASURES) {
    const own = holder[name];
    if (elements?.some((row) => row.some((element) => isObject(element) && name in element))) {
      tables.set(name, () => elements.map((row) => row.map((element) => measureOf(element, name))));
    } else if (isRows(own)) tables.set(name, () => own);
    else if (Array.isArray(own) && Number.isInteger(holder.numDestinations))
      tables.set(name, () => foldedRows(own, holder));
  }
  return tables;
}

function measureOf(element: unknown, name: string): unknown {
  if (!isObject(element) || element.condition === "ROUTE_NOT_FOUND") return null;
  // Google's Routes leaves out a field that is 0.
  return element[name] ?? (name === "distanceMeters" && "duration" in element ? 0 : null);
}

/** HERE gives one flat list, and beside it a code for each pair. Codes other than 0 and 3 mean no route. */
function foldedRows(values: unknown[], { numDestinations, errorCodes }: JsonObject): Rows {
  const width = Math.max(1, Number(numDestinations));
  const costs = values.map((value, at) =>
    Array.isArray(errorCodes) && ![0, 3].includes(errorCodes[at]) ? null : value,
  );
  return Array.from({ length: Math.ceil(costs.length / width) }, (_, row) =>
    costs.slice(row * width, (row + 1) * width),
  );
}

/** The rows of a reply that has an object for each pair. */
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
  const rows: Rows = Array.from({ length: height }, () => Array(width).fill(null));
  for (const [at, [row, column]] of ends.entries()) rows[row][column] = reply[at];
  return rows;
}
