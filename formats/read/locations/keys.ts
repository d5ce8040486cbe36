/** Finds the rows of a table of locations by a postcode or a name, and chooses the columns to go by. */
import { InputError } from "../../../shared/errors.js";
import { findColumn, SAMPLE_ROWS } from "../columns.js";
import { isMissing, type Row } from "../grid.js";
import type { Table } from "../table.js";
import { hasName, NAMES } from "../vocabulary.js";
import { keyOf, quote, quoteAll } from "../words.js";

/** Each column of the places, with the column of the locations that holds the same. */
export type Key = [own: number, other: number][];

export interface Match {
  /** One row for each different position. */
  rows: Row[];
  /** Whether it took `looseForm` to find them. */
  isLoose: boolean;
}

/** Spreadsheets drop the zeros that lead a postcode, and pandas writes 7 as 7.0. A ZIP+4 code counts by its ZIP. */
function looseForm(text: string): string {
  const digits = /^(\d+)(?:\.0+)?$|^(\d{5})-\d{4}$/.exec(text)?.slice(1).join("");
  return (digits ?? (keyOf(text) || text)).replace(/^0+(?=\d+$)/, "");
}

function exactForm(text: string): string {
  return text.normalize();
}

export class LocationIndex {
  private readonly maps = new Map<string, Map<string, Row[]>>();

  /** `position` has the columns of the coordinates. */
  constructor(
    readonly table: Table,
    readonly position: number[],
  ) {}

  find({ cells }: Row, key: Key): Match {
    if (key.every(([own]) => isMissing(cells[own]))) return { rows: [], isLoose: false };
    const lookUp = (form: typeof exactForm): Row[] | undefined =>
      this.mapOf(key, form).get(key.map(([own]) => form(`${cells[own] ?? ""}`)).join("\0"));
    const exact = lookUp(exactForm);
    return { rows: exact ?? lookUp(looseForm) ?? [], isLoose: !exact };
  }

  isSamePlace(one: Row, other: Row): boolean {
    return this.position.every((column) => one.cells[column] === other.cells[column]);
  }

  private mapOf(key: Key, form: typeof exactForm): Map<string, Row[]> {
    const name = `${form.name} ${key.map(([, other]) => other)}`;
    const known = this.maps.get(name);
    if (known) return known;
    const map = new Map<string, Row[]>();
    for (const row of this.table.rows) {
      const value = key.map(([, other]) => form(`${row.cells[other] ?? ""}`)).join("\0");
      const rows = map.get(value);
      if (!rows) map.set(value, [row]);
      // Two positions are enough to show that a value is in doubt.
      else if (rows.length === 1 && !this.isSamePlace(rows[0], row)) rows.push(row);
    }
    this.maps.set(name, map);
    return map;
  }
}

/** Reads `zip`, `city,state` or `postcode=ZCTA5`, where the name in the file of locations comes second. */
export function chosenKey(table: Table, locations: Table, choice: string): Key {
  return (table.names.includes(choice) ? [choice] : choice.split(",")).map((item) => {
    const [own, other] = table.names.includes(item) ? [item] : item.split("=");
    const column = findColumn(table, own, "--location-key");
    const flag = "For the file of locations, --location-key";
    return [column, findColumn(locations, other ?? table.names[column], flag)];
  });
}

export function describeKey({ names }: Table, key: Key): string {
  return key.map(([own]) => quote(names[own])).join(" + ");
}

/** The columns that have one name in both files, or failing that, a postcode under two names. */
function sharedColumns({ names, header }: Table, { table, position }: LocationIndex, taken: number[]): Key {
  const own = [...names.keys()].filter((column) => header?.[column] && !taken.includes(column));
  const others = [...table.names.keys()].filter((column) => table.header?.[column] && !position.includes(column));
  const byName = new Map(others.map((other) => [keyOf(table.names[other]), other]));
  const shared = own.flatMap((column): Key => {
    const other = byName.get(keyOf(names[column]));
    return other === undefined ? [] : [[column, other]];
  });
  const postal = own.find((column) => hasName(names[column], NAMES.postal));
  const otherPostal = others.find((column) => hasName(table.names[column], NAMES.postal));
  const hasPostal = shared.some(([column]) => hasName(names[column], NAMES.postal));
  return hasPostal || postal === undefined || otherPostal === undefined ? shared : [...shared, [postal, otherPostal]];
}

const MOST_SHARED = 8;

/**
 * The shared columns that place most of `rows`, alone or together. A postcode goes before other columns, and a row's
 * number, which may agree by chance, after them. It warns if another would put the rows elsewhere.
 */
export function likeliestKey(table: Table, rows: Row[], index: LocationIndex, taken: number[]): Key {
  const shared = sharedColumns(table, index, taken).slice(0, MOST_SHARED);
  if (shared.length === 0) {
    throw new InputError(
      `None of the columns ${quoteAll(table.names)} is in the file of locations, which has ` +
        `${quoteAll(index.table.names)}. Name one of each with --location-key, as in postcode=ZIP.`,
    );
  }
  const sample = rows.slice(0, SAMPLE_ROWS);
  const tried = (key: Key): { key: Key; found: Row[][]; placed: number } => {
    const found = sample.map((row) => index.find(row, key).rows);
    return { key, found, placed: found.filter(({ length }) => length === 1).length };
  };
  const isNamed = ([[own], more]: Key, ...patterns: RegExp[]): boolean =>
    !more && patterns.some((pattern) => hasName(table.names[own], pattern));
  const isMost = (amount: number): boolean => 2 * amount >= sample.length;
  const singles = shared.map((pair) => tried([pair]));
  const known = singles.filter(({ found }) => isMost(found.filter(({ length }) => length > 0).length));
  const together = known.flatMap(({ key }) => (isNamed(key, NAMES.id, NAMES.index) ? [] : key));
  const all = together.length > 1 ? [tried(together), ...singles] : singles;
  const postal = all.find(({ key }) => isNamed(key, NAMES.postal));
  const rank = ({ key, placed }: (typeof all)[number]): number => {
    if (!isMost(placed)) return 0;
    if (isNamed(key, NAMES.id, NAMES.index)) return 1;
    return key === postal?.key || (key === together && placed >= (postal?.placed ?? 0)) ? 3 : 2;
  };
  const [best, ...rivals] = all.sort((a, b) => rank(b) - rank(a) || b.placed - a.placed);
  const differs = (own: Row[], at: number): boolean =>
    own.length === 1 && best.found[at].length === 1 && !index.isSamePlace(own[0], best.found[at][0]);
  const rival = rivals.find((own) => rank(own) === rank(best) && isMost(own.placed) && own.found.some(differs));
  if (rival) {
    table.warnings.push(
      `The locations were found by ${describeKey(table, best.key)}, and ${describeKey(table, rival.key)} would give ` +
        "others. Choose with --location-key.",
    );
  }
  return best.key;
}
