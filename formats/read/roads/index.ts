/** Makes a table of distances along roads. A network is opened once, and then serves any number of problems. */
import { InputError } from "../../../shared/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../../../shared/limits.js";
import type { Data, Unit } from "../../../shared/schema/data.js";
import type { Travel } from "../../../shared/schema/file.js";
import type { Remarks } from "../report.js";
import { otherSystemWarnings, systemOf } from "../systems/codes.js";
import { type Measure, Network } from "./network.js";
import { type RoadsFile, readStreets } from "./open.js";
import { placesOf } from "./places.js";
import { Routes } from "./routes.js";
import { KM_IN_A_MILE, type Streets } from "./streets.js";

export type { RoadsFile, Routes, Travel };

export interface RoadOptions {
  /** Only for OpenStreetMap. The default is `car`. */
  travel?: Travel;
  /** Asks for the shortest way and its length, even if there are speeds. */
  unit?: Unit;
  limits?: Limits;
}

export interface RouteOptions {
  /** In the unit of the table. A pair that is farther apart is left out. */
  maxDistance?: number;
  /** The `crs` member of planar places. */
  crs?: Record<string, unknown>;
}

/** Its remarks are about the file. */
export interface Roads extends Remarks {
  /** Absent for lengths in a plane, which are in the unit of its coordinates. */
  distanceUnit?: Unit | "min";
  isPlanar: boolean;
  travel: Streets["travel"];
  takes: NonNullable<Streets["takes"]>;
  /** For each site, whether it is near enough to a usable road to draw no warning. */
  areNear(data: Data): boolean[];
  /** Snaps the places. The distances are computed as they are taken. */
  routes(data: Data, options?: RouteOptions): Routes;
  /** The data with `costs` or `pairs`. The remarks are about the places. */
  table(data: Data, options?: RouteOptions): Remarks & { data: Data };
}

const MEASURES: Record<Unit | "min", Measure> = {
  min: (metres, speed) => (0.06 * metres) / speed,
  km: (metres) => metres / 1000,
  mi: (metres) => metres / 1000 / KM_IN_A_MILE,
};
/** Minutes, kilometres and miles keep six decimal places, which halves the size of a stored table. */
const STEPS = 1e6;
const MANY_ISLANDS = 1 / 4;
/** The zones of UTM on the usual datums, and some national grids. */
const IN_METRES =
  /\b(?:32[67][0-5]\d|32[67]60|258[23]\d|269[01]\d|319[6-8]\d|283[45]\d|27700|2154|2056|2193|28992|3006|3035|3067)$/;

/** Bad input throws `InputError`, here and in the methods. */
export async function openRoads(file: RoadsFile, options: RoadOptions = {}): Promise<Roads> {
  const { travel, unit, limits = DEFAULT_LIMITS } = options;
  const streets = await readStreets(file, travel, unit === undefined, limits);
  const distanceUnit = unit ?? (streets.hasSpeeds ? "min" : streets.isPlanar ? undefined : "km");
  const network = new Network(streets, distanceUnit ? MEASURES[distanceUnit] : (length: number): number => length);
  const steps = distanceUnit ? STEPS : 10 ** Math.ceil(-Math.log10(network.space.tolerance));
  const { crs: ownCrs } = streets;
  const routes: Roads["routes"] = (data, { maxDistance = Infinity, crs } = {}) => {
    const other = (["costs", "pairs", "metric"] as const).find((field) => data[field] !== undefined);
    if (other)
      throw new InputError(`The data has its own ${other}, and the roads give the distances. Leave one of them out.`);
    const [otherSystem] = otherSystemWarnings(ownCrs, crs ?? data.source?.crs);
    if (otherSystem) throw new InputError(otherSystem);
    return new Routes(network, data, steps, maxDistance);
  };
  const table: Roads["table"] = (data, own) => {
    const found = routes(data, own);
    return { data: { ...data, ...found.table(limits) }, ...found.remarks() };
  };
  const { isPlanar, far } = network.space;
  const areNear: Roads["areNear"] = (data) => {
    // A refusal should speak of the points, which the user gave.
    placesOf(data, "point", isPlanar);
    return Array.from(network.snap(placesOf(data, "site", isPlanar).positions, "site").gaps, (gap) => gap <= far);
  };
  return {
    distanceUnit,
    isPlanar,
    travel: streets.travel,
    takes: streets.takes ?? {},
    areNear,
    routes,
    table,
    ...remarksOn(streets, network, distanceUnit),
  };
}

function remarksOn(
  { notes, warnings, isPlanar, crs }: Streets,
  { parts }: Network,
  unit: Roads["distanceUnit"],
): Remarks {
  if (isPlanar && unit && !IN_METRES.test(systemOf(crs) ?? "")) {
    warnings.push(
      `The roads are planar, and their unit was taken for metres to give ${unit}. If it is not, export them in WGS 84.`,
    );
  }
  const islands = `Not used, as they do not join the rest: ${Math.round(100 * parts.islandShare)}% of the roads by length.`;
  if (parts.islandShare >= MANY_ISLANDS) warnings.push(`${islands} Roads join only where they share a vertex.`);
  else if (parts.islandShare >= 0.005) notes.push(islands);
  const what = unit === "min" ? "minutes" : (unit ?? "the unit of the coordinates");
  return { notes: [...notes, `Distances run from the site to the point along the roads, in ${what}.`], warnings };
}
