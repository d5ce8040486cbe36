import { OUTLIER } from "../../shared/task.js";
import type { PlacedProblem } from "../costs/placed.js";
import { leastLoad, maxLoad } from "../model/problem.js";

/** Makes each center serve its own point where that costs nothing: by a move, or by a swap with a point it serves. Returns whether any moved. */
export function serveSelves(problem: PlacedProblem, assignment: Int32Array): boolean {
  if (!problem.sitesArePoints) return false;
  const { demand, capacity, minLoad, outlierWeight } = problem;
  /** Of the centers that do not serve themselves. */
  const members = new Map<number, Set<number>>();
  for (let point = 0; point < assignment.length; point++) {
    const site = assignment[point];
    if (site !== OUTLIER && assignment[site] !== site && !members.has(site)) members.set(site, new Set());
  }
  if (members.size === 0) return false;
  const load = new Float64Array(problem.siteCount);
  const costAt = (point: number, site: number): number =>
    site === OUTLIER ? problem.outlierCost[point] : problem.costs.of(point, site);
  const fits = (site: number, extra: number): boolean =>
    site === OUTLIER ||
    (load[site] + extra <= maxLoad(capacity[site]) &&
      (minLoad[site] === 0 || load[site] + extra >= leastLoad(minLoad[site])));
  const place = (point: number, site: number): void => {
    assignment[point] = site;
    if (site === OUTLIER) return;
    load[site] += demand[point];
    members.get(site)?.add(point);
  };
  let moved = false;
  const move = (point: number, site: number): void => {
    members.get(assignment[point])?.delete(point);
    if (assignment[point] !== OUTLIER) load[assignment[point]] -= demand[point];
    place(point, site);
    moved = true;
  };
  assignment.forEach((site, point) => {
    place(point, site);
  });

  const bringHome = (center: number, served: Set<number>): boolean => {
    const away = assignment[center];
    if (away === center || served.size === 0) return false;
    if (fits(center, demand[center]) && fits(away, -demand[center]) && costAt(center, center) <= costAt(center, away)) {
      move(center, center);
      return true;
    }
    for (const other of served) {
      const extra = demand[center] - demand[other];
      const before = costAt(center, away) + costAt(other, center);
      const after = costAt(center, center) + costAt(other, away);
      if (after > before * (1 + 1e-13) || !fits(center, extra) || !fits(away, -extra)) continue;
      if (away === OUTLIER && problem.maxOutlierWeight < Infinity && outlierWeight[other] > outlierWeight[center])
        continue;
      move(other, away);
      move(center, center);
      return true;
    }
    return false;
  };
  // One move can make room for another. None takes a center's own point away, so this ends.
  for (let changed = true; changed; ) {
    changed = false;
    for (const [center, served] of members) changed = bringHome(center, served) || changed;
  }
  return moved;
}
