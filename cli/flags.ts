/** The flags that several commands share. Model and solver flags are the request's fields in kebab case. */

import { type Command, InvalidArgumentError, Option } from "commander";
import type { FileChoices } from "../formats/read/index.js";
import { MOST_THREADS } from "../shared/machine.js";
import { thousandsDoubt } from "../shared/number-list.js";
import type { Range } from "../shared/schema/batch.js";
import type { Model, NetworkField } from "../shared/schema/model.js";
import type { Solver } from "../shared/schema/solver.js";
import { type Repeat, trackRepeats } from "./repeats.js";

/** `--max-distance` is a flag of the model, from which the reader is told how far to search. */
export interface InputFlags extends Omit<FileChoices, "maxDistance"> {
  /** The ids of sites that must open. */
  require?: string[];
  sites?: string;
  siteId?: string;
  siteCoords?: string;
  siteLat?: string;
  siteLon?: string;
  siteSheet?: string;
  siteHeader?: FileChoices["header"];
  siteCapacity?: string;
  siteOpeningCost?: string;
  siteRequired?: string;
  siteMinLoad?: string;
  siteCapacities?: string;
  siteMinLoads?: string;
  siteUnitCost?: string;
  siteClosingCost?: string;
  siteExcluded?: string;
  siteGroups?: string;
  costs?: string;
  costSheet?: string;
  costHeader?: FileChoices["header"];
  roads?: string;
  roadSheet?: string;
  roadHeader?: FileChoices["header"];
  locations?: string;
  locationCoords?: string;
  locationLat?: string;
  locationLon?: string;
  locationSheet?: string;
  locationHeader?: FileChoices["header"];
  siteLocationKey?: string;
  repeats?: Repeat[];
  groupBy?: string;
}

export interface ServiceFlags {
  url?: string;
  /** Solver slots of a private stack. */
  workers?: number;
}

export interface SubmitFlags {
  detach?: boolean;
  label?: string;
  priority?: number;
  webhook?: string;
  metadata?: Record<string, unknown>;
  /** In seconds. */
  retention?: number;
}

export interface OutputFlags {
  json?: boolean;
  csv?: boolean;
  out?: string[];
  polygons?: boolean;
}

/** A flag that a sweep varies. */
export class Swept {
  constructor(
    readonly values: unknown[] | Range,
    /** Set for a list that may have been meant as one number. */
    readonly warning?: string,
  ) {}
}

/** A flag that takes no value. */
interface Switch {
  flag: string;
  help: string;
}

export interface Field extends Switch {
  parse(text: string): unknown;
  /** Its value has commas of its own, so a sweep takes one value from each use of the flag. */
  isList?: boolean;
  /** How to read the numbers of a range, and its default step. Without it they are plain numbers, and the step is 1. */
  range?: { parse(text: string): number; step: string };
}

export const NONE = "none";

