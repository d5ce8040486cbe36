/**
 * Distances from coordinates. Each metric is an increasing function of a sum over the axes (its "separation"), which
 * is what a spatial index needs. For haversine, places are unit vectors and the separation is the squared chord.
 * The same holds for cosine, where the distance is half of that.
 */
import type { Data, Metric, PointObject } from "../../shared/schema/data.js";
import { EARTH_RADIUS, LEAST_COSINE_DISTANCE } from "../../shared/task.js";
import { pickRows, shareable, sortedBy } from "../support/arrays.js";

type Place = number[] | Pick<PointObject, "coords" | "lat" | "lon">;

const RADIANS = Math.PI / 180;

function positionOf(place: Place, metric: Metric): number[] {
  const { coords, lat = 0, lon = 0 } = Array.isArray(place) ? { coords: place, lat: 0, lon: 0 } : place;
  if (coords && metric === "cosine") {
    const length = Math.hypot(...coords);
    return coords.map((value) => value / length);
  }
  if (metric !== "haversine") return coords ?? [lon, lat];
  const ring = Math.cos(lat * RADIANS);
  return [ring * Math.cos(lon * RADIANS), ring * Math.sin(lon * RADIANS), Math.sin(lat * RADIANS)];
}

function flatten(places: Place[], metric: Metric, dimensions: number): Float64Array {
  const flat = shareable(Float64Array, places.length * dimensions);
  for (let i = 0; i < places.length; i++) {
    const position = positionOf(places[i], metric);
    for (let axis = 0; axis < dimensions; axis++) flat[i * dimensions + axis] = position[axis];
  }
  return flat;
}

export class Geometry {
  /** The work that one distance of `separations` counts for. */
  readonly batchWork: number;
  private readonly absolute: boolean;
  private readonly rooted: boolean;
  private readonly onSphere: boolean;
  private readonly halved: boolean;

  constructor(
    readonly metric: Metric,
    readonly dimensions: number,
    /** Row-major coordinates. */
    readonly points: Float64Array,
    readonly sites: Float64Array,
    /** For haversine. */
    readonly earthRadius: number = EARTH_RADIUS.km,
  ) {
    this.batchWork = 2 + Math.ceil(dimensions / 5);
    this.absolute = metric === "manhattan";
    this.rooted = metric === "euclidean";
    this.onSphere = metric === "haversine";
    this.halved = metric === "cosine";
  }

  static of({ points = [], sites, metric, unit = "km" }: Data): Geometry {
    const first = points[0];
    const chosen = metric ?? (Array.isArray(first) || first.coords ? "euclidean" : "haversine");
    const dimensions = positionOf(first, chosen).length;
    const flat = flatten(points, chosen, dimensions);
    return new Geometry(
      chosen,
      dimensions,
      flat,
      sites ? flatten(sites, chosen, dimensions) : flat,
      EARTH_RADIUS[unit],
    );
  }

  /** What a difference along one axis adds to the separation. */
  axisSeparation(difference: number): number {
    return this.absolute ? Math.abs(difference) : difference * difference;
  }

  separation(a: Float64Array, i: number, b: Float64Array, j: number): number {
    const { dimensions } = this;
    if (dimensions === 2)
      return this.axisSeparation(a[2 * i] - b[2 * j]) + this.axisSeparation(a[2 * i + 1] - b[2 * j + 1]);
    let sum = 0;
    const end = (i + 1) * dimensions;
    let other = j * dimensions;
    if (this.absolute) for (let at = i * dimensions; at < end; at++) sum += Math.abs(a[at] - b[other++]);
    else for (let at = i * dimensions; at < end; at++, other++) sum += (a[at] - b[other]) * (a[at] - b[other]);
    return sum;
  }

  /**
   * The separations of one row of `a` from the first `count` of some `rows` of `b`. Four sums at a time keep the processor
   * busy where one would wait for each addition, and they are the same sums as those of `separation`.
   */
  separations(a: Float64Array, i: number, b: Float64Array, rows: Int32Array, count: number, into: Float64Array): void {
    const { dimensions, absolute } = this;
    const from = (i * dimensions) | 0;
    let at = 0;
    for (; at + 4 <= count; at += 4) {
      const row0 = (rows[at] * dimensions) | 0;
      const row1 = (rows[at + 1] * dimensions) | 0;
      const row2 = (rows[at + 2] * dimensions) | 0;
      const row3 = (rows[at + 3] * dimensions) | 0;
      let sum0 = 0;
      let sum1 = 0;
      let sum2 = 0;
      let sum3 = 0;
      for (let axis = 0; axis < dimensions; axis++) {
        const value = a[(from + axis) | 0];
        const apart0 = value - b[(row0 + axis) | 0];
        const apart1 = value - b[(row1 + axis) | 0];
        const apart2 = value - b[(row2 + axis) | 0];
        const apart3 = value - b[(row3 + axis) | 0];
        if (absolute) {
          sum0 += Math.abs(apart0);
          sum1 += Math.abs(apart1);
          sum2 += Math.abs(apart2);
          sum3 += Math.abs(apart3);
        } else {
          sum0 += apart0 * apart0;
          sum1 += apart1 * apart1;
          sum2 += apart2 * apart2;
          sum3 += apart3 * apart3;
        }
      }
      into[at] = sum0;
      into[at + 1] = sum1;
      into[at + 2] = sum2;
      into[at + 3] = sum3;
    }
    for (; at < count; at++) into[at] = this.separation(a, i, b, rows[at]);
  }

  distanceAt(separation: number): number {
    if (this.rooted) return Math.sqrt(separation);
    if (this.onSphere) return 2 * this.earthRadius * Math.asin(Math.min(1, Math.sqrt(separation) / 2));
    if (!this.halved) return separation;
    return separation / 2 < LEAST_COSINE_DISTANCE ? 0 : separation / 2;
  }

  /** The distance of two places that are this little apart along one axis. */
  distanceOfShort(difference: number): number {
    return this.onSphere ? this.earthRadius * difference : this.distanceAt(this.axisSeparation(difference));
  }

  /** The same distances for some of the points and sites. */
  restrictedTo(points: ArrayLike<number>, sites: ArrayLike<number>): Geometry {
    const { metric, dimensions, earthRadius } = this;
    const [pointRows, siteRows] = [pickRows(this.points, points, dimensions), pickRows(this.sites, sites, dimensions)];
    return new Geometry(metric, dimensions, pointRows, siteRows, earthRadius);
  }

  /** Some points in the order of their separation from their weighted mean. */
  nearestToMean(members: number[], weights: Float64Array): number[] {
    const { dimensions, points } = this;
    const total = members.reduce((sum, point) => sum + weights[point], 0) || 1;
    const mean = new Float64Array(dimensions);
    for (const point of members) {
      const share = weights[point] / total;
      for (let axis = 0; axis < dimensions; axis++) mean[axis] += share * points[point * dimensions + axis];
    }
    return sortedBy(members, (point) => this.separation(points, point, mean, 0));
  }

  /** At least the longest distance: the diagonal of the box around all places. */
  diameter(): number {
    let separation = 0;
    for (let axis = 0; axis < this.dimensions; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (const places of [this.points, this.sites]) {
        for (let at = axis; at < places.length; at += this.dimensions) {
          low = Math.min(low, places[at]);
          high = Math.max(high, places[at]);
        }
      }
      separation += this.axisSeparation(high - low);
    }
    return this.distanceAt(separation);
  }

  distance(point: number, site: number): number {
    return this.distanceAt(this.separation(this.points, point, this.sites, site));
  }
}
