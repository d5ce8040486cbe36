/** No choice is ignored. One that no file can take is refused if it could mislead, and otherwise draws a warning. */
import { randomUUID } from "node:crypto";
import { InputError } from "../../shared/errors.js";
import type { FileChoices, FileReport } from "../../shared/schema/file.js";
import { isNumeric } from "./numbers.js";
import type { FilePart } from "./terms.js";
import { parseWkb } from "./wkb.js";
import { kebabCase } from "./words.js";

/** The choices that only some files can take. A choice of a column is checked where it is looked up. */
const IDLE = {
  axes: {
    flag: "--axes",
    why: "no position is in one cell or a GeoJSON geometry. Name the columns with --lat and --lon, or with --coords",
    misleads: true,
  },
  header: { flag: "--header", why: "the file is not a table with a first row", misleads: true },
  sheet: { flag: "--sheet", why: "the file has no sheets, layers or lists to choose from", misleads: true },
  encoding: { flag: "--encoding", why: "the file says its own encoding", misleads: false },
  decimal: { flag: "--decimal", why: "JSON of this shape has only plain numbers", misleads: false },
  skipIncomplete: { flag: "--skip-incomplete", why: "no coordinates are read from rows", misleads: false },
} as const;

export type Takes = Record<keyof typeof IDLE, boolean>;

export interface ChosenFile {
  part: FilePart;
  choices: FileChoices;
  takes: Partial<Takes>;
}

const OF_POINTS = [
  "coords",
  "lat",
  "lon",
  "id",
  "sheet",
  "header",
  "demands",
  "split",
  "currentSite",
  "fixedSite",
  "neighbours",
  "link",
  "locationKey",
] as const;
const OF_COSTS = ["costPoint", "costSite", "costColumn", "costRows", "costValues"] as const;

/** Those of the choices that are about the file of costs, though they are given for the whole input. */
export function costChoices(choices: FileChoices): FileChoices {
  return Object.fromEntries(OF_COSTS.map((name) => [name, choices[name]]));
}

export function refuseForAbsentFiles(choices: FileChoices, has: { points: boolean; costs: boolean }): void {
  const stray = has.points ? undefined : OF_POINTS.find((name) => choices[name] !== undefined);
  if (stray) {
    const hint = stray === "id" ? " A long table's column of points is named with --cost-point." : "";
    throw new InputError(`--${kebabCase(stray)} is for a file of points, and none is given.${hint}`);
  }
  if (!has.costs && OF_COSTS.some((name) => choices[name] !== undefined)) {
    throw new InputError("A choice is made for a file of costs. Give that file with --costs.");
  }
}

/** What a file of points or of sites could take, by the report of how it was read. */
export function takenByPlaces(
  { format, columns, preview, used }: FileReport,
  { axes, header }: FileChoices,
): Omit<Takes, "sheet"> {
  const position = used.lat === null ? used.coords : [...new Set([used.lat, used.lon ?? ""])];
  const first = columns.indexOf(position[0]);
  const isOneCell =
    position.length === 1 && preview.some((cells) => !isNumeric(cells[first]) || parseWkb(cells[first]));
  const isTyped = format === "gpkg" || format === "parquet";
  const isLayer = isTyped ? columns[0]?.startsWith("geometry.") : !["csv", "xlsx", "json", "tsplib"].includes(format);
  // Only GeoJSON is written in either order, and only a file with a system can be left in its projection.
  const suitsFormat =
    format === "geojson" || axes === "lon,lat" || ((isTyped || format === "shapefile") && axes === "x,y");
  const isListOfRows = header === "no" ? columns[0] === "column 1" : columns.length > 0;
  return {
    axes: isOneCell || (isLayer && first >= 0 && first < 2 && suitsFormat),
    header: format === "csv" || format === "xlsx" || (format === "json" && isListOfRows),
    encoding: format !== "xlsx" && !isTyped,
    decimal: columns.length > 0,
    skipIncomplete: position.length > 0,
  };
}

/** A file that has sheets, layers or lists refuses a name that is none of them. `read` is given such a name. */
export async function takesSheet(
  format: FileReport["format"],
  { sheet }: FileChoices,
  read: (sheet: string) => Promise<unknown>,
): Promise<boolean> {
  if (sheet === undefined || format === "xlsx" || format === "csv" || format === "gpkg") return true;
  return read(randomUUID()).then(
    () => false,
    () => true,
  );
}

/** One flag makes a choice for every file, so it is idle only if none of the files that were given it takes it. */
export function* idleChoices(files: ChosenFile[]): Generator<{ part: FilePart; message: string; misleads: boolean }> {
  for (const name of Object.keys(IDLE) as (keyof Takes)[]) {
    const { flag, why, misleads } = IDLE[name];
    const alike = (file: ChosenFile): ChosenFile[] =>
      name === "header" || name === "sheet"
        ? [file]
        : files.filter(({ choices }) => choices[name] === file.choices[name]);
    const idle = files.find((file) => file.choices[name] && !alike(file).some(({ takes }) => takes[name]));
    if (idle) yield { part: idle.part, message: `${flag} has no effect, as ${why}.`, misleads };
  }
}
