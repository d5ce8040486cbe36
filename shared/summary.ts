/** The figures that a planner reports: how much is served, and from how far, in all and for each center. */

import { sum, tickStep } from "d3-array";
import { forEachPart } from "./allocation.js";
import type { Instance } from "./instance.js";
import type { Center, Summary } from "./schema/result.js";
import type { Allocation } from "./task.js";
import { OUTLIER, RADIUS_TOLERANCE } from "./task.js";
import { piecesOf } from "./territories.js";
import { changesFromToday } from "./today.js";

/** About this many distances are in the table of shares. */
const BANDS = 5;
/** The table's steps suit this much of the served weight, so that a few remote points do not make them coarse. */
const BULK = 0.95;
/** The steps are at most this many times finer than the greatest distance calls for. */
const MOST_REFINEMENT = 32;

class Tally {
  weight: number = 0;
  private farthest: number = -Infinity;
  private weightedDistance: number = 0;

  add(weight: number, distance: number): void {
    this.weight += weight;
    this.weightedDistance += weight * distance;
    this.farthest = Math.max(this.farthest, distance);
  }

  get maxDistance(): number | null {
    return this.farthest < 0 ? null : this.farthest;
  }

  get meanDistance(): number | null {
    return this.weight > 0 ? this.weightedDistance / this.weight : null;
  }
}

/** Round distances up to the greatest. The last is not beyond `limit`. */
function bandsUpTo(greatest: number, limit: number): number[] {
  const step = tickStep(0, greatest, BANDS);
  if (!(step > 0 && step < Infinity)) return [greatest];
  const count = Math.ceil(greatest / step / (1 + RADIUS_TOLERANCE));
  return Array.from({ length: count }, (_, at) => Math.min(limit, Number(((at + 1) * step).toPrecision(12))));
}

/** Round distances over the bulk of the served weight, and then one that holds all of it. */
function bandsOf(greatest: number, limit: number, shareWithin: (distance: number) => number): number[] {
  const bulk = BULK * shareWithin(greatest);
  let reach = greatest;
  while (reach * MOST_REFINEMENT > greatest && shareWithin(reach / 2) >= bulk) reach /= 2;
  return [...new Set([...bandsUpTo(reach, limit), ...bandsUpTo(greatest, limit).slice(-1)])];
}

function weightWithin(reach: number, distances: Float64Array, weights: Float64Array): number {
  let total = 0;
  // A product is quicker than a branch that goes either way.
  for (let point = 0; point < distances.length; point++) total += Number(distances[point] <= reach) * weights[point];
  return total;
}

function todayOf(instance: Instance, allocation: Allocation<ArrayLike<number>>, centers: Center[]): Summary["today"] {
  const changes = changesFromToday(instance, allocation, centers);
  if (!changes) return undefined;
  const { opened, closed, moves } = changes;
  let hasPlan = moves.length > 0;
  for (let point = 0; point < instance.pointCount && !hasPlan; point++) hasPlan = instance.currentSite(point) !== null;
  const moved = (field: "share" | "weight"): number | null => (hasPlan ? sum(moves, (move) => move[field]) : null);
  return { opened: opened.length, closed: closed.length, movedPoints: moved("share"), movedWeight: moved("weight") };
}

/** The allocation has passed the check, which gave `centers` and `assigned`, its distances. */
export function summarize(
  instance: Instance,
  allocation: Allocation<ArrayLike<number>>,
  centers: Center[],
  assigned?: Float64Array,
): { summary: Summary; centers: Center[] } {
  const { assignment, splits = [] } = allocation;
  const served = new Tally();
  const tallies = new Map(centers.map(({ site }) => [site, new Tally()]));
  const partCount = splits.reduce((count, { shares }) => count + shares.length - 1, instance.pointCount);
  const [weights, distances] = [new Float64Array(partCount), new Float64Array(partCount)];
  let [part, totalWeight] = [0, 0];
  forEachPart(allocation, (point, site, share) => {
    const weight = share * instance.weight(point);
    totalWeight += weight;
    if (site === OUTLIER) return;
    const distance = assigned && assignment[point] === site ? assigned[point] : (instance.distance(point, site) ?? 0);
    weights[part] = weight;
    distances[part++] = distance;
    served.add(weight, distance);
    tallies.get(site)?.add(weight, distance);
  });

  const shareWithin = (distance: number): number =>
    weightWithin(distance * (1 + RADIUS_TOLERANCE), distances, weights) / totalWeight;
  const limit = instance.model.maxDistance ?? Infinity;
  const bands = served.weight > 0 ? bandsOf(served.maxDistance ?? 0, limit, shareWithin) : [];
  const today = todayOf(instance, allocation, centers);
  const pieces = instance.neighbours && piecesOf(instance, allocation);
  return {
    summary: {
      totalWeight,
      servedWeight: served.weight,
      servedShare: totalWeight > 0 ? served.weight / totalWeight : null,
      meanDistance: served.meanDistance,
      maxDistance: served.maxDistance,
      unit: instance.unit,
      within: bands.map((distance) => ({ distance, share: shareWithin(distance) })),
      ...(today && { today }),
    },
    // V8 takes many times as long to add fields to a spread copy, which matters with 100,000 centers.
    centers: centers.map(({ site, id, size, load, loads }) => {
      const { weight, meanDistance, maxDistance } = tallies.get(site) ?? new Tally();
      const required = instance.isRequired(site);
      const center: Center = { site, id, size, load, weight, meanDistance, maxDistance, required };
      if (loads) center.loads = loads;
      if (pieces) center.pieces = pieces.get(site)?.length ?? 0;
      return center;
    }),
  };
}
