/** Solutions for `mip` and `branch` that need no LP, so that a run stopped in its root LP still has an answer. */
import { OUTLIER } from "../../shared/task.js";
import { clustersOf, maxLoad, objectiveOf, type Problem } from "../problem.js";
import type { Search } from "../search.js";
import { assignTo } from "./assign.js";
import { openGreedily, unservedCosts } from "./greedy.js";

const MOST_ROUNDS = 10;
const MOST_TRIES = 20;

/** The required sites, then as many of the `wanted` as may open. */
function withRequired(problem: Problem, wanted: number[]): number[] {
  const required = [...problem.required.keys()].filter((site) => problem.required[site]);
  return [...new Set([...required, ...wanted])].slice(0, problem.maxCenters);
}

/** Moves each center to the free site that serves its points most cheaply. */
function recenter(problem: Problem, sites: number[], assignment: Int32Array): number[] {
  const members = clustersOf(assignment);
  const open = new Set(sites);
  for (const center of sites) {
    const points = members.get(center);
    if (problem.required[center] || !points) continue;
    const load = points.reduce((sum, point) => sum + problem.demand[point], 0);
    let [best, cheapest] = [center, Infinity];
    open.delete(center);
    for (let site = 0; site < problem.siteCount; site++) {
      if (open.has(site) || load > maxLoad(problem.capacity[site])) continue;
      let cost = problem.openingCost[site];
      for (let i = 0; i < points.length && cost < cheapest; i++) cost += problem.cost(points[i], site);
      if (cost < cheapest) [best, cheapest] = [site, cost];
    }
    open.add(best);
  }
  return [...open];
}

/** Offers the solution that opens the `wanted` sites, after moving its centers for as long as that helps. */
export function offerSites(search: Search, wanted: number[]): boolean {
  const { problem } = search;
  let sites = withRequired(problem, wanted);
  if (search.settings.cuts?.includes("indexOrder")) {
    // A solution from outside the chain would hide what the chain does.
    const length = Math.max(sites.length, problem.required.lastIndexOf(1) + 1);
    return length <= problem.maxCenters && search.offer(assignTo(problem, [...Array(length).keys()]));
  }
  let best = assignTo(problem, sites);
  for (let round = 0; round < MOST_ROUNDS && search.secondsLeft > 0; round++) {
    sites = recenter(problem, sites, best);
    const moved = assignTo(problem, sites);
    if (!(objectiveOf(problem, moved) < objectiveOf(problem, best))) break;
    best = moved;
  }
  return search.offer(best);
}

export function offerStart(search: Search): void {
  const { problem, settings } = search;
  const unserved = unservedCosts(problem);
  if (settings.warmStart) {
    const hinted = withRequired(problem, settings.warmStart.centers);
    // A hint may name too few centers to serve everybody.
    if (!offerSites(search, hinted)) offerSites(search, openGreedily(problem, hinted, unserved));
  }
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const sites = openGreedily(problem, withRequired(problem, []), unserved);
    offerSites(search, sites);
    if (search.best || search.secondsLeft <= 0) break;
    // Too many were left out. They count double the next time.
    assignTo(problem, sites).forEach((site, point) => {
      if (site === OUTLIER) unserved[point] *= 2;
    });
  }
  search.log(search.best ? `Starting from a solution of ${search.objective}` : "Starting with no solution");
}
