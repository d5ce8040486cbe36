import { OUTLIER } from "../../../shared/task.js";
import { pointsOf, sitesOf } from "../../costs/placed.js";
import type { Workspace } from "../../engine/workspace.js";
import { indexesBelow } from "../../support/arrays.js";
import { Partition } from "../../support/partition.js";

export const COMPONENTS = {
  /** The first look for components waits for this much work, and this many times its own. */
  fixedWork: 50_000_000,
  scansToWait: 5,
  /** With a bound under this share of the best solution, it waits only for its own work. */
  weakBound: 0.5,
  /** Places belong together within this many times the longest trip of the best solution, or else of most of its trips. */
  reach: 2,
  ofTrips: [1, 0.8],
  /** No component may hold more than this share of the points. */
  largestShare: 0.6,
  /** What the solve of one component may do in the first turn. */
  leastWork: 20_000_000,
  workPerPair: 3000,
  /** A turn ends after so many rounds of prices, or when the components' own gaps reach this share of the whole gap. */
  mostRounds: 12,
  ofGap: 0.3,
  masterNodes: 500,
};

/** Points and sites that lie apart from the rest. Each point and each site is in one component. */
export interface Component {
  points: number[];
  sites: number[];
  /** In the order of `points`: the least cost at a site of another component. */
  escapes: number[];
}

/** A point is joined to its nearest site and to all within `reach`, and a site to its nearest point. Sites follow points. */
function partitionWithin({ problem }: Workspace, reach: number): Partition {
  const { pointCount, siteCount } = problem;
  const partition = new Partition(pointCount + siteCount);
  const [nearest, least] = [new Int32Array(pointCount), new Float64Array(pointCount).fill(Infinity)];
  for (let site = 0; site < siteCount; site++) {
    const points = pointsOf(problem, site);
    let home = 0;
    let homeDistance = Infinity;
    for (let at = 0; at < points.length; at++) {
      const point = points[at];
      const distance = problem.costs.distance(point, site);
      if (distance <= reach) partition.join(point, pointCount + site);
      if (distance < least[point]) {
        nearest[point] = site;
        least[point] = distance;
      }
      if (distance < homeDistance) {
        home = point;
        homeDistance = distance;
      }
    }
    partition.join(pointCount + site, home);
  }
  for (const [point, site] of nearest.entries()) partition.join(point, pointCount + site);
  return partition;
}

/** The groups that lie further apart than the solution sends its points, or `null` if one of them holds most points. */
export function drawComponents(workspace: Workspace, assignment: Int32Array): Component[] | null {
  const { costs, maxDistance } = workspace.problem;
  const trips = Float64Array.from(assignment, (site, point) =>
    site === OUTLIER ? 0 : costs.distance(point, site),
  ).sort();
  for (const share of COMPONENTS.ofTrips) {
    const trip = trips[Math.ceil(share * trips.length) - 1];
    const components = componentsWithin(workspace, Math.min(COMPONENTS.reach * trip, maxDistance));
    if (components) return components;
  }
  return null;
}

function componentsWithin(workspace: Workspace, reach: number): Component[] | null {
  const { problem, prepared } = workspace;
  const { pointCount, siteCount } = problem;
  const partition = partitionWithin(workspace, reach);
  const byRoot = new Map<number, Component>();
  const owners = indexesBelow(pointCount + siteCount).map((member) => {
    const root = partition.rootOf(member);
    const component = byRoot.get(root) ?? { points: [], sites: [], escapes: [] };
    byRoot.set(root, component);
    if (member < pointCount) component.points.push(member);
    else component.sites.push(member - pointCount);
    return component;
  });
  const components = [...byRoot.values()];
  if (components.some(({ points }) => points.length > COMPONENTS.largestShare * pointCount)) return null;
  for (let point = 0; point < pointCount; point++) {
    let least = Infinity;
    for (const site of sitesOf(problem, point)) {
      if (owners[pointCount + site] !== owners[point]) least = Math.min(least, prepared.cost(point, site));
    }
    owners[point].escapes.push(least);
  }
  return components;
}
