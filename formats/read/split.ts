/** Divides what was read from a table into its groups' problems. A group that has a bad row gets an error, and no data. */
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import type { Data, InputColumns } from "../../shared/schema/data.js";
import type { Group } from "../../shared/schema/model.js";
import type { GroupCosts } from "./costs/by-group.js";
import type { Derived } from "./derived.js";
import { type Cell, isFilled, type Row, tooMany } from "./grid.js";
import type { JsonObject } from "./json-object.js";
import type { PlaceFile } from "./places/file.js";
import { groupKey, groupName, sharedKey, valuesFor } from "./places/grouping.js";
import type { Grouping, Place, PlaceRows } from "./places/types.js";
import { withSource } from "./reading.js";
import type { Remarks } from "./report.js";
import type { FileRules } from "./rules/index.js";
import type { FilePart } from "./terms.js";
import type { Territories } from "./territories.js";
import { count, listRows, quote } from "./words.js";

export interface GroupReading {
  name: string;
  /** The group's value in each column that divides the table. */
  key: [column: string, value: string][];
  /** The group's rows in the file. Without an error, these are its points. */
  rows: { number: number; id?: Cell }[];
  columns(): InputColumns;
  error?: string;
  data: Data;
  request: JsonObject;
  spareGroups: Group[];
}

interface Whole extends Pick<GroupReading, "data" | "request"> {
  columns?: () => InputColumns;
}

interface Parts {
  points: PlaceFile;
  sites?: PlaceFile;
  costs?: GroupCosts;
  rules: FileRules;
  territories: Territories;
  derived: Derived;
  limits: Limits;
  strict?: boolean;
  /** Puts a message in the caller's terms, and says which file it is about. */
  named(message: string, part: FilePart): string;
}

type Places = NonNullable<Data["points"]>;

/** The places that were read from a table, to be taken out by their rows. */
class Divided {
  private readonly positions: Map<Row, number>;

  constructor(
    readonly grouping: Grouping,
    readonly all: PlaceRows,
    private readonly places: Places,
  ) {
    this.positions = new Map(all.table.rows.map((row, at) => [row, at]));
  }

  /** It leaves out the rows that were skipped. */
  rowsOf(key: string): Row[] {
    const { groups, faults } = this.grouping;
    return groups.get(key)?.rows.filter((row) => this.positions.has(row) || faults.has(row)) ?? [];
  }

  positionOf(row: Row): number {
    return this.positions.get(row) ?? -1;
  }

  placeOf(row: Row): Places[number] {
    return this.places[this.positionOf(row)];
  }

  take(rows: Row[]): { places: Places; rows: PlaceRows } {
    const [first, ...others] = rows.filter((row) => this.grouping.faults.has(row));
    if (first) {
      const where = listRows(this.all.table.rowNoun.toLowerCase(), others);
      throw new InputError(`${this.grouping.faults.get(first)}${others.length > 0 ? ` Also bad: ${where}.` : ""}`);
    }
    return { places: rows.map((row) => this.placeOf(row)), rows: { ...this.all, table: { ...this.all.table, rows } } };
  }
}

function dividedOf(file: PlaceFile | undefined, places: Places = []): Divided | undefined {
  return file?.grouping && file.rows && new Divided(file.grouping, file.rows, places);
}

class Splitter {
  private readonly points: Divided;
  private readonly sites: Divided | undefined;
  private readonly rulesFor: ReturnType<FileRules["divided"]>;
  private allColumns: InputColumns | undefined;

  constructor(
    private readonly whole: Whole,
    private readonly parts: Parts,
  ) {
    this.points = dividedOf(parts.points, whole.data.points) as Divided;
    this.sites = dividedOf(parts.sites, whole.data.sites);
    this.rulesFor = parts.rules.divided(whole.data, parts.sites?.rows);
    this.allColumns = whole.data.source?.columns;
  }

