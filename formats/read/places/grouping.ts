/** Reads a table whose rows belong to many problems. Its columns are chosen once, and a bad row is set aside. */
import { InputError } from "../../../shared/errors.js";
import { isErrorValue, isUnsavedFormula } from "../cell-faults.js";
import { findColumns } from "../columns.js";
import { isFilled, type Row, type RowFaults, refuseRow } from "../grid.js";
import type { Remarks } from "../report.js";
import type { Table } from "../table.js";
import { badCell } from "../values.js";
import { count, keyOf, listRows, quoteAll } from "../words.js";
import type { Grouping, PlaceRows } from "./types.js";

export function groupKey(values: string[]): string {
  return JSON.stringify(values);
}

export function groupName(values: string[]): string {
  return values.map((value) => value || "(blank)").join(", ");
}

/** The values of a group of points in the columns that the sites have. */
export function valuesFor(sites: Grouping, points: Grouping, values: string[]): string[] {
  return sites.names.map((name) => values[points.names.indexOf(name)]);
}

/** The key of the sites that are in no group, and so serve all. */
export function sharedKey({ names }: Grouping): string {
  return groupKey(names.map(() => ""));
}

function valuesIn({ cells }: Row, columns: number[], shift: number = 0): string[] {
  return columns.map((column) => String(cells[column + shift] ?? "").normalize());
}

/** A row with too many or too few cells may have its group's value to one side, so it spoils each group that it may be in. */
function groupsOf({ rows, header, names }: Table, columns: number[], faults: RowFaults): Grouping["groups"] {
  for (const row of rows) row.group = groupKey(valuesIn(row, columns));
  const known = new Set(faults.size > 0 ? rows.filter((row) => !faults.has(row)).map(({ group }) => group) : []);
  const groups: Grouping["groups"] = new Map();
  const add = (row: Row, values: string[], key: string = groupKey(values)): void => {
    if (!groups.get(key)?.rows.push(row)) groups.set(key, { values, rows: [row] });
  };
  for (const row of rows) {
    const own = valuesIn(row, columns);
    const shifted = faults.has(row) ? valuesIn(row, columns, row.cells.length - (header ?? names).length) : undefined;
    const isShifted = shifted && groupKey(shifted) !== row.group && known.has(groupKey(shifted));
    if (isShifted) add(row, shifted);
    if (!isShifted || known.has(row.group)) add(row, own, row.group);
  }
  return groups;
}

/** It is the same for values that were probably meant as one. */
function looseForm(value: string): string {
  return value
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s+|^0+(?=\d)|(?<=^\d+)\.0$|\.$/g, "");
}

function pointRemarks({ names, groups }: Grouping): Remarks {
  const notes = [`Grouped by ${quoteAll(names)} into ${count(groups.size, "problem")}.`];
  const spellings = new Map<string, string>();
  for (const { values } of groups.values()) {
    const name = groupName(values);
    const key = groupKey(values.map(looseForm));
    const other = spellings.get(key);
    spellings.set(key, name);
    if (other === undefined) continue;
    return { notes, warnings: [`${quoteAll([other, name])} are two groups. If they are one, spell them alike.`] };
  }
  return { notes, warnings: [] };
}

function siteRemarks(sites: Grouping, points: Grouping, noun: string): Remarks {
  if (sites.names.length === 0) {
    return {
      notes: [`The sites have no column ${quoteAll(points.names)}, so every group may use them all.`],
      warnings: [],
    };
  }
  const wanted = new Set([...points.groups.values()].map(({ values }) => groupKey(valuesFor(sites, points, values))));
  const shared = sites.groups.get(sharedKey(sites));
  const idle = [...sites.groups].filter(([key, own]) => !wanted.has(key) && own !== shared);
  const names = quoteAll(sites.names);
  const notes = [`The sites are grouped by ${names} too.`];
  if (shared)
    notes.push(`${names} is empty in the sites' ${listRows(noun, shared.rows)}, so every group may use those.`);
  const unused = quoteAll(idle.map(([, { values }]) => groupName(values)));
  const warning = `No point is in ${unused}, so the sites there are not used. Correct the spelling, or remove them.`;
  return { notes, warnings: idle.length > 0 ? [warning] : [] };
}

/** Each column under the name that the points have for it. */
function columnsOf(table: Table, by: string | Grouping): [name: string, column: number][] {
  if (typeof by === "string") return findColumns(table, by, "--group-by").map((at) => [table.names[at], at]);
  const find = (name: string): number =>
    table.names.includes(name)
      ? table.names.indexOf(name)
      : table.names.findIndex((own) => keyOf(own) === (keyOf(name) || name));
  return by.names.map((name): [string, number] => [name, find(name)]).filter(([, column]) => column >= 0);
}

/** `by` is the user's choice for points, and the points' grouping for sites. */
export function readByGroup<Read extends { rows: PlaceRows }>(
  whole: Table,
  by: string | Grouping,
  read: (table: Table, columns: number[]) => Read,
): Read & { grouping: Grouping } {
  const named = columnsOf(whole, by);
  const columns = named.map(([, column]) => column);
  const faults: RowFaults = whole.faults ?? new Map();
  const grouping = { names: named.map(([name]) => name), groups: groupsOf(whole, columns, faults), faults };
  for (const row of whole.rows) {
    const mayBeBlank = typeof by !== "string" && row.group === sharedKey(grouping);
    const stray = columns.find((column) => {
      const cell = row.cells[column];
      return isFilled(cell) ? isErrorValue(cell) || isUnsavedFormula(cell) : !mayBeBlank;
    });
    if (stray !== undefined) refuseRow(faults, row, badCell(whole, row, stray, "").message);
  }
  // A bad row can sway what is guessed of a column, so the table is read until it has none left.
  for (;;) {
    const [before, [first]] = [faults.size, faults.values()];
    const rows = whole.rows.filter((row) => !faults.has(row));
    if (rows.length === 0) throw new InputError(first);
    const places = read({ ...whole, rows, faults, notes: [...whole.notes], warnings: [...whole.warnings] }, columns);
    if (faults.size > before) continue;
    const { notes, warnings, rowNoun } = places.rows.table;
    const remarks = typeof by === "string" ? pointRemarks(grouping) : siteRemarks(grouping, by, rowNoun.toLowerCase());
    notes.push(...remarks.notes);
    warnings.push(...remarks.warnings);
    return { ...places, grouping };
  }
}
