/**
 * Distances from coordinates. Each metric is an increasing function of a sum over the axes (its "separation"), which
 * is what a spatial index needs. For haversine, places are unit vectors and the separation is the squared chord.
 */
import type { Data, Metric, PointObject } from "../../shared/schema/data.js";
import { EARTH_RADIUS_KM } from "../../shared/task.js";

type Place = number[] | Pick<PointObject, "coords" | "lat" | "lon">;

const RADIANS = Math.PI / 180;

function positionOf(place: Place, onSphere: boolean): number[] {
  if (Array.isArray(place)) return place;
  if (place.coords) return place.coords;
  const { lat = 0, lon = 0 } = place;
  if (!onSphere) return [lon, lat];
  const ring = Math.cos(lat * RADIANS);
  return [ring * Math.cos(lon * RADIANS), ring * Math.sin(lon * RADIANS), Math.sin(lat * RADIANS)];
}

function flatten(places: Place[], onSphere: boolean, dimensions: number): Float64Array {
  const flat = new Float64Array(places.length * dimensions);
  for (let i = 0; i < places.length; i++) flat.set(positionOf(places[i], onSphere), i * dimensions);
  return flat;
}

export class Geometry {
  private readonly absolute: boolean;
  private readonly rooted: boolean;
  private readonly onSphere: boolean;

  constructor(
    readonly metric: Metric,
    readonly dimensions: number,
    /** Row-major coordinates. */
    readonly points: Float64Array,
    readonly sites: Float64Array,
  ) {
    this.absolute = metric === "manhattan";
    this.rooted = metric === "euclidean";
    this.onSphere = metric === "haversine";
  }

  static of({ points = [], sites, metric }: Data): Geometry {
    const first = points[0];
    const chosen = metric ?? (Array.isArray(first) || first.coords ? "euclidean" : "haversine");
    const onSphere = chosen === "haversine";
    const dimensions = positionOf(first, onSphere).length;
    const flat = flatten(points, onSphere, dimensions);
    return new Geometry(chosen, dimensions, flat, sites ? flatten(sites, onSphere, dimensions) : flat);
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
    if (!this.onSphere) return separation;
    return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(separation) / 2));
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
