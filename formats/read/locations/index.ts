/** Gives coordinates to the rows that have none, from a table of postcodes or names. */
import { InputError } from "../../../shared/errors.js";
import { formatCount, type Limits } from "../../../shared/limits.js";
import type { FileChoices, FileReport } from "../../../shared/schema/file.js";
import { type Takes, takenByPlaces } from "../choices.js";
import { isMissing, type Row, refuseRow } from "../grid.js";
import type { Attached } from "../open.js";
import { coordinateReader, withCoordinates } from "../places/coordinates.js";
import { guessPosition } from "../places/guess.js";
import { namedPosition } from "../places/position.js";
import type { Located, Locator, Position } from "../places/types.js";
import { emptyReport, type Remarks } from "../report.js";
import { type Table, uniqueNames } from "../table.js";
import { marksOf, numberReader } from "../values.js";
import { count, listRows, quote } from "../words.js";
import { chosenKey, describeKey, type Key, LocationIndex, likeliestKey } from "./keys.js";
import { locationsTable } from "./table.js";

export type LocationsFile = Attached<
  Pick<FileChoices, "coords" | "lat" | "lon" | "sheet" | "encoding" | "decimal" | "header" | "axes">
>;

const MOST_NAMED = 10;

export class Locations implements Locator {
  readonly format: FileReport["format"];
  readonly remarks: Remarks;
  readonly takes: Partial<Takes>;
  private isUsed: boolean = false;
  private readonly keysTaken = new Set<string | undefined>([undefined]);
  /** A sentence on the locations that were passed over, or nothing. */
  private readonly gaps: string;
  private readonly position: Position;
  private readonly index: LocationIndex;
  private readonly coordinatesOf: (row: Row) => number[];

  /** `named` says of a message that it is about this file. */
  static async open(file: LocationsFile, limits: Limits, named: (message: string) => string): Promise<Locations> {
    return new Locations(await locationsTable(file, limits), file, named);
  }

  private constructor(
    whole: Table,
    choices: LocationsFile,
    private readonly named: (message: string) => string,
  ) {
    this.position = namedPosition(whole, choices, false) ?? guessPosition(whole, []);
    const { columns, geographic } = this.position;
    // A location that has no coordinates matters only if a row asks for it.
    const table = withCoordinates({ ...whole, notes: [] }, this.position, true);
    const [skipped] = table.notes;
    this.gaps = skipped ? `Among the locations: ${skipped} ` : "";
    this.index = new LocationIndex(table, columns);
    const readNumber = numberReader(table, choices.decimal, marksOf(table, columns));
    this.coordinatesOf = coordinateReader(table, this.position, readNumber);
    const names = columns.map((column) => table.names[column]);
    const read = `Read ${count(table.rows.length, "location")}: coordinates ${names.map(quote).join(", ")}.`;
    this.remarks = { notes: [read, ...whole.notes], warnings: whole.warnings };
    this.format = table.format;
    const report = emptyReport(table.format);
    Object.assign(report.used, geographic ? { lat: names[0], lon: names.at(-1) } : { coords: names });
    const preview = table.rows.slice(0, 5).map(({ cells }) => cells.map(String));
    this.takes = { ...takenByPlaces({ ...report, columns: table.names, preview }, choices), skipIncomplete: false };
  }

  /** A row that has coordinates keeps them. */
  locate(table: Table, choices: FileChoices, pointsKey?: string): Located | undefined {
    const own = this.ownPosition(table, choices);
    const hasOwn = ({ cells }: Row): boolean =>
      own?.columns.some((column) => !isMissing(cells[column]) && own.split?.(cells[column])?.length !== 0) ?? false;
    const rows = table.rows.filter((row) => !table.faults?.has(row));
    const lacking = rows.filter((row) => !hasOwn(row));
    if (lacking.length === 0) return undefined;
    this.isUsed = true;
    const isMixed = lacking.length < rows.length;
    if (own && isMixed) this.refuseOtherKind(table, own);
    const key = this.keyFor(table, lacking, own?.columns ?? [], choices.locationKey, pointsKey);
    const found = this.find(table, lacking, key, choices.skipIncomplete);
    // One cell cannot take two numbers, so the positions of such a column move to the new ones.
    if (own?.split && isMixed) {
      const read = coordinateReader(table, own, () => NaN);
      for (const row of rows.filter(hasOwn)) found.set(row, read(row));
    }
    const columns = own && !own.split && this.isLike(own) ? own.columns : this.addColumns(table);
    for (const [{ cells }, values] of found) {
      while (cells.length < table.names.length) cells.push("");
      for (const [axis, column] of columns.entries()) cells[column] = values[axis];
    }
    if (!isMixed) table.crs = this.index.table.crs;
    const names = columns.map((column) => `column ${column + 1}`);
    const [lat, lon] = this.position.geographic ? names : [];
    const coords = this.position.geographic ? undefined : names.join();
    return { choices: { lat, lon, coords }, keyColumns: key.map(([column]) => column) };
  }

  /** Call it when all files are read, with the choices of a key that were made. */
  doubts(keys: Record<string, string | undefined>): string[] {
    if (!this.isUsed) return ["--locations has no effect, as no row lacks coordinates."];
    const idle = Object.keys(keys).filter((flag) => !this.keysTaken.has(keys[flag]));
    return idle.map((flag) => `${flag} has no effect, as no row that it is for lacks coordinates.`);
  }

