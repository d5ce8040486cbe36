/** A problem in the form that the heuristics and Lagrangian bounds work on: tightened capacities, and a table of costs. */

import type { Declaration } from "../model/admission.js";
import { fewestOutliersFor, leastDemandServed, mostCentersFor } from "../model/counting.js";
import {
  hasNetworkRules,
  hasOutlierLimit,
  kindsOf,
  type LoadKind,
  leastLoad,
  maxLoad,
  type SiteGroup,
} from "../model/problem.js";
import { COST_STEP, costStepOf, FITTING_PAIRS, PENALTY_CAP, WHOLE_POINTS } from "../model/reductions.js";
import { nestedGroups } from "../model/site-tally.js";
import { allEqual, ascending, indexesWhere, mapped, sortedValues, sum } from "../support/arrays.js";
import { boundNeededFor } from "../support/bounds.js";
import type { Tuning } from "../support/params.js";
import type { Geometry } from "./geometry.js";
import { type KdTree, treeOfAll } from "./kd-tree.js";
import type { PairCosts } from "./pair-costs.js";
import { type PlacedProblem, pointsOf } from "./placed.js";
import { chargeAtMost } from "./tariff.js";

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

/** About how many centers the kind's capacities call for. One that only has least loads comes after those. */
function tightness({ demand, capacity, minLoad }: LoadKind): number {
  const total = sum(demand);
  const held = sum(capacity.map((own) => Math.min(own, total))) / capacity.length;
  return total / held > 1 + 1e-9 ? total / held : Number(minLoad.some((least) => least > 0));
}

/** The first kind is the one that the smoothed dual, the pricing and greedy opening see. A certificate names the request's. */
function orderKinds(problem: PlacedProblem, isForCertificate: boolean): LoadKind[] {
  const kinds = kindsOf(problem);
  return kinds.length === 1 || isForCertificate ? kinds : kinds.sort((a, b) => tightness(b) - tightness(a) || 0);
}

export class PreparedProblem {
  readonly pointCount: number;
  readonly siteCount: number;
  readonly geometry: Geometry | null;
  readonly hasManyDimensions: boolean;
  /** It has a rule of network design that does more than rescale. */
  readonly isNetwork: boolean;
  /** Equal demands, and demands that no capacity limits, are 1 here. */
  readonly demand: Float64Array;
  /** Capacity in the units of `demand`, rounded down where demands are whole; `Infinity` where it cannot bind. */
  readonly capacity: Float64Array;
  /** In the units of `demand`, rounded up where demands are whole; `Infinity` for a site that can never have it, or is excluded. */
  readonly minLoad: Float64Array;
  /** The other kinds of demand, with the tolerance in their limits. The three above are of the kind that is tightest. */
  readonly furtherLoads: LoadKind[];
  /** The index in `kindsOf` of that kind, and of each further one. */
  readonly kindOrder: number[];
  /** `capacity`, or less if a further limit is reached sooner by points with the usual mix of demands. */
  readonly usualCapacity: Float64Array;
  /** The room that a point needs to go to a site at all: its demand, or none if it may be divided. */
  readonly bulk: Float64Array;
  /** A site's opening cost less its closing cost, which may be below 0, and the closing costs of all sites. */
  readonly openingCost: Float64Array;
  readonly baseCost: number;
  /** See `nestedGroups`. */
  readonly nestedGroups: SiteGroup[];
  readonly crossingGroups: SiteGroup[];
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
  /** The same for that kind and each further one. */
  readonly leastLoads: number[];
  /** Every demand is 1, so assignment to given centers is a flow problem. */
  readonly unitDemands: boolean;
  /** No capacity and no `minLoad` binds, so each point goes to its cheapest center. */
  readonly uncapacitated: boolean;
  readonly unlimitedOutliers: boolean;
  /** Bounds must hold with points that are split among sites. A certificate's always do. */
  readonly splitsPoints: boolean;
  /** See model/reductions.ts for this. */
  readonly penaltyCapsCosts: boolean;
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
    const { pointCount, siteCount, geometry, listed, closingCost, maySplit } = problem;
    this.isNetwork = hasNetworkRules(problem);
    const isLiteral = !uses(FITTING_PAIRS);
    const [main, ...further] = orderKinds(problem, isLiteral);
    const { demand } = main;
    this.kindOrder = [main, ...further].map((kind) => kindsOf(problem).indexOf(kind));
    this.furtherLoads = further.map((kind) => ({
      ...kind,
      capacity: kind.capacity.map(maxLoad),
      minLoad: kind.minLoad.map(leastLoad),
    }));
    this.openingCost = closingCost
      ? problem.openingCost.map((cost, site) => cost - closingCost[site])
      : problem.openingCost;
    this.baseCost = closingCost ? sum(closingCost) : 0;
    ({ nested: this.nestedGroups, crossing: this.crossingGroups } = nestedGroups(problem));
    const splitsPoints = !uses(WHOLE_POINTS);
    this.splitsPoints = splitsPoints;
    this.pointCount = pointCount;
    this.siteCount = siteCount;
    this.geometry = geometry;
    this.costs = problem.costs;
    this.unlimitedOutliers = !hasOutlierLimit(problem);
    const needsLoad = ({ minLoad }: LoadKind): boolean => !allEqual(minLoad, 0);
    this.hasMinLoad = needsLoad(main);
    this.leastMultiplier = this.hasMinLoad || further.some(needsLoad) ? -Infinity : 0;
    this.penaltyCapsCosts = uses(PENALTY_CAP);
    this.freePairs = !problem.costs.tariff && allEqual(problem.weight, 0);
    this.requiredSites = indexesWhere(siteCount, (site) => problem.required[site] === 1);
    this.homes = new Int32Array(siteCount).fill(-1);

