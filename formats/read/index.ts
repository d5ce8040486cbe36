/**
 * The one reader of users' files, for the commands, `POST /v1/datasets` and the dashboard. It is sure of what it reads,
 * or it warns and names the choice that settles the doubt, or it refuses and names the cause.
 */
import { InputError } from "../../shared/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../../shared/limits.js";
import type { Data, InputColumns, Reading } from "../../shared/schema/data.js";
import type { ColumnsReport, FileChoices, FileReport } from "../../shared/schema/file.js";
import { readCosts } from "./costs/index.js";
import type { Attached, Labelled } from "./open.js";
import { type PlaceFile, readPlaceFile } from "./places/file.js";
import { columnsUsed, withSource } from "./reading.js";
import { ColumnError, emptyReport, type Remarks, type SiteChoices } from "./report.js";
import { sheetNames } from "./sheet-names.js";
import { type FilePart, inTerms, type Terms } from "./terms.js";

export { type FileChoices, type FileReport, fileChoicesSchema, fileReportSchema } from "../../shared/schema/file.js";
export { ColumnError } from "./report.js";

export interface ReadOptions extends FileChoices, Labelled {
  sites?: Attached<SiteChoices>;
  costs?: Attached<Pick<FileChoices, "sheet" | "encoding" | "decimal" | "header">>;
  limits?: Limits;
  /** Whether hints name the commands' flags or the API's query parameters. The default is `query`. */
  terms?: Terms;
}

export interface FileReading {
  /** Not yet validated: JSON in the shape of `data` is passed on as it is. */
  data: Data;
  /** The other fields of a file that holds a whole request. */
  request: Record<string, unknown>;
  file: FileReport;
  /** Builds the text of the points file's columns, with a row for each point. Absent if the file has no columns. */
  columns?: () => InputColumns;
}

const PART_NAMES: Record<FilePart, string> = { file: "", sites: "The sites file: ", costs: "The costs file: " };

function columnsOf({ columns, preview, used }: FileReport): ColumnsReport {
  return { columns, preview, used };
}

/** Adds the sheets of each file that is a workbook. */
async function withSheets(
  report: FileReport,
  files: (Uint8Array | null | undefined)[],
  limits: Limits,
): Promise<FileReport> {
  const [own, ofSites, ofCosts] = await Promise.all(files.map((bytes) => bytes && sheetNames(bytes, limits)));
  return {
    ...report,
    ...(own && { sheets: own }),
    ...(ofSites && report.sites && { sites: { ...report.sites, sheets: ofSites } }),
    ...(ofCosts && { costs: { sheets: ofCosts } }),
  };
}

/** Reads the points in `bytes`, which may be `null` if there is a file of costs. Bad input throws `InputError`. */
export async function readDataFile(bytes: Uint8Array | null, options: ReadOptions = {}): Promise<FileReading> {
  const { sites, costs, limits = DEFAULT_LIMITS, terms = "query" } = options;
  if (!bytes && !costs) throw new InputError("Give a file of points, or a file of costs.");
  const context = { hasSites: sites !== undefined, hasCosts: costs !== undefined, limits };
  const told: Remarks = { notes: [], warnings: [] };
  const files = [bytes, sites?.bytes, costs?.bytes];

  /** Reads one of the files. Its remarks and its refusal say which file they are about, in the caller's terms. */
  async function within<Read extends { file: Remarks }>(part: FilePart, read: () => Promise<Read>): Promise<Read> {
    const named = (message: string): string => PART_NAMES[part] + inTerms(message, part, terms);
    const result = await read().catch(async (error: unknown) => {
      if (error instanceof ColumnError && part !== "costs") {
        const file = part === "file" ? error.file : { ...points.file, sites: columnsOf(error.file) };
        throw new ColumnError(named(error.message), await withSheets(file, files, limits));
      }
      throw error instanceof InputError ? new InputError(named(error.message), error.errors, error.status) : error;
    });
    told.notes.push(...result.file.notes.map((note) => inTerms(note, part, terms)));
    told.warnings.push(...result.file.warnings.map(named));
    return result;
  }

  const points: PlaceFile = bytes
    ? await within("file", () => readPlaceFile({ ...options, bytes }, { kind: "point", ...context }))
    : { data: {}, request: {}, file: emptyReport("csv") };
  let { data } = points;
  let { format } = points.file;
  let siteKeys: PlaceFile["keys"];
  let ofCosts: Reading = {};
  const madeUpIds: Reading["madeUpIds"] = points.madeUpIds ? ["points"] : [];
  if (sites) {
    const read = await within("sites", async () => {
      if (data.sites) throw new InputError("The file of points has sites already. Give them in one place.");
      const file = { skipIncomplete: options.skipIncomplete, ...sites };
      const own = await readPlaceFile(file, { kind: "site", ...context }, points);
      if (!own.data.sites && !own.data.points) throw new InputError("It holds no sites.");
      return own;
    });
    data = { ...data, sites: read.data.sites ?? read.data.points };
    siteKeys = read.keys;
    if (read.madeUpIds) madeUpIds.push("sites");
    points.file.sites = columnsOf(read.file);
  }
  if (costs) {
    const { costPoint, costSite, costColumn, costRows } = options;
    const file = { costPoint, costSite, costColumn, costRows, ...costs };
    const read = await within("costs", () => readCosts(file, data, { point: points.keys, site: siteKeys }, limits));
    data = read.data;
    ofCosts = read.reading;
    if (!bytes) format = read.format;
  } else if ((options.costPoint ?? options.costSite ?? options.costColumn ?? options.costRows) !== undefined) {
    throw new InputError(inTerms("A choice is made for a file of costs. Give that file with --costs.", "file", terms));
  }
  const file = await withSheets({ ...points.file, format, ...told }, files, limits);
  if (options.strict && file.warnings.length > 0) {
    const rule = inTerms("With --strict, a warning is a refusal.", "file", terms);
    throw new ColumnError([...file.warnings, rule].join("\n"), file);
  }
  const { metric, unit } = options;
  data = { ...data, ...(metric && { metric }), ...(unit && { unit }) };
  const { request, columns, crs } = points;
  const used = { ...columnsUsed(file), ...columnsUsed(file.sites), ...ofCosts.used };
  const reading = { used, distanceUnit: ofCosts.distanceUnit, madeUpIds, ...told };
  const source = { reading, columns: options.keepColumns ? columns?.() : undefined, crs };
  return { data: withSource(data, source), request, file, columns };
}
