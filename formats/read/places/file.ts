/** Reads a file of points or of sites, in whichever format it is. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { Data } from "../../../shared/schema/data.js";
import { type FileChoices, type FileReport, siteColumnsSchema } from "../../../shared/schema/file.js";
import { isObject, type JsonObject } from "../json-object.js";
import { type Attached, open } from "../open.js";
import { emptyReport, type SiteChoices } from "../report.js";
import { prepareDelimited, readDelimited } from "../sources/delimited.js";
import { readJson } from "../sources/json.js";
import { parseJsonText } from "../sources/json-text.js";
import { recordsTable } from "../sources/records.js";
import { dataSheets, likeliest, sheetAdvice, sheetWarnings } from "../sources/sheets.js";
import { otherSystemWarnings } from "../systems/codes.js";
import { type Table, tableOf } from "../table.js";
import { hasReplacement, LOST_LETTERS, lineAt } from "../text.js";
import { keyOf } from "../words.js";
import { demandNames } from "./further.js";
import { type Places, readPlaces, withColumnsListed } from "./index.js";
import { FIELDS, type PlaceOptions, type PlaceRows } from "./types.js";

export interface PlaceFile extends Partial<Pick<Places, "columns" | "keys" | "madeUpIds" | "rows" | "grouping">> {
  /** The rows of the sites that JSON has beside its points. */
  siteRows?: PlaceRows;
  data: Data;
  request: JsonObject;
  file: FileReport;
  crs?: JsonObject;
  /** Whether the reader numbered some ids or put them together. */
  madeUpIds?: boolean;
}

type Choices = FileChoices & SiteChoices;
type Context = Omit<PlaceOptions, "choices">;

const COLUMN_CHOICES = [
  "coords",
  "lat",
  "lon",
  "id",
  "demands",
  ...FIELDS.point,
  ...siteColumnsSchema.keyof().options,
] as const;

/** The places are in `data.points`, unless JSON calls them sites. Sites follow the coordinate columns of `points`. */
export async function readPlaceFile(file: Attached<Choices>, context: Context, points?: PlaceFile): Promise<PlaceFile> {
  const fromTable = (table: Table, more: Partial<Context> = {}): PlaceFile => {
    const followed = inherited(table, file, points?.file.used);
    const followsPoints = Object.keys(followed).length > 0;
    const { places, ...read } = readLocated(table, {
      ...context,
      ...more,
      followsPoints,
      choices: { ...file, ...followed },
    });
    const { crs } = read.rows.table;
    if (!context.hasCosts) read.file.warnings.push(...otherSystemWarnings(crs, points?.crs));
    return {
      data: { points: places, ...(table.metric && { metric: table.metric }) },
      request: {},
      ...read,
      crs,
    };
  };
  const content = await open({ ...file, wants: context.kind }, context.limits);
  const faults = context.groupBy === undefined ? undefined : new Map();
  if (content.format === "layer") return fromTable(content.table);
  if (content.format === "typed") throw new Error("Only costs are opened as a typed table.");
  if (content.format === "csv") {
    return fromTable(
      tableOf(
        { ...readDelimited(prepareDelimited(content.text), context.limits), notes: content.notes },
        "csv",
        file.header,
        faults,
      ),
    );
  }
  if (content.format === "xlsx") {
    const grids = dataSheets(content.grids, context.kind);
    const grid = likeliest(grids, context.kind);
    try {
      const table = tableOf(grid, "xlsx", file.header, faults);
      table.warnings.push(...sheetWarnings(grids, grid, context.kind, context));
      return fromTable(table);
    } catch (error) {
      if (error instanceof InputError) error.message += sheetAdvice(grids, grid);
      throw error;
    }
  }
  const json = readJson(parseJsonText(content.text, context.limits), file, context.limits);
  const { data, request } = json;
  for (const list of context.locations ? (["points", "sites"] as const) : []) {
    json[list] ??= unplacedTable(data[list], context.limits);
  }
  const own = {
    isData: data.points !== undefined,
    hasSites: context.hasSites || "sites" in data,
    hasCosts: context.hasCosts || "costs" in data || "pairs" in data,
  };
  const table = context.kind === "site" && "sites" in data ? json.sites : json.points;
  if (!table) refuseColumnChoices(file);
  if (
    typeof context.groupBy === "string" &&
    (!table || Object.keys({ ...request, ...data }).some((key) => key !== "points"))
  ) {
    throw new InputError("--group-by divides a table or a list of records, and this JSON holds one whole problem.");
  }
  const read = table ? fromTable(table, own) : { data: {}, file: emptyReport("json") };
  read.file.notes.push(...content.notes);
  if (!table && !json.sites && hasReplacement(content.text)) {
    const line = lineAt(content.text, content.text.indexOf("\ufffd"));
    read.file.warnings.push(`Letters are lost, first in line ${line}. ${LOST_LETTERS}`);
  }
  if (table && context.kind === "site") return { ...read, request };
  const result: PlaceFile = { ...read, data: { ...data, ...read.data } as Data, request };
  if (json.sites) {
    const sites = readLocated(json.sites, {
      ...context,
      ...own,
      kind: "site",
      followsPoints: true,
      pointsKey: file.locationKey,
      demands: { names: demandNames(result.data), of: read.file },
      choices: inherited(json.sites, {}, read.file.used),
    });
    result.data.sites = sites.places;
    result.siteRows = sites.rows;
    read.file.notes.push(...sites.file.notes);
    read.file.warnings.push(...sites.file.warnings);
  }
  return result;
}

/** A list of `data` is otherwise passed on as it is, with no way to look up its ids. */
function unplacedTable(list: unknown, limits: Limits): Table | undefined {
  if (!Array.isArray(list) || !list.every(isObject) || list.some((place) => "coords" in place)) return undefined;
  return list.some((place) => place.lat === undefined) ? recordsTable(list, limits) : undefined;
}

function readLocated(table: Table, options: PlaceOptions): Places {
  const { locations, choices, pointsKey } = options;
  const located = withColumnsListed(table, () => locations?.locate(table, choices, pointsKey));
  return readPlaces(table, { ...options, ...located, choices: { ...choices, ...located?.choices } });
}

function refuseColumnChoices(choices: Choices): void {
  const choice = COLUMN_CHOICES.find((name) => choices[name] !== undefined);
  if (choice)
    throw new InputError(`The choice of ${choice} is for files with columns. This JSON names its own fields.`);
}

/** The points' coordinate columns, if the table has them all and the user chose no others. */
function inherited({ names, header }: Table, choices: FileChoices, like?: FileReport["used"]): FileChoices {
  if (!like || !header || (choices.coords ?? choices.lat ?? choices.lon) !== undefined) return {};
  const keys = names.map(keyOf);
  const wanted = like.lat !== null && like.lon !== null ? [like.lat, like.lon] : like.coords;
  const columns = wanted.map((name) => keys.indexOf(keyOf(name)) + 1);
  if (columns.length === 0 || columns.includes(0)) return {};
  const [lat, lon] = columns.map((column) => `column ${column}`);
  return like.lat === null ? { coords: columns.map((column) => `column ${column}`).join(",") } : { lat, lon };
}