export function parseNumber(text: string): number {
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number, such as 3 or 0.5.");
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function split(text: string): string[] {
  return text.split(",").map((item) => item.trim());
}

export function numeric(flag: string, help: string): Field {
  return { flag, help, parse: (text) => (text === NONE ? null : parseNumber(text)) };
}

/** Reads `0.9` or `90%`. The decimal point is moved in the text, so that 57% is exactly 0.57. */
function parseShare(text: string): number {
  const [, digits, percent] = /^\s*(\d+\.?\d*|\.\d+)\s*(%?)\s*$/.exec(text) ?? [];
  const share = Number(percent ? `${digits}e-2` : digits);
  if (share <= 1) return share;
  throw new InvalidArgumentError("It must be a share from 0 to 1, such as 0.9, or a percentage, such as 90%.");
}

function parseSiteIndexes(text: string): number[] | null {
  if (text === NONE) return null;
  if (split(text).every((item) => /^\d+$/.test(item))) return split(text).map(Number);
  throw new InvalidArgumentError("It must be site indexes, such as 4,17,52. To name a site by its id, use --require.");
}

/** The fields of network design have their flags in `network-flags.ts`. */
export const MODEL_FIELDS: Record<Exclude<keyof Model, NetworkField>, Field> = {
  goal: {
    flag: "--goal <name>",
    help: "what to minimise: cost (the default), coverage (the weight left out), centers or radius",
    parse: String,
  },
  maxCenters: numeric("-k, --max-centers <count>", "open at most this many centers"),
  minCenters: numeric("--min-centers <count>", "open at least this many centers"),
  capacity: numeric("--capacity <amount>", "the demand that a center can serve; a point's is 1 by default"),
  minLoad: numeric("--min-load <amount>", "the demand that each open center must serve"),
  openingCost: numeric("--opening-cost <cost>", "the cost of each open center"),
  outlierPenalty: numeric("--outlier-penalty <cost>", "let points be left out, each at this cost"),
  maxOutliers: numeric("--max-outliers <count>", "let at most this many points be left out"),
  minCoverage: {
    flag: "--min-coverage <share>",
    help: "serve at least this share of the weight, such as 0.9 or 90%",
    parse: (text) => (text === NONE ? null : parseShare(text)),
    range: { parse: parseShare, step: "1%" },
  },
  maxDistance: numeric("--max-distance <distance>", "the furthest a point may be from its center (see --unit)"),
  requiredSites: {
    flag: "--required-sites <indexes>",
    help: "sites that must open, by index, such as 4,17,52",
    parse: parseSiteIndexes,
    isList: true,
  },
};

export const SOLVER_FIELDS: Record<keyof Solver, Field | Switch> = {
  timeLimit: numeric("--time-limit <seconds>", "stop with the best solution after this long (default: 60)"),
  gap: numeric("--gap <fraction>", "stop when proven this close to optimal (default: 0.0001)"),
  nodeLimit: numeric("--node-limit <count>", "stop after this many search nodes"),
  seed: numeric("--seed <number>", "the seed of the search (default: 0)"),
  method: { flag: "--method <name>", help: "auto (the default), mip or branch", parse: String },
  cuts: {
    flag: "--cuts <names>",
    help: "for mip and branch: none, or any of linking,globalCapacity,consistency,symmetry,indexOrder",
    parse: (text) => (text === NONE || text === "" ? [] : split(text)),
    isList: true,
  },
  branchPriority: {
    flag: "--branch-priority <order>",
    help: "for branch: an order such as y,z,x or yzx",
    parse: (text) => [...text.replace(/[,\s]/g, "")],
    isList: true,
  },
  warmStart: {
    flag: "--warm-start <sites>",
    help: "site indexes to start from, such as 4,17,52",
    parse: (text) => ({ centers: split(text).map(parseNumber) }),
    isList: true,
  },
  certificate: { flag: "--certificate", help: 'add a certificate of the root bound, which "siteq verify" rechecks' },
};

/** Parses a range such as `2..8` or `5..50:5`, or a list such as `10,20,40`. */
function parseSweepable(field: Field, text: string): unknown[] | Range {
  if (field.isList) return [field.parse(text)];
  if (!text.includes("..")) return split(text).map(field.parse);
  const { parse, step: defaultStep } = field.range ?? { parse: parseNumber, step: "1" };
  const [, from, to, step = defaultStep] = /^([^,:]+?)\.\.(?!\.)([^,:]+)(?::([^,:]+))?$/.exec(text) ?? [];
  if (!from) throw new InvalidArgumentError("A range is FROM..TO or FROM..TO:STEP, and cannot be part of a list.");
  return { from: parse(from), to: parse(to), step: parse(step) };
}

function sweepOf(field: Field, text: string, earlier: Swept | undefined): Swept {
  const doubt = field.isList ? undefined : thousandsDoubt(text);
  if (doubt?.isCertain) throw new InvalidArgumentError(doubt.advice);
  const warning = doubt
    ? `${/--[^<]+/.exec(field.flag)?.[0].trim()} ${text} was read as a list. ${doubt.advice}`
    : earlier?.warning;
  const values = parseSweepable(field, text);
  if (!earlier) return new Swept(values, warning);
  if (Array.isArray(earlier.values) && Array.isArray(values)) return new Swept([...earlier.values, ...values], warning);
  throw new InvalidArgumentError("A range cannot be joined with other values.");
}

function singleOf(field: Field, text: string, earlier: unknown): unknown {
  if (field.isList && earlier !== undefined) {
    throw new InvalidArgumentError("Give the flag once, with commas between its values.");
  }
  if (/\d\.\.\d/.test(text)) throw new InvalidArgumentError('A range is for "siteq sweep".');
  if (!field.isList && /^\d{1,3}(?:,\d{3})+$/.test(text)) {
    throw new InvalidArgumentError(
      `It must be a number, such as ${text.replaceAll(",", "")}. A list is for "siteq sweep".`,
    );
  }
  return field.parse(text);
}

export function parserOf(field: Field, sweeps: boolean): (text: string, earlier: unknown) => unknown {
  return (text, earlier) =>
    sweeps ? sweepOf(field, text, earlier as Swept | undefined) : singleOf(field, text, earlier);
}

/** Commander turns a parser's `null` into `""`, which `buildRequest` turns back. */
export function addFields(command: Command, fields: (Field | Switch)[], sweeps: boolean): Command {
  for (const field of fields) {
    if ("parse" in field) command.option(field.flag, field.help, parserOf(field, sweeps));
    else command.option(field.flag, field.help);
  }
  return command;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function addModelFlags(command: Command, { sweeps = false }: { sweeps?: boolean } = {}): Command {
  command.optionsGroup("Model (by default, every point is served):");
  return addFields(command, Object.values(MODEL_FIELDS), sweeps).option(
    "--require <id>",
    "a site that must open, by its id; may be repeated",
    collect,
  );
}

export function addSolverFlags(
  command: Command,
  { sweeps = false, only }: { sweeps?: boolean; only?: (keyof Solver)[] } = {},
): Command {
  const fields = only?.map((name) => SOLVER_FIELDS[name]) ?? Object.values(SOLVER_FIELDS);
  return addFields(command.optionsGroup("Solver:"), fields, sweeps);
}

const FILE_ARGUMENT: [name: string, help: string] = [
  "[file]",
  "points or polygons as CSV, xlsx, GeoJSON, GeoPackage, Parquet, JSON, KML or a shapefile, or a JSON request; - for standard input",
];

/** Adds the argument too. */
export function addInputFlags(command: Command, argument: typeof FILE_ARGUMENT = FILE_ARGUMENT): Command {
  return trackRepeats(addUntrackedInputFlags(command.argument(...argument)));
}

function parseSpacing(text: string): number {
  const spacing = /^\s*[\d.]+\s*[a-df-z]/i.test(text) ? 0 : parseNumber(text);
  if (spacing > 0) return spacing;
  throw new InvalidArgumentError(
    "It must be a number above 0, such as 5 or 0.5. For lat and lon it is in km, or --unit.",
  );
}

export function addUntrackedInputFlags(command: Command): Command {
  const answers = ["yes", "no"];
  const metrics = ["euclidean", "sqeuclidean", "manhattan", "haversine", "cosine"];
  return command
    .optionsGroup("Input (columns are given by name or number, and detected if left out):")
    .option("--coords <columns>", "the coordinate columns, such as x,y, or the one that holds both")
    .option("--lat <column>", "the latitude column")
    .option("--lon <column>", "the longitude column")
    .addOption(
      new Option("--axes <order>", "what the two numbers of one cell or geometry are").choices([
        "lat,lon",
        "lon,lat",
        "x,y",
      ]),
    )
    .option("--id <columns>", "the column or columns that name each point, or none")
    .option("--demand <column>", "the column of capacity that each point uses, or none")
    .option("--weight <column>", "the column that multiplies each point's cost, or none")
    .addOption(new Option("--metric <name>", "how distance is measured").choices(metrics))
    .addOption(
      new Option("--unit <name>", "of every distance (default: km, or minutes on roads)").choices(["km", "mi"]),
    )
    .option("--sites <file>", "the candidate sites (default: the points)")
    .option("--site-grid <spacing>", "or sites on a grid over the points, this far apart (see --unit)", parseSpacing)
    .option("--site-coords <columns>", "the coordinate columns of the sites file")
    .option("--site-lat <column>", "its latitude column")
    .option("--site-lon <column>", "its longitude column")
    .option("--site-id <columns>", "its name column")
    .option("--site-capacity <column>", "its capacity column")
    .option("--site-min-load <column>", "its column of the least demand to serve")
    .option("--site-opening-cost <column>", "its opening cost column")
    .option("--site-required <column>", "its column of sites that must open")
    .option("--site-sheet <sheet>", "its sheet, or with no --sites, that of the points' workbook")
    .addOption(new Option("--site-header <answer>", "whether its first row names the columns").choices(answers))
    .option("--costs <file>", "the distances: a matrix, a table with one pair in each row, or a routing engine's reply")
    .option("--cost-point <column>", "its column of points, if each row is one pair")
    .option("--cost-site <column>", "its column of sites")
    .option("--cost-column <column>", "its column of costs, or the reply's durations or distances")
    .addOption(new Option("--cost-rows <kind>", "what its rows or origins are").choices(["points", "sites"]))
    .addOption(
      new Option("--cost-values <kind>", "with covers, a 1 lets the site serve the point and a 0 forbids it").choices([
        "distances",
        "covers",
      ]),
    )
    .option("--cost-sheet <sheet>", "its sheet, or with no --costs, that of the points' workbook")
    .addOption(new Option("--cost-header <answer>", "whether its first row names the columns").choices(answers))
    .option("--sheet <sheet>", "the sheet or layer of points")
    .option("--encoding <name>", "the text encoding, such as windows-1251")
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .addOption(new Option("--header <answer>", "whether the first row names the columns").choices(answers))
    .option("--skip-incomplete", "leave out rows with no coordinates, and count them")
    .option("--keep-columns", "carry the input's other columns into CSV and GeoJSON results")
    .option(
      "--neighbours <column>",
      "the column that lists the ids of each point's neighbours (default: by the polygons)",
    )
    .option("--link <pairs>", "further neighbours by id, such as Skye=Lochalsh; may be repeated", (text, earlier) =>
      earlier ? `${earlier},${text}` : text,
    )
    .option("--strict", "refuse a file that draws a warning, or a setting or column that has no effect")
    .optionsGroup("Roads and locations:")
    .option("--roads <file>", "measure from site to point along OpenStreetMap (PBF or XML), or a file of lines")
    .addOption(new Option("--travel <way>", "on OpenStreetMap (default: car)").choices(["car", "bike", "foot"]))
    .option("--road-sheet <sheet>", "the layer or sheet of lines")
    .addOption(new Option("--road-header <answer>", "whether its first row names the columns").choices(answers))
    .option("--locations <file>", "coordinates for the rows that have only a postcode or a name")
    .option("--location-key <columns>", "the columns to go by, such as zip, city,state or postcode=ZIP")
    .option("--site-location-key <columns>", "the same for the sites, if they differ")
    .option("--location-coords <columns>", "the coordinate columns of the locations")
    .option("--location-lat <column>", "their latitude column")
    .option("--location-lon <column>", "their longitude column")
    .option("--location-sheet <sheet>", "their sheet or layer")
    .addOption(new Option("--location-header <answer>", "whether their first row names the columns").choices(answers))
    .optionsGroup("Input for network design (columns and sheets with these names need no flag; none leaves one out):")
    .option("--demands <columns>", "the points' further demands, such as orders,pallets")
    .option("--split <column>", "yes for a point that may be shared among centers")
    .option("--current-site <column>", "the id of the site that serves a point today")
    .option("--fixed-site <column>", "the id of the site that must serve it")
    .option("--site-capacities <columns>", 'the sites\' limits on --demands: "max orders", or orders=COLUMN')
    .option("--site-min-loads <columns>", 'the least that they serve: "min orders", or orders=COLUMN')
    .option("--site-unit-cost <column>", "their cost of each unit of weight served")
    .option("--site-closing-cost <column>", "their cost if they are not open")
    .option("--site-excluded <column>", "yes for a site that stays closed")
    .option("--site-groups <columns>", "group sites by equal values, such as warehouse:max=1,region:min=1")
    .option("--groups-sheet <sheet>", "the workbook's sheet of groups")
    .option("--settings-sheet <sheet>", "its sheet of settings, which flags override");
}

export function addUrlFlag(command: Command, help: string): Command {
  return command
    .optionsGroup("Service (its key is read from SITEQ_API_KEY):")
    .addOption(new Option("--url <url>", help).env("SITEQ_URL"));
}

/** For commands that run on a service if one is named, and on a private stack if not. */
export function addServiceFlags(command: Command): Command {
  return addUrlFlag(command, "the service to use; without one, a private stack runs until the command ends").option(
    "--workers <count>",
    "the private stack's solver slots (default: the cores)",
    wholeNumber(1, 1024),
  );
}

export function threadsOption(help: string): Option {
  return new Option("--threads <count>", help).argParser(wholeNumber(1, MOST_THREADS));
}

/** Each use adds `name=text`, or the fields of a JSON object. */
function parseMetadata(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const [, name, value] = /^([^={][^=]*)=(.*)$/s.exec(text.trimStart()) ?? [];
  let added: unknown;
  try {
    added = name ? { [name.trim()]: value } : JSON.parse(text);
  } catch {
    // The refusal follows.
  }
  if (typeof added !== "object" || added === null || Array.isArray(added)) {
    throw new InvalidArgumentError('It must be NAME=TEXT, such as run=nightly, or a JSON object, such as {"run":7}.');
  }
  const twice = Object.keys(added).find((own) => Object.hasOwn(earlier, own));
  if (twice !== undefined) throw new InvalidArgumentError(`It gives ${JSON.stringify(twice)} a second value.`);
  return { ...earlier, ...added };
}

const SECONDS_IN: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

function parseDuration(text: string): number {
  const [, amount, unit] = /^\s*(\d+(?:\.\d+)?)\s*([smhd]?)\s*$/.exec(text) ?? [];
  const seconds = Math.round(Number(amount) * SECONDS_IN[unit]);
  if (seconds >= 1) return seconds;
  throw new InvalidArgumentError("It must be a time of a second or more, such as 90s, 15m, 12h or 30d.");
}

export function addSubmitFlags(command: Command): Command {
  return command
    .addOption(new Option("--detach", "print the id and leave the work running").conflicts(["out", "csv", "verbose"]))
    .option("--label <text>", "a name to find it by")
    .option("--priority <1-10>", "its place in the queue; 1 is first (default: 5)", wholeNumber(1, 10))
    .option("--webhook <url>", "call this when it ends, signed with SITEQ_WEBHOOK_SECRET or a new secret")
    .option(
      "--metadata <name=text>",
      "a note that is returned with it; may be repeated, or a JSON object",
      parseMetadata,
    )
    .option("--retention <time>", "how long the service keeps it after its end, such as 12h or 30d", parseDuration);
}

export function addOutputFlags(command: Command, help: { json: string; csv?: string; out: string }): Command {
  command.optionsGroup("Output:").option("--json", help.json);
  if (help.csv) command.addOption(new Option("--csv", help.csv).conflicts("json"));
  return command.option("-o, --out <file>", help.out, collect);
}

export function addPolygonsFlag(command: Command): Command {
  return command.option("--polygons", "give a .geojson file the input's polygons (default: with --contiguous)");
}
