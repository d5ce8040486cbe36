/** From files and flags to a request. Flags win over what a file says. */
import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { type FileReading, fileChoicesSchema, readDataFile, sameWorkbook } from "../formats/read/index.js";
import { tooLarge } from "../formats/read/roads/streets.js";
import { kebabCase } from "../formats/read/words.js";
import { SHAPEFILE, zippedShapefile } from "../formats/shapefile-parts.js";
import { InputError } from "../shared/errors.js";
import { type BatchRequest, batchRequestSchema } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import { NETWORK_FIELDS } from "../shared/schema/model.js";
import { loadSettings } from "../shared/settings.js";
import { parseShape } from "../shared/validate/shape.js";
import { inputPaths, systemError } from "./files.js";
import { type InputFlags, MODEL_FIELDS, type OutputFlags, SOLVER_FIELDS, type SubmitFlags, Swept } from "./flags.js";
import { labelJobs } from "./labelled-jobs.js";
import { Listed, RULE_FLAGS, type RuleFlag } from "./network-flags.js";
import { reachOf } from "./reach.js";
import { repeatWarnings } from "./repeats.js";
import { requireSites } from "./require.js";
import { RuleReader, type Variant } from "./rules.js";
import { say } from "./terminal/output.js";

/** A request that is not yet validated. */
export type Request = BatchRequest & { data: Data };

type Fields = Record<string, unknown>;

const STANDARD_INPUT = "-";

/** A .shp comes with the parts that lie beside it. */
async function readPath(path: string): Promise<Uint8Array> {
  if (!SHAPEFILE.test(path)) return readFile(path);
  const folder = dirname(path);
  return zippedShapefile(basename(path), await readdir(folder), (name) => readFile(join(folder, name)));
}

export async function load(path: string): Promise<{ bytes: Uint8Array; name: string }> {
  try {
    return { bytes: await (path === STANDARD_INPUT ? buffer(process.stdin) : readPath(path)), name: path };
  } catch (error) {
    throw systemError(`Cannot read ${path}`, error);
  }
}

/** With no file of points, --sheet and --header are about the costs. */
function withoutPoints({ sheet, header, ...flags }: InputFlags): InputFlags {
  const { costSheet = sheet, costHeader = header } = flags;
  const name = (sheet ?? costSheet) !== costSheet ? "sheet" : (header ?? costHeader) !== costHeader ? "header" : null;
  if (name) throw new InputError(`With no file of points, --${name} means --cost-${name}. Give only one of them.`);
  return { ...flags, costSheet, costHeader };
}

function hasAny(choices: object): boolean {
  return Object.values(choices).some((choice) => choice !== undefined);
}

/** `loadShared` loads every file but that of the points. */
export async function readInput(
  file: string | undefined,
  given: InputFlags,
  { loadShared = load, streamsRoutes }: { loadShared?: typeof load; streamsRoutes?: boolean } = {},
): Promise<FileReading> {
  const flags = file === undefined ? withoutPoints(given) : given;
  const { encoding, decimal, axes } = flags;
  const siteChoices = {
    coords: flags.siteCoords,
    lat: flags.siteLat,
    lon: flags.siteLon,
    id: flags.siteId,
    capacity: flags.siteCapacity,
    openingCost: flags.siteOpeningCost,
    required: flags.siteRequired,
    minLoad: flags.siteMinLoad,
    capacities: flags.siteCapacities,
    minLoads: flags.siteMinLoads,
    unitCost: flags.siteUnitCost,
    closingCost: flags.siteClosingCost,
    excluded: flags.siteExcluded,
    groups: flags.siteGroups,
    sheet: flags.siteSheet,
    header: flags.siteHeader,
    locationKey: flags.siteLocationKey,
  };
  const costChoices = { sheet: flags.costSheet, header: flags.costHeader };
  const roadChoices = { sheet: flags.roadSheet, header: flags.roadHeader };
  const locationChoices = {
    coords: flags.locationCoords,
    lat: flags.locationLat,
    lon: flags.locationLon,
    sheet: flags.locationSheet,
    header: flags.locationHeader,
  };
  if (file === undefined && flags.costs === undefined) {
    throw new InputError("Give a file of points, or - for standard input, or --costs with a file of costs.");
  }
  if (inputPaths([file], flags).filter((path) => path === STANDARD_INPUT).length > 1) {
    throw new InputError("Only one file can come from standard input.");
  }
  const { limits } = loadSettings();
  // A country's extract would take seconds just to be loaded.
  const roadFile = flags.roads === undefined ? undefined : await stat(flags.roads).catch(() => undefined);
  if (roadFile && roadFile.size > limits.bodyBytes) throw tooLarge(limits);
  const points = file === undefined ? undefined : await load(file);
  const loadOther = async (part: "sites" | "costs", sheet: string | undefined): Promise<typeof points> =>
    flags[part] === undefined ? sameWorkbook(points, part, sheet, flags, limits) : loadShared(flags[part]);
  const sites = await loadOther("sites", flags.siteSheet);
  const costs = await loadOther("costs", flags.costSheet);
  if (!sites && hasAny(siteChoices)) {
    throw new InputError("The --site-… flags choose columns of the sites file. Name it with --sites.");
  }
  if (!costs && hasAny(costChoices)) {
    throw new InputError("The --cost-… flags are for the file of costs. Name it with --costs.");
  }
  const roads = flags.roads === undefined ? undefined : await loadShared(flags.roads);
  const locations = flags.locations === undefined ? undefined : await loadShared(flags.locations);
  if (!roads && hasAny(roadChoices)) {
    throw new InputError("The --road-… flags are for the file of roads. Name it with --roads.");
  }
  if (!locations && hasAny(locationChoices)) {
    throw new InputError("The --location-… flags are for the file of locations. Name it with --locations.");
  }
  const text = { encoding, decimal };
  return readDataFile(points?.bytes ?? null, {
    ...Object.fromEntries(Object.entries(flags).filter(([name]) => name in fileChoicesSchema.shape)),
    name: points?.name,
    groupBy: flags.groupBy,
    sites: sites && { ...sites, ...siteChoices, ...text, axes },
    costs: costs && { ...costs, ...costChoices, ...text },
    roads: roads && { ...roads, ...roadChoices, ...text, axes },
    locations: locations && { ...locations, ...locationChoices, ...text, axes },
    maxDistance: undefined,
    reachOf: (request): number | undefined => reachOf(streamsRoutes ? {} : request, flags),
    streamsRoutes,
    terms: "flags",
    limits,
    doubts: (report): string[] => repeatWarnings(flags.repeats ?? [], report),
  });
}

