/** From files and flags to a request. Flags win over what a JSON file says. */
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { type FileReading, fileChoicesSchema, readDataFile, sameWorkbook } from "../formats/read/index.js";
import { kebabCase } from "../formats/read/words.js";
import { InputError } from "../shared/errors.js";
import type { BatchRequest } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import { loadSettings } from "../shared/settings.js";
import { systemError } from "./files.js";
import { type InputFlags, MODEL_FIELDS, type OutputFlags, SOLVER_FIELDS, type SubmitFlags, Swept } from "./flags.js";
import { repeatWarnings } from "./repeats.js";
import { requireSites } from "./require.js";
import { say } from "./terminal/output.js";

/** A request that is not yet validated. */
export type Request = BatchRequest & { data: Data };

type Fields = Record<string, unknown>;

const STANDARD_INPUT = "-";

export async function load(path: string): Promise<{ bytes: Uint8Array; name: string }> {
  try {
    return { bytes: await (path === STANDARD_INPUT ? buffer(process.stdin) : readFile(path)), name: path };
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

async function readInput(file: string | undefined, given: InputFlags): Promise<FileReading> {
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
    sheet: flags.siteSheet,
    header: flags.siteHeader,
  };
  const costChoices = { sheet: flags.costSheet, header: flags.costHeader };
  if (file === undefined && flags.costs === undefined) {
    throw new InputError("Give a file of points, or - for standard input, or --costs with a file of costs.");
  }
  if ([file, flags.sites, flags.costs].filter((path) => path === STANDARD_INPUT).length > 1) {
    throw new InputError("Only one file can come from standard input.");
  }
  const { limits } = loadSettings();
  const points = file === undefined ? undefined : await load(file);
  const loadOther = async (part: "sites" | "costs", sheet: string | undefined): Promise<typeof points> =>
    flags[part] === undefined ? sameWorkbook(points, part, sheet, flags, limits) : load(flags[part]);
  const sites = await loadOther("sites", flags.siteSheet);
  const costs = await loadOther("costs", flags.costSheet);
  if (!sites && Object.values(siteChoices).some((choice) => choice !== undefined)) {
    throw new InputError("The --site-… flags choose columns of the sites file. Name it with --sites.");
  }
  if (!costs && Object.values(costChoices).some((choice) => choice !== undefined)) {
    throw new InputError("The --cost-… flags are for the file of costs. Name it with --costs.");
  }
  const text = { encoding, decimal };
  return readDataFile(points?.bytes ?? null, {
    ...Object.fromEntries(Object.entries(flags).filter(([name]) => name in fileChoicesSchema.shape)),
    name: points?.name,
    sites: sites && { ...sites, ...siteChoices, ...text, axes },
    costs: costs && { ...costs, ...costChoices, ...text },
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
  const name = (["sites", "costs", "metric", "unit", "demand", "weight"] as const).find((own) => own in flags);
  if (!name) return;
  refuseOverridden(request, `--${name}`, ["data"]);
  if (Object(request.sweep).data) throw new InputError(`--${name} has no effect, as the file sweeps its data.`);
}

/** Commander keeps flags in the order typed, and that is the order of a sweep's keys. */
function applyFields(request: Fields, flags: object): void {
  for (const [name, flag] of Object.entries(flags)) {
    const section = name in MODEL_FIELDS ? "model" : name in SOLVER_FIELDS ? "solver" : null;
    if (!section) continue;
    const key = `${section}.${name}`;
    const values = flag instanceof Swept ? flag.values : [flag === "" ? null : flag];
    refuseOverridden(request, `--${kebabCase(name)}`, [section, name]);
    if (request.sweep) delete sectionOf(request, "sweep")[key];
    if (Array.isArray(values) && values.length === 1) sectionOf(request, section)[name] = values[0];
    else sectionOf(request, "sweep")[key] = values;
  }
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
  const { data, request, file: report, columns } = await readInput(file, flags);
  for (const note of report.notes) say(note);
  for (const warning of [...report.warnings, ...doubts]) say(`warning: ${warning}`);
  refuseOtherData(request, flags);
  applyFields(request, flags);
  const { label, priority, webhook } = flags;
  const whole = {
    ...request,
    data,
    ...(label !== undefined && { label }),
    ...(priority !== undefined && { priority }),
    ...(webhook !== undefined && { webhook: { url: webhook, secret: process.env.SITEQ_WEBHOOK_SECRET || undefined } }),
  };
  if (flags.require) requireSites(whole, flags.require);
  return { request: whole, columns };
}

/** For work that runs without a service: refuses the flags that need one, and says that it drops the file's webhook. */
export function checkWithoutService(request: Request, flags: SubmitFlags & OutputFlags): void {
  // A label is also a report's title.
  const unused = { ...flags, ...(flags.out?.some((path) => /\.html$/i.test(path)) && { label: undefined }) };
  const flag = (["detach", "webhook", "priority", "label"] as const).find((name) => unused[name] !== undefined);
  if (flag) throw new InputError(`--${flag} needs a service. Start one with "siteq up", and give --url or SITEQ_URL.`);
  if (request.webhook) say("The file's webhook will not be called: that needs a service (--url).");
}

export function withoutService(request: Request, flags: SubmitFlags & OutputFlags): Request {
  checkWithoutService(request, flags);
  return { ...request, webhook: undefined };
}
