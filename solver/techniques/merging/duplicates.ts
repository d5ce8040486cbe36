/** Classes of points, and of sites, that differ in nothing but their index. */
import { type PlacedProblem, pointsOf, sitesOf } from "../../costs/placed.js";
import { indexesBelow } from "../../support/arrays.js";

export const MERGED = {
  /** The look for duplicates waits for 20 times its own work, which with coordinates is this much for each place. */
  workPerPlace: 100,
  /** Without coordinates, places are first compared by this many of their distances. */
  sketchedDistances: 16,
  /** Merging must leave at most this share of the pairs, and these many before and after the useless ones go. */
  mostShare: 0.5,
  mostScanned: 5_000_000,
  mostPairs: 200_000,
  /** The first turn of HiGHS is due after five times this work. */
  fixedWork: 1_000_000,
  workPerColumn: 8000,
  /** How often the points are assigned to the centers that HiGHS chooses. */
  assignments: 4,
  /** The fewer pairs merging leaves, the sooner HiGHS gets them. The wait for each column shrinks to this share at most. */
  leastWaitShare: 0.2,
};

export interface Classes {
  points: number[][];
  sites: number[][];
}

interface Side {
  count: number;
  attributes: (Float64Array | Uint8Array)[];
  /** Equal for two places only if all their distances are. With `most`, it gives only a sample of so many distances. */
  locationOf(place: number, most?: number): ArrayLike<number>;
}

function classesOf({ count, attributes, locationOf }: Side): number[][] {
  const hashOf = (place: number, location: ArrayLike<number>): number => {
    let hash = attributes.reduce((mixed, values) => 1.37 * mixed + Math.min(values[place], 1e9), 0);
    for (let at = 0; at < location.length; at++) hash = 0.99991 * hash + Math.min(location[at], 1e9);
    return hash;
  };
  // A few distances tell most places apart, which spares a pass over a whole matrix.
  const sketches = indexesBelow(count).map((place) => hashOf(place, locationOf(place, MERGED.sketchedDistances)));
  const sharing = new Map<number, number>();
  for (const sketch of sketches) sharing.set(sketch, (sharing.get(sketch) ?? 0) + 1);
  const byHash = new Map<number, number[][]>();
  const classes: number[][] = [];
  for (let place = 0; place < count; place++) {
    if (sharing.get(sketches[place]) === 1) {
      classes.push([place]);
      continue;
    }
    const location = locationOf(place);
    const hash = hashOf(place, location);
    const isSame = ([first]: number[]): boolean => {
      const other = locationOf(first);
      let at = 0;
      while (at < location.length && location[at] === other[at]) at++;
      return at === location.length && at === other.length && attributes.every((of) => of[first] === of[place]);
    };
    const alike = byHash.get(hash) ?? [];
    const members = alike.find(isSame) ?? [];
    if (members.push(place) > 1) continue;
    classes.push(members);
    byHash.set(hash, [...alike, members]);
  }
  return classes;
}

/** Each of `others` and its distance, or `most` of them at even steps. */
function distancesTo(others: Int32Array, distance: (other: number) => number, most: number = Infinity): Float64Array {
  const count = Math.min(most, others.length);
  const listed = new Float64Array(2 * count);
  for (let at = 0; at < count; at++) {
    const other = others[Math.floor((at * others.length) / count)];
    listed[2 * at] = other;
    listed[2 * at + 1] = distance(other);
  }
  return listed;
}

/** A quick look: whether the points are sure to lie at more than so many places. */
export function hasMorePlaces({ geometry, pointCount }: PlacedProblem, most: number): boolean {
  if (!geometry || pointCount <= most) return false;
  const seen = new Set<number>();
  for (let point = 0; point < pointCount && seen.size <= most; point++)
    seen.add(geometry.points[point * geometry.dimensions]);
  return seen.size > most;
}

export function findDuplicates(problem: PlacedProblem): Classes {
  const { geometry, demand, weight, outlierCost, outlierWeight, capacity, minLoad, openingCost, required } = problem;
  const width = geometry?.dimensions ?? 0;
  return {
    points: classesOf({
      count: problem.pointCount,
      attributes: [demand, weight, outlierCost, outlierWeight],
      locationOf: (point: number, most?: number): Float64Array =>
        geometry?.points.subarray(point * width, (point + 1) * width) ??
        distancesTo(sitesOf(problem, point), (site) => problem.costs.distance(point, site), most),
    }),
    sites: classesOf({
      count: problem.siteCount,
      attributes: [capacity, minLoad, openingCost, required],
      locationOf: (site: number, most?: number): Float64Array =>
        geometry?.sites.subarray(site * width, (site + 1) * width) ??
        distancesTo(pointsOf(problem, site), (point) => problem.costs.distance(point, site), most),
    }),
  };
}
