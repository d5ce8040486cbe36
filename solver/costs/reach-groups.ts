/** The groups of points and sites that no allowed pair joins to each other. */

import { DEFAULT_TUNING } from "../support/params.js";
import { Partition } from "../support/partition.js";
import { type PlacedProblem, pointsOf } from "./placed.js";
import { extend, Places, type Runs, separationWithin } from "./places.js";

/** It gives up after this much work, which takes about a tenth of a second. */
const MOST_WORK = 30_000_000;

export interface ReachGroup {
  points: number[];
  sites: number[];
}

/** Returns no groups if all is one, or the pairs are too many. */
export function reachGroupsOf(problem: PlacedProblem): ReachGroup[] {
  const { geometry, pointCount, siteCount, costs } = problem;
  if (geometry && (problem.maxDistance === Infinity || siteCount * Math.sqrt(pointCount) > MOST_WORK)) return [];
  const places = Places.of(geometry, "points", pointCount, DEFAULT_TUNING.leafSize);
  const limit = geometry ? separationWithin(geometry, costs.reach) : 0;
  const meter = { work: 0, simplexIterations: 0 };
  const runsOf = (site: number): Runs => {
    if (geometry) return places.near(geometry.sites, geometry.sites, site * geometry.dimensions, limit, meter);
    const [runs, points]: [Runs, Int32Array] = [[], pointsOf(problem, site)];
    for (const point of points) if (costs.of(point, site) < Infinity) extend(runs, point, point + 1);
    meter.work += 3 * points.length;
    return runs;
  };
  // The root of a position in `stretches` is the last that is known to be in one group with all between them.
  const [partition, stretches] = [new Partition(pointCount + siteCount), new Partition(pointCount)];
  for (let site = 0; site < siteCount; site++) {
    const runs = runsOf(site);
    if (meter.work > MOST_WORK || (runs[0] === 0 && runs[1] === pointCount)) return [];
    for (let at = 0; at < runs.length; at += 2) {
      partition.join(runs[at], pointCount + site);
      for (let last = stretches.rootOf(runs[at]); last + 1 < runs[at + 1]; last = stretches.rootOf(last)) {
        partition.join(last + 1, pointCount + site);
        stretches.join(last, last + 1);
      }
    }
  }
  const groups = new Map<number, ReachGroup>();
  for (let member = 0; member < pointCount + siteCount; member++) {
    const group = groups.get(partition.rootOf(member)) ?? { points: [], sites: [] };
    groups.set(partition.rootOf(member), group);
    if (member < pointCount) group.points.push(places.items[member]);
    else group.sites.push(member - pointCount);
  }
  return [...groups.values()].filter(({ points, sites }) => points.length > 0 && sites.length > 0);
}
