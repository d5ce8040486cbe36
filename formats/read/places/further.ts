/** The columns of further demands, such as orders, and of the sites' limits on them. */
import { InputError } from "../../../shared/errors.js";
import type { Data } from "../../../shared/schema/data.js";
import type { FileReport } from "../../../shared/schema/file.js";
import { findColumn, findColumns, holdsNumbers, isNone } from "../columns.js";
import { isFilled, type Row } from "../grid.js";
import type { Table } from "../table.js";
import type { NumberReader } from "../values.js";
import { keyOf, quote, quoteAll, withoutUnit, wordsOf } from "../words.js";
import type { Field, Place, PlaceOptions } from "./types.js";

export const LIMITS = {
  capacities: {
    flag: "--site-capacities",
    field: "capacity",
    pattern: /^(?:max(?:imum)?|capacity|capacities)(?:of|in|for)?(.+)$|^(.+?)(?:capacity|cap|max(?:imum)?|limit)$/,
  },
  minLoads: {
    flag: "--site-min-loads",
    field: "minLoad",
    pattern: /^(?:min(?:imum)?(?:loads?)?|least)(?:of|in|for)?(.+)$|^(.+?)min(?:imum)?(?:load)?$/,
  },
} as const;

export type Limit = keyof typeof LIMITS;
type List = Limit | "demands";

export const LIMIT_NAMES = Object.keys(LIMITS) as Limit[];

/** The data is not yet validated. */
export function demandNames({ points }: Data): string[] {
  const names = new Set<string>();
  for (const point of Array.isArray(points) ? points : []) for (const name in Object(point).demands) names.add(name);
  return [...names];
}

function stemOf(name: string): string {
  return keyOf(withoutUnit(name)).replace(/s$/, "");
}

/** The demand that is meant, whatever its letter case, unit or plural. */
export function demandNamed(typed: string, names: string[]): string | undefined {
  return names.includes(typed) ? typed : names.find((name) => stemOf(name) !== "" && stemOf(name) === stemOf(typed));
}

export function findDemand(typed: string, names: string[], where: string): string {
  const name = demandNamed(typed, names);
  if (name !== undefined) return name;
  const known = names.length > 0 ? `The points have ${quoteAll(names)}.` : "The points have none.";
  throw new InputError(
    `${where}: there is no further demand ${quote(typed)}. ${known} --demands chooses their columns.`,
  );
}

/** The demand that a name such as "max orders", "Order capacity" or "Capacity (orders)" limits. */
export function limitedBy(name: string, limit: Limit, names: string[]): string | undefined {
  return [name, withoutUnit(name)]
    .flatMap((own) => LIMITS[limit].pattern.exec(keyOf(own))?.slice(1).filter(Boolean) ?? [])
    .map((stem) => demandNamed(stem, names))
    .find(Boolean);
}

/** JSON's `{ "demands": { "orders": 3 } }` is the column `demands.orders`. */
function nestedName(column: string, list: List): string | undefined {
  return new RegExp(`^${list}\\.(.+)$`, "i").exec(column)?.[1];
}

export class FurtherColumns {
  /** For each list that has any, the column of each demand. */
  private readonly lists: [List, [name: string, column: number][]][];
  private readonly names: string[];
  readonly columns: number[];

  constructor(
    private readonly table: Table,
    private readonly options: PlaceOptions,
  ) {
    this.names = options.demands?.names ?? [];
    const lists: List[] = options.kind === "point" ? ["demands"] : LIMIT_NAMES;
    this.lists = lists.flatMap((list): typeof this.lists => {
      const choice = options.choices[list];
      const found = choice === undefined ? this.detected(list) : this.chosen(list, choice);
      this.refuseRepeats(list, found);
      return found.length > 0 ? [[list, found]] : [];
    });
    this.columns = this.lists.flatMap(([, found]) => found.map(([, column]) => column));
  }

  private detected(list: List): [string, number][] {
    return this.table.names.flatMap((own, column): [string, number][] => {
      const name = (list === "demands" ? undefined : limitedBy(own, list, this.names)) ?? nestedName(own, list);
      return name === undefined ? [] : [[name, column]];
    });
  }

