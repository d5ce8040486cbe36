/**
 * The plain meaning of a request's data. It shares no code with the solver, so that it can judge the solver, and it
 * runs in a browser too. Making one copies nothing: listed pairs are indexed when they are first needed.
 */
import { PairIndex } from "./pair-index.js";
import type { Data, Metric, PointObject, Polygons, SiteObject, Unit } from "./schema/data.js";
import { type ModelSettings, resolveModel } from "./schema/model.js";
import { EARTH_RADIUS, LEAST_COSINE_DISTANCE, RADIUS_TOLERANCE } from "./task.js";

type Place = number[] | PointObject | SiteObject;
type Coordinates = readonly number[];

const RADIANS_PER_DEGREE = Math.PI / 180;
const [LON, LAT] = [0, 1];
const WAYS_OF_TRAVEL = { car: " by car", bike: " by bike", foot: " on foot", lines: "" };

/** V8 computes `value ** 2` by a slow call. */
function square(value: number): number {
  return value * value;
}

function squaredDistance(from: Coordinates, to: Coordinates): number {
  let sum = 0;
  for (let axis = 0; axis < from.length; axis++) sum += square(from[axis] - to[axis]);
  return sum;
}

function haversine(degrees: number): number {
  return square(Math.sin((degrees * RADIANS_PER_DEGREE) / 2));
}

function greatCircle(from: Coordinates, to: Coordinates, unit: Unit): number {
  const shrink = Math.cos(from[LAT] * RADIANS_PER_DEGREE) * Math.cos(to[LAT] * RADIANS_PER_DEGREE);
  const arc = haversine(to[LAT] - from[LAT]) + shrink * haversine(to[LON] - from[LON]);
  return 2 * EARTH_RADIUS[unit] * Math.asin(Math.sqrt(Math.min(1, arc)));
}

function direction(vector: Coordinates): Coordinates {
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}

/** 1 − cos of the angle, in a form that keeps its digits when the angle is small. */
function cosineDistance(from: Coordinates, to: Coordinates): number {
  const distance = squaredDistance(direction(from), direction(to)) / 2;
  return distance < LEAST_COSINE_DISTANCE ? 0 : distance;
}

const METRICS: Record<Metric, (from: Coordinates, to: Coordinates, unit: Unit) => number> = {
  euclidean: (from, to) => Math.sqrt(squaredDistance(from, to)),
  sqeuclidean: squaredDistance,
  manhattan: (from, to) => from.reduce((sum, value, axis) => sum + Math.abs(value - to[axis]), 0),
  haversine: greatCircle,
  cosine: cosineDistance,
};

function fieldsOf(place: Place | undefined): (PointObject & SiteObject) | undefined {
  return Array.isArray(place) ? undefined : place;
}

/** A user's name may be that of a property which every object has. */
function amountOf(amounts: Record<string, number> | undefined, name: string): number | undefined {
  return amounts && Object.hasOwn(amounts, name) ? amounts[name] : undefined;
}

function coordinatesOf(place: Place | undefined): Coordinates | null {
  if (Array.isArray(place)) return place;
  if (place?.lat !== undefined && place.lon !== undefined) return [place.lon, place.lat];
  return place?.coords ?? null;
}

export class Instance {
  readonly pointCount: number;
  readonly siteCount: number;
  /** Site j is point j. */
  readonly sitesArePoints: boolean;
  /** Places are given by `lat` and `lon`. */
  readonly geographic: boolean;
  /** `null` when distances come from `costs` or `pairs`. */
  readonly metric: Metric | null;
  /** Of the distances, if it is known. */
  readonly unit: Unit | null;
  /** The longest distance that is allowed: `maxDistance`, with a tolerance if distances are computed. */
  readonly reach: number;
  private readonly circuity: number;
  private readonly volumeScale: number;
  private readonly requiredSites: Set<number>;
  private readonly excludedSites: Set<number>;
  private knownKinds: string[] | undefined;
  private readonly sites: Place[] | undefined;
  private pairIndex: PairIndex | undefined;

  constructor(
    private readonly data: Data,
    readonly model: ModelSettings = resolveModel(),
  ) {
    const { points, sites, costs, pairs } = data;
    this.pointCount = costs?.length ?? points?.length ?? 0;
    this.siteCount = costs?.[0].length ?? sites?.length ?? this.pointCount;
    this.sitesArePoints = !sites && this.siteCount === this.pointCount;
    this.sites = this.sitesArePoints ? points : sites;
    this.geographic = fieldsOf((points ?? sites)?.[0])?.lat !== undefined;
    this.metric = costs || pairs ? null : (data.metric ?? (this.geographic ? "haversine" : "euclidean"));
    this.unit = data.unit ?? (this.metric === "haversine" ? "km" : null);
    this.requiredSites = new Set(model.requiredSites);
    this.excludedSites = new Set(model.excludedSites);
    this.circuity = model.circuity ?? 1;
    this.volumeScale = model.volumeScale ?? 1;
    this.reach = (model.maxDistance ?? Infinity) * (this.metric || this.circuity !== 1 ? 1 + RADIUS_TOLERANCE : 1);
  }

  /** The names of the points' further demands, in the order in which they first appear. */
  get kinds(): string[] {
    if (!this.knownKinds) {
      const names = new Set<string>();
      for (const point of this.data.points ?? []) for (const name in fieldsOf(point)?.demands) names.add(name);
      this.knownKinds = [...names];
    }
    return this.knownKinds;
  }

