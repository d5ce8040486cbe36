/**
 * Moves single points for as long as that lowers the objective, and breaks ties as a person would. Where it costs no
 * more, a point goes to the nearest center with room, and a center serves its own point. Without a penalty, any center
 * in reach is nearer than none.
 */

import { OUTLIER } from "../../shared/task.js";
import type { PlacedProblem } from "../costs/placed.js";
import type { PreparedProblem } from "../costs/prepared.js";
import { SiteFinder } from "../costs/site-finder.js";
import { listCheapestSites } from "../costs/site-lists.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../model/admission.js";
import { Ledger } from "../model/loads.js";
import { hasSiteRules } from "../model/problem.js";
import { clustersOf, radiusOf, type Solution } from "../model/solution.js";
import { indexesBelow, indexesWhere } from "../support/arrays.js";

export const TIDYING = declareHeuristic("tidying", { ...BASE_MODEL, ...onNetwork("handles"), contiguous: "refuses" });

/** The distance that stands for an outlier with no penalty. It is finite, so that weights can multiply it. */
const FAR = 1e100;

type Measure = (point: number, site: number) => number;

class Tidier {
  readonly assignment: Int32Array;
  hasMoved: boolean = false;
  /** Under the goal `radius`, no point may go further than this. */
  reach: number = Infinity;
  private readonly problem: PlacedProblem;
  private readonly ledger: Ledger;
  private readonly sizes: Int32Array;
  private readonly open: Uint8Array;
  private readonly leastOpening: number;
  /** The divided and the fixed points, which stay where they are. */
  private readonly isHeld: (point: number) => boolean;
  private centers: number;
  private sites: SiteFinder | undefined;

  constructor(
    private readonly prepared: PreparedProblem,
    private readonly meter: { work: number },
    solution: Solution,
    mayOpen: boolean,
  ) {
    const { problem } = prepared;
    this.problem = problem;
    this.assignment = solution.assignment.slice();
    this.ledger = new Ledger(problem, solution);
    this.sizes = new Int32Array(problem.siteCount);
    for (let point = 0; point < problem.pointCount; point++)
      if (this.assignment[point] !== OUTLIER) this.sizes[this.assignment[point]]++;
    for (const { site } of solution.shares) if (site !== OUTLIER) this.sizes[site]++;
    const divided = new Set(solution.shares.map(({ point }) => point));
    this.isHeld = (point: number): boolean => divided.has(point) || (problem.fixed?.[point] ?? -1) >= 0;
    [this.open, this.centers] = [solution.open.slice(), solution.centers.length];
    this.leastOpening = mayOpen ? problem.openingCost.reduce((least, cost) => Math.min(least, cost)) : Infinity;
  }

  /** It is `Infinity` where the point may not go. */
  private readonly cost: Measure = (point, site) => {
    const { costs, outlierCost, origin } = this.problem;
    const cost = site === OUTLIER ? outlierCost[point] : costs.of(point, site);
    if (origin?.model.goal !== "radius" || cost === Infinity) return cost;
    return site === OUTLIER || costs.distance(point, site) <= this.reach ? 0 : Infinity;
  };

  private readonly distance: Measure = (point, site) => {
    const { costs, origin, circuity } = this.problem;
    if (site !== OUTLIER) return costs.distance(point, site);
    return Math.min(FAR, (origin?.model.outlierPenalty ?? Infinity) / (circuity * (origin?.model.rate ?? 1)) || 0);
  };

  private put(point: number, site: number): void {
    const home = this.assignment[point];
    this.ledger.add(point, home, -1);
    this.ledger.add(point, site);
    if (home !== OUTLIER) this.sizes[home]--;
    if (site !== OUTLIER) this.sizes[site]++;
    this.assignment[point] = site;
  }

  private move(point: number, centers: SiteFinder, nearest?: number): boolean {
    const { problem, ledger, open } = this;
    const home = this.assignment[point];
    if (this.isHeld(point)) return false;
    const mayClose = this.centers > problem.minCenters && !hasSiteRules(problem);
    const closes = mayClose && home !== OUTLIER && this.sizes[home] === 1 && !problem.required[home];
    if (home !== OUTLIER && !closes && ledger.isShort(home, point, -1)) return false;
    const saved = closes && problem.origin?.model.goal !== "radius" ? problem.openingCost[home] : 0;
    let [best, least] = [home, this.cost(point, home) + saved];
    // No site opens only to shorten a trip.
    const beats = (site: number, opening?: number): boolean => {
      const cost = this.cost(point, site) + (opening ?? 0);
      if (cost < least * (1 - 1e-9)) return true;
      return opening === undefined && cost <= least && this.distance(point, site) < this.distance(point, best);
    };
    const consider = (site: number): void => {
      const opening = site === OUTLIER || open[site] ? undefined : problem.openingCost[site];
      if (site === home || problem.excluded.includes(site) || !ledger.hasRoom(site, point) || !beats(site, opening))
        return;
      if (opening === undefined || (mayOpen && !ledger.isShort(site, point)))
        [best, least] = [site, this.cost(point, site) + (opening ?? 0)];
    };
    const search = (finder: SiteFinder, opening?: number): void => {
      for (let wanted = 2; ; wanted *= 4) {
        finder.cheapestFor(point, wanted);
        for (let at = 0; at < finder.count; at++) consider(finder.sites[finder.found[at]]);
        if (finder.count < wanted || !beats(finder.sites[finder.found[wanted - 1]], opening)) return;
      }
    };
    const mayOpen = this.leastOpening < least && this.centers - Number(closes) < problem.maxCenters;
    consider(OUTLIER);
    if (nearest === undefined || (nearest >= 0 && beats(centers.sites[nearest]))) search(centers);
    if (mayOpen && this.prepared.demand[point] >= this.prepared.leastMinLoad) {
      this.sites ??= new SiteFinder(this.prepared, indexesBelow(problem.siteCount), this.meter, true);
      search(this.sites, this.leastOpening);
    }
    if (best === home) return false;
    this.put(point, best);
    if (closes) [open[home], this.centers] = [0, this.centers - 1];
    if (best !== OUTLIER && !open[best]) [open[best], this.centers] = [1, this.centers + 1];
    return true;
  }

