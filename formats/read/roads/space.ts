/**
 * Puts positions in three dimensions, where the nearest point of a segment is plain geometry, also at the date line.
 * Degrees become metres on the ellipsoid of WGS 84, on which a length agrees with that in a surveyor's projection.
 */

import { groupBy } from "./lists.js";

export type Vector = [x: number, y: number, z: number];
export type Embedding = (first: number, second: number) => Vector;

const RADIANS = Math.PI / 180;
const RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669437999014;

export const onPlane: Embedding = (x, y) => [x, y, 0];

/** From the Earth's center. x points east and y north at the origin, so those two make a map that stretches nothing. */
export function onEarth(originLon: number, originLat: number): Embedding {
  const [sinOrigin, cosOrigin] = [Math.sin(originLat * RADIANS), Math.cos(originLat * RADIANS)];
  return (lon, lat) => {
    const sin = Math.sin(lat * RADIANS);
    const normal = RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
    const fromAxis = normal * Math.cos(lat * RADIANS);
    const turn = (lon - originLon) * RADIANS;
    const outward = fromAxis * Math.cos(turn);
    const north = normal * (1 - ECCENTRICITY_SQUARED) * sin;
    return [
      fromAxis * Math.sin(turn),
      north * cosOrigin - outward * sinOrigin,
      north * sinOrigin + outward * cosOrigin,
    ];
  };
}

/** The metres along the ground between two positions that are `chord` metres apart. */
export function overGround(chord: number): number {
  return 2 * RADIUS * Math.asin(Math.min(1, chord / (2 * RADIUS)));
}

/** `Math.hypot` is many times slower. */
export function norm(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

export function metresBetween(fromLon: number, fromLat: number, toLon: number, toLat: number): number {
  const embed = onEarth(fromLon, fromLat);
  const [from, to] = [embed(fromLon, fromLat), embed(toLon, toLat)];
  return overGround(norm(to[0] - from[0], to[1] - from[1], to[2] - from[2]));
}

/** The vertices of a network, and the lengths by which it judges what is near. */
export class Space {
  readonly embed: Embedding;
  /** Three numbers for each vertex. */
  readonly vertices: Float64Array;
  /** Positions that are nearer than this are the same. */
  readonly tolerance: number;
  /** A place that is farther than this from a road gets a warning. */
  readonly far: number;
  /** A place that is farther than this from a road is outside the network. */
  readonly outside: number;
  private readonly least: Vector = [Infinity, Infinity, Infinity];
  private readonly most: Vector = [-Infinity, -Infinity, -Infinity];

  constructor(
    positions: Float64Array,
    readonly isPlanar: boolean,
  ) {
    const { least, most } = this;
    this.embed = isPlanar ? onPlane : onEarth(positions[0], positions[1]);
    this.vertices = new Float64Array(1.5 * positions.length);
    for (let vertex = 0; 2 * vertex < positions.length; vertex++) {
      const vector = this.embed(positions[2 * vertex], positions[2 * vertex + 1]);
      for (let axis = 0; axis < 3; axis++) {
        this.vertices[3 * vertex + axis] = vector[axis];
        least[axis] = Math.min(least[axis], vector[axis]);
        most[axis] = Math.max(most[axis], vector[axis]);
      }
    }
    // A plane has no known unit, so the network's own size stands in for one.
    const diagonal = norm(most[0] - least[0], most[1] - least[1], 0);
    [this.tolerance, this.far, this.outside] = isPlanar
      ? [1e-9 * diagonal, diagonal / 20, diagonal]
      : [0.01, 500, 50_000];
  }

  length(from: number, to: number): number {
    const { vertices: all } = this;
    const chord = norm(
      all[3 * to] - all[3 * from],
      all[3 * to + 1] - all[3 * from + 1],
      all[3 * to + 2] - all[3 * from + 2],
    );
    return this.isPlanar ? chord : overGround(chord);
  }

  /** The vertices along a Z-order curve. A search is far quicker if neighbours on the ground are so in memory. */
  nearnessOrder(): Int32Array {
    const { vertices, least, most } = this;
    const cells = new Int32Array(vertices.length / 3);
    const bits = Math.ceil(Math.log2(cells.length) / 2);
    const scale = (2 ** bits - 1) / (Math.max(most[0] - least[0], most[1] - least[1]) || 1);
    for (let vertex = 0; vertex < cells.length; vertex++) {
      const column = ((vertices[3 * vertex] - least[0]) * scale) | 0;
      const row = ((vertices[3 * vertex + 1] - least[1]) * scale) | 0;
      for (let bit = 0; bit < bits; bit++)
        cells[vertex] |= ((column & (1 << bit)) << bit) | ((row & (1 << bit)) << (bit + 1));
    }
    return groupBy(cells, 1 << (2 * bits)).items;
  }

  /** A quick test that is true only of places outside the network. */
  isBeyond(place: Vector): boolean {
    return place.some(
      (value, axis) => value < this.least[axis] - this.outside || value > this.most[axis] + this.outside,
    );
  }
}
