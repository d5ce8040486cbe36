/** A list of JSON objects as a table. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import { type Cell, checkCellCount, checkColumnCount, toCell } from "../grid.js";
import { type Table, uniqueNames } from "../table.js";

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A column for each key. The keys of a nested object become such as `location.lat`. */
export function recordsTable(records: JsonObject[], limits: Limits): Table {
  const columns = new Map<string, number>();
  const put = (cells: Cell[], name: string, value: unknown): void => {
    const column = columns.get(name) ?? columns.size;
    if (column === columns.size) {
      checkColumnCount(columns.set(name, column).size);
      checkCellCount(columns.size * records.length, limits);
    }
    while (cells.length < column) cells.push("");
    cells[column] = toCell(value);
  };
  const rows = records.map((record, index) => {
    const cells: Cell[] = [];
    for (const [key, value] of Object.entries(record)) {
      if (!isObject(value)) put(cells, key, value);
      else for (const [inner, item] of Object.entries(value)) put(cells, `${key.slice(0, 200)}.${inner}`, item);
    }
    return { number: index + 1, cells };
  });
  if (columns.size === 0) throw new InputError("The file's records are empty.");
  const header = [...columns.keys()].map((name) => name.trim());
  return { format: "json", names: uniqueNames(header), header, rows, rowNoun: "Record", notes: [] };
}
