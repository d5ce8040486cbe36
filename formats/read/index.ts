/**
 * The one reader of users' files, for the commands, `POST /v1/datasets` and the dashboard. It is sure of what it reads,
 * or it warns and names the choice that settles the doubt, or it refuses and names the cause.
 */
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../shared/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../../shared/limits.js";
import { type Data, type InputColumns, type Reading, readingSchema } from "../../shared/schema/data.js";
import type { ColumnsReport, FileChoices, FileReport } from "../../shared/schema/file.js";
import type { Group } from "../../shared/schema/model.js";
import {
  type ChosenFile,
  costChoices,
  idleChoices,
  refuseForAbsentFiles,
  takenByPlaces,
  takesSheet,
} from "./choices.js";
import { GroupCosts } from "./costs/by-group.js";
import { type Companions, type CostsRead, readCosts } from "./costs/index.js";
import { Derived, type DerivedOptions, refuseConflicts } from "./derived.js";
import { countedPointsDoubt, degreesAsPlaneDoubt, refuseOtherUnit, unusedFieldsDoubt } from "./doubts.js";
import type { Locations, LocationsFile } from "./locations/index.js";
import { keepNamedFields } from "./named-fields.js";
import type { Attached, Labelled } from "./open.js";
import { type PlaceFile, readPlaceFile } from "./places/file.js";
import { demandNames } from "./places/further.js";
import type { PlaceKind, PlaceOptions } from "./places/types.js";
import { columnsUsed, withSource } from "./reading.js";
import { ColumnError, emptyReport, type Remarks, type SiteChoices } from "./report.js";
import type { RoadsFile, Routes } from "./roads/index.js";
import { FileRules } from "./rules/index.js";
import { sheetNames, suggestedSheets } from "./sheet-names.js";
import { type GroupReading, splitByGroup } from "./split.js";
import { type FilePart, inTerms, type Terms } from "./terms.js";
import { Territories } from "./territories.js";

export { type FileChoices, type FileReport, fileChoicesSchema, fileReportSchema } from "../../shared/schema/file.js";
export { ColumnError } from "./report.js";
export { sameWorkbook } from "./sheet-names.js";

export interface ReadOptions extends FileChoices, DerivedOptions, Labelled {
  sites?: Attached<SiteChoices>;
  costs?: Attached<Pick<FileChoices, "sheet" | "encoding" | "decimal" | "header">>;
  locations?: LocationsFile;
  /** With roads, gives `routes` and leaves the table out of the data. */
  streamsRoutes?: boolean;
  limits?: Limits;
  /** The columns whose values divide the points, and the sites if they have them, into problems. */
  groupBy?: string;
  /** Whether hints name the commands' flags or the API's query parameters. The default is `query`. */
  terms?: Terms;
  /** The caller's own warnings about the choices, given how the files were read. */
  doubts?(report: FileReport): string[];
}

export interface FileReading {
  /** Not yet validated: JSON in the shape of `data` is passed on as it is. */
  data: Data;
  /** The other fields of a file that holds a whole request. Its `model` has the rules and settings that files state. */
  request: Record<string, unknown>;
  /** The groups that a column of the sites forms and that limit nothing. They are not in the model. */
  spareGroups: Group[];
  file: FileReport;
  /** Builds the text of the points file's columns, with a row for each point. Absent if the file has no columns. */
  columns?: () => InputColumns;
  /** The number of each point's row in the file, if it has rows. */
  rowNumbers?: () => number[];
  /** With `groupBy`, the problems. `data` and `request` then have only what these share, and all their places. */
  groups?: GroupReading[];
  routes?: Routes;
}

const PART_NAMES: Record<FilePart, string> = {
  file: "",
  sites: "The sites file: ",
  costs: "The costs file: ",
  roads: "The roads file: ",
  locations: "The locations file: ",
};

function columnsOf({ columns, preview, used }: FileReport): ColumnsReport {
  return { columns, preview, used };
}

/** Reads the files of one input in turn, each of which adds to the data and to what is said of it. */
class InputReader {
  private readonly limits: Limits;
  private readonly context: Omit<PlaceOptions, "kind" | "choices">;
  private readonly told: Remarks = { notes: [], warnings: [] };
  private readonly chosen: ChosenFile[] = [];
  private readonly madeUpIds: NonNullable<Reading["madeUpIds"]> = [];
  private points: PlaceFile = { data: {}, request: {}, file: emptyReport("csv") };
  private sites?: PlaceFile;
  private ofCosts: Reading = {};
  private groupCosts?: GroupCosts;
  private territories?: Territories;
  private locations?: Locations;
  private routes?: Routes;
  private data: Data = {};
  private readonly rules: FileRules;

