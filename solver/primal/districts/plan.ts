/** A plan whose districts are always whole, although it may break limits on loads. */

import { OUTLIER } from "../../../shared/task.js";
import type { Workspace } from "../../engine/workspace.js";
import type { Adjacency } from "../../model/adjacency.js";
import { Heap } from "../../support/heap.js";

export interface Plan {
  assignment: Int32Array;
  centers: number[];
}

/** The part of a plan that may change: some centers, all their points, and some outliers. */
export interface Patch {
  centers: number[];
  points: number[];
}

const UNCLAIMED = -2;

/** Gives a fixed point to its site, with the shortest path between them that nobody else has. */
function claimCorridor({ problem, prepared }: Workspace, assignment: Int32Array, point: number, site: number): boolean {
  const { adjacency, fixed } = problem;
  const cameFrom = new Map<number, number>();
  (adjacency as Adjacency).reach(site, (own, via) => {
    const isFree = assignment[own] === UNCLAIMED && (fixed?.[own] === site || fixed?.[own] === -1);
    if (cameFrom.has(point) || !(assignment[own] === site || (isFree && prepared.cost(own, site) < Infinity)))
      return false;
    cameFrom.set(own, via);
    return true;
  });
  for (let at = point; cameFrom.has(at); at = cameFrom.get(at) as number) assignment[at] = site;
  return assignment[point] === site;
}

/**
 * Draws the patch anew, by growing each district from its center. A point joins the district that `wanted` gives it if
 * that reaches it, and otherwise the nearest that does. The rest are outliers. Returns false if a fixed point is cut off.
 */
export function grow(workspace: Workspace, assignment: Int32Array, patch: Patch, wanted?: Int32Array): boolean {
  const { problem, prepared } = workspace;
  const { start, next } = problem.adjacency as Adjacency;
  for (const point of patch.points) assignment[point] = UNCLAIMED;
  for (const center of patch.centers) assignment[center] = center;
  for (const point of patch.points) {
    const site = problem.fixed?.[point] ?? -1;
    if (site >= 0 && assignment[point] !== site && !claimCorridor(workspace, assignment, point, site)) return false;
  }
  const offers = new Heap<[point: number, site: number]>();
  const offerAround = (from: number): void => {
    const site = assignment[from];
    for (let link = start[from]; link < start[from + 1]; link++) {
      const point = next[link];
      if (assignment[point] !== UNCLAIMED || prepared.cost(point, site) === Infinity) continue;
      if (wanted?.[point] === OUTLIER && problem.maxOutliers > 0) continue;
      offers.push(wanted?.[point] === site ? -1 : problem.costs.distance(point, site), [point, site]);
    }
  };
  for (const point of patch.points) if (assignment[point] >= 0) offerAround(point);
  while (offers.size > 0) {
    const [point, site] = offers.pop();
    if (assignment[point] !== UNCLAIMED) continue;
    assignment[point] = site;
    offerAround(point);
  }
  for (const point of patch.points) if (assignment[point] === UNCLAIMED) assignment[point] = OUTLIER;
  workspace.work += 150 * patch.points.length;
  return true;
}

/** Whether the site can be a center at all, which takes serving its own point. */
export function mayOpen({ prepared, problem }: Workspace, site: number): boolean {
  const isFixedElsewhere = problem.fixed !== null && problem.fixed[site] >= 0 && problem.fixed[site] !== site;
  return !isFixedElsewhere && prepared.minLoad[site] < Infinity && prepared.cost(site, site) < Infinity;
}