function sectionOf(request: Fields, name: string): Fields {
  request[name] ??= {};
  const section = request[name];
  if (typeof section === "object" && !Array.isArray(section)) return section as Fields;
  throw new InputError(`The file's ${name} must be an object.`);
}

/** A flag sets the default of a file's list of jobs, and each job's own value wins over that. */
function refuseOverridden({ jobs }: Fields, flag: string, path: string[]): void {
  const hasOwn = (job: unknown): boolean => path.reduce((own, key) => Object(own)[key], job) !== undefined;
  if (!Array.isArray(jobs) || jobs.length === 0 || !jobs.every(hasOwn)) return;
  throw new InputError(`${flag} has no effect, as every job of the file has its own ${path.join(".")}.`);
}

/** These flags change the file's `data`, and not the data that its jobs have of their own. */
function refuseOtherData(request: Fields, flags: InputFlags): void {
  const names = ["sites", "siteGrid", "costs", "roads", "locations", "metric", "unit", "demand", "weight"] as const;
  const name = names.filter((own) => own in flags).map(kebabCase)[0];
  if (!name) return;
  refuseOverridden(request, `--${name}`, ["data"]);
  if (Object(request.sweep).data) throw new InputError(`--${name} has no effect, as the file sweeps its data.`);
}

/** The section and the field that a flag sets, if it sets one. */
function fieldOf(name: string): [section: string, field: string] | undefined {
  if (name in RULE_FLAGS) return ["model", RULE_FLAGS[name as RuleFlag].field];
  if (name in MODEL_FIELDS || name in NETWORK_FIELDS) return ["model", name];
  return name in SOLVER_FIELDS ? ["solver", name] : undefined;
}

type Stated = Pick<FileReading, "request" | "data" | "spareGroups">;
type Tell = (remark: string) => void;

/** The values that the flags which name sites, points and demands give, by keys such as `model.groups`. */
function readRules(
  { request, data, spareGroups }: Stated,
  flags: InputFlags,
  mostJobs: number,
  tell: Tell,
): Map<string, Variant[]> {
  const given = Object.entries(flags).filter(([, flag]) => flag instanceof Listed) as [RuleFlag, Listed][];
  if (given.length === 0) return new Map();
  const { jobs, sweep } = request;
  if (Object(sweep).data || (Array.isArray(jobs) && jobs.some((job) => Object(job).data))) {
    throw new InputError(
      `--${kebabCase(given[0][0])} looks up names in one set of data, and the file's jobs have several.`,
    );
  }
  const { model } = parseShape(batchRequestSchema, { model: request.model });
  const reader = new RuleReader(data, model ?? {}, spareGroups, mostJobs);
  const rules = new Map<string, Variant[]>();
  for (const [name] of given) {
    const key = `model.${RULE_FLAGS[name].field}`;
    if (!rules.has(key)) rules.set(key, reader.variants(name, Object.fromEntries(given)));
  }
  if (flags.strict && reader.warnings.length > 0) throw new InputError(reader.warnings.join("\n"));
  for (const remark of [...reader.notes, ...reader.warnings.map((warning) => `warning: ${warning}`)]) tell(remark);
  return rules;
}

