/** Cuts the points into groups, each around a pivot, by a few rounds of k-means. */
import { ascending, pickRows } from "../support/arrays.js";
import type { Geometry } from "./geometry.js";

const PIVOTS = {
  /** There is a pivot for every so many points, up to `most`. Each takes 8 bytes for each point. */
  pointsEach: 4,
  most: 32,
  /** Rounds of k-means, and the most points that they look at. */
  rounds: 4,
  sample: 2000,
};

export class Pivots {
  readonly count: number;
  /** Row-major coordinates. */
  readonly places: Float64Array;
  /** After `nearestTo`: the separation from each pivot. */
  readonly separations: Float64Array;

  constructor(
    private readonly geometry: Geometry,
    private readonly meter: { work: number },
  ) {
    const pointCount = geometry.points.length / geometry.dimensions;
    const spread = (length: number): number[] =>
      Array.from({ length }, (_, at) => Math.floor((at * pointCount) / length));
    this.count = Math.min(PIVOTS.most, Math.ceil(pointCount / PIVOTS.pointsEach));
    this.places = pickRows(geometry.points, spread(this.count), geometry.dimensions);
    this.separations = new Float64Array(this.count);
    const sample = spread(Math.min(pointCount, PIVOTS.sample));
    for (let round = 0; round < PIVOTS.rounds; round++) this.moveToMeans(sample);
  }

  /** The pivot nearest to the given row of `places`. */
  nearestTo(places: Float64Array, row: number): number {
    const { geometry, count, separations } = this;
    geometry.separations(places, row, this.places, ascending(count), count, separations);
    this.meter.work += count * geometry.batchWork;
    let nearest = 0;
    for (let pivot = 1; pivot < count; pivot++) if (separations[pivot] < separations[nearest]) nearest = pivot;
    return nearest;
  }

  private moveToMeans(sample: number[]): void {
    const { points, dimensions } = this.geometry;
    const groups = sample.map((point) => this.nearestTo(points, point));
    const sizes = new Int32Array(this.count);
    sample.forEach((point, at) => {
      const share = 1 / ++sizes[groups[at]];
      for (let axis = 0, into = groups[at] * dimensions; axis < dimensions; axis++, into++)
        this.places[into] += share * (points[point * dimensions + axis] - this.places[into]);
    });
  }
}