  /** What to write after a distance. A table of costs may be in any unit, such as min. */
  get unitName(): string | null {
    return this.unit ?? this.data.source?.reading?.distanceUnit ?? null;
  }

  /** How distances are measured, in words. */
  get measure(): string {
    const roads = this.data.source?.reading?.roads;
    return this.metric ?? (roads ? `along roads${WAYS_OF_TRAVEL[roads]}` : "as given");
  }

  get polygons(): Polygons | undefined {
    return this.data.source?.polygons;
  }

  get neighbours(): Data["neighbours"] {
    return this.data.neighbours;
  }

  /** Whether any point may be divided. */
  get allowsSplits(): boolean {
    const { splitDemand = false } = this.model;
    return this.data.points?.some((point) => fieldsOf(point)?.split ?? splitDemand) ?? splitDemand;
  }

  pointId(point: number): string | number | null {
    return fieldsOf(this.data.points?.[point])?.id ?? null;
  }

  siteId(site: number): string | number | null {
    return fieldsOf(this.sites?.[site])?.id ?? null;
  }

  /** `[lon, lat]` for geographic places, and `null` for places that only a matrix describes. */
  pointCoordinates(point: number): Coordinates | null {
    return coordinatesOf(this.data.points?.[point]);
  }

  siteCoordinates(site: number): Coordinates | null {
    return coordinatesOf(this.sites?.[site]);
  }

  /** Here and in the limits, `kind` names a further demand. Demands and weights are multiplied by `volumeScale`. */
  demand(point: number, kind?: string): number {
    const own = fieldsOf(this.data.points?.[point]);
    return this.volumeScale * (kind === undefined ? (own?.demand ?? 1) : (amountOf(own?.demands, kind) ?? 0));
  }

  weight(point: number): number {
    return this.volumeScale * (fieldsOf(this.data.points?.[point])?.weight ?? 1);
  }

  maySplit(point: number): boolean {
    return fieldsOf(this.data.points?.[point])?.split ?? this.model.splitDemand ?? false;
  }

  currentSite(point: number): number | null {
    return fieldsOf(this.data.points?.[point])?.currentSite ?? null;
  }

  /** `Infinity` for no limit. */
  capacity(site: number, kind?: string): number {
    const own = fieldsOf(this.data.sites?.[site]);
    if (kind === undefined) return own?.capacity ?? this.model.capacity ?? Infinity;
    return amountOf(own?.capacities, kind) ?? amountOf(this.model.capacities, kind) ?? Infinity;
  }

  minLoad(site: number, kind?: string): number {
    const own = fieldsOf(this.data.sites?.[site]);
    if (kind === undefined) return own?.minLoad ?? this.model.minLoad ?? 0;
    return amountOf(own?.minLoads, kind) ?? amountOf(this.model.minLoads, kind) ?? 0;
  }

  /** What it costs to carry a unit of weight so far. This, `unitCost` and `moveCost` add up to the cost of serving one. */
  freight(distance: number): number {
    return Math.max((this.model.rate ?? 1) * distance, this.model.minCharge ?? 0);
  }

  unitCost(site: number): number {
    return fieldsOf(this.data.sites?.[site])?.unitCost ?? 0;
  }

  moveCost(point: number, site: number): number {
    const { moveCost } = this.model;
    return moveCost && (this.currentSite(point) ?? site) !== site ? moveCost : 0;
  }

  closingCost(site: number): number {
    return fieldsOf(this.data.sites?.[site])?.closingCost ?? 0;
  }

  openingCost(site: number): number {
    return fieldsOf(this.data.sites?.[site])?.openingCost ?? this.model.openingCost;
  }

  isRequired(site: number): boolean {
    return this.requiredSites.has(site) || (fieldsOf(this.data.sites?.[site])?.required ?? false);
  }

  isExcluded(site: number): boolean {
    return this.excludedSites.has(site);
  }

  /** With `circuity`, not weighted, and not cut off at `maxDistance`. `null` where the data forbids the pair. */
  distance(point: number, site: number): number | null {
    const given = this.givenDistance(point, site);
    return given === null ? null : this.circuity * given;
  }

  private givenDistance(point: number, site: number): number | null {
    const listed = this.listedPairs();
    if (listed) return listed.distance(point, site);
    if (!this.metric) return this.data.costs?.[point][site] ?? null;
    const from = this.pointCoordinates(point);
    const to = this.siteCoordinates(site);
    return from && to ? METRICS[this.metric](from, to, this.unit ?? "km") : null;
  }

  /**
   * Visits the points that the data lets a site serve, in ascending order, with `distance(point, site)`. With listed
   * pairs it takes time for the site's own pairs only.
   */
  forEachPointOf(site: number, visit: (point: number, distance: number) => void): void {
    const listed = this.listedPairs();
    if (listed) {
      listed.forEachPointOf(site, (point, given) => visit(point, this.circuity * given));
      return;
    }
    for (let point = 0; point < this.pointCount; point++) {
      const distance = this.distance(point, site);
      if (distance !== null) visit(point, distance);
    }
  }

  private listedPairs(): PairIndex | undefined {
    this.pairIndex ??= this.data.pairs && PairIndex.of(this.data.pairs, this.pointCount, this.siteCount);
    return this.pairIndex;
  }
}