  async *groups(): AsyncGenerator<GroupReading> {
    const { grouping, all } = this.points;
    const idColumns = this.parts.points.file.used.id.map((name) => all.table.names.indexOf(name));
    const idOf = (row: Row): Cell | undefined =>
      grouping.faults.has(row)
        ? idColumns
            .map((column) => row.cells[column])
            .filter(isFilled)
            .join(", ")
        : (this.points.placeOf(row) as Place).id;
    for (const [key, { values }] of grouping.groups) {
      const rows = this.points.rowsOf(key);
      if (rows.length === 0) continue;
      const group = {
        name: groupName(values),
        key: grouping.names.map((name, at): [string, string] => [name, values[at]]),
        rows: rows.map((row) => ({ number: row.number, id: idOf(row) })),
        columns: (): InputColumns => this.columnsOf(rows),
      };
      try {
        yield { ...group, ...(await this.problemOf(rows, values)) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        yield { ...group, error: error.message, data: {}, request: {}, spareGroups: [] };
      }
    }
  }

  /** A bad row has its cells as the file wrote them. */
  private columnsOf(rows: Row[]): InputColumns {
    this.allColumns ??= this.whole.columns?.() ?? { names: [], rows: [] };
    const { allColumns, points } = this;
    const written = ({ cells }: Row): string[] =>
      allColumns.names.map((name) => String(cells[points.all.table.names.indexOf(name)] ?? ""));
    return { ...allColumns, rows: rows.map((row) => allColumns.rows[points.positionOf(row)] ?? written(row)) };
  }

  private sitesOf(values: string[]): ReturnType<Divided["take"]> | undefined {
    const { sites, points } = this;
    if (!sites) return undefined;
    const own = valuesFor(sites.grouping, points.grouping, values);
    const keys = new Set([groupKey(own), sharedKey(sites.grouping)]);
    const rows = [...keys].flatMap((key) => sites.rowsOf(key)).sort((a, b) => a.number - b.number);
    if (rows.length > 0) return sites.take(rows);
    const column = quote(sites.grouping.names.join(", "));
    throw new InputError(
      `No row has ${quote(groupName(own))} in the column ${column}. Add a site, or correct the spelling.`,
    );
  }

  private within<Value>(part: FilePart, step: () => Value): Value {
    try {
      return step();
    } catch (error) {
      throw error instanceof InputError ? new InputError(this.parts.named(error.message, part)) : error;
    }
  }

  private async problemOf(
    rows: Row[],
    values: string[],
  ): Promise<Pick<GroupReading, "data" | "request" | "spareGroups">> {
    const { whole, parts } = this;
    const points = this.within("file", () => this.points.take(rows));
    const sites = this.within("sites", () => this.sitesOf(values));
    const places: Data = { ...whole.data, points: points.places, ...(sites && { sites: sites.places }) };
    const [ofGrid, ofRoads]: Remarks[] = [0, 1].map(() => ({ notes: [], warnings: [] }));
    const withCosts = { ...places, ...this.within("costs", () => parts.costs?.of(places)) };
    const data = this.within("file", () => parts.derived.withGrid(withCosts, ofGrid));
    const rules = this.rulesFor(data, sites?.rows);
    const told: Remarks = { notes: [], warnings: [] };
    const step = (part: FilePart, read: () => Remarks): void => {
      const { notes, warnings } = this.within(part, read);
      told.notes.push(...notes.map((note) => parts.named(note, "file")));
      told.warnings.push(...warnings.map((warning) => parts.named(warning, part)));
    };
    step("file", () => ofGrid);
    step("file", () => rules.readPoints(data, points.rows));
    step("sites", () => rules.readSites(sites?.rows));
    step("file", () => rules.readGroups(data, sites?.rows));
    const ofAreas: Remarks = { notes: [], warnings: [] };
    const withAreas = await parts.territories.addTo(data, points.rows.table, ofAreas).catch((error: unknown) =>
      this.within("file", () => {
        throw error;
      }),
    );
    step("file", () => ofAreas);
    const request = rules.addedTo(whole.request);
    const routed = this.within("file", () => parts.derived.withDistances(withAreas, request, ofRoads));
    step("file", () => ofRoads);
    if (parts.strict && told.warnings.length > 0) {
      throw new InputError([...told.warnings, parts.named("With --strict, a warning is a refusal.", "file")].join(" "));
    }
    told.notes.push(
      `This group has ${count(rows.length, "point")}${sites ? ` and ${count(sites.places.length, "site")}` : ""}.`,
    );
    const columns = whole.data.source?.columns && this.columnsOf(rows);
    return {
      data: withSource(routed, { reading: told, columns }),
      request,
      spareGroups: rules.spareGroups,
    };
  }
}

/** Groups may share their sites and costs, so a small file can make more data than a batch may hold. */
export async function splitByGroup(whole: Whole, parts: Parts): Promise<GroupReading[]> {
  const { limits } = parts;
  if ((parts.points.grouping?.groups.size ?? 0) > limits.batchJobs) throw tooMany("groups", limits, "batchJobs");
  const groups: GroupReading[] = [];
  let bytes = 0;
  for await (const group of new Splitter(whole, parts).groups()) {
    bytes += JSON.stringify([group.data, group.request]).length;
    if (bytes > limits.bodyBytes) throw tooMany("bytes in all its groups' data", limits, "bodyBytes");
    groups.push(group);
  }
  return groups;
}