    const total = sum(demand);
    const unit = demand[0] > 0 && allEqual(demand) ? demand[0] : 0;
    const whole = unit > 0 || demand.every(Number.isInteger);
    this.capacity = mapped(main.capacity, (capacity) => {
      if (maxLoad(capacity) >= total) return Infinity;
      const units = maxLoad(capacity) / (unit || 1);
      return whole && !splitsPoints ? Math.floor(units) : units;
    });
    this.hasUnequalCapacities = !allEqual(this.capacity);
    this.minLoad = mapped(main.minLoad, (least, site) => {
      const units = leastLoad(least) / (unit || 1);
      const rounded = whole && !splitsPoints ? Math.ceil(units) : units;
      return leastLoad(least) > total || rounded > this.capacity[site] ? Infinity : rounded;
    });
    for (const site of problem.excluded) this.minLoad[site] = Infinity;
    this.leastMinLoad = this.minLoad.reduce((least, own) => Math.min(least, own), Infinity);
    this.uncapacitated =
      this.leastMultiplier === 0 && problem.furtherLoads.length === 0 && allEqual(this.capacity, Infinity);
    this.unitDemands = unit > 0 || this.uncapacitated;
    this.demand = this.unitDemands ? new Float64Array(pointCount).fill(1) : demand;
    const fitting = (point: number): boolean => isLiteral || maySplit?.[point] === 1;
    this.bulk = isLiteral || maySplit ? this.demand.map((own, point) => (fitting(point) ? 0 : own)) : this.demand;
    this.usualCapacity = this.furtherLoads.reduce((usual, kind) => {
      const mix = sum(this.demand) / sum(kind.demand);
      return usual.map((own, site) => Math.min(own, mix * kind.capacity[site] || Infinity));
    }, this.capacity);
    this.leastServed = leastDemandServed(problem, this.demand) * (1 - 1e-10);
    this.leastLoads = [
      this.leastServed,
      ...further.map((kind) => leastDemandServed(problem, kind.demand) * (1 - 1e-10)),
    ];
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
    this.costStep = pairCosts && uses(COST_STEP) ? costStepOf(problem, pairCosts) : 0;
    const opening = sum(sortedValues(problem.openingCost).subarray(siteCount - problem.maxCenters));
    const dearest = this.baseCost + opening + sum(this.dearestCosts(costs));
    const countsCenters = this.freePairs && this.costStep === 1 && dearest <= siteCount;
    this.ceiling = countsCenters ? boundNeededFor(dearest + 1, 1) : 1.01 * dearest || 1;
  }

  /** The k-d tree of all points, if they have coordinates. */
  get tree(): KdTree | null {
    const { geometry, tuning } = this;
    this.knownTree ??= geometry && treeOfAll(geometry, geometry.points, tuning.leafSize);
    return this.knownTree;
  }

  /** For each point, at least the most that it can cost. `costs` is the table, or the listed costs site by site. */
  private dearestCosts(costs: Float64Array | null): Float64Array {
    const { table, geometry, problem, pointCount, siteCount } = this;
    const dearest = problem.maxOutliers > 0 ? problem.outlierCost.slice() : new Float64Array(pointCount);
    if (!costs) {
      const longest = Math.min(problem.maxDistance, geometry?.diameter() ?? Infinity);
      const { tariff } = problem.costs;
      const dearestAt = tariff ? chargeAtMost(tariff, longest) : mapped(problem.weight, (weight) => weight * longest);
      return mapped(dearest, (cost, point) => Math.max(cost, dearestAt[point]));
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
    const { pointCount, siteCount, bulk, capacity } = this;
    const table = this.costs.tabulate(siteCount);
    const largest = bulk.reduce((most, own) => Math.max(most, own), 0);
    if (this.furtherLoads.length === 0 && capacity.every((own) => own >= largest)) return table;
    return table.map((cost, pair) => (this.fits(pair % pointCount, Math.floor(pair / pointCount)) ? cost : Infinity));
  }

  private fits(point: number, site: number): boolean {
    const { bulk, capacity, furtherLoads } = this;
    if (bulk[point] > capacity[site]) return false;
    return (
      furtherLoads.length === 0 ||
      bulk[point] === 0 ||
      furtherLoads.every((kind) => kind.demand[point] <= kind.capacity[site])
    );
  }

  /** `Infinity` if the pair is forbidden or the point can never fit. */
  cost(point: number, site: number): number {
    if (this.table) return this.table[site * this.pointCount + point];
    return this.fits(point, site) ? this.costs.of(point, site) : Infinity;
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
      let home = this.problem.sitesArePoints ? site : 0;
      let least = this.costs.distance(home, site);
      for (let at = 0; at < points.length && least > 0; at++) {
        const distance = this.costs.distance(points[at], site);
        if (distance >= least) continue;
        least = distance;
        home = points[at];
      }
      // Threads may share this array, so it gets only final values.
      this.homes[site] = home;
    }
    return this.homes[site];
  }
}
