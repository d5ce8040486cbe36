import type { Allocation } from "../../shared/task.js";
import { OUTLIER } from "../../shared/task.js";
import { indexesWhere, sortedBy } from "../support/arrays.js";
import { hasSiteRules, kindsOf, type Problem, type SiteGroup } from "./problem.js";

/** A part of a point, from 0 to 1, that goes to another site than the one it is assigned to, which has the largest part. */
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

/** A part of a solution that says who serves whom. */
export type Service = Pick<Solution, "assignment" | "shares">;

/** It opens the sites that are required, serve or are among `idle`, and the cheapest others that `minCenters` needs. */
export function solutionOf(
  problem: Problem,
  given: Int32Array,
  idle: number[] = [],
  givenShares: Share[] = [],
): Solution {
  const { siteCount, minCenters, openingCost, fixed } = problem;
  const assignment = fixed ? given.map((site, point) => (fixed[point] < 0 ? site : fixed[point])) : given;
  const shares = fixed ? givenShares.filter(({ point }) => fixed[point] < 0) : givenShares;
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
    const [kinds, excluded] = [kindsOf(problem), new Set(problem.excluded)];
    const mayIdle = (site: number): boolean => !excluded.has(site) && kinds.every(({ minLoad }) => minLoad[site] === 0);
    const spare = indexesWhere(siteCount, (site) => !open[site] && mayIdle(site));
    for (const site of spare.sort((a, b) => openingCost[a] - openingCost[b]).slice(0, minCenters - centers.length))
      add(site);
  }
  return { assignment, shares, centers, open };
}

/** The sites of `open` that the solution should keep although they serve nobody: for a group, or to spare a closing cost. */
export function idleWorthKeeping(problem: Problem, { assignment, shares }: Service, open: number[]): number[] {
  if (!hasSiteRules(problem)) return [];
  const { groups, openingCost, closingCost, minCenters } = problem;
  const needed = solutionOf({ ...problem, minCenters: 0 }, assignment, [], shares);
  const idle = open.filter((site) => !needed.open[site]);
  const kept = new Set([...needed.centers, ...idle]);
  const saving = (site: number): number => openingCost[site] - (closingCost?.[site] ?? 0);
  for (const site of sortedBy(idle, (own) => -saving(own))) {
    const isLast = ({ sites, least }: SiteGroup): boolean =>
      least > 0 && sites.includes(site) && sites.filter((other) => kept.has(other)).length <= least;
    if (saving(site) >= 0 && kept.size > minCenters && !groups.some(isLast)) kept.delete(site);
  }
  return idle.filter((site) => kept.has(site));
}

/** The greatest distance of a served point from its center, without `circuity`. */
export function radiusOf({ costs }: Problem, { assignment, shares }: Service): number {
  const further = (most: number, site: number, point: number): number =>
    site === OUTLIER ? most : Math.max(most, costs.distance(point, site));
  return shares.reduce((most, { site, point }) => further(most, site, point), assignment.reduce(further, 0));
}

/** The solution as the service knows it. */
export function allocationOf({ required }: Problem, { assignment, shares, centers }: Solution): Allocation {
  const serves = new Uint8Array(required.length);
  for (let point = 0; point < assignment.length; point++)
    if (assignment[point] !== OUTLIER) serves[assignment[point]] = 1;
  const divided = new Map<number, { site: number; share: number }[]>();
  for (const { point, site, part } of shares) {
    const parts = divided.get(point) ?? [{ site: assignment[point], share: 1 }];
    parts[0].share -= part;
    divided.set(point, [...parts, { site, share: part }]);
    if (site !== OUTLIER) serves[site] = 1;
  }
  const idle = centers.filter((site) => !serves[site] && !required[site]);
  const splits = sortedBy([...divided.keys()], (point) => point).map((point) => {
    const [own, ...others] = divided.get(point) ?? [];
    // Rounding may leave the first of two equal shares the smaller.
    const parts = [own, ...others.map(({ site, share }) => ({ site, share: Math.min(share, own.share) }))];
    return { point, shares: parts.map(({ site, share }) => ({ site: site === OUTLIER ? null : site, share })) };
  });
  return { assignment, ...(splits.length > 0 && { splits }), ...(idle.length > 0 && { idle }) };
}

export function sharesIn({ assignment, splits = [] }: Allocation): Share[] {
  const all = splits.flatMap(({ point, shares }) =>
    shares.map(({ site, share }) => ({ point, site: site ?? OUTLIER, part: share })),
  );
  return all.filter(({ point, site }) => site !== assignment[point]);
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
