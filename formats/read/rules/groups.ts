/** Groups of sites, from a sheet of groups and from columns of the sites whose equal values form them. */
import { InputError } from "../../../shared/errors.js";
import type { Group } from "../../../shared/schema/model.js";
import { findColumn, isNone } from "../columns.js";
import { isFilled } from "../grid.js";
import type { Remarks } from "../report.js";
import { cellsOf, type Table } from "../table.js";
import { hasName, NAMES } from "../vocabulary.js";
import { keyOf, quote, quoteAll } from "../words.js";
import { didYouMean, type PlaceNames } from "./names.js";
import type { RuleSheet } from "./sheet.js";

type Limits = Pick<Group, "min" | "max">;

/** With a column and no name, each of the column's values is a group. */
export interface GroupRule extends Limits {
  where: string;
  name?: string;
  /** The ids of the members. */
  sites?: string;
  column?: string;
}

const HEADINGS = {
  name: /^(?:name|group|groupname)$/,
  sites: /^(?:sites?|members?|siteids?|ids)$/,
  column: /^(?:column|bycolumn|by)$/,
  min: /^(?:min|minimum|atleast)(?:open|sites)?$/,
  max: /^(?:max|maximum|atmost)(?:open|sites)?$/,
};

type Heading = keyof typeof HEADINGS;

/** Takes `:min=1:max=2` from the end of a flag's value. */
export function splitLimits(text: string): [rest: string, limits: Partial<Record<keyof Limits, string>>] {
  const [, rest, name, value] = /^(.*):\s*(min|max)\s*=(.*?)$/s.exec(text) ?? [];
  if (rest === undefined) return [text.trim(), {}];
  const [start, earlier] = splitLimits(rest);
  if (name in earlier) throw new InputError(`${quote(text)} has two values for ${name}. Keep one.`);
  return [start, { ...earlier, [name]: value.trim() }];
}

function limitsOf(given: Partial<Record<keyof Limits, string>>, where: string): Limits {
  const limits: Limits = {};
  for (const name of ["min", "max"] as const) {
    const text = given[name];
    if (text === undefined) continue;
    if (!/^\d{1,9}$/.test(text)) throw new InputError(`${where}: ${name} must be a whole number, not ${quote(text)}.`);
    limits[name] = Number(text);
  }
  return limits;
}

/** Reads a choice such as `warehouse:max=1,region:min=1`. */
export function chosenGroups(choice: string | undefined): GroupRule[] {
  if (choice === undefined || isNone({ names: [] }, choice)) return [];
  const where = "--site-groups";
  return choice.split(",").map((item) => {
    const [column, limits] = splitLimits(item);
    if (Object.keys(limits).length > 0) return { where, column, ...limitsOf(limits, where) };
    throw new InputError(
      `${where}: say how many sites of each ${quote(column)} may open, as in warehouse:max=1 or region:min=1:max=3.`,
    );
  });
}

export function sheetGroups({ title, rows, leave }: RuleSheet, { notes, warnings }: Remarks): GroupRule[] {
  const headed = (at: number, heading: Heading): number =>
    rows[at].cells.findIndex((cell) => hasName(String(cell), HEADINGS[heading]));
  const top = rows.findIndex((_, at) => headed(at, "min") >= 0 || headed(at, "max") >= 0);
  if (top < 0) {
    if (rows.length > 0) leave('it has no column "min" or "max"');
    return [];
  }
  const columns = (Object.keys(HEADINGS) as Heading[]).map((heading) => [heading, headed(top, heading)] as const);
  const unused = rows[top].cells
    .filter((cell, at) => isFilled(cell) && columns.every(([, own]) => own !== at))
    .map(String);
  for (const name of unused) {
    const near = didYouMean(name, Object.keys(HEADINGS));
    (near ? warnings : notes).push(`${title} has a column ${quote(name)}, which is not used.${near ? ` ${near}` : ""}`);
  }
  return rows.slice(top + 1).map(({ number, cells }) => {
    const where = `${title}, row ${number}`;
    const filled = columns.filter(([, at]) => isFilled(cells[at]));
    const own: Partial<Record<Heading, string>> = Object.fromEntries(
      filled.map(([heading, at]) => [heading, String(cells[at]).normalize()]),
    );
    const { name, sites, column } = own;
    if (sites && column) throw new InputError(`${where}: give the sites or a column, not both.`);
    if (!(name ?? sites ?? column)) throw new InputError(`${where}: give the group's sites, or a column of the sites.`);
    return { where, name, sites, column, ...limitsOf(own, where) };
  });
}

