export const CANDIDATES = {
  /** A list holds this many times its site's capacity, and grows when the lists mislead. */
  breadth: { first: 1.5, growth: 1.7, most: 12 },
  /** A list is widened, up to so many times, while more than this share of it ties with the best point left out. */
  ties: { share: 0.3, mostWidening: 16 },
  /** How far a multiplier may rise in one cycle, in units of its scale. It is more for small clusters. */
  margin: 0.25,
  fewestSitesPerCenter: 4,
  /** However many points there are, the lists hold about this many pairs at most. Each takes some 30 bytes. */
  mostPairs: 16_000_000,
  /** A site that is less open than this keeps its list only by chance, which lets new sites in. */
  surelyKept: 0.05,
};

/** Pairs, site by site. The site at position p has the pairs from `start[p]` to `start[p + 1]`. */
export interface PairLists {
  readonly sites: Int32Array;
  readonly start: Int32Array;
  readonly point: Int32Array;
  readonly cost: Float64Array;
}

/** Builds lists in storage that it reuses: `clear` ends the life of the lists built before. */
export class PairListBuilder {
  count: number = 0;
  private sites: number[] = [];
  private start: number[] = [0];
  private point: Int32Array = new Int32Array(64);
  private cost: Float64Array = new Float64Array(64);

  clear(): void {
    this.count = 0;
    this.sites = [];
    this.start = [0];
  }

  /** Makes room for this many more pairs. */
  reserve(more: number): void {
    if (this.count + more <= this.point.length) return;
    const [points, costs] = [this.point.subarray(0, this.count), this.cost.subarray(0, this.count)];
    // Room that is never written to takes no physical memory.
    this.point = new Int32Array(2 * (this.count + more));
    this.cost = new Float64Array(2 * (this.count + more));
    this.point.set(points);
    this.cost.set(costs);
  }

  add(point: number, cost: number): void {
    if (this.count === this.point.length) this.reserve(1);
    this.point[this.count] = point;
    this.cost[this.count++] = cost;
  }

  /** The pairs added since the last call belong to this site. */
  endSite(site: number): void {
    this.sites.push(site);
    this.start.push(this.count);
  }

  addSite(site: number, points: Int32Array, costs: Float64Array): void {
    this.reserve(points.length);
    this.point.set(points, this.count);
    this.cost.set(costs, this.count);
    this.count += points.length;
    this.endSite(site);
  }

  build(): PairLists {
    return {
      sites: Int32Array.from(this.sites),
      start: Int32Array.from(this.start),
      point: this.point.subarray(0, this.count),
      cost: this.cost.subarray(0, this.count),
    };
  }
}
