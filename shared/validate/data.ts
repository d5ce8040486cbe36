/** The rules of `data` that span its fields, and the summary against which any later job on it is checked. */
import { createHash } from "node:crypto";
import { Instance } from "../instance.js";
import { describeLimit, formatCount, type Limits } from "../limits.js";
import type { Data, PointObject, Reading, SiteObject } from "../schema/data.js";
import { EARTH_RADIUS } from "../task.js";
import { describeStray, type Fault, type Path, Refusal, refusal, refuseAny } from "./faults.js";
import { describeUnknownKind } from "./kinds.js";
import { pairFaults } from "./pairs.js";
import { sourceFaults } from "./source.js";
import { neighbourFaults, type Territories, territoriesOf } from "./territories.js";

/** HiGHS takes a cost of 1e20 for infinite, and refuses a constraint coefficient of 1e15. */
export const COST_CEILING = 1e20;
export const DEMAND_CEILING = 1e15;
/** Each further demand takes as much memory as `demand`, whether or not a point has any of it. */
const MOST_KINDS = 20;

export interface DataSummary {
  pointCount: number;
  siteCount: number;
  /** The number of listed pairs. It is absent if the data has no `pairs`. */
  pairCount?: number;
  maxWeight: number;
  /** Upper bounds on a distance, a demand of any kind and a `unitCost`. Formats 1 and 2 stored none. */
  largest?: { distance: number; demand: number; unitCost: number };
  /** The names of the points' further demands. It is absent if they have none. */
  kinds?: string[];
  /** It is absent if the data has no `neighbours`. */
  territories?: Territories;
  /** It is here so that a dataset can show it without loading its data. */
  reading?: Reading;
}

/** Checked data, ready to be stored. */
export interface PackedData {
  /** SHA-256 of `json`, in hex. */
  hash: string;
  json: Uint8Array;
  summary: DataSummary;
}

type Place = number[] | (PointObject & SiteObject);

export function describeOverflow(cost: number): string {
  return `would overflow: it gives a cost of up to ${cost.toPrecision(2)}, and costs must stay below 1e20`;
}

/** `describe` gives what is wrong with a place, if anything. It is called for each in turn, the points first. */
function* placeFaults(
  data: Data,
  path: Path,
  describe: (place: Place, list: string, index: number) => string | null,
  ...field: Path
): Generator<Fault> {
  for (const list of ["points", "sites"] as const) {
    const places: Place[] = data[list] ?? [];
    for (let index = 0; index < places.length; index++) {
      const detail = describe(places[index], list, index);
      if (detail) yield { path: [...path, list, index, ...field], detail };
    }
  }
}

function coordinatesOf(place: Place): number[] | undefined {
  if (Array.isArray(place)) return place;
  return place.lat === undefined || place.lon === undefined ? place.coords : [place.lon, place.lat];
}

function checkSize(data: Data, limits: Limits, path: Path): void {
  const describeExcess = (name: keyof Limits, size: number, unit: string): string | null =>
    size <= limits[name] ? null : `has ${formatCount(size)} ${unit}; ${describeLimit(limits, name)}`;
  const check = (name: keyof Limits, size: number, unit: string, ...field: Path): void => {
    const detail = describeExcess(name, size, unit);
    if (detail) throw refusal([{ path: [...path, ...field], detail }], 413);
  };
  const { points = [], sites = [], costs = [[]] } = data;
  check("points", points.length, "points", "points");
  check("points", sites.length, "sites", "sites");
  check("points", costs.length, "rows, one for each of the points", "costs");
  check("points", costs[0].length, "columns, one for each of the sites", "costs");
  check("matrixCells", costs.length * costs[0].length, "cells", "costs");
  check("matrixCells", data.pairs?.length ?? 0, "pairs", "pairs");
  check("matrixCells", data.neighbours?.length ?? 0, "pairs", "neighbours");
  const { names = [], rows = [] } = data.source?.columns ?? {};
  check("matrixCells", names.length * rows.length, "cells", "source", "columns");
  const [tooWide] = placeFaults(data, path, (place) =>
    describeExcess("dimensions", coordinatesOf(place)?.length ?? 0, "dimensions"),
  );
  if (tooWide) throw refusal([tooWide], 413);
}