/** A rule with only a name finds its sites in the column "group". */
export function columnOf({ where, sites, column }: GroupRule, table: Table): number | undefined {
  if (column !== undefined) return findColumn(table, column, where);
  const named = table.names.findIndex((name) => hasName(name, NAMES.group));
  return sites === undefined && named >= 0 ? named : undefined;
}

function canBind({ sites, min = 0, max = Infinity }: Group): boolean {
  return min > 0 || max < sites.length;
}

/** Builds the groups. A later rule for a group changes the limits that it gives. */
export class Groups {
  /** By the column, which is -1 for listed sites, and then by name. */
  private readonly groups = new Map<number, Map<string, Group>>();
  private readonly named = new Set<Group>();

  constructor(
    private readonly table: Table | undefined,
    private readonly names: () => PlaceNames,
    private readonly remarks: Remarks,
  ) {}

  add(rule: GroupRule): void {
    const { where, name, sites, column, ...limits } = rule;
    if (sites !== undefined) {
      const listed = this.groups.get(-1) ?? new Map<string, Group>();
      if (listed.has(name ?? where)) throw new InputError(`${where}: another group is named ${quote(name ?? "")}.`);
      const group = { ...(name && { name }), sites: this.names().findAll(sites, where), ...limits };
      this.groups.set(-1, listed.set(name ?? where, group));
      return;
    }
    if (!this.table)
      throw new InputError(
        `${where}: list the group's sites, as there is no table of sites with columns. One is given with --sites.`,
      );
    const at = columnOf(rule, this.table);
    const own = at === undefined ? [] : this.byColumn(this.table, at);
    if (name === undefined) {
      if (!own.some((group) => canBind({ sites: group.sites, ...limits })) && !own.some(canBind)) {
        const why = own.length === 0 ? "it is empty" : "none of its groups has more sites than may open";
        this.remarks.warnings.push(`${where} has no effect on the column ${quote(column ?? "")}, as ${why}.`);
      }
      const changed = own.some((group) =>
        (["min", "max"] as const).some((key) => (group[key] ?? limits[key]) !== (limits[key] ?? group[key])),
      );
      if (changed) this.remarks.notes.push(`${where} overrides the limits that were given for ${quote(column ?? "")}.`);
      for (const group of own) Object.assign(group, limits);
      return;
    }
    const known = column === undefined ? [...own, ...this.all()] : own;
    const group = known.find((other) => other.name === name);
    if (!group) {
      const near = didYouMean(name, new Set(known.map((other) => other.name ?? "")));
      const advice = near ?? "List its sites, or name the column of the sites that holds this name.";
      throw new InputError(`${where}: no site is in the group ${quote(name)}. ${advice}`);
    }
    if (this.named.has(group)) throw new InputError(`${where}: another group is named ${quote(name)}.`);
    this.named.add(Object.assign(group, limits));
  }

  private byColumn(table: Table, column: number): Group[] {
    const known = this.groups.get(column);
    if (known) return [...known.values()];
    const groups = new Map<string, Group>();
    cellsOf(table.rows, column).forEach((cell, site) => {
      const name = String(cell).normalize();
      if (name !== "" && !groups.get(name)?.sites.push(site)) groups.set(name, { name, sites: [site] });
    });
    const spellings = new Map<string, string>();
    for (const name of groups.keys()) {
      const other = spellings.get(keyOf(name));
      spellings.set(keyOf(name), name);
      if (other === undefined || !/\p{L}/u.test(name)) continue;
      this.remarks.warnings.push(
        `${quoteAll([other, name])} are two groups in the column ${quote(table.names[column])}. If they are one, spell them alike.`,
      );
      break;
    }
    this.groups.set(column, groups);
    return [...groups.values()];
  }

  /**
   * A column makes groups that limit nothing, such as a warehouse of one size. They are `spare`: they stay out of the
   * model, where each would draw a warning, and flags may still name them.
   */
  finish(): { stated: Group[]; spare: Group[] } {
    const listed = new Set(this.groups.get(-1)?.values());
    const isStated = (group: Group): boolean => canBind(group) || this.named.has(group) || listed.has(group);
    return { stated: this.all().filter(isStated), spare: this.all().filter((group) => !isStated(group)) };
  }

  private all(): Group[] {
    return [...this.groups.values()].flatMap((groups) => [...groups.values()]);
  }
}
