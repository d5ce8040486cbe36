import type { PairLists } from "../pair-lists.js";

/** The pairs of the core that are left at one node. Each call ends the life of the lists that it gave before. */
export class NodeLists {
  /** Each listed pair's index in the core. */
  readonly corePair: Int32Array;
  /** By point: its number of pairs, and the site and the cost of the last. */
  readonly options: Int32Array;
  readonly lastSite: Int32Array;
  readonly lastCost: Float64Array;
  private readonly point: Int32Array;
  private readonly cost: Float64Array;
  private sites: Int32Array = new Int32Array(0);
  private start: Int32Array = new Int32Array(1);

  constructor(
    private readonly core: PairLists,
    /** See `PreparedProblem.bulk`. */
    private readonly demand: Float64Array,
  ) {
    this.corePair = new Int32Array(core.point.length);
    this.point = new Int32Array(core.point.length);
    this.cost = new Float64Array(core.point.length);
    this.options = new Int32Array(demand.length);
    this.lastSite = new Int32Array(demand.length);
    this.lastCost = new Float64Array(demand.length);
  }

  get count(): number {
    return this.start[this.sites.length];
  }

  /** Lists the pairs whose bit is set, at the sites that pass the test. */
  select(bits: Uint32Array, isUsable: (site: number) => boolean): void {
    const { core, corePair } = this;
    this.sites = core.sites.filter(isUsable);
    this.start = new Int32Array(this.sites.length + 1);
    let count = 0;
    for (let position = 0, listed = 0; listed < this.sites.length; position++) {
      if (core.sites[position] !== this.sites[listed]) continue;
      for (let pair = core.start[position], end = core.start[position + 1]; pair < end; pair++) {
        const rest = bits[pair >> 5] >> (pair & 31);
        corePair[count] = pair;
        count += rest & 1;
        if (rest === 0) pair |= 31;
      }
      this.start[++listed] = count;
    }
  }

  /** Keeps the pairs of the points that are still `open`, where they fit. */
  keep(open: Uint8Array, capacity: Float64Array): void {
    const { sites, start, corePair, point, cost, demand, options, lastSite, lastCost } = this;
    const { point: corePoint, cost: coreCost } = this.core;
    options.fill(0);
    let count = 0;
    for (let position = 0, at = 0; position < sites.length; position++) {
      const site = sites[position];
      const room = capacity[site];
      for (const end = start[position + 1]; at < end; at++) {
        const pair = corePair[at];
        const own = corePoint[pair];
        if (open[own] === 0 || demand[own] > room) continue;
        options[own]++;
        lastSite[own] = site;
        lastCost[own] = coreCost[pair];
        point[count] = own;
        cost[count] = coreCost[pair];
        corePair[count++] = pair;
      }
      start[position + 1] = count;
    }
  }

  build(): PairLists {
    const { sites, start, count } = this;
    return { sites, start, point: this.point.subarray(0, count), cost: this.cost.subarray(0, count) };
  }
}