  private get axes(): string[] {
    const { geographic, split, columns } = this.position;
    if (geographic) return ["lat", "lon"];
    return split ? ["x", "y"] : columns.map((_, axis) => "xyz"[axis] ?? `x${axis + 1}`);
  }

  private isLike({ geographic, split, columns }: Position): boolean {
    return geographic === this.position.geographic && (split ? 2 : columns.length) === this.axes.length;
  }

  private addColumns(table: Table): number[] {
    const start = table.names.length;
    table.names = uniqueNames([...table.names, ...this.axes]);
    return this.axes.map((_, axis) => start + axis);
  }

  /** The choices may also name the columns that are about to be added, as a report of the file lists those. */
  private ownPosition(table: Table, choices: FileChoices): Position | undefined {
    const copy = { ...table, notes: [], warnings: [] };
    try {
      return namedPosition(copy, choices, false);
    } catch (error) {
      const added = this.addColumns(copy);
      const named = [choices.coords?.split(",") ?? [choices.lat, choices.lon]].flat();
      const isAdded = (column: number, axis: number): boolean =>
        [copy.names[column], `column ${column + 1}`].includes(named[axis] ?? "");
      if (added.every(isAdded)) return undefined;
      throw error;
    }
  }

  private refuseOtherKind({ crs }: Table, own: Position): void {
    const kind = ({ geographic, split, columns }: Position): string =>
      geographic ? "latitude and longitude" : count(split ? 2 : columns.length, "planar coordinate");
    const other = this.index.table.crs;
    if (!this.isLike(own)) {
      throw new InputError(`The rows have ${kind(own)}, and --locations has ${kind(this.position)}. Give both alike.`);
    }
    if (crs && other && JSON.stringify(crs) !== JSON.stringify(other)) {
      throw new InputError("The rows and --locations name different coordinate systems. Export both in one.");
    }
  }

  /** Sites go by the points' key if they have its columns. */
  private keyFor(table: Table, rows: Row[], taken: number[], choice?: string, pointsKey?: string): Key {
    const wanted = choice ?? pointsKey;
    try {
      const key = wanted === undefined ? undefined : chosenKey(table, this.index.table, wanted);
      if (wanted !== undefined) this.keysTaken.add(wanted);
      if (key) return key;
    } catch (error) {
      if (choice !== undefined || !this.keysTaken.has(wanted) || !(error instanceof InputError)) throw error;
    }
    return likeliestKey(table, rows, this.index, taken);
  }

  private find(table: Table, rows: Row[], key: Key, skips: boolean | undefined): Map<Row, number[]> {
    const { notes, faults, rowNoun } = table;
    const noun = rowNoun.toLowerCase();
    const by = describeKey(table, key);
    const valueIn = ({ cells }: Row, side: 0 | 1 = 0): string =>
      quote(key.map((columns) => cells[columns[side]] ?? "").join(", "));
    const found = new Map<Row, number[]>();
    const unknown: Row[] = [];
    const loose: [Row, Row][] = [];
    for (const row of rows) {
      const { rows: matches, isLoose } = this.index.find(row, key);
      if (matches.length === 0) unknown.push(row);
      else if (matches.length > 1) {
        const where = listRows(this.index.table.rowNoun.toLowerCase(), matches);
        const message =
          `${rowNoun} ${row.number}: ${valueIn(row)} in ${by} has several locations, as in ${where} of their file. ` +
          "Keep one, or add a column to --location-key, as in city,state.";
        refuseRow(faults, row, message);
      } else {
        found.set(row, this.read(matches[0]));
        if (isLoose) loose.push([row, matches[0]]);
      }
    }
    notes.push(`Found ${count(found.size, noun)} among the locations by ${by}.`);
    if (loose.length > 0) {
      const example = `${valueIn(loose[0][0])} for ${valueIn(loose[0][1], 1)}`;
      notes.push(
        `Matched in spite of case, spacing or leading zeros: ${count(loose.length, noun)}, such as ${example}.`,
      );
    }
    if (unknown.length === 0) return found;
    const listed = (own: Row[]): string => {
      const names = own.slice(0, MOST_NAMED).map((row) => `${valueIn(row)} (${noun} ${row.number})`);
      const more = own.length > MOST_NAMED ? ` and ${formatCount(own.length - MOST_NAMED)} more` : "";
      return `No location has the ${by} of ${count(own.length, noun)}: ${names.join(", ")}${more}.`;
    };
    const fix = `${this.gaps}Add what is missing, or leave such rows out with --skip-incomplete.`;
    if (found.size === 0) throw new InputError(`${listed(unknown)} Choose the columns with --location-key.`);
    if (skips) notes.push(listed(unknown));
    else if (!faults) throw new InputError(`${listed(unknown)} ${fix}`);
    else for (const row of unknown) refuseRow(faults, row, `${listed([row])} ${fix}`);
    return found;
  }

  private read(row: Row): number[] {
    try {
      return this.coordinatesOf(row);
    } catch (error) {
      throw error instanceof InputError ? new InputError(this.named(error.message)) : error;
    }
  }
}