  constructor(
    private readonly bytes: Uint8Array | null,
    private options: ReadOptions,
  ) {
    const { sites, costs, limits = DEFAULT_LIMITS } = options;
    this.limits = limits;
    this.context = { hasSites: (sites ?? options.siteGrid) !== undefined, hasCosts: costs !== undefined, limits };
    this.rules = new FileRules(limits);
  }

  async read(): Promise<FileReading> {
    const { sites, costs, roads, locations } = this.options;
    await this.within("file", () => this.readRuleSheets());
    await this.within("file", async () => this.checkChoices());
    if (locations) await this.within("locations", () => this.readLocations(locations));
    await this.within("file", () => this.readPoints());
    if (sites) await this.within("sites", () => this.readSites(sites));
    if (costs) await this.within("costs", () => this.readCosts(costs));
    await this.within("file", async () => this.rules.readSettings(this.data));
    const derived = new Derived(this.data, this.points.crs, this.options, this.limits);
    if (roads) await this.within("roads", () => this.readRoads(roads, derived));
    // Each group gets its own grid, rules and distances when the table is divided.
    if (!this.points.grouping) await this.change((told) => derived.withGrid(this.data, told));
    if (!this.points.grouping) await this.readRules();
    await this.within("file", () => this.readTerritories());
    await this.within("file", async () => this.doubts());
    for (const { part, message, misleads } of idleChoices(this.chosen)) {
      if (misleads) throw new ColumnError(this.named(message, part), await this.report());
      this.told.warnings.push(this.named(message, part));
    }
    if (!this.points.grouping) await this.change((told) => this.routed(derived, told));
    const whole = this.finish(await this.report());
    const { points, rules, groupCosts, territories, limits, options } = this;
    if (!points.grouping || !territories) return whole;
    const named = (message: string, part: FilePart): string => this.named(message, part);
    const parts = {
      points,
      sites: this.sites,
      costs: groupCosts,
      rules,
      territories,
      derived,
      limits,
      strict: options.strict,
      named,
    };
    return { ...whole, groups: await splitByGroup(whole, parts) };
  }

  private named(message: string, part: FilePart): string {
    return PART_NAMES[part] + inTerms(message, part, this.options.terms ?? "query");
  }

  /** Runs one step. Its remarks and its refusal say which file they are about, in the caller's terms. */
  private async within(part: FilePart, step: () => Promise<Remarks>): Promise<void> {
    const { notes, warnings } = await step().catch(async (error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      const message = this.named(this.rules.blamed(error.message), part);
      if (error instanceof ColumnError && (part === "file" || part === "sites")) {
        const file = part === "file" ? error.file : { ...this.points.file, sites: columnsOf(error.file) };
        throw new ColumnError(message, await this.withSheets(file));
      }
      // Another sheet may be the remedy, so the refusal of a workbook lists them.
      const file = error.status === 422 ? await this.report() : undefined;
      const own = part === "file" ? file : part === "sites" || part === "costs" ? file?.[part] : undefined;
      if (file && own?.sheets) throw new ColumnError(message, file);
      throw new InputError(message, error.errors, error.status);
    });
    this.told.notes.push(...notes.map((note) => inTerms(note, part, this.options.terms ?? "query")));
    this.told.warnings.push(...warnings.map((warning) => this.named(warning, part)));
  }

  private change(step: (told: Remarks) => Data): Promise<void> {
    return this.within("file", async () => {
      const told: Remarks = { notes: [], warnings: [] };
      this.data = step(told);
      return told;
    });
  }

  private checkChoices(): Remarks {
    const { options, bytes } = this;
    refuseConflicts(options);
    if (!options.locations && (options.locationKey ?? options.sites?.locationKey) !== undefined) {
      const flag = options.locationKey === undefined ? "--site-location-key" : "--location-key";
      throw new InputError(`${flag} is for a file of locations. Give that with --locations.`);
    }
    if (options.locations && !bytes && !options.sites) {
      throw new InputError("--locations gives coordinates to a file of points or of sites, and none is given.");
    }
    return { notes: [], warnings: [] };
  }