function* matrixFaults({ points, sites, metric }: Data, costs: (number | null)[][], path: Path): Generator<Fault> {
  const at = [...path, "costs"];
  const width = costs[0].length;
  if (metric) yield { path: [...path, "metric"], detail: "has no effect when costs are given; leave one of them out" };
  if (points && points.length !== costs.length) {
    yield {
      path: at,
      detail: `has ${costs.length} rows, but there are ${points.length} points; it needs a row a point`,
    };
  }
  if (sites && sites.length !== width) {
    yield { path: at, detail: `has ${width} columns, but there are ${sites.length} sites; it needs a column a site` };
  }
  for (const [row, { length }] of costs.entries()) {
    if (length !== width) yield { path: [...at, row], detail: `has ${length} columns, but the first row has ${width}` };
  }
}

/** "lat and lon", or the number of coordinates, which is 0 for a place with no position. */
type Position = "lat and lon" | number;

function positionOf(place: Place): Position {
  return !Array.isArray(place) && place.lat !== undefined ? "lat and lon" : (coordinatesOf(place)?.length ?? 0);
}

function describePosition(position: Position): string {
  return typeof position === "string" ? position : `${position} coordinate${position === 1 ? "" : "s"}`;
}

function describePlaceFault(place: Place): string | null {
  if (Array.isArray(place)) return null;
  if (place.lat === undefined) return place.lon === undefined ? null : "has lon but no lat";
  if (place.lon === undefined) return "has lat but no lon";
  return place.coords ? "has both coords and lat and lon; leave one out" : null;
}

function* positionFaults(data: Data, path: Path): Generator<Fault> {
  let first: { name: string; position: Position } | undefined;
  yield* placeFaults(data, path, (place, list, index) => {
    const position = positionOf(place);
    const detail = describePlaceFault(place);
    if (detail || !position) {
      return detail ?? (data.costs || data.pairs ? null : "needs coords, or lat and lon, as there are no costs");
    }
    first ??= { name: `${list}[${index}]`, position };
    if (position === first.position) return null;
    return `has ${describePosition(position)}, but ${first.name} has ${describePosition(first.position)}`;
  });
  if (data.metric === "haversine" && first && first.position !== "lat and lon") {
    yield { path: [...path, "metric"], detail: 'haversine needs places written as { "lat": …, "lon": … }' };
  }
  const inDegrees = first?.position === "lat and lon";
  if (data.metric === "cosine" && inDegrees) {
    yield { path: [...path, "metric"], detail: "cosine compares vectors, and these places are lat and lon" };
  }
  if (data.unit && !(inDegrees && (data.metric ?? "haversine") === "haversine")) {
    yield {
      path: [...path, "unit"],
      detail: "has no effect here: it is for distances between places with lat and lon",
    };
  }
}

function describeZeroVector(place: Place): string | null {
  const length = Math.hypot(...(coordinatesOf(place) ?? []));
  if (length > 0 && length < Infinity) return null;
  return `${length === 0 ? "is a zero vector, which has no angle" : "is too long a vector"} for the metric cosine`;
}

function largestOf(values: (number | null)[]): number {
  let largest = 0;
  for (const value of values) if (value !== null && value > largest) largest = value;
  return largest;
}

/** An upper bound on every distance. For coordinates it is the diagonal of the box around all places. */
function longestDistance(data: Data, { metric }: Instance): number {
  if (data.costs) return largestOf(data.costs.map(largestOf));
  if (data.pairs) return data.pairs.reduce((longest, pair) => Math.max(longest, pair[2]), 0);
  if (metric === "haversine") return Math.PI * EARTH_RADIUS.km;
  if (metric === "cosine") return 2;
  const low: number[] = [];
  const high: number[] = [];
  for (const places of [data.points ?? [], data.sites ?? []]) {
    for (const place of places) {
      const coordinates = coordinatesOf(place) ?? [];
      for (let axis = 0; axis < coordinates.length; axis++) {
        low[axis] = Math.min(low[axis] ?? Infinity, coordinates[axis]);
        high[axis] = Math.max(high[axis] ?? -Infinity, coordinates[axis]);
      }
    }
  }
  return new Instance({ points: [low, high], metric: data.metric }).distance(0, 1) ?? 0;
}

type Sizes = Pick<DataSummary, "maxWeight"> & Required<Pick<DataSummary, "largest">>;

/** `describe` gives what is wrong with a value of the field, if anything. */
function fieldFaults<Field extends keyof (PointObject & SiteObject)>(
  data: Data,
  path: Path,
  field: Field,
  describe: (value: NonNullable<(PointObject & SiteObject)[Field]>) => string | null,
): Generator<Fault> {
  const ofPlace = (place: Place): string | null => {
    const value = Array.isArray(place) ? undefined : place[field];
    return value === undefined ? null : describe(value);
  };
  return placeFaults(data, path, ofPlace, field);
}