  /** A quick test that settles most points: it is with its nearest center, or has none, and has no other choice. */
  private staysAt(point: number, nearest: number = OUTLIER): boolean {
    const { problem } = this;
    const home = this.assignment[point];
    if (home !== nearest || (this.leastOpening < Infinity && this.centers < problem.maxCenters)) return false;
    return home === OUTLIER || (this.sizes[home] > 1 && !this.wouldLeave(point, home));
  }

  private wouldLeave(point: number, home: number): boolean {
    const { problem } = this;
    if (problem.maxOutliers === 0) return false;
    const [own, left] = [this.cost(point, home), this.cost(point, OUTLIER)];
    return left < own || (left === own && this.distance(point, OUTLIER) < this.distance(point, home));
  }

  /** Passes over the points until none moves. A center that gets room during a pass is looked at in the next. */
  settle(points: number[]): void {
    const { prepared, ledger, open } = this;
    const { demand, pointCount } = prepared;
    const isOneKind = prepared.problem.furtherLoads.length === 0;
    const lightest = isOneKind ? demand.indexOf(demand.reduce((least, own) => Math.min(least, own))) : -1;
    for (let moved = points.length > 0; moved; this.hasMoved ||= moved) {
      const roomy = indexesWhere(open.length, (site) => open[site] === 1 && ledger.hasRoom(site, lightest));
      const centers = new SiteFinder(prepared, roomy, this.meter, true);
      const nearest = 2 * points.length > pointCount ? listCheapestSites(centers, 1) : null;
      const before = [this.centers, ledger.outliers].join();
      moved = false;
      for (const point of points) {
        const isSettled = nearest && this.staysAt(point, centers.sites[nearest[point]]);
        if (!isSettled && this.move(point, centers, nearest?.[point])) moved = true;
      }
      // With no limit on loads, a move only to a nearer center makes room for nothing. It may leave a center worth closing.
      const isSame = prepared.uncapacitated && before === [this.centers, ledger.outliers].join();
      if (!moved || !isSame || !nearest || centers.sites.some((site) => this.sizes[site] === 1)) continue;
      this.hasMoved = true;
      if (this.leastOpening === Infinity && prepared.problem.maxOutlierWeight === Infinity) return;
    }
  }

  /** Gives a center its own point, if need be in exchange for one of those that it serves. */
  private bringHome(center: number, members: number[] = []): boolean {
    const { assignment, problem, ledger } = this;
    const away = assignment[center];
    const exchange = (other?: number): boolean => {
      const keeps = (measure: Measure): boolean =>
        measure(center, center) + (other === undefined ? 0 : measure(other, away)) <=
        (measure(center, away) + (other === undefined ? 0 : measure(other, center))) * (1 + 1e-13);
      const isByCost = (problem.origin?.model.goal ?? "cost") === "cost";
      if (
        !keeps(this.cost) ||
        !(isByCost || keeps((point, site) => problem.outlierWeight[point] * this.distance(point, site)))
      )
        return false;
      this.put(center, center);
      if (other !== undefined) this.put(other, away);
      const isKept = [center, away].every(
        (site) => ledger.hasRoom(site) && (site === OUTLIER || !ledger.isShort(site)),
      );
      if (!isKept) this.put(center, away);
      if (!isKept && other !== undefined) this.put(other, center);
      return isKept;
    };
    if (away === center || this.sizes[center] === 0 || this.isHeld(center)) return false;
    return (
      exchange() || members.some((point) => assignment[point] === center && !this.isHeld(point) && exchange(point))
    );
  }

  /** One exchange can make room for another. None takes a center's own point away, so this ends. */
  serveSelves(centers: number[]): boolean {
    const clusters = centers.length > 0 ? clustersOf(this.assignment) : null;
    const moved = centers.filter((center) => this.bringHome(center, clusters?.get(center))).length > 0;
    if (moved) this.serveSelves(centers);
    this.hasMoved ||= moved;
    return moved;
  }
}

/**
 * Returns `null` if nothing moved. Unless it is `final`, it opens no site, and passes over the points whose cost keeps
 * them near anyway.
 */
export function tidy(
  prepared: PreparedProblem,
  meter: { work: number },
  solution: Solution,
  final: boolean,
): Int32Array | null {
  const { problem } = prepared;
  const isRadius = problem.origin?.model.goal === "radius";
  const points = indexesWhere(problem.pointCount, (point) => final || isRadius || problem.weight[point] === 0);
  const guests = problem.sitesArePoints ? solution.centers.filter((site) => solution.assignment[site] !== site) : [];
  if (points.length + guests.length === 0) return null;
  const tidier = new Tidier(prepared, meter, solution, final && !isRadius && !hasSiteRules(problem));
  if (isRadius) {
    tidier.settle(points.filter((point) => solution.assignment[point] !== OUTLIER));
    tidier.reach = radiusOf(problem, { assignment: tidier.assignment, shares: solution.shares });
  }
  if (!isRadius || solution.assignment.includes(OUTLIER)) tidier.settle(points);
  if (tidier.serveSelves(guests)) tidier.settle(points);
  return tidier.hasMoved ? tidier.assignment : null;
}
