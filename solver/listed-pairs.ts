import type { Pair } from "../shared/schema/data.js";

/** Where each key's entries start, when the pairs are sorted by that field. The last value is their number. */
function startsOf(pairs: Pair[], field: 0 | 1, keyCount: number): Int32Array {
  const starts = new Int32Array(keyCount + 1);
  for (const pair of pairs) starts[pair[field] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  return starts;
}

/** The pairs of `data.pairs` as a sparse matrix, which can be read by point and by site. It takes 16 bytes a pair. */
export class ListedPairs {
  private readonly pointStarts: Int32Array;
  private readonly sites: Int32Array;
  private readonly siteStarts: Int32Array;
  private readonly points: Int32Array;
  /** In the order of `points`. */
  private readonly distances: Float64Array;
  /** The entry after the last one found. Most loops go through a site's points in order, and ask for it next. */
  private next: number = 0;

  constructor(pairs: Pair[], pointCount: number, siteCount: number) {
    this.pointStarts = startsOf(pairs, 0, pointCount);
    this.siteStarts = startsOf(pairs, 1, siteCount);
    this.sites = new Int32Array(pairs.length);
    this.points = new Int32Array(pairs.length);
    this.distances = new Float64Array(pairs.length);

    // Three counting sorts leave both lists in ascending order, so the order in the request cannot change the search.
    const byPoint = new Int32Array(pairs.length);
    let free = this.pointStarts.slice();
    for (let at = 0; at < pairs.length; at++) byPoint[free[pairs[at][0]]++] = at;
    free = this.siteStarts.slice();
    for (const at of byPoint) {
      const [point, site, distance] = pairs[at];
      this.points[free[site]] = point;
      this.distances[free[site]++] = distance;
    }
    free = this.pointStarts.slice();
    for (let site = 0; site < siteCount; site++)
      for (const point of this.pointsOf(site)) this.sites[free[point]++] = site;
  }

  get count(): number {
    return this.points.length;
  }

  sitesOf(point: number): Int32Array {
    return this.sites.subarray(this.pointStarts[point], this.pointStarts[point + 1]);
  }

  pointsOf(site: number): Int32Array {
    return this.points.subarray(this.siteStarts[site], this.siteStarts[site + 1]);
  }

  /** `null` if the pair is not listed. */
  distance(point: number, site: number): number | null {
    const { points, next } = this;
    let low = this.siteStarts[site];
    let high = this.siteStarts[site + 1];
    for (let at = next >= low && next < high ? next : (low + high) >>> 1; low < high; at = (low + high) >>> 1) {
      if (points[at] === point) {
        this.next = at + 1;
        return this.distances[at];
      }
      if (points[at] < point) low = at + 1;
      else high = at;
    }
    return null;
  }
}
