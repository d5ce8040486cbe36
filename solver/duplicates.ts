/** Classes of points, and of sites, that differ in nothing but their index. */
import { type Problem, pointsOf, sitesOf } from "./problem.js";

export interface Classes {
  points: number[][];
  sites: number[][];
}

interface Side {
  count: number;
  attributes: (Float64Array | Uint8Array)[];
  /** Equal for two places only if all their distances are. */
  locationOf(place: number): ArrayLike<number>;
}

function classesOf({ count, attributes, locationOf }: Side): number[][] {
  const byHash = new Map<number, number[][]>();
  const classes: number[][] = [];
  for (let place = 0; place < count; place++) {
    const location = locationOf(place);
    let hash = attributes.reduce((mixed, values) => 1.37 * mixed + Math.min(values[place], 1e9), 0);
    for (let at = 0; at < location.length; at++) hash = 0.99991 * hash + Math.min(location[at], 1e9);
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

/** Each of `others` and its distance. */
function distancesTo(others: Int32Array, distance: (other: number) => number): Float64Array {
  const listed = new Float64Array(2 * others.length);
  for (let at = 0; at < others.length; at++) [listed[2 * at], listed[2 * at + 1]] = [others[at], distance(others[at])];
  return listed;
}

export function findDuplicates(problem: Problem): Classes {
  const { geometry, demand, weight, outlierCost, outlierWeight, capacity, minLoad, openingCost, required } = problem;
  const width = geometry?.dimensions ?? 0;
  return {
    points: classesOf({
      count: problem.pointCount,
      attributes: [demand, weight, outlierCost, outlierWeight],
      locationOf: (point: number): Float64Array =>
        geometry?.points.subarray(point * width, (point + 1) * width) ??
        distancesTo(sitesOf(problem, point), (site) => problem.distance(point, site)),
    }),
    sites: classesOf({
      count: problem.siteCount,
      attributes: [capacity, minLoad, openingCost, required],
      locationOf: (site: number): Float64Array =>
        geometry?.sites.subarray(site * width, (site + 1) * width) ??
        distancesTo(pointsOf(problem, site), (point) => problem.distance(point, site)),
    }),
  };
}
