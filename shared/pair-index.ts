import type { Pair } from "./schema/data.js";

/** One index serves every job on the same list, for as long as the list is in memory. */
const built = new WeakMap<Pair[], PairIndex>();

/** Listed pairs in order of site and then of point. It takes four bytes for each pair and each site. */
export class PairIndex {
  /** Positions in `pairs`. Those of site j run from `starts[j]` up to `starts[j + 1]`. */
  private readonly order: Uint32Array;
  private readonly starts: Uint32Array;

  /** Every index in `pairs` must be in range, and the list must not change afterwards. */
  static of(pairs: Pair[], pointCount: number, siteCount: number): PairIndex {
    const known = built.get(pairs);
    const index = known?.starts.length === siteCount + 1 ? known : new PairIndex(pairs, pointCount, siteCount);
    built.set(pairs, index);
    return index;
  }

  constructor(
    private readonly pairs: Pair[],
    pointCount: number,
    siteCount: number,
  ) {
    const byPoint = countingSort(pairs, 0, pointCount);
    ({ order: this.order, starts: this.starts } = countingSort(pairs, 1, siteCount, byPoint.order));
  }

  distance(point: number, site: number): number | null {
    let low = this.starts[site];
    let high = this.starts[site + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const pair = this.pairs[this.order[middle]];
      if (pair[0] === point) return pair[2];
      if (pair[0] < point) low = middle + 1;
      else high = middle;
    }
    return null;
  }

  forEachPointOf(site: number, visit: (point: number, distance: number) => void): void {
    for (let at = this.starts[site]; at < this.starts[site + 1]; at++) {
      const pair = this.pairs[this.order[at]];
      visit(pair[0], pair[2]);
    }
  }

  /** The positions of each two entries that join the same point and site. */
  *repeats(): Generator<[earlier: number, later: number]> {
    const { pairs, order } = this;
    for (let at = 1; at < order.length; at++) {
      const earlier = pairs[order[at - 1]];
      const later = pairs[order[at]];
      if (earlier[0] === later[0] && earlier[1] === later[1]) yield [order[at - 1], order[at]];
    }
  }
}

/** Sorts positions by one field of their pairs. Equal ones keep the order of `given`, or else that of the list. */
function countingSort(
  pairs: Pair[],
  field: 0 | 1,
  size: number,
  given?: Uint32Array,
): { order: Uint32Array; starts: Uint32Array } {
  const starts = new Uint32Array(size + 1);
  for (const pair of pairs) starts[pair[field] + 1]++;
  for (let key = 0; key < size; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const order = new Uint32Array(pairs.length);
  for (let at = 0; at < pairs.length; at++) {
    const position = given ? given[at] : at;
    order[next[pairs[position][field]]++] = position;
  }
  return { order, starts };
}
