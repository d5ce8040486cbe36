import { Heap } from "../heap.js";
import { maxLoad, type Problem } from "../problem.js";

/** A site counts as full once this many points did not fit. */
const MOST_MISSES = 10;

/** What a point costs while no center serves it. Under a budget, more than any way of serving it. */
export function unservedCosts(problem: Problem): Float64Array {
  if (problem.maxOutliers === problem.pointCount) return problem.outlierCost.slice();
  let dearest = 0;
  for (let site = 0; site < problem.siteCount; site++) {
    for (let point = 0; point < problem.pointCount; point++) {
      const cost = problem.cost(point, site) + problem.openingCost[site];
      if (cost > dearest && cost < Infinity) dearest = cost;
    }
  }
  return new Float64Array(problem.pointCount).fill(2 * dearest || 1);
}

/** Opens the `first` sites, then the site that saves most, again and again while one saves and may open. */
export function openGreedily(problem: Problem, first: number[], unserved: Float64Array): number[] {
  const { demand, capacity, openingCost } = problem;
  const paid = unserved.slice();
  const gain = new Float64Array(problem.pointCount);
  const takenBy = (site: number): number[] => {
    const gainers: number[] = [];
    for (let point = 0; point < problem.pointCount; point++) {
      gain[point] = paid[point] - problem.cost(point, site);
      if (gain[point] > 0) gainers.push(point);
    }
    if (capacity[site] === Infinity) return gainers;
    const byYield = new Heap<number>();
    for (const point of gainers) byYield.push(-gain[point] / demand[point], point);
    const taken: number[] = [];
    let room = maxLoad(capacity[site]);
    for (let misses = 0; byYield.size > 0 && misses < MOST_MISSES; ) {
      const point = byYield.pop();
      if (demand[point] > room) {
        misses++;
      } else {
        room -= demand[point];
        taken.push(point);
      }
    }
    return taken;
  };
  const opened: number[] = [];
  const open = (site: number): void => {
    opened.push(site);
    for (const point of takenBy(site)) paid[point] = problem.cost(point, site);
  };
  first.forEach(open);

  // Savings only shrink as sites open, so a stale one is an upper limit and few need working out again.
  const byChange = new Heap<number>();
  const given = new Set(first);
  for (let site = 0; site < problem.siteCount; site++) if (!given.has(site)) byChange.push(-Infinity, site);
  while (byChange.size > 0 && opened.length < problem.maxCenters) {
    const site = byChange.pop();
    const change = takenBy(site).reduce((sum, point) => sum - gain[point], openingCost[site]);
    if (!(change < 0)) continue;
    if (change <= byChange.topKey) open(site);
    else byChange.push(change, site);
  }
  return opened;
}
