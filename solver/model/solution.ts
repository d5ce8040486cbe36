import { OUTLIER } from "../../shared/task.js";
import { indexesWhere } from "../support/arrays.js";
import type { Problem } from "./problem.js";

/** A part of a point, from 0 to 1, that goes to another site than the one it is assigned to. */
export interface Share {
  readonly point: number;
  readonly site: number;
  readonly part: number;
}

export interface Solution {
  /** Each point's site, or `OUTLIER`. */
  readonly assignment: Int32Array;
  readonly shares: Share[];
  /** The open sites: the required ones, then those that serve in the order of their first points, then any others. */
  readonly centers: number[];
  /** By site: 1 for a center. */
  readonly open: Uint8Array;
}

/** It opens the sites that are required, serve or are among `idle`, and the cheapest others that `minCenters` needs. */
export function solutionOf(
  problem: Problem,
  assignment: Int32Array,
  idle: number[] = [],
  shares: Share[] = [],
): Solution {
  const { siteCount, minCenters, minLoad, openingCost } = problem;
  const open = new Uint8Array(siteCount);
  const centers: number[] = [];
  const add = (site: number): void => {
    if (site === OUTLIER || open[site]) return;
    open[site] = 1;
    centers.push(site);
  };
  for (let site = problem.required.indexOf(1); site >= 0; site = problem.required.indexOf(1, site + 1)) add(site);
  for (let point = 0; point < assignment.length; point++) add(assignment[point]);
  for (const site of [...shares.map((share) => share.site), ...idle]) add(site);
  if (centers.length < minCenters) {
    const spare = indexesWhere(siteCount, (site) => !open[site] && minLoad[site] === 0);
    for (const site of spare.sort((a, b) => openingCost[a] - openingCost[b]).slice(0, minCenters - centers.length))
      add(site);
  }
  return { assignment, shares, centers, open };
}

/** The greatest distance of a served point from its center. */
export function radiusOf(problem: Problem, assignment: Int32Array): number {
  return assignment.reduce(
    (most, site, point) => (site === OUTLIER ? most : Math.max(most, problem.costs.distance(point, site))),
    0,
  );
}

/** The points of each center. */
export function clustersOf(assignment: Int32Array): Map<number, number[]> {
  const clusters = new Map<number, number[]>();
  for (let point = 0; point < assignment.length; point++) {
    const site = assignment[point];
    if (site === OUTLIER) continue;
    const members = clusters.get(site);
    if (members) members.push(point);
    else clusters.set(site, [point]);
  }
  return clusters;
}