/**
 * Commander keeps flags in the order typed, and that is the order of a sweep's keys. A flag that overrides a workbook,
 * or a setting of network design, says so.
 */
function applyFields(
  request: Fields,
  flags: object,
  rules: Map<string, Variant[]>,
  isWorkbook: boolean,
  tell: Tell,
): void {
  for (const [name, flag] of Object.entries(flags)) {
    const path = fieldOf(name);
    if (!path) continue;
    const [section, field] = path;
    const key = path.join(".");
    const values =
      rules.get(key)?.map(({ value }) => value) ?? (flag instanceof Swept ? flag.values : [flag === "" ? null : flag]);
    refuseOverridden(request, `--${kebabCase(name)}`, path);
    const stated = Object(request[section])[field] ?? undefined;
    if (stated !== undefined && !rules.has(key) && (isWorkbook || name in NETWORK_FIELDS)) {
      tell(`--${flag === false ? "no-" : ""}${kebabCase(name)} overrides the file's ${JSON.stringify(stated)}.`);
    }
    if (request.sweep) delete sectionOf(request, "sweep")[key];
    if (Array.isArray(values) && values.length === 1) sectionOf(request, section)[field] = values[0];
    else sectionOf(request, "sweep")[key] = values;
  }
}

/** Puts the model and solver flags into the file's request. `tell` is given what they override. */
export function applyFlags(
  stated: Stated,
  flags: InputFlags & SubmitFlags,
  isWorkbook: boolean,
  mostJobs: number,
  tell: Tell,
): Request {
  refuseOtherData(stated.request, flags);
  const rules = readRules(stated, flags, mostJobs, tell);
  applyFields(stated.request, flags, rules, isWorkbook, tell);
  const whole = { ...stated.request, data: stated.data, ...submitFields(flags) };
  if (flags.require) requireSites(whole, flags.require);
  const isById = ([key, { length }]: [string, Variant[]]): boolean => length > 1 && !/capacities|minLoads/.test(key);
  if ([...rules].some(isById)) labelJobs(whole, rules, mostJobs);
  return whole;
}

export function submitFields({ label, priority, webhook, metadata, retention }: SubmitFlags): BatchRequest {
  return {
    ...(label !== undefined && { label }),
    ...(priority !== undefined && { priority }),
    ...(webhook !== undefined && { webhook: { url: webhook, secret: process.env.SITEQ_WEBHOOK_SECRET || undefined } }),
    ...(metadata !== undefined && { metadata }),
    ...(retention !== undefined && { retentionSeconds: retention }),
  };
}

export async function buildRequest(file: string | undefined, flags: InputFlags & SubmitFlags): Promise<Request> {
  return (await readRequest(file, flags)).request;
}

/** Says on standard error which columns it used, and what it had to guess. */
export async function readRequest(
  file: string | undefined,
  flags: InputFlags & SubmitFlags,
): Promise<{ request: Request } & Pick<FileReading, "columns">> {
  const doubts = Object.values(flags).flatMap((flag) => (flag instanceof Swept && flag.warning ? [flag.warning] : []));
  if (flags.strict && doubts.length > 0) throw new InputError(doubts.join("\n"));
  const reading = await readInput(file, flags);
  const { file: report, columns } = reading;
  for (const note of report.notes) say(note);
  for (const warning of [...report.warnings, ...doubts]) say(`warning: ${warning}`);
  const { batchJobs } = loadSettings().limits;
  return { request: applyFlags(reading, flags, report.format !== "json", batchJobs, say), columns };
}

/** For work that runs without a service: refuses the flags that need one, and says that it drops the file's webhook. */
export function checkWithoutService(request: BatchRequest, flags: SubmitFlags & OutputFlags): void {
  // A label is also a report's title.
  const unused = { ...flags, ...(flags.out?.some((path) => /\.html$/i.test(path)) && { label: undefined }) };
  const flag = (["detach", "webhook", "priority", "label", "metadata", "retention"] as const).find(
    (name) => unused[name] !== undefined,
  );
  if (flag) throw new InputError(`--${flag} needs a service. Start one with "siteq up", and give --url or SITEQ_URL.`);
  if (request.webhook) say("The file's webhook will not be called: that needs a service (--url).");
}

export function withoutService(request: Request, flags: SubmitFlags & OutputFlags): Request {
  checkWithoutService(request, flags);
  return { ...request, webhook: undefined };
}
