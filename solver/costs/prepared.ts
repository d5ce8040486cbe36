/** A problem in the form that the heuristics and Lagrangian bounds work on: tightened capacities, and a table of costs. */

import type { Declaration } from "../model/admission.js";
import { fewestOutliersFor, leastDemandServed, mostCentersFor } from "../model/counting.js";
import { hasOutlierLimit, leastLoad, maxLoad } from "../model/problem.js";
import { COST_STEP, COVERING_FORM, PENALTY_CAP, WHOLE_POINTS } from "../model/reductions.js";
import { ascending, indexesWhere, sum } from "../support/arrays.js";
import { boundNeededFor, commonStep } from "../support/bounds.js";
import type { Tuning } from "../support/params.js";
import type { Geometry } from "./geometry.js";
import { KdTree } from "./kd-tree.js";
import type { PairCosts } from "./pair-costs.js";
import { type PlacedProblem, pointsOf } from "./placed.js";

/** In many dimensions a k-d tree prunes little and a distance takes long, so a larger table of costs pays. */
export const MANY_DIMENSIONS = {
  from: 9,
  /** Multiplies `tabulatedPairs`. */
  tableFactor: 60,
  /** The table is skipped if filling it would take more coordinates than this for each second of the time limit. */
  coordinatesPerSecondOfLimit: 100_000_000,
};

/** Raises the entries of some points to their finite costs, which start at `from`. */
function raiseTo(dearest: Float64Array, points: Int32Array, costs: Float64Array, from: number): void {
  for (let at = 0; at < points.length; at++) {
    const cost = costs[from + at];
    if (cost > dearest[points[at]] && cost < Infinity) dearest[points[at]] = cost;
  }
}

export class PreparedProblem {
  readonly pointCount: number;
  readonly siteCount: number;
  readonly geometry: Geometry | null;
  readonly hasManyDimensions: boolean;
  /** Equal demands, and demands that no capacity limits, are 1 here. */
  readonly demand: Float64Array;
  /** Capacity in the units of `demand`, rounded down where demands are whole; `Infinity` where it cannot bind. */
  readonly capacity: Float64Array;
  /** In the units of `demand`, rounded up where demands are whole; `Infinity` for a site that can never have it. */
  readonly minLoad: Float64Array;
  readonly hasUnequalCapacities: boolean;
  readonly hasMinLoad: boolean;
  readonly leastMinLoad: number;
  /** Only a center that needs load can make a point worth less than nothing. */
  readonly leastMultiplier: number;
  /** `maxCenters`, or fewer if the demand does not suffice for the `minLoad` of so many. */
  readonly mostCenters: number;
  /** Every solution has this many outliers. It is 0 where the relaxation knows that already, or cannot use it. */
  readonly fewestOutliers: number;
  /** At most the demand that any solution serves. */
  readonly leastServed: number;
  /** Every demand is 1, so assignment to given centers is a flow problem. */
  readonly unitDemands: boolean;
  /** No capacity and no `minLoad` binds, so each point goes to its cheapest center. */
  readonly uncapacitated: boolean;
  readonly unlimitedOutliers: boolean;
  /** Bounds must hold with points that are split among sites, as a certificate's do. */
  readonly splitsPoints: boolean;
  /** See model/reductions.ts for these two. */
  readonly penaltyCapsCosts: boolean;
  readonly isCovering: boolean;
  /** Every allowed pair costs nothing, as under the goals `coverage` and `centers`. */
  readonly freePairs: boolean;
  readonly requiredSites: number[];
  /** The cost of every pair, site by site. Large problems with coordinates or listed pairs have none. */
  readonly table: Float64Array | null = null;
  /** Every cost is a multiple of this. It is 0 if there is no such number, or the costs are too many to look at. */
  readonly costStep: number;
  /** The work that one call of `cost` counts for. */
  readonly costWork: number;
  /** No solution costs this much, so a bound that reaches it proves infeasibility. */
  readonly ceiling: number;
  private readonly costs: PairCosts;
  private readonly homes: Int32Array;
  private knownTree: KdTree | null = null;

