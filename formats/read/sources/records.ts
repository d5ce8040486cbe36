/** A list of JSON objects as a table. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { type Cell, checkCellCount, checkColumnCount, toCell } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import { type Table, uniqueNames } from "../table.js";

const DEEPEST_KEY = 4;

/** A column for each key. The keys of a nested object become such as `location.lat`. */
export function recordsTable(records: JsonObject[], limits: Limits): Table {
  return madeRecordsTable(records.length, (index) => records[index], limits);
}

/** The same for records that are made one at a time, so that they are never all held. */
export function madeRecordsTable(count: number, recordAt: (index: number) => JsonObject, limits: Limits): Table {
  const columns = new Map<string, number>();
  const put = (cells: Cell[], name: string, value: unknown): void => {
    const column = columns.get(name) ?? columns.size;
    if (column === columns.size) {
      checkColumnCount(columns.set(name, column).size);
      checkCellCount(columns.size * count, limits);
    }
    while (cells.length < column) cells.push("");
    cells[column] = toCell(value);
  };
  const flatten = (cells: Cell[], record: JsonObject, prefix: string, depth: number): void => {
    for (const key of Object.keys(record)) {
      const value = record[key];
      const isShape = isObject(value) && (value.type === "Polygon" || value.type === "MultiPolygon");
      if (!isObject(value) || isShape || depth === DEEPEST_KEY) put(cells, prefix + key, value);
      else flatten(cells, value, `${prefix}${key.slice(0, 200)}.`, depth + 1);
    }
  };
  const rows = Array.from({ length: count }, (_, index) => {
    const cells: Cell[] = [];
    flatten(cells, recordAt(index), "", 1);
    // A list that has grown keeps room for many more cells, and its copy does not.
    return { number: index + 1, cells: cells.slice() };
  });
  if (columns.size === 0) throw new InputError("The file's records are empty.");
  const header = [...columns.keys()].map((name) => name.trim());
  return { format: "json", names: uniqueNames(header), header, rows, rowNoun: "Record", notes: [], warnings: [] };
}
