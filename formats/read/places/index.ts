/** A table's rows as points or sites. */
import { InputError } from "../../../shared/errors.js";
import type { InputColumns } from "../../../shared/schema/data.js";
import type { FileReport } from "../../../shared/schema/file.js";
import { modelSchema } from "../../../shared/schema/model.js";
import { holdsNumbers } from "../columns.js";
import { checkCellCount, isFilled, type Row, tooMany, tryRow } from "../grid.js";
import { ColumnError, emptyReport } from "../report.js";
import type { Table } from "../table.js";
import { marksOf, nonNegative, numberReader, readYesNo } from "../values.js";
import { count, listRows, quote, quoteAll } from "../words.js";
import { coordinateReader, withCoordinates } from "./coordinates.js";
import { lostLetterWarnings, radianWarnings } from "./doubts.js";
import { FLAGS, fieldColumns, isAmount, unusedFieldWarnings } from "./fields.js";
import { FurtherColumns } from "./further.js";
import { readByGroup } from "./grouping.js";
import { guessPosition } from "./guess.js";
import { idWarnings, type KeyColumn, keyColumns, readIds } from "./ids.js";
import { inputColumns } from "./input-columns.js";
import { namedPosition } from "./position.js";
import { readRequired } from "./required.js";
import {
  FIELDS,
  type Field,
  type Grouping,
  type Place,
  type PlaceKind,
  type PlaceOptions,
  type PlaceRows,
  type Position,
} from "./types.js";

export interface Places {
  places: (number[] | Place)[];
  file: FileReport;
  /** Whether the reader numbered the ids or put them together, so that another file may name the places otherwise. */
  madeUpIds: boolean;
  columns(): InputColumns;
  /** The other columns by which a file of costs may name the places. */
  keys(): KeyColumn[];
  rows: PlaceRows;
  grouping?: Grouping;
}

const PREVIEW_ROWS = 5;

function reportOf({ format, names, rows }: Table): FileReport {
  return {
    ...emptyReport(format),
    columns: names,
    preview: rows.slice(0, PREVIEW_ROWS).map(({ cells }) => names.map((_, at) => `${cells[at] ?? ""}`.slice(0, 100))),
  };
}

/** A refusal of `step` lists the table's columns, so that another can be picked. */
export function withColumnsListed<Value>(table: Table, step: () => Value, file: FileReport = reportOf(table)): Value {
  try {
    return step();
  } catch (error) {
    throw error instanceof InputError && error.status === 422 ? new ColumnError(error.message, file) : error;
  }
}

export function readPlaces(table: Table, options: PlaceOptions): Places {
  const { names, rows } = table;
  if (rows.length > options.limits.points) throw tooMany(`${options.kind}s`, options.limits, "points");
  checkCellCount(rows.length * names.length, options.limits);
  const file = reportOf(table);
  const readAll = (): Places => {
    const read = (own: Table, by: number[]): Omit<Places, "file"> => {
      file.used = emptyReport(table.format).used;
      return placesOf(own, options, file.used, by);
    };
    const places = options.groupBy === undefined ? read(table, []) : readByGroup(table, options.groupBy, read);
    const { notes, warnings } = places.rows.table;
    return { ...places, file: { ...file, notes, warnings } };
  };
  return withColumnsListed(table, readAll, file);
}

