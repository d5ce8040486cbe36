/** Adds to the data what districts need: the neighbours, from polygons, a column or links, and the polygons themselves. */
import { InputError } from "../../shared/errors.js";
import { describeIslands } from "../../shared/islands.js";
import { describeLimit, type Limits } from "../../shared/limits.js";
import { type Data, dataSchema } from "../../shared/schema/data.js";
import type { FileChoices, FileReport } from "../../shared/schema/file.js";
import { parseShape } from "../../shared/validate/shape.js";
import { decimalsOf, encodePolygons } from "../polygons/encoding.js";
import { cornersOf } from "../polygons/shapes.js";
import { findColumn, isNone } from "./columns.js";
import { type Cell, isMissing, tooMany } from "./grid.js";
import { rowPolygons } from "./places/polygons.js";
import { withSource } from "./reading.js";
import type { Remarks } from "./report.js";
import { PlaceNames, splitNames } from "./rules/names.js";
import type { Table } from "./table.js";
import { count, quote, quoteAll } from "./words.js";

type Pairs = NonNullable<Data["neighbours"]>;

/** The polygons may take this share of the largest body, which leaves room for the rest of the data. */
const MOST_OF_BODY = 0.5;

/** The ids in a cell such as `A, B`, `A B`, `A|B` or `["A", "B"]`. */
function idsIn(cell: Cell, names: PlaceNames): string[] {
  const text = String(cell);
  if (names.has(text)) return [text];
  if (isMissing(cell)) return [];
  const list = /^(?:c?\((.*)\)|\[(.*)\]|\{(.*)\})$/s.exec(text)?.slice(1).join("");
  const quoted = [...(list ?? "").matchAll(/"((?:[^"\\]|\\.)*)"|'([^']*)'|([^\s,]+)/g)];
  if (list && /["']/.test(list)) return quoted.map((found) => found.slice(1).join("").replace(/\\(.)/g, "$1"));
  return splitNames((list ?? text).replaceAll("|", ";"), (name) => names.has(name)).flatMap((name) => {
    const words = name.split(/\s+/);
    return !names.has(name) && words.some((word) => names.has(word)) ? words : [name];
  });
}

export class Territories {
  private readonly position: string[];
  private readonly links: [string, string][];
  private readonly names: PlaceNames | undefined;

  /** `whole` has the points of all groups. */
  constructor(
    whole: Data,
    { used }: FileReport,
    private readonly choices: Pick<FileChoices, "neighbours" | "link" | "skipIncomplete">,
    private readonly limits: Limits,
  ) {
    this.position = used.lat === null ? used.coords : [used.lat, used.lon ?? used.lat];
    this.names = (choices.link ?? choices.neighbours) === undefined ? undefined : new PlaceNames(whole, "point");
    this.links = choices.link === undefined || !this.names ? [] : parseLinks(choices.link, this.names);
  }

  /** `table` has a row for each point of `data`, which may be one group's. */
  async addTo(data: Data, table: Table | undefined, told: Remarks): Promise<Data> {
    const { neighbours: choice, skipIncomplete } = this.choices;
    if (choice !== undefined && !table) throw new InputError("--neighbours names a column, and this file has none.");
    const { written = [], placed, system } = table ? rowPolygons(table, data, this.position) : {};
    let pairs = data.neighbours && table && skipIncomplete ? ofKeptRows(data.neighbours, table) : data.neighbours;
    if (choice !== undefined && table) {
      pairs = isNone(table, choice)
        ? undefined
        : this.listed(data, table, findColumn(table, choice, "--neighbours"), told);
      if (!pairs && written.length === 0) told.warnings.push("--neighbours has no effect, as there are no polygons.");
    } else if (written.length > 0 && !pairs) {
      const { findNeighbours } = await import("../polygons/neighbours.js");
      pairs = findNeighbours(written, decimalsOf(cornersOf(written)), this.limits.matrixCells) ?? undefined;
      if (!pairs) told.notes.push("The polygons overlap too much to have neighbours. List those with --neighbours.");
    }
    if (this.links.length > 0) pairs = this.linked(data, pairs, told);
    const { neighbours: _, ...others } = data;
    const result: Data = pairs ? { ...others, neighbours: pairs } : choice === undefined ? data : others;
    if (pairs && pairs !== data.neighbours) {
      const islands = describeIslands(result);
      const advice = islands ? ` ${islands} For contiguous districts, --link joins such a part to a neighbour.` : "";
      told.notes.push(`Found ${count(pairs.length, "pair")} of neighbours.${advice}`);
    }
    let polygons = placed && encodePolygons(placed, decimalsOf(cornersOf(placed)));
    const without = "so maps and results show only the points";
    if (written.length > 0 && !placed) told.notes.push(`The polygons are not in the points' coordinates, ${without}.`);
    if (
      polygons &&
      polygons.shapes.reduce((sum, { length }) => sum + length, 0) > MOST_OF_BODY * this.limits.bodyBytes
    ) {
      const limit = describeLimit(this.limits, "bodyBytes");
      told.notes.push(`The polygons take over half of the largest body, for which ${limit}, ${without}.`);
      polygons = undefined;
    }
    return polygons || system ? withSource(result, { polygons, system }) : result;
  }

  private listed(data: Data, { rows, names: columns, rowNoun }: Table, column: number, told: Remarks): Pairs {
    const names = new PlaceNames(data, "point");
    const keys = new Set<number>();
    const unknown = new Set<string>();
    rows.forEach(({ cells, number }, point) => {
      for (const id of idsIn(cells[column] ?? "", this.names ?? names)) {
        if (names.has(id)) {
          const other = names.find(id, `${rowNoun} ${number}, column ${quote(columns[column])}`);
          if (other !== point) keys.add(Math.min(point, other) * rows.length + Math.max(point, other));
        } else if (!this.names?.has(id)) unknown.add(id);
        if (keys.size + unknown.size > this.limits.matrixCells) throw tooMany("neighbours", this.limits, "matrixCells");
      }
    });
    if (unknown.size > 0) {
      told.warnings.push(
        `${quote(columns[column])} lists neighbours that are no point's id, and those are left out: ` +
          `${quoteAll([...unknown])}. Correct them, or choose the column of ids with --id.`,
      );
    }
    return [...keys].sort((a, b) => a - b).map((key) => [Math.floor(key / rows.length), key % rows.length]);
  }

  /** A link counts in each group that has both its ends. */
  private linked(data: Data, pairs: Pairs | undefined, told: Remarks): Pairs {
    if (!pairs)
      throw new InputError("--link adds to the neighbours, and there are none. Give polygons, or --neighbours.");
    const names = new PlaceNames(data, "point");
    const all = [...(parseShape(dataSchema, { neighbours: pairs }).neighbours ?? [])];
    for (const ends of this.links) {
      const [own, other] = ends.filter((id) => names.has(id)).map((id) => names.find(id, "--link"));
      if (other !== undefined) all.push([own, other]);
      else if (own !== undefined)
        told.warnings.push(`--link cannot join ${quoteAll(ends)}, as they are in two groups.`);
    }
    return all;
  }
}

/** Neighbours that JSON gives beside its records count the records that were skipped too. */
function ofKeptRows(given: Pairs, { rows }: Table): Pairs {
  const points = new Map(rows.map(({ number }, point) => [number - 1, point]));
  const { neighbours = [] } = parseShape(dataSchema, { neighbours: given });
  return neighbours.flatMap((ends): Pairs => {
    const [own, other] = ends.map((end) => points.get(end));
    return own === undefined || other === undefined ? [] : [[own, other]];
  });
}

/** Reads `A=B,C=D`, where an id may hold a comma. */
function parseLinks(text: string, names: PlaceNames): [string, string][] {
  const isLink = (item: string): boolean =>
    item.split("=").length === 2 && item.split("=").every((id) => names.has(id.trim()));
  const items = splitNames(text, isLink);
  return (items.length > 0 ? items : [text]).map((item) => {
    const [own, other, more] = item.split("=").map((id) => id.trim());
    if (!own || !other || more !== undefined || own === other) {
      throw new InputError(
        `--link takes pairs of ids, such as Skye=Lochalsh,Mull=Oban, and ${quote(item)} is not one.`,
      );
    }
    for (const id of [own, other]) if (!names.has(id)) names.find(id, "--link");
    return [own, other];
  });
}
