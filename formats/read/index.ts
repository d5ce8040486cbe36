/** The one reader of users' files, for the commands, `POST /v1/datasets` and the dashboard. */
import { InputError } from "../../shared/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../../shared/limits.js";
import type { Data } from "../../shared/schema/data.js";
import type { FileChoices, FileReport } from "../../shared/schema/file.js";
import { idsOf, withMatrix } from "./costs/align.js";
import { type Grid, toCell } from "./grid.js";
import { readJson } from "./sources/json.js";
import { readMatrix } from "./costs/matrix.js";
import { type Attached, type Labelled, open } from "./open.js";
import { emptyReport, type PlaceOptions, readPlaces } from "./places/index.js";
import type { JsonObject } from "./sources/records.js";
import type { SiteChoices } from "./report.js";
import { type Table, tableOf } from "./table.js";
import { keyOf } from "./words.js";
import { likeliest } from "./sources/workbook.js";

export { type FileChoices, type FileReport, fileChoicesSchema, fileReportSchema } from "../../shared/schema/file.js";
export { ColumnError } from "./report.js";

export interface ReadOptions extends FileChoices, Labelled {
  sites?: Attached<SiteChoices>;
  costs?: Attached<Pick<FileChoices, "sheet" | "encoding" | "decimal" | "header">>;
  limits?: Limits;
}

export interface FileReading {
  /** Not yet validated: JSON in the shape of `data` is passed on as it is. */
  data: Data;
  /** The other fields of a file that holds a whole request. */
  request: Record<string, unknown>;
  file: FileReport;
}

const COLUMN_CHOICES = [
  "coords",
  "lat",
  "lon",
  "id",
  "demand",
  "weight",
  "capacity",
  "openingCost",
  "required",
] as const;

/** Reads the points in `bytes`, which may be `null` if there is a cost matrix. Bad input throws `InputError`. */
export async function readDataFile(bytes: Uint8Array | null, options: ReadOptions = {}): Promise<FileReading> {
  const { sites, costs, limits = DEFAULT_LIMITS } = options;
  const hasCosts = costs !== undefined;
  if (!bytes && !costs) throw new InputError("Give a file of points, or a cost matrix.");
  const reading: FileReading = bytes
    ? await readList({ ...options, bytes }, { kind: "point", choices: options, hasCosts, limits })
    : { data: {}, request: {}, file: emptyReport("csv", []) };
  const { notes } = reading.file;
  if (sites) {
    await within("The sites file", async () => {
      const read = await readList(sites, { kind: "site", choices: sites, hasCosts, limits }, reading.file.used);
      if (reading.data.sites) throw new InputError("The file of points has sites already. Give them in one place.");
      reading.data.sites = read.data.sites ?? read.data.points;
      if (!reading.data.sites) throw new InputError("It holds no sites.");
      notes.push(...read.file.notes);
    });
  }
  if (costs) {
    await within("The cost matrix", async () => {
      const { points, sites, costs: own } = reading.data;
      if (own) throw new InputError("The file of points has costs already. Give them in one place.");
      if (![points ?? [], sites ?? []].every(Array.isArray)) throw new InputError("Points and sites must be lists.");
      const content = await open(costs, limits);
      const grid = content.format === "json" ? jsonGrid(content.text, limits) : likeliest(content.grids, "costs");
      const matrix = readMatrix(grid, costs, new Set(idsOf(points).filter(Boolean)), limits);
      notes.push(...matrix.notes);
      reading.data = withMatrix(reading.data, matrix, notes);
      if (!bytes) reading.file.format = content.format;
    });
  }
  return reading;
}

/** Reads points or sites. `like` holds the points' columns, which the sites use too if they have them all. */
async function readList(
  file: Attached<FileChoices>,
  options: PlaceOptions,
  like?: FileReport["used"],
): Promise<FileReading> {
  const content = await open(file, options.limits);
  let table: Table;
  let request: JsonObject = {};
  if (content.format === "json") {
    const json = readJson(content.text, options.limits);
    request = json.request;
    if ("data" in json) {
      const choice = COLUMN_CHOICES.find((name) => options.choices[name] !== undefined);
      if (choice)
        throw new InputError(`The choice of ${choice} is for files with columns. This JSON names its own fields.`);
      return { data: json.data as Data, request, file: emptyReport("json", content.notes) };
    }
    table = json.table;
    table.notes.push(...content.notes);
  } else {
    table = tableOf(likeliest(content.grids, options.kind), content.format, file.header);
  }
  const read = readPlaces(table, {
    ...options,
    choices: { ...options.choices, ...inherited(table, options, like) },
  });
  return { data: { points: read.places }, request, file: read.file };
}

function inherited({ names, header }: Table, { choices }: PlaceOptions, like?: FileReport["used"]): FileChoices {
  if (!like || !header || (choices.coords ?? choices.lat ?? choices.lon) !== undefined) return {};
  const keys = names.map(keyOf);
  const wanted = like.lat !== null && like.lon !== null ? [like.lat, like.lon] : like.coords;
  const columns = wanted.map((name) => keys.indexOf(keyOf(name)) + 1);
  if (columns.length === 0 || columns.includes(0)) return {};
  const [lat, lon] = columns.map((column) => `column ${column}`);
  return like.lat === null ? { coords: columns.map((column) => `column ${column}`).join(",") } : { lat, lon };
}

function jsonGrid(text: string, limits: Limits): Grid {
  const json = readJson(text, limits);
  const rows = "data" in json ? (json.data.costs ?? json.data.points) : undefined;
  if (!Array.isArray(rows) || !rows.every(Array.isArray))
    throw new InputError("As JSON, it must be a list of rows of numbers.");
  return { rows: rows.map((cells) => cells.map((cell) => (cell === null ? "null" : toCell(cell)))), notes: [] };
}

/** Says which of several files a refusal is about. */
async function within(which: string, read: () => Promise<void>): Promise<void> {
  try {
    await read();
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${which}: ${error.message}`, error.errors, error.status)
      : error;
  }
}