  private async readLocations(given: LocationsFile): Promise<Remarks> {
    const { Locations } = await import("./locations/index.js");
    const read = (sheet?: string): Promise<Locations> =>
      Locations.open({ ...given, sheet }, this.limits, (message) => this.named(message, "locations"));
    this.locations = await read(given.sheet);
    const { format, takes, remarks } = this.locations;
    const sheet = await takesSheet(format, given, read);
    this.chosen.push({ part: "locations", choices: given, takes: { ...takes, sheet } });
    return remarks;
  }

  private async readRoads(given: RoadsFile, derived: Derived): Promise<Remarks> {
    const { takes, ...remarks } = await derived.openRoads(given);
    this.chosen.push({ part: "roads", choices: given, takes });
    return remarks;
  }

  private routed(derived: Derived, told: Remarks): Data {
    const request = this.rules.addedTo(this.points.request);
    if (!this.options.streamsRoutes) return derived.withDistances(this.data, request, told);
    this.routes = derived.routes(this.data, request);
    return this.data;
  }

  /** A sheet of settings may choose columns, so it is read first. */
  private async readRuleSheets(): Promise<Remarks> {
    const { bytes, options, rules } = this;
    const remarks = await rules.readSheets([bytes, options.sites?.bytes], options, options.sites?.groups);
    this.options = { ...options, ...rules.choices };
    return remarks;
  }

  /** Rules name sites by id, and those may come from any of the files. */
  private async readRules(): Promise<void> {
    const { rules, points, sites, data } = this;
    const siteRows = sites?.rows ?? points.siteRows;
    await this.within("file", async () => rules.readPoints(data, points.rows));
    await this.within(sites ? "sites" : "file", async () => rules.readSites(siteRows));
    await this.within("file", async () => rules.readGroups(data, siteRows));
  }

  /** Each group gets its own when the table is divided. */
  private async readTerritories(): Promise<Remarks> {
    const { data, points, options, limits } = this;
    const told: Remarks = { notes: [], warnings: [] };
    this.territories = new Territories(data, points.file, options, limits);
    if (!points.grouping) this.data = await this.territories.addTo(data, points.rows?.table, told);
    return told;
  }

  private async readPlaces(choices: Attached<FileChoices & SiteChoices>, kind: PlaceKind): Promise<PlaceFile> {
    const context = { kind, ...this.context, locations: this.locations };
    context.groupBy = kind === "point" ? this.options.groupBy : this.points.grouping;
    if (kind === "site") {
      context.pointsKey = this.options.locationKey;
      context.demands = {
        names: demandNames(this.data),
        of: this.points.file,
        isStated: "demand" in this.rules.choices,
      };
      context.groupColumns = (table): number[] => this.rules.groupColumns(table);
    }
    const read = (sheet?: string): Promise<PlaceFile> =>
      readPlaceFile({ ...choices, sheet }, context, kind === "site" ? this.points : undefined);
    const places = await read(choices.sheet);
    keepNamedFields(places, choices, kind);
    const sheet = await takesSheet(places.file.format, choices, read);
    const takes = { ...takenByPlaces(places.file, choices), sheet };
    this.chosen.push({ part: kind === "point" ? "file" : "sites", choices, takes });
    if (places.madeUpIds) this.madeUpIds.push(`${kind}s`);
    return places;
  }

  private async readPoints(): Promise<Remarks> {
    const { bytes, options } = this;
    refuseForAbsentFiles(options, { points: bytes !== null, costs: options.costs !== undefined });
    if (!bytes && options.groupBy !== undefined) {
      throw new InputError("--group-by divides a file of points, and none is given.");
    }
    if (bytes) this.points = await this.readPlaces({ ...options, bytes }, "point");
    else this.chosen.push({ part: "file", choices: options, takes: {} });
    this.data = this.points.data;
    return this.points.file;
  }

  private async readSites(given: Attached<SiteChoices>): Promise<Remarks> {
    if (this.data.sites) throw new InputError("The file of points has sites already. Give them in one place.");
    const choices = { skipIncomplete: this.options.skipIncomplete, ...given };
    this.sites = await this.readPlaces(choices, "site");
    const { data, request, file } = this.sites;
    const { points, sites = points, source: _, ...others } = data;
    if (!sites) throw new InputError("It holds no sites.");
    this.data = { ...this.data, sites };
    const applied: Record<string, unknown> = { ...this.points.request, ...this.data };
    const unused = Object.entries({ ...request, ...others })
      .filter(([name, value]) => !isDeepStrictEqual(value, applied[name]))
      .map(([name]) => name);
    return { notes: file.notes, warnings: [...file.warnings, ...unusedFieldsDoubt(unused)] };
  }