  constructor(
    readonly problem: PlacedProblem,
    readonly tuning: Tuning,
    timeLimit: number,
    /** Decides which reductions apply. */
    uses: (reduction: Declaration) => boolean,
  ) {
    const { pointCount, siteCount, geometry, listed, demand } = problem;
    const splitsPoints = !uses(WHOLE_POINTS);
    this.splitsPoints = splitsPoints;
    this.pointCount = pointCount;
    this.siteCount = siteCount;
    this.geometry = geometry;
    this.costs = problem.costs;
    this.unlimitedOutliers = !hasOutlierLimit(problem);
    this.hasMinLoad = problem.minLoad.some((least) => least > 0);
    this.leastMultiplier = this.hasMinLoad ? -Infinity : 0;
    this.penaltyCapsCosts = uses(PENALTY_CAP);
    this.freePairs = !problem.costs.tariff && problem.weight.every((weight) => weight === 0);
    this.requiredSites = indexesWhere(siteCount, (site) => problem.required[site] === 1);
    this.homes = new Int32Array(siteCount).fill(-1);

    const total = sum(demand);
    const unit = demand[0] > 0 && demand.every((value) => value === demand[0]) ? demand[0] : 0;
    const whole = unit > 0 || demand.every(Number.isInteger);
    this.capacity = problem.capacity.map((capacity) => {
      if (maxLoad(capacity) >= total) return Infinity;
      const units = maxLoad(capacity) / (unit || 1);
      return whole && !splitsPoints ? Math.floor(units) : units;
    });
    this.hasUnequalCapacities = this.capacity.some((capacity) => capacity !== this.capacity[0]);
    this.minLoad = problem.minLoad.map((least, site) => {
      const units = leastLoad(least) / (unit || 1);
      const rounded = whole && !splitsPoints ? Math.ceil(units) : units;
      return leastLoad(least) > total || rounded > this.capacity[site] ? Infinity : rounded;
    });
    this.leastMinLoad = this.minLoad.reduce((least, own) => Math.min(least, own), Infinity);
    this.uncapacitated = !this.hasMinLoad && this.capacity.every((capacity) => capacity === Infinity);
    this.isCovering = this.freePairs && uses(COVERING_FORM);
    this.unitDemands = unit > 0 || this.uncapacitated;
    this.demand = this.unitDemands ? new Float64Array(pointCount).fill(1) : demand;
    this.leastServed = leastDemandServed(problem, this.demand) * (1 - 1e-10);
    this.mostCenters = Math.min(problem.maxCenters, mostCentersFor(this.minLoad, sum(this.demand)));
    const countsOutliers = !this.unitDemands && !splitsPoints && problem.maxOutlierWeight === Infinity;
    this.fewestOutliers = countsOutliers
      ? Math.min(problem.maxOutliers, fewestOutliersFor(demand, this.capacity, this.mostCenters))
      : 0;

    const pairs = pointCount * siteCount;
    const dimensions = geometry?.dimensions ?? 0;
    this.hasManyDimensions = dimensions >= MANY_DIMENSIONS.from;
    const wide =
      this.hasManyDimensions && pairs * dimensions <= MANY_DIMENSIONS.coordinatesPerSecondOfLimit * timeLimit;
    const isMatrix = !geometry && !listed;
    if (isMatrix || pairs <= tuning.tabulatedPairs * (wide ? MANY_DIMENSIONS.tableFactor : 1))
      this.table = this.tabulate();
    this.costWork = this.table ? 1 : 3 + dimensions + (geometry?.metric === "haversine" ? 8 : 0);
    const costs = this.table ?? (listed && this.listedCosts(listed.count));
    const pairCosts = this.freePairs ? new Float64Array(0) : costs;
    this.costStep =
      pairCosts && uses(COST_STEP) ? commonStep([problem.openingCost, problem.outlierCost, pairCosts]) : 0;
    const opening = sum(problem.openingCost.toSorted().subarray(siteCount - problem.maxCenters));
    const dearest = opening + sum(this.dearestCosts(costs));
    const countsCenters = this.freePairs && this.costStep === 1 && dearest <= siteCount;
    this.ceiling = countsCenters ? boundNeededFor(dearest + 1, 1) : 1.01 * dearest || 1;
  }