/** Fills in `used` before it reads any value, so that a refusal can show the choices too. The columns `by` divide the table. */
function placesOf(whole: Table, options: PlaceOptions, used: FileReport["used"], by: number[]): Omit<Places, "file"> {
  const { kind, choices, hasCosts, limits } = options;
  const namesOf = (columns: number[]): string[] => columns.map((column) => whole.names[column]);
  const named = namedPosition(whole, choices, hasCosts);
  const further = new FurtherColumns(whole, options);
  const fields = fieldColumns(whole, options, [...(named?.columns ?? []), ...further.columns]);
  further.completeFields(fields);
  const valued = [...fields.values(), ...further.columns];
  const groups = options.groupColumns?.(whole) ?? [];
  const chosenIds = choices.id === undefined ? [] : readIds(whole, choices.id, []).columns;
  const position: Position =
    named ??
    (hasCosts ? { columns: [], geographic: false } : guessPosition(whole, [...valued, ...groups, ...by, ...chosenIds]));
  if (position.columns.length > limits.dimensions) throw tooMany("dimensions", limits, "dimensions");
  if (position.geographic) [used.lat, used.lon = used.lat] = namesOf(position.columns);
  else used.coords = namesOf(position.columns);
  for (const [field, column] of fields) used[field] = whole.names[column];
  Object.assign(used, further.used, groups.length > 0 && { groups: namesOf(groups) });
  if (by.length > 0) used.groupBy = namesOf(by);

  const table = withCoordinates(whole, position, choices.skipIncomplete);
  const amounts = [...fields]
    .filter(([field]) => isAmount(field))
    .map(([, column]) => column)
    .concat(further.columns);
  const numeric = [...position.columns, ...amounts];
  const ids = readIds(table, choices.id, [...position.columns, ...valued, ...by]);
  used.id = namesOf(ids.columns);
  const taken = new Set([...position.columns, ...valued, ...groups, ...by, ...ids.columns]);
  table.notes.unshift(
    ...describe(table, kind, used, fields, further, new Set([...taken, ...(options.keyColumns ?? [])])),
  );
  const doubts = further.doubts(taken);
  const questioned = new Set([...taken, ...doubts.keys()]);
  table.warnings.push(
    ...idWarnings(table, ids),
    ...unusedFieldWarnings(table, options, fields, questioned, (field) => further.namedForDemand(field)),
    ...doubts.values(),
  );

  const markOf = marksOf(table, numeric);
  const readNumber = numberReader(table, choices.decimal, markOf);
  const readAmount = nonNegative(table, readNumber);
  const readCoordinates = coordinateReader(table, position, readNumber);
  const placeOf = (row: Row, index: number): number[] | Place => {
    const place: Place = {};
    if (isFilled(ids.values[index])) place.id = ids.values[index];
    if (position.geographic) [place.lat, place.lon] = readCoordinates(row);
    else if (position.columns.length > 0) {
      place.coords = readCoordinates(row);
      if (ids.columns.length === 0 && valued.length === 0) return place.coords;
    }
    for (const [field, column] of fields) {
      if (field === "required") place.required = readRequired(table, row, column);
      else if (field === "split" && isFilled(row.cells[column])) place.split = readYesNo(table, row, column);
      // A site's empty cell leaves the model's value in force. A point's has no such meaning.
      else if (isAmount(field) && (kind === "point" || isFilled(row.cells[column])))
        place[field] = readAmount(row, column);
    }
    further.fill(place, row, readAmount);
    return place;
  };
  const places = table.rows.map((row, index) => tryRow(table.faults, row, () => placeOf(row, index)) ?? {});
  table.warnings.push(...radianWarnings(table, position, places, options), ...lostLetterWarnings(table));
  return {
    places,
    rows: { table, fields, options },
    madeUpIds: ids.madeUp === true,
    columns: (): InputColumns =>
      inputColumns(table, {
        ids: ids.columns,
        amounts: [...(position.geographic || position.split ? [] : position.columns), ...amounts],
        readNumber,
        mark: choices.decimal ?? numeric.map(markOf).find(Boolean) ?? (table.delimiter === ";" ? "," : "."),
      }),
    keys: (): KeyColumn[] => keyColumns(table, [...taken]),
  };
}

function describe(
  table: Table,
  kind: PlaceKind,
  used: FileReport["used"],
  fields: Map<Field, number>,
  further: FurtherColumns,
  taken: Set<number>,
): string[] {
  const { lat, lon } = used;
  const uses = [
    lat !== null && lat === lon && `latitude and longitude ${quote(lat)}`,
    lat !== null && lon !== null && lat !== lon && `latitude ${quote(lat)}, longitude ${quote(lon)}`,
    used.coords.length > 0 && `coordinates ${quoteAll(used.coords)}`,
    used.id.length > 0 && `id ${used.id.map(quote).join(" + ")}`,
    ...[...fields].map(([field, column]) => `${field} ${quote(table.names[column])}`),
    ...further.describe(),
    used.groups && `groups ${quoteAll(used.groups)}`,
  ].filter(Boolean);
  const notes = [`Read ${count(table.rows.length, kind)}: ${uses.join("; ") || "no column used"}.`];
  const limits = [...fields].filter(([field]) => field in modelSchema.shape).map(([, column]) => column);
  for (const column of kind === "site" ? [...limits, ...further.columns] : []) {
    const blank = table.rows.filter(({ cells }) => !isFilled(cells[column]));
    const where = listRows(table.rowNoun.toLowerCase(), blank);
    if (blank.length > 0) notes.push(`${quote(table.names[column])} is empty in ${where}, so the model's value holds.`);
  }
  const unused = table.names.filter((_, column) => !taken.has(column) && holdsNumbers(table, column));
  if (unused.length > 0) {
    const flags = FIELDS[kind].slice(0, 2).map((field) => FLAGS[field]);
    notes.push(`Numbers not used: ${quoteAll(unused)}. To use a column, name it with ${flags.join(" or ")}.`);
  }
  return notes;
}