function* overflowFaults(data: Data, { maxWeight, largest }: Sizes, path: Path): Generator<Fault> {
  const worst = largest.distance * Math.max(1, maxWeight);
  if (worst >= COST_CEILING) {
    const advice = data.costs ? "forbid a pair with null, or use larger units" : "use larger units";
    const field = data.costs ? "costs" : data.pairs ? "pairs" : "points";
    yield { path: [...path, field], detail: `${describeOverflow(worst)}; ${advice}` };
  }
  if (largest.demand >= DEMAND_CEILING) {
    yield* fieldFaults(data, path, "demand", describeLargeDemand);
    yield* fieldFaults(data, path, "demands", (demands) => describeLargeDemand(largestOf(Object.values(demands))));
  }
  const ofSites = { sites: data.sites };
  yield* fieldFaults(ofSites, path, "openingCost", describeLargeCost);
  yield* fieldFaults(ofSites, path, "closingCost", describeLargeCost);
  yield* fieldFaults(ofSites, path, "unitCost", (cost) => describeLargeCost(cost * Math.max(1, maxWeight)));
}

function describeLargeDemand(demand: number): string | null {
  if (demand < DEMAND_CEILING) return null;
  return `would overflow: it must be below ${DEMAND_CEILING.toExponential()}; use larger units`;
}

function describeLargeCost(cost: number): string | null {
  return cost < COST_CEILING ? null : describeOverflow(cost);
}

/** What the places say of each other. */
function* referenceFaults(data: Data, { siteCount, kinds }: Instance, path: Path): Generator<Fault> {
  if (kinds.length > MOST_KINDS) {
    const detail = `have ${formatCount(kinds.length)} different names in their demands, and the most is ${MOST_KINDS}`;
    throw refusal([{ path: [...path, "points"], detail }]);
  }
  yield* fieldFaults(data, path, "currentSite", (site) => describeStray("site", site, siteCount));
  for (const field of ["capacities", "minLoads"] as const)
    yield* fieldFaults({ sites: data.sites }, path, field, (limits) => describeUnknownKind(limits, kinds));
}

function sizesOf(data: Data, instance: Instance): Sizes {
  const largest = { distance: longestDistance(data, instance), demand: 0, unitCost: 0 };
  const kinds = [undefined, ...instance.kinds];
  let maxWeight = 0;
  for (let point = 0; point < instance.pointCount; point++) {
    maxWeight = Math.max(maxWeight, instance.weight(point));
    for (const kind of kinds) largest.demand = Math.max(largest.demand, instance.demand(point, kind));
  }
  for (let site = 0; site < instance.siteCount; site++)
    largest.unitCost = Math.max(largest.unitCost, instance.unitCost(site));
  return { maxWeight, largest };
}

/** Checks data that already has the right shape. */
export function checkData(data: Data, limits: Limits, path: Path): DataSummary {
  const unread = data.source?.reading?.refusal;
  if (unread !== undefined) throw new Refusal(unread, [{ path, detail: `could not be read: ${unread}` }], 422);
  if (data.pairs && !data.points) {
    throw refusal([{ path: [...path, "points"], detail: "is required with pairs, which refer to points by index" }]);
  }
  if (!data.points && !data.costs) {
    throw refusal([{ path: [...path, "points"], detail: "is required, unless costs are given" }]);
  }
  checkSize(data, limits, path);
  refuseAny(pairFaults(data, path));
  if (data.costs) refuseAny(matrixFaults(data, data.costs, path));
  refuseAny(positionFaults(data, path));
  if (data.metric === "cosine") refuseAny(placeFaults(data, path, describeZeroVector));
  const instance = new Instance(data);
  const { pointCount, siteCount, kinds } = instance;
  refuseAny(sourceFaults(data, pointCount, path));
  refuseAny(neighbourFaults(data, pointCount, path));
  refuseAny(referenceFaults(data, instance, path));
  const sizes = sizesOf(data, instance);
  refuseAny(overflowFaults(data, sizes, path));
  const { pairs, source: { reading } = {} } = data;
  return {
    pointCount,
    siteCount,
    ...(pairs && { pairCount: pairs.length }),
    ...sizes,
    ...(kinds.length > 0 && { kinds }),
    ...(data.neighbours && { territories: territoriesOf(instance) }),
    ...(reading && { reading }),
  };
}

export function packData(data: Data, limits: Limits, path: Path): PackedData {
  const summary = checkData(data, limits, path);
  const json = Buffer.from(JSON.stringify(data));
  return { hash: createHash("sha256").update(json).digest("hex"), json, summary };
}
