/** From files and flags to a request. Flags win over what a JSON file says. */
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { type FileReading, readDataFile } from "../formats/read/index.js";
import { InputError } from "../shared/errors.js";
import type { BatchRequest } from "../shared/schema/batch.js";
import type { Data } from "../shared/schema/data.js";
import { loadSettings } from "../shared/settings.js";
import { systemError } from "./files.js";
import { type InputFlags, MODEL_FIELDS, SOLVER_FIELDS, type SubmitFlags, Swept } from "./flags.js";
import { say } from "./terminal/output.js";

/** Not yet validated. */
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

async function readInput(file: string | undefined, flags: InputFlags): Promise<FileReading> {
  const { coords, lat, lon, id, demand, weight, sheet, encoding, decimal, header, sites, costs } = flags;
  const { siteCoords, siteId, siteCapacity, siteOpeningCost, siteRequired } = flags;
  const siteColumns = {
    coords: siteCoords,
    id: siteId,
    capacity: siteCapacity,
    openingCost: siteOpeningCost,
    required: siteRequired,
  };
  if (file === undefined && costs === undefined) {
    throw new InputError("Give a file of points, or - for standard input, or --costs with a cost matrix.");
  }
  if (sites === undefined && Object.values(siteColumns).some((column) => column !== undefined)) {
    throw new InputError("The --site-… flags choose columns of the sites file. Name it with --sites.");
  }
  if ([file, sites, costs].filter((path) => path === STANDARD_INPUT).length > 1) {
    throw new InputError("Only one file can come from standard input.");
  }
  const points = file === undefined ? null : await load(file);
  const text = { encoding, decimal };
  return readDataFile(points?.bytes ?? null, {
    ...{ name: points?.name, coords, lat, lon, id, demand, weight, sheet, header, ...text },
    sites: sites === undefined ? undefined : { ...(await load(sites)), ...siteColumns, ...text },
    costs: costs === undefined ? undefined : { ...(await load(costs)), ...text, ...(!points && { sheet, header }) },
    limits: loadSettings().limits,
  });
}

function sectionOf(request: Fields, name: string): Fields {
  request[name] ??= {};
  const section = request[name];
  if (typeof section === "object" && !Array.isArray(section)) return section as Fields;
  throw new InputError(`The file's ${name} must be an object.`);
}

/** Commander keeps flags in the order typed, and that is the order of a sweep's keys. */
function applyFields(request: Fields, flags: object): void {
  for (const [name, flag] of Object.entries(flags)) {
    const section = name in MODEL_FIELDS ? "model" : name in SOLVER_FIELDS ? "solver" : null;
    if (!section) continue;
    const key = `${section}.${name}`;
    const values = flag instanceof Swept ? flag.values : [flag === "" ? null : flag];
    if (request.sweep) delete sectionOf(request, "sweep")[key];
    if (Array.isArray(values) && values.length === 1) sectionOf(request, section)[name] = values[0];
    else sectionOf(request, "sweep")[key] = values;
  }
}

/** Says on standard error which columns it used. */
export async function buildRequest(file: string | undefined, flags: InputFlags & SubmitFlags): Promise<Request> {
  const { data, request, file: report } = await readInput(file, flags);
  for (const note of report.notes) say(note);
  applyFields(request, flags);
  const { metric, label, priority, webhook } = flags;
  return {
    ...request,
    data: metric ? { ...data, metric } : data,
    ...(label !== undefined && { label }),
    ...(priority !== undefined && { priority }),
    ...(webhook !== undefined && { webhook: { url: webhook, secret: process.env.SITEQ_WEBHOOK_SECRET || undefined } }),
  };
}

/** For work that runs without a service: refuses the flags that need one, and drops the file's webhook aloud. */
export function withoutService(request: Request, flags: SubmitFlags): Request {
  const flag = (["detach", "webhook", "priority", "label"] as const).find((name) => flags[name] !== undefined);
  if (flag) throw new InputError(`--${flag} needs a service. Start one with "siteq up", and give --url or SITEQ_URL.`);
  if (request.webhook) say("The file's webhook will not be called: that needs a service (--url).");
  return { ...request, webhook: undefined };
}
