/**
 * Distances from coordinates. Each metric is an increasing function of a sum over the axes (its "separation"), which
 * is what a spatial index needs. For haversine, places are unit vectors and the separation is the squared chord.
 * The same holds for cosine, where the distance is half of that.
 */
import type { Data, Metric, PointObject } from "../../shared/schema/data.js";
import { EARTH_RADIUS, LEAST_COSINE_DISTANCE } from "../../shared/task.js";
import { pickRows, sortedBy } from "../support/arrays.js";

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
  const flat = new Float64Array(places.length * dimensions);
  for (let i = 0; i < places.length; i++) flat.set(positionOf(places[i], metric), i * dimensions);
  return flat;
}

export class Geometry {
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
    for (let at = i * dimensions, other = j * dimensions; at < end; at++, other++)
      sum += this.axisSeparation(a[at] - b[other]);
    return sum;
  }

  distanceAt(separation: number): number {
    if (this.rooted) return Math.sqrt(separation);
    if (this.onSphere) return 2 * this.earthRadius * Math.asin(Math.min(1, Math.sqrt(separation) / 2));
    if (!this.halved) return separation;
    return separation / 2 < LEAST_COSINE_DISTANCE ? 0 : separation / 2;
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