  private chosen(list: List, choice: string): [string, number][] {
    const { table, names } = this;
    if (isNone(table, choice)) return [];
    if (list === "demands") {
      const nameOf = (column: number): string => nestedName(table.names[column], list) ?? table.names[column];
      return findColumns(table, choice, "--demands").map((column) => [nameOf(column), column]);
    }
    const { flag } = LIMITS[list];
    return choice.split(",").map((item) => {
      const at = item.indexOf("=");
      const column = findColumn(table, item.slice(at + 1), flag);
      const own = table.names[column];
      if (at >= 0) return [findDemand(item.slice(0, at).trim(), names, flag), column];
      const name = limitedBy(own, list, names) ?? demandNamed(own, names);
      if (name !== undefined) return [name, column];
      throw new InputError(`${flag}: say which of the --demands ${quote(own)} limits, as in orders=COLUMN.`);
    });
  }

  private refuseRepeats(list: List, found: [string, number][]): void {
    const seen = new Map<string, number>();
    for (const [name, column] of found) {
      const earlier = seen.get(name);
      seen.set(name, column);
      if (earlier === undefined) continue;
      const columns = quoteAll([earlier, column].map((own) => this.table.names[own]));
      const flag = list === "demands" ? "--demands" : LIMITS[list].flag;
      throw new InputError(`Several columns could be the ${list} for ${quote(name)}: ${columns}. Choose with ${flag}.`);
    }
  }

  /** The column that is named for a limit on the points' demand, as "max pallets" is if "pallets" is the demand. */
  namedForDemand(field: Field): number | undefined {
    const demand = this.options.demands?.of.used.demand;
    const limit = LIMIT_NAMES.find((own) => LIMITS[own].field === field);
    if (!demand || !limit) return undefined;
    const column = this.table.names.findIndex(
      (name, at) => !this.columns.includes(at) && limitedBy(name, limit, [demand]),
    );
    return column < 0 ? undefined : column;
  }

  /** Such a name is sure only in the files of a network. Elsewhere it draws a warning. */
  completeFields(fields: Map<Field, number>): void {
    if (this.names.length === 0 && !this.options.demands?.isStated) return;
    for (const { field } of Object.values(LIMITS)) {
      const column = this.namedForDemand(field);
      if (column !== undefined && !fields.has(field) && this.options.choices[field] === undefined)
        fields.set(field, column);
    }
  }

  get used(): Pick<FileReport["used"], List> {
    const named = ([name, column]: [string, number]): [string, string] => [name, this.table.names[column]];
    return Object.fromEntries(this.lists.map(([list, found]) => [list, Object.fromEntries(found.map(named))]));
  }

  describe(): string[] {
    return this.lists.map(
      ([list, found]) => `${list} ${quoteAll(found.map(([, column]) => this.table.names[column]))}`,
    );
  }

  /** A warning for each unused column of the sites that seems to limit a column of the points. */
  doubts(taken: Set<number>): Map<number, string> {
    const { table, names, options } = this;
    const doubts = new Map<number, string>();
    const { columns = [], used } = options.demands?.of ?? {};
    // With no demand at all, the advice is to choose that first.
    if (!used?.demand && names.length === 0) return doubts;
    const others = columns.filter((name) => name !== used?.demand && !names.includes(name));
    table.names.forEach((own, column) => {
      if (taken.has(column) || !holdsNumbers(table, column)) return;
      for (const limit of LIMIT_NAMES) {
        if (options.choices[limit] !== undefined) continue;
        const { flag } = LIMITS[limit];
        const unread = limitedBy(own, limit, others);
        const name = unread ?? this.resembled(own, limit);
        if (name === undefined) continue;
        const fix = unread ? `Name ${quote(name)} with --demands` : `Name the column with ${flag}`;
        doubts.set(
          column,
          `${quote(own)} may limit the points' ${quote(name)}, but is not used. ${fix}, or set ${flag} to none.`,
        );
      }
    });
    return doubts;
  }

  /** The demand that a column is named as, or with which a limit such as "max orders" shares a word. */
  private resembled(column: string, limit: Limit): string | undefined {
    const { names } = this;
    if (!LIMITS[limit].pattern.test(keyOf(column)))
      return limit === "capacities" ? demandNamed(column, names) : undefined;
    return names.find((name) => wordsOf(name).some((word) => demandNamed(word, wordsOf(column))));
  }

  /** A site's empty cell leaves the model's limit in force, and a record may leave out a demand, as in a request. */
  fill(place: Place, row: Row, read: NumberReader): void {
    for (const [list, found] of this.lists) {
      const given = found.filter(
        ([name, column]) => isFilled(row.cells[column]) || (list === "demands" && name === this.table.names[column]),
      );
      if (given.length > 0) place[list] = Object.fromEntries(given.map(([name, column]) => [name, read(row, column)]));
    }
  }
}
