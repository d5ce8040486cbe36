/** The figures that a planner reports: how much is served, and from how far, in all and for each center. */
import { tickStep } from "d3-array";
import type { Instance } from "./instance.js";
import type { Center, Summary } from "./schema/result.js";
import { OUTLIER, RADIUS_TOLERANCE } from "./task.js";

/** About this many distances are in the table of shares. */
const BANDS = 5;
/** The table's steps suit this much of the served weight, so that a few remote points do not make them coarse. */
const BULK = 0.95;
/** The steps are at most this many times finer than the greatest distance calls for. */
const MOST_REFINEMENT = 32;

class Tally {
  weight: number = 0;
  maxDistance: number | null = null;
  private weightedDistance: number = 0;

  add(weight: number, distance: number): void {
    this.weight += weight;
    this.weightedDistance += weight * distance;
    this.maxDistance = Math.max(this.maxDistance ?? 0, distance);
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

/** `assignment` has passed the check, which gave `centers`. */
export function summarize(
  instance: Instance,
  assignment: ArrayLike<number>,
  centers: Center[],
): { summary: Summary; centers: Center[] } {
  const served = new Tally();
  const tallies = new Map(centers.map(({ site }) => [site, new Tally()]));
  const distances = new Float64Array(instance.pointCount).fill(Infinity);
  let totalWeight = 0;
  for (let point = 0; point < instance.pointCount; point++) {
    const weight = instance.weight(point);
    totalWeight += weight;
    if (assignment[point] === OUTLIER) continue;
    distances[point] = instance.distance(point, assignment[point]) ?? Infinity;
    served.add(weight, distances[point]);
    tallies.get(assignment[point])?.add(weight, distances[point]);
  }

  const shareWithin = (distance: number): number => {
    const reach = distance * (1 + RADIUS_TOLERANCE);
    return distances.reduce((sum, own, point) => (own <= reach ? sum + instance.weight(point) : sum), 0) / totalWeight;
  };
  const limit = instance.model.maxDistance ?? Infinity;
  const bands = served.weight > 0 ? bandsOf(served.maxDistance ?? 0, limit, shareWithin) : [];
  return {
    summary: {
      totalWeight,
      servedWeight: served.weight,
      servedShare: totalWeight > 0 ? served.weight / totalWeight : null,
      meanDistance: served.meanDistance,
      maxDistance: served.maxDistance,
      unit: instance.unit,
      within: bands.map((distance) => ({ distance, share: shareWithin(distance) })),
    },
    centers: centers.map((center) => {
      const { weight, meanDistance, maxDistance } = tallies.get(center.site) ?? new Tally();
      return { ...center, weight, meanDistance, maxDistance, required: instance.isRequired(center.site) };
    }),
  };
}