  /** The k-d tree of all points, if they have coordinates. */
  get tree(): KdTree | null {
    const { geometry, pointCount, tuning } = this;
    this.knownTree ??= geometry && new KdTree(geometry, geometry.points, ascending(pointCount), tuning.leafSize);
    return this.knownTree;
  }

  /** For each point, at least the most that it can cost. `costs` is the table, or the listed costs site by site. */
  private dearestCosts(costs: Float64Array | null): Float64Array {
    const { table, geometry, problem, pointCount, siteCount } = this;
    const dearest = problem.outlierCost.map((cost) => (problem.maxOutliers > 0 ? cost : 0));
    if (!costs) {
      const longest = Math.min(problem.maxDistance, geometry?.diameter() ?? Infinity);
      return dearest.map((cost, point) => Math.max(cost, problem.weight[point] * longest));
    }
    for (let site = 0, pair = 0; site < siteCount; site++) {
      const points = table ? ascending(pointCount) : pointsOf(problem, site);
      raiseTo(dearest, points, costs, pair);
      pair += points.length;
    }
    return dearest;
  }

  private listedCosts(count: number): Float64Array {
    const costs = new Float64Array(count);
    for (let site = 0, pair = 0; site < this.siteCount; site++) {
      for (const point of pointsOf(this.problem, site)) costs[pair++] = this.cost(point, site);
    }
    return costs;
  }

  private tabulate(): Float64Array {
    const { pointCount, siteCount, demand, capacity } = this;
    const table = this.costs.tabulate(siteCount);
    const largest = demand.reduce((most, own) => Math.max(most, own), 0);
    if (this.splitsPoints || capacity.every((own) => own >= largest)) return table;
    return table.map((cost, pair) =>
      demand[pair % pointCount] > capacity[Math.floor(pair / pointCount)] ? Infinity : cost,
    );
  }

  /** `Infinity` if the pair is forbidden or the point can never fit. */
  cost(point: number, site: number): number {
    if (this.table) return this.table[site * this.pointCount + point];
    return this.demand[point] > this.capacity[site] && !this.splitsPoints ? Infinity : this.costs.of(point, site);
  }

  /** The costs of the first `count` points, which are in ascending order. They are in the table, or else written to `room`. */
  costsAt(site: number, points: Int32Array, count: number, room: Float64Array): Float64Array {
    const { table, pointCount } = this;
    if (table && count === pointCount) return table.subarray(site * pointCount, (site + 1) * pointCount);
    for (let at = 0; at < count; at++) room[at] = this.cost(points[at], site);
    return room;
  }

  /** How far apart two sites are. It only guides choices; without coordinates, a site's nearest point stands in for it. */
  siteDistance(a: number, b: number): number {
    const { geometry } = this;
    if (geometry) return geometry.distanceAt(geometry.separation(geometry.sites, a, geometry.sites, b));
    if (a === b) return 0;
    // Callers keep `a` and change `b`. A matrix is stored site by site, and listed pairs are known only near a point.
    return this.problem.listed ? this.costs.distance(this.home(a), b) : this.costs.distance(this.home(b), a);
  }

  /** The point nearest to a site. */
  home(site: number): number {
    if (this.homes[site] < 0) {
      const points = pointsOf(this.problem, site);
      this.homes[site] = this.problem.sitesArePoints ? site : 0;
      let least = this.costs.distance(this.homes[site], site);
      for (let at = 0; at < points.length && least > 0; at++) {
        const distance = this.costs.distance(points[at], site);
        if (distance >= least) continue;
        least = distance;
        this.homes[site] = points[at];
      }
    }
    return this.homes[site];
  }
}
