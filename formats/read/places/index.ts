/** A table's rows as points or sites. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { PointObject, SiteObject } from "../../../shared/schema/data.js";
import type { FileChoices, FileReport } from "../../../shared/schema/file.js";
import { findColumn, guessPosition, holdsNumbers, isNone, namedPosition, type Position } from "../columns.js";
import { checkCellCount, isFilled, tooMany } from "../grid.js";
import { readIds } from "./ids.js";
import { ColumnError, type SiteChoices } from "../report.js";
import type { Table } from "../table.js";
import { marksOf, nonNegative, numberReader, readDegrees, readYesNo } from "../values.js";
import { hasName, NAMES } from "../vocabulary.js";
import { count, keyOf, quote, quoteAll } from "../words.js";

export type Place = PointObject & SiteObject;
export type PlaceKind = "point" | "site";

export interface PlaceOptions {
  kind: PlaceKind;
  choices: FileChoices & SiteChoices;
  /** With a cost matrix, coordinates are only drawn, so none are guessed. */
  hasCosts: boolean;
  limits: Limits;
}

export interface Places {
  places: (number[] | Place)[];
  file: FileReport;
}

const FIELDS = { point: ["demand", "weight"], site: ["capacity", "openingCost", "required"] } as const;
type Field = (typeof FIELDS)[PlaceKind][number];

const PREVIEW_ROWS = 5;

export function emptyReport(format: FileReport["format"], notes: string[]): FileReport {
  const used = { coords: [], lat: null, lon: null, id: [], demand: null, weight: null };
  return { format, columns: [], preview: [], used, notes };
}

export function readPlaces(table: Table, options: PlaceOptions): Places {
  const { names, rows } = table;
  if (rows.length > options.limits.points) throw tooMany(`${options.kind}s`, options.limits, "points");
  checkCellCount(rows.length * names.length, options.limits);
  const file: FileReport = {
    ...emptyReport(table.format, table.notes),
    columns: names,
    preview: rows.slice(0, PREVIEW_ROWS).map(({ cells }) => names.map((_, at) => `${cells[at] ?? ""}`.slice(0, 100))),
  };
  try {
    return { places: placesOf(table, options, file.used), file };
  } catch (error) {
    throw error instanceof InputError && error.status === 422 ? new ColumnError(error.message, file) : error;
  }
}

/** Fills in `used` before it reads any value, so that a refusal can show the choices too. */
function placesOf(table: Table, options: PlaceOptions, used: FileReport["used"]): Places["places"] {
  const { kind, choices, hasCosts, limits } = options;
  const named = namedPosition(table, choices);
  const fields = fieldColumns(table, options, named?.columns ?? []);
  const chosenIds = choices.id === undefined ? undefined : readIds(table, choices.id, []);
  const position: Position =
    named ??
    (hasCosts
      ? { columns: [], geographic: false }
      : guessPosition(table, [...fields.values(), ...(chosenIds?.columns ?? [])]));
  if (position.columns.length > limits.dimensions) throw tooMany("dimensions", limits, "dimensions");
  const numeric = [...position.columns, ...fields.values()];
  const ids = chosenIds ?? readIds(table, undefined, numeric);

  const namesOf = (columns: number[]): string[] => columns.map((column) => table.names[column]);
  if (position.geographic) [used.lat, used.lon] = namesOf(position.columns);
  else used.coords = namesOf(position.columns);
  used.id = namesOf(ids.columns);
  for (const [field, column] of fields) if (field === "demand" || field === "weight") used[field] = table.names[column];
  table.notes.unshift(...describe(table, kind, used, fields, new Set([...numeric, ...ids.columns])));

  const readNumber = numberReader(table, choices.decimal, marksOf(table, numeric));
  const readAmount = nonNegative(table, readNumber);
  return table.rows.map((row, index) => {
    const place: Place = {};
    if (isFilled(ids.values[index])) place.id = ids.values[index];
    if (position.geographic) {
      place.lat = readDegrees(table, row, position.columns[0], "latitude");
      place.lon = readDegrees(table, row, position.columns[1], "longitude");
    } else if (position.columns.length > 0) {
      place.coords = position.columns.map((column) => readNumber(row, column));
      if (ids.columns.length === 0 && fields.size === 0) return place.coords;
    }
    for (const [field, column] of fields) {
      if (field === "required") place.required = readYesNo(table, row, column);
      // A site's empty cell leaves the model's value in force. A point's has no such meaning.
      else if (kind === "point" || isFilled(row.cells[column])) place[field] = readAmount(row, column);
    }
    return place;
  });
}

function fieldColumns(table: Table, { kind, choices }: PlaceOptions, taken: number[]): Map<Field, number> {
  const fields = new Map<Field, number>();
  const chosen = FIELDS[kind].flatMap((field) => {
    const choice = choices[field];
    if (choice === undefined || isNone(table, choice)) return [];
    const column = findColumn(table, choice, flagOf(field));
    fields.set(field, column);
    return [column];
  });
  for (const field of FIELDS[kind]) {
    if (choices[field] !== undefined) continue;
    const matches = [...(table.header ?? []).entries()].filter(
      ([column, name]) =>
        // "Weight (kg)" is a load to carry, not a multiplier of cost.
        (field === "weight" ? NAMES.weight.test(keyOf(name)) : hasName(name, NAMES[field])) &&
        !taken.includes(column) &&
        !chosen.includes(column),
    );
    if (matches.length > 1) {
      const names = quoteAll(matches.map(([column]) => table.names[column]));
      throw new InputError(`Several columns could be the ${field}: ${names}. Choose with ${flagOf(field)}.`);
    }
    if (matches.length === 1) fields.set(field, matches[0][0]);
  }
  return fields;
}

function flagOf(field: Field): string {
  return {
    demand: "--demand",
    weight: "--weight",
    capacity: "--site-capacity",
    openingCost: "--site-opening-cost",
    required: "--site-required",
  }[field];
}

function describe(
  table: Table,
  kind: PlaceKind,
  used: FileReport["used"],
  fields: Map<Field, number>,
  taken: Set<number>,
): string[] {
  const uses = [
    used.lat !== null && used.lon !== null && `latitude ${quote(used.lat)}, longitude ${quote(used.lon)}`,
    used.coords.length > 0 && `coordinates ${quoteAll(used.coords)}`,
    used.id.length > 0 && `id ${used.id.map(quote).join(" + ")}`,
    ...[...fields].map(([field, column]) => `${field} ${quote(table.names[column])}`),
  ].filter(Boolean);
  const notes = [`Read ${count(table.rows.length, kind)}: ${uses.join("; ") || "no column used"}.`];
  const unused = table.names.filter((_, column) => !taken.has(column) && holdsNumbers(table, column));
  if (unused.length > 0) {
    const flags = FIELDS[kind].slice(0, 2).map(flagOf).join(" or ");
    notes.push(`Numbers not used: ${quoteAll(unused)}. To use a column, name it with ${flags}.`);
  }
  return notes;
}
