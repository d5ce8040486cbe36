import { maxLoad } from "../model/problem.js";
import { ascending, indexesBelow } from "../support/arrays.js";
import { KdTree } from "./kd-tree.js";
import { type PlacedProblem, sitesOf } from "./placed.js";
import { type ReachGroup, reachGroupsOf } from "./reach-groups.js";

/** The look for points that no site can reach, before any search. */
const REACH_CHECK = {
  /** It gives up after comparing this many coordinates, which takes about a second. */
  mostCoordinates: 1e8,
  leafSize: 16,
};

/** Finds the points that no site can take, even alone, in a problem and then in looser variants of it. */
export class ReachCheck {
  private tree: KdTree | undefined;
  /** What the first search found. A looser variant can leave out no others. */
  private first: { points: number[]; complete: boolean } | undefined;

  private readonly knownGroups: Map<number, ReachGroup[]> = new Map();

  groups(problem: PlacedProblem): ReachGroup[] {
    const groups = this.knownGroups.get(problem.maxDistance) ?? reachGroupsOf(problem);
    this.knownGroups.set(problem.maxDistance, groups);
    return groups;
  }

  /** When not `complete`, there may be more. */
  unreachable(problem: PlacedProblem): { points: number[]; complete: boolean } {
    const { pointCount, siteCount, demand, capacity, geometry, maxDistance } = problem;
    const points: number[] = [];
    if (geometry && maxDistance === Infinity) return { points, complete: true };

    let stepsLeft = REACH_CHECK.mostCoordinates / (geometry?.dimensions ?? 1);
    const excluded = new Set(problem.excluded);
    const takes = (site: number, point: number): boolean => {
      stepsLeft--;
      return (
        !excluded.has(site) &&
        (problem.maySplit?.[point] === 1 || demand[point] <= maxLoad(capacity[site])) &&
        problem.costs.of(point, site) < Infinity
      );
    };
    const reached = (point: number, node: number = 1): boolean => {
      if (!geometry) return sitesOf(problem, point).some((site) => takes(site, point));
      this.tree ??= new KdTree(geometry, geometry.sites, indexesBelow(siteCount), REACH_CHECK.leafSize);
      const { tree } = this;
      stepsLeft--;
      if (tree.distanceTo(node, geometry.points, point) > maxDistance * (1 + 1e-6)) return false;
      if (node < tree.firstLeaf) return reached(point, 2 * node) || reached(point, 2 * node + 1);
      return tree.items.subarray(tree.from[node], tree.to[node]).some((site) => takes(site, point));
    };

    for (const point of this.first?.points ?? ascending(pointCount)) {
      if (stepsLeft < 0) break;
      if (!(problem.sitesArePoints && takes(point, point)) && !reached(point)) points.push(point);
    }
    const found = { points, complete: stepsLeft >= 0 && this.first?.complete !== false };
    this.first ??= found;
    return found;
  }
}
