/**
 * A set of centers with no limit on loads, in which a swap is priced and made by looking at a few points nearby. As in
 * FasterPAM, each point knows its two cheapest centers, and each center what it would cost to close.
 */
import { type SparseRows, sortByRow } from "../../costs/listed-pairs.js";
import { listCheapestSites } from "../../costs/site-lists.js";
import type { Workspace } from "../../engine/workspace.js";

/** A point lists enough of its nearest sites to hold about this many centers. */
const LISTED_CENTERS = 5;

export function widthFor(sites: number, centers: number): number {
  return Math.ceil((LISTED_CENTERS * sites) / centers);
}

/** Each point's `width` cheapest sites in order, and the same pairs site by site. */
export class NearPairs {
  /** A short list ends with -1. */
  readonly site: Int32Array;
  readonly cost: Float64Array;
  /** By point: what it is taken to cost when none of its sites is open. */
  readonly fallback: Float64Array;
  readonly bySite: SparseRows;

  constructor(
    workspace: Workspace,
    readonly width: number,
    /** What a point that must be served costs while it is not. */
    ceiling: number,
  ) {
    const { prepared, problem, sites } = workspace;
    const { pointCount, siteCount, outlierCost } = problem;
    this.site = listCheapestSites(sites, width);
    this.cost = new Float64Array(pointCount * width);
    const dearestOpening = problem.openingCost.reduce((most, cost) => Math.max(most, cost), 0);
    this.fallback = outlierCost.map((penalty, point) => {
      const unserved = prepared.unlimitedOutliers ? penalty : ceiling;
      const end = (point + 1) * width;
      for (let slot = point * width; slot < end; slot++) {
        this.cost[slot] = this.site[slot] < 0 ? Infinity : prepared.cost(point, this.site[slot]);
        if (this.cost[slot] < unserved) continue;
        this.site.fill(-1, slot, end);
        return unserved;
      }
      return Math.min(unserved, 2 * this.cost[end - 1] + dearestOpening);
    });
    // The unused slots go to one more row.
    const [rows, points] = [
      this.site.map((site) => (site < 0 ? siteCount : site)),
      this.site.map((_, slot) => slot / width),
    ];
    this.bySite = sortByRow(rows, points, this.cost, siteCount + 1);
  }
}

export class SwapState {
  readonly centers: number[] = [];
  /** By site: its position in `centers`, or -1. */
  readonly position: Int32Array;
  /** By center: how much the cost would rise if it closed. It is `Infinity` for a required one. */
  readonly loss: Float64Array;
  /** After `price`: the best center to close in exchange, or -1, and what closing it would then cost. */
  partner: number = -1;
  partnerLoss: number = Infinity;

  /** By point: its cheapest center or -1, the cost there, and the cost at the next. */
  private readonly nearest: Int32Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  /** By center: how much of its loss the site that is being priced would make up for. */
  private readonly relief: Float64Array;
  private readonly relieved: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly pairs: NearPairs,
    centers: number[],
  ) {
    const { pointCount, siteCount, openingCost, required } = workspace.problem;
    this.position = new Int32Array(siteCount).fill(-1);
    this.loss = openingCost.map((cost, site) => (required[site] ? Infinity : -cost));
    this.nearest = new Int32Array(pointCount).fill(-1);
    this.first = new Float64Array(pointCount);
    this.second = new Float64Array(pointCount);
    this.relief = new Float64Array(siteCount);
    this.relieved = new Int32Array(pointCount);
    for (const site of centers) this.position[site] = this.centers.push(site) - 1;
    for (let point = 0; point < pointCount; point++) this.rank(point);
  }

  /** What opening the site would save. Its partner is `rival`, which may be -1, or a center that it takes points from. */
  price(site: number, rival: number): number {
    const { nearest, first, second, relief, relieved, loss, workspace } = this;
    const { starts: start, columns: point, distances: pointCost } = this.pairs.bySite;
    let gain = -workspace.problem.openingCost[site];
    let count = 0;
    for (let pair = start[site], end = start[site + 1]; pair < end; pair++) {
      const own = point[pair];
      const cost = pointCost[pair];
      if (cost >= second[own]) continue;
      const now = first[own];
      if (cost < now) gain += now - cost;
      const center = nearest[own];
      if (center < 0) continue;
      if (relief[center] === 0) relieved[count++] = center;
      relief[center] += second[own] - Math.max(cost, now);
    }
    let partner = rival;
    let least = rival < 0 ? Infinity : loss[rival];
    for (let at = 0; at < count; at++) {
      const center = relieved[at];
      if (loss[center] - relief[center] < least) {
        partner = center;
        least = loss[center] - relief[center];
      }
      relief[center] = 0;
    }
    this.partner = partner;
    this.partnerLoss = least;
    workspace.work += 20 + 2 * (start[site + 1] - start[site]);
    return gain;
  }

  /** Offers each closed site a swap. `rival` is a center anywhere that is cheap to close, which lets centers move far. */
  pass(temperature: number): void {
    const { problem, random } = this.workspace;
    const { centers, position, loss } = this;
    let rival = -1;
    for (let site = 0; site < problem.siteCount; site++) {
      if (position[site] >= 0) {
        if (loss[site] < 0 && centers.length > Math.max(1, problem.minCenters)) this.toggle(site);
        continue;
      }
      const drawn = centers[random.below(centers.length)];
      if (rival < 0 || position[rival] < 0 || loss[drawn] < loss[rival]) rival = drawn;
      const gain = this.price(site, rival);
      const adds = centers.length < problem.maxCenters && this.partnerLoss > 0;
      const rise = (adds ? 0 : this.partnerLoss) - gain;
      if (!(rise < 0 || (rise < 10 * temperature && random.next() < Math.exp(-rise / temperature)))) continue;
      this.toggle(site);
      if (!adds) this.toggle(this.partner);
    }
  }

  /** Opens a closed site, or closes an open one. */
  toggle(site: number): void {
    const { centers, position, second } = this;
    const { starts: start, columns: point, distances: pointCost } = this.pairs.bySite;
    if (position[site] < 0) {
      position[site] = centers.push(site) - 1;
    } else {
      const last = centers[centers.length - 1];
      centers[position[site]] = last;
      position[last] = position[site];
      position[site] = -1;
      centers.pop();
    }
    for (let pair = start[site]; pair < start[site + 1]; pair++) {
      if (pointCost[pair] <= second[point[pair]]) this.rank(point[pair]);
    }
  }

  private rank(point: number): void {
    const { nearest, first, second, loss, position } = this;
    const { site, cost, width, fallback } = this.pairs;
    if (nearest[point] >= 0) loss[nearest[point]] -= second[point] - first[point];
    nearest[point] = -1;
    first[point] = fallback[point];
    second[point] = fallback[point];
    for (let slot = point * width, end = slot + width; slot < end && site[slot] >= 0; slot++) {
      if (position[site[slot]] < 0) continue;
      if (nearest[point] >= 0) {
        second[point] = cost[slot];
        break;
      }
      nearest[point] = site[slot];
      first[point] = cost[slot];
    }
    if (nearest[point] >= 0) loss[nearest[point]] += second[point] - first[point];
    this.workspace.work += 10 + width;
  }
}