  private async readCosts(given: NonNullable<ReadOptions["costs"]>): Promise<Remarks> {
    const { bytes, options, points, sites } = this;
    const { demand, weight } = options;
    const { capacity, openingCost } = options.sites ?? {};
    const byGroup = points.grouping && new GroupCosts(this.data);
    const others: Companions = {
      keys: byGroup ? { point: undefined, site: undefined } : { point: points.keys, site: sites?.keys },
      fields: { demand, weight, capacity, openingCost },
    };
    const readSheet = (sheet?: string): Promise<CostsRead> =>
      readCosts({ ...costChoices(options), ...given, sheet }, byGroup?.places ?? this.data, others, this.limits);
    const read = await (byGroup?.take(readSheet(given.sheet)) ?? readSheet(given.sheet));
    const sheet = await takesSheet(read.format, given, readSheet);
    this.groupCosts = byGroup;
    if (!byGroup) this.data = read.data;
    this.ofCosts = read.reading;
    if (!bytes) points.file.format = read.format;
    this.chosen.push({ part: "costs", choices: given, takes: { ...read.takes, sheet } });
    return read;
  }

  private doubts(): Remarks {
    const { data, options, points } = this;
    refuseOtherUnit(options, this.ofCosts);
    const keys = { "--location-key": options.locationKey, "--site-location-key": options.sites?.locationKey };
    const hasNothingToKeep = options.keepColumns && !points.columns && !data.source?.columns;
    return {
      notes: hasNothingToKeep ? ["There are no columns to keep, so results carry only the points' own values."] : [],
      warnings: [
        ...countedPointsDoubt(data, [points.file, this.sites?.file], options),
        ...degreesAsPlaneDoubt(data, options),
        ...(this.locations?.doubts(keys) ?? []),
      ],
    };
  }

  private report(): Promise<FileReport> {
    const { points, sites, told } = this;
    return this.withSheets({ ...points.file, ...(sites && { sites: columnsOf(sites.file) }), ...told });
  }

  /** Adds the sheets of each file that is a workbook. */
  private async withSheets(report: FileReport): Promise<FileReport> {
    const files = [this.bytes, this.options.sites?.bytes, this.options.costs?.bytes];
    const [own, ofSites, ofCosts] = await Promise.all(files.map((bytes) => bytes && sheetNames(bytes, this.limits)));
    return {
      ...report,
      ...(own && { sheets: own, suggestedSheets: suggestedSheets(own) }),
      ...(ofSites && { sites: { ...(report.sites ?? columnsOf(emptyReport("xlsx"))), sheets: ofSites } }),
      ...(ofCosts && { costs: { sheets: ofCosts } }),
    };
  }

  private finish(file: FileReport): FileReading {
    const { strict, metric, roads, keepColumns, doubts } = this.options;
    // The roads set the unit of their own table.
    const unit = roads ? undefined : this.options.unit;
    const { notes, warnings } = file;
    // Data that was read before keeps its warnings.
    const earlier = readingSchema.safeParse(this.data.source?.reading).data?.warnings ?? [];
    warnings.push(...earlier.filter((warning) => !warnings.includes(warning)), ...(doubts?.(file) ?? []));
    if (strict && warnings.length > 0) {
      throw new ColumnError(
        [...warnings, this.named("With --strict, a warning is a refusal.", "file")].join("\n"),
        file,
      );
    }
    const { columns, crs, rows } = this.points;
    const request = this.rules.addedTo(this.points.request);
    const used = { ...columnsUsed(file), ...columnsUsed(file.sites), ...this.ofCosts.used };
    const reading = { used, distanceUnit: this.ofCosts.distanceUnit, madeUpIds: this.madeUpIds, notes, warnings };
    const source = { reading, columns: keepColumns ? columns?.() : undefined, crs };
    const data = withSource({ ...this.data, ...(metric && { metric }), ...(unit && { unit }) }, source);
    const rowNumbers = rows && ((): number[] => rows.table.rows.map(({ number }) => number));
    return { data, request, spareGroups: this.rules.spareGroups, file, columns, rowNumbers, routes: this.routes };
  }
}

/** Reads the points in `bytes`, which may be `null` if there is a file of costs. Bad input throws `InputError`. */
export async function readDataFile(bytes: Uint8Array | null, options: ReadOptions = {}): Promise<FileReading> {
  if (!bytes && !options.costs) throw new InputError("Give a file of points, or a file of costs.");
  return new InputReader(bytes, options).read();
}
