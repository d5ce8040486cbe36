/**
 * The distance and the cost of each pair of a point and a site. Every problem has this one class for them, so that V8
 * can inline it in the loops that ask.
 */

import { pickRows, shareable } from "../support/arrays.js";
import type { Geometry } from "./geometry.js";
import type { ListedPairs } from "./listed-pairs.js";
import { chargeFor, restrictTariff, type Tariff } from "./tariff.js";

/** A block of this many points keeps both a matrix and its transpose in the cache. */
const BLOCK_POINTS = 32;

/** Where the distances come from. Only one is set. */
export interface Distances {
  readonly geometry: Geometry | null;
  readonly listed: ListedPairs | null;
  /** Site by site, with `Infinity` for a forbidden pair. */
  readonly matrix: Float64Array | null;
}

/** A request's matrix, which has a row for each point, in the form of `Distances.matrix`. */
export function matrixOf(rows: (number | null)[][]): Float64Array {
  const [pointCount, siteCount] = [rows.length, rows[0].length];
  const matrix = shareable(Float64Array, pointCount * siteCount);
  const block = new Float64Array(Math.min(BLOCK_POINTS, pointCount) * siteCount);
  for (let from = 0; from < pointCount; from += BLOCK_POINTS) {
    const count = Math.min(BLOCK_POINTS, pointCount - from);
    for (let at = 0; at < count; at++) {
      const row = rows[from + at];
      block.set(row.includes(null) ? row.map((distance) => distance ?? Infinity) : (row as number[]), at * siteCount);
    }
    transpose(block, count, siteCount, matrix.subarray(from), pointCount);
  }
  return matrix;
}

function transpose(block: Float64Array, rows: number, columns: number, into: Float64Array, stride: number): void {
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) into[column * stride + row] = block[row * columns + column];
  }
}

export class PairCosts {
  private readonly geometry: Geometry | null;
  private readonly listed: ListedPairs | null;
  private readonly matrix: Float64Array | null;
  private readonly pointCount: number;
  /** It is finite, so that a forbidden pair is beyond it. */
  readonly reach: number;

  constructor(
    { geometry, listed, matrix }: Distances,
    private readonly weight: Float64Array,
    /** No pair that is further apart is allowed. */
    reach: number,
    readonly tariff: Tariff | null = null,
  ) {
    this.geometry = geometry;
    this.listed = listed;
    this.matrix = matrix;
    this.pointCount = weight.length;
    this.reach = Math.min(reach, Number.MAX_VALUE);
  }

  /** `Infinity` when the data forbids the pair. It is not cut off at `maxDistance`. */
  distance(point: number, site: number): number {
    const { geometry, matrix } = this;
    if (geometry) return geometry.distance(point, site);
    return matrix ? matrix[site * this.pointCount + point] : (this.listed?.distance(point, site) ?? Infinity);
  }

  /** weight · distance or what the tariff says, and `Infinity` when the pair is forbidden or too far. */
  of(point: number, site: number): number {
    const apart = this.distance(point, site);
    if (apart > this.reach) return Infinity;
    return this.tariff ? chargeFor(this.tariff, point, site, apart) : this.weight[point] * apart;
  }

  /** All costs, site by site. Do not change them, as they may be the matrix itself. */
  tabulate(siteCount: number): Float64Array {
    const { matrix, weight, pointCount } = this;
    if (matrix && !this.tariff && this.reach === Number.MAX_VALUE && weight.every((own) => own === 1)) return matrix;
    const table = shareable(Float64Array, pointCount * siteCount);
    for (let site = 0, pair = 0; site < siteCount; site++) {
      for (let point = 0; point < pointCount; point++) table[pair++] = this.of(point, site);
    }
    return table;
  }

  /** The same costs for some of the points and sites, which have new indexes there. `geometry` is theirs. */
  restrictedTo(points: number[], sites: number[], geometry: Geometry | null): PairCosts {
    const matrix = geometry ? null : new Float64Array(points.length * sites.length);
    for (let site = 0, pair = 0; matrix && site < sites.length; site++) {
      for (let at = 0; at < points.length; at++) matrix[pair++] = this.distance(points[at], sites[site]);
    }
    const tariff = this.tariff && restrictTariff(this.tariff, points, sites);
    return new PairCosts({ geometry, listed: null, matrix }, pickRows(this.weight, points), this.reach, tariff);
  }

  /** The same pairs at other costs. */
  reweighted(weight: Float64Array, tariff: Tariff | null): PairCosts {
    const { geometry, listed, matrix } = this;
    return new PairCosts({ geometry, listed, matrix }, weight, this.reach, tariff);
  }
}
