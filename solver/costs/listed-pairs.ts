import type { Pair } from "../../shared/schema/data.js";
import { shareable } from "../support/arrays.js";

/** A sparse matrix by rows. Row r has the entries from `starts[r]` up to `starts[r + 1]`. */
export interface SparseRows {
  starts: Int32Array;
  columns: Int32Array;
  distances: Float64Array;
}

/** A counting sort by row, which keeps the order of the entries within a row. */
export function sortByRow(
  rows: Int32Array,
  columns: Int32Array,
  distances: Float64Array,
  rowCount: number,
): SparseRows {
  const starts = new Int32Array(rowCount + 1);
  for (let at = 0; at < rows.length; at++) starts[rows[at] + 1]++;
  for (let row = 0; row < rowCount; row++) starts[row + 1] += starts[row];
  const sorted = {
    starts,
    columns: shareable(Int32Array, rows.length),
    distances: shareable(Float64Array, rows.length),
  };
  const free = starts.slice();
  for (let at = 0; at < rows.length; at++) {
    sorted.columns[free[rows[at]]] = columns[at];
    sorted.distances[free[rows[at]]++] = distances[at];
  }
  return sorted;
}

/** Each row of the result is in ascending order. */
function transpose({ starts, columns, distances }: SparseRows, columnCount: number): SparseRows {
  const rows = new Int32Array(columns.length);
  for (let row = 0; row + 1 < starts.length; row++) rows.fill(row, starts[row], starts[row + 1]);
  return sortByRow(columns, rows, distances, columnCount);
}

/** `data.pairs`, sorted both by point and by site, so that their order in the request cannot change the search. */
export class ListedPairs {
  private readonly byPoint: SparseRows;
  private readonly bySite: SparseRows;
  /** Most loops ask for the distances of `pointsOf` in order. This is where such a loop has got to. */
  private scan: { site: number; at: number; end: number } = { site: -1, at: 0, end: 0 };

  constructor(pairs: Pair[], pointCount: number, siteCount: number) {
    const [points, sites] = [new Int32Array(pairs.length), new Int32Array(pairs.length)];
    const distances = new Float64Array(pairs.length);
    for (let at = 0; at < pairs.length; at++) {
      points[at] = pairs[at][0];
      sites[at] = pairs[at][1];
      distances[at] = pairs[at][2];
    }
    this.bySite = transpose(sortByRow(points, sites, distances, pointCount), siteCount);
    this.byPoint = transpose(this.bySite, pointCount);
  }

  get count(): number {
    return this.bySite.columns.length;
  }

  sitesOf(point: number): Int32Array {
    const { starts, columns } = this.byPoint;
    return columns.subarray(starts[point], starts[point + 1]);
  }

  pointsOf(site: number): Int32Array {
    const { starts, columns } = this.bySite;
    this.scan = { site, at: starts[site], end: starts[site + 1] };
    return columns.subarray(starts[site], starts[site + 1]);
  }

  /** `null` if the pair is not listed. */
  distance(point: number, site: number): number | null {
    const { scan, bySite } = this;
    if (site === scan.site && scan.at < scan.end && bySite.columns[scan.at] === point)
      return bySite.distances[scan.at++];
    const { starts, columns, distances } = this.byPoint;
    for (let low = starts[point], high = starts[point + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (columns[middle] === site) return distances[middle];
      if (columns[middle] < site) low = middle + 1;
      else high = middle;
    }
    return null;
  }
}
