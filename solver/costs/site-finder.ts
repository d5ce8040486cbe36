import { KdTree } from "./kd-tree.js";
import { sitesOf } from "./placed.js";
import type { PreparedProblem } from "./prepared.js";

const MOST_KEPT_NEIGHBOURS = 4_000_000;

/** Finds the nearest among a fixed list of sites. Answers are positions in that list, nearest first. */
export class SiteFinder {
  /** The last query gave the first `count` of these. */
  readonly found: number[] = [];
  count: number = 0;

  private readonly keys: number[] = [];
  readonly tree: KdTree | null = null;
  /** By site: its position in the list, or -1. It is empty if queries simply go through the whole list. */
  readonly positions: Int32Array = new Int32Array(0);
  prices: Float64Array | null = null;
  /** For each node, minus its least price. */
  discount: Float64Array | null = null;
  private readonly neighbours: Map<number, number[]> = new Map();
  private keptNeighbours: number = 0;
  private wanted: number = 0;
  private worst: number = Infinity;
  private point: number = -1;
  private site: number = -1;

  constructor(
    readonly prepared: PreparedProblem,
    readonly sites: number[],
    readonly meter: { work: number },
    /** A point's cheapest sites are then its nearest, whatever its weight. */
    readonly byDistance: boolean = false,
  ) {
    const { geometry, table, tuning } = prepared;
    if (table || sites.length < (geometry ? 1 : 3 * tuning.leafSize)) return;
    const isEveryPoint = geometry?.sites === geometry?.points && sites.length === prepared.pointCount;
    this.tree = isEveryPoint ? prepared.tree : geometry && new KdTree(geometry, geometry.sites, sites, tuning.leafSize);
    this.positions = new Int32Array(prepared.siteCount).fill(-1);
    for (let position = 0; position < sites.length; position++) this.positions[sites[position]] = position;
  }

  /** Makes `cheapestFor` add price · demand to each cost. Prices are by position. */
  setPrices(prices: Float64Array | null): void {
    this.prices = prices;
    this.discount = prices && (this.tree?.largest((site) => -prices[this.positions[site]]) ?? null);
  }

  /** The sites that may serve the point at least cost. */
  cheapestFor(point: number, wanted: number): void {
    this.point = point;
    this.search(wanted);
  }

  /** The site nearest to a point, or any site if none may serve it. For a finder over all sites. */
  homeOf(point: number): number {
    if (this.prepared.problem.sitesArePoints) return point;
    this.cheapestFor(point, 1);
    return this.count > 0 ? this.found[0] : 0;
  }

  nearestTo(site: number, wanted: number): void {
    this.point = -1;
    this.site = site;
    this.search(wanted);
  }

  /** The sites nearest to another. The searches keep coming back to the same sites, so the answers are kept. */
  around(site: number, wanted: number): number[] {
    let near = this.neighbours.get(site);
    if (!near || near.length < Math.min(wanted, this.sites.length)) {
      this.nearestTo(site, wanted);
      near = this.found.slice(0, this.count).map((position) => this.sites[position]);
      this.keptNeighbours += near.length;
      if (this.keptNeighbours <= MOST_KEPT_NEIGHBOURS) this.neighbours.set(site, near);
    }
    this.meter.work += wanted;
    return near.slice(0, wanted);
  }

  private search(wanted: number): void {
    this.wanted = wanted;
    this.count = 0;
    this.worst = Infinity;
    if (this.tree) this.visit(this.tree, 1);
    else if (this.positions.length > 0) this.scanListed();
    else if (this.prepared.table && this.point >= 0 && !this.byDistance) this.scanTable(this.prepared.table);
    else for (let position = 0; position < this.sites.length; position++) this.consider(position);
  }

  private scanTable(table: Float64Array): void {
    const { sites, point, prices } = this;
    const { pointCount, demand } = this.prepared;
    for (let position = 0; position < sites.length; position++) {
      const key = table[sites[position] * pointCount + point] + (prices ? prices[position] * demand[point] : 0);
      if (key < this.worst) this.keep(position, key);
    }
    this.meter.work += 3 * sites.length;
  }

  /** With listed pairs, only the sites of one point can be near. */
  private scanListed(): void {
    const { prepared, positions } = this;
    const sites = sitesOf(prepared.problem, this.point < 0 ? prepared.home(this.site) : this.point);
    for (const site of sites) if (positions[site] >= 0) this.consider(positions[site]);
    this.meter.work += sites.length;
  }

  private consider(position: number): void {
    const { prepared, point, prices } = this;
    const site = this.sites[position];
    this.meter.work += prepared.costWork + 2;
    let key =
      point < 0
        ? prepared.siteDistance(this.site, site)
        : this.byDistance
          ? prepared.problem.costs.distance(point, site)
          : prepared.cost(point, site);
    if (prices && point >= 0) key += prices[position] * prepared.demand[point];
    if (key < this.worst) this.keep(position, key);
  }

  private keep(position: number, key: number): void {
    const { keys, found } = this;
    let at = this.count < this.wanted ? this.count++ : this.count - 1;
    for (; at > 0 && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      found[at] = found[at - 1];
    }
    keys[at] = key;
    found[at] = position;
    if (this.count === this.wanted) this.worst = keys[this.count - 1];
  }

  /** At most the key of any site in the node. */
  private least(tree: KdTree, node: number): number {
    const { geometry, problem, demand } = this.prepared;
    const { point } = this;
    if (point < 0) return tree.distanceTo(node, geometry?.sites as Float64Array, this.site);
    const distance = tree.distanceTo(node, geometry?.points as Float64Array, point);
    // An empty leaf is infinitely far, even for a point of no weight.
    if (distance === Infinity || distance > problem.maxDistance * (1 + 1e-6)) return Infinity;
    return (
      (this.byDistance ? 1 : problem.weight[point]) * distance -
      (this.discount ? this.discount[node] * demand[point] : 0)
    );
  }

  private visit(tree: KdTree, node: number): void {
    if (node >= tree.firstLeaf) {
      for (let at = tree.from[node]; at < tree.to[node]; at++) this.consider(this.positions[tree.items[at]]);
      return;
    }
    this.meter.work += 4 * this.prepared.costWork;
    const left = this.least(tree, 2 * node);
    const right = this.least(tree, 2 * node + 1);
    const first = right < left ? 2 * node + 1 : 2 * node;
    if (Math.min(left, right) < this.worst) this.visit(tree, first);
    if (Math.max(left, right) < this.worst) this.visit(tree, first ^ 1);
  }
}
