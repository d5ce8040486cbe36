import { leastDemandServed } from "../../model/counting.js";
import { hasOutlierLimit, leastLoad, maxLoad, type Problem } from "../../model/problem.js";
import { indexesBelow, pickRows, sortedBy, sum } from "../../support/arrays.js";
import { Heap } from "../../support/heap.js";
import { largestCenters } from "./causes.js";

/** Largest first, each point goes to the center with most capacity left. `leftOut` starts as the outliers. */
function fills(problem: Problem, centers: number[], largestFirst: number[], leftOut: number[]): boolean {
  const { demand, capacity, minLoad, outlierWeight } = problem;
  const total = sum(demand);
  const roomiest = new Heap<{ site: number; load: number }>();
  const bins = centers.map((site) => ({ site, load: 0 }));
  for (const bin of bins) roomiest.push(-Math.min(total, capacity[bin.site]), bin);
  for (const point of largestFirst) {
    if (bins.length === 0 || roomiest.top.load + demand[point] > maxLoad(capacity[roomiest.top.site])) {
      leftOut.push(point);
      continue;
    }
    const bin = roomiest.pop();
    bin.load += demand[point];
    roomiest.push(bin.load - Math.min(total, capacity[bin.site]), bin);
  }
  return (
    leftOut.length <= problem.maxOutliers &&
    sum(pickRows(outlierWeight, leftOut)) <= problem.maxOutlierWeight &&
    bins.every(({ site, load }) => load >= leastLoad(minLoad[site]))
  );
}

function packsInto(problem: Problem, centers: number[]): boolean {
  const { demand, pointCount, outlierWeight, maxOutlierWeight } = problem;
  const size = (point: number): number =>
    maxOutlierWeight < Infinity ? demand[point] / outlierWeight[point] || 0 : demand[point];
  const points = sortedBy(indexesBelow(pointCount), (point) => -size(point));
  let [dropped, excess] = [0, sum(demand) - maxLoad(sum(pickRows(problem.capacity, centers)))];
  while (excess > 0 && dropped < pointCount) excess -= demand[points[dropped++]];
  return fills(
    problem,
    centers,
    sortedBy(points.slice(dropped), (point) => -demand[point]),
    points.slice(0, dropped),
  );
}

/** Whether a simple packing meets every limit on loads and counts. If every pair is allowed, that is a solution. */
export function packs(problem: Problem): boolean {
  const centers = largestCenters(problem);
  let fewest = Math.max(problem.minCenters, sum(problem.required), Number(hasOutlierLimit(problem)));
  const held = (count: number): number => sum(pickRows(problem.capacity, centers.slice(0, count)));
  if (fewest > centers.length) return false;
  if (packsInto(problem, centers)) return true;
  // Fewer centers reach their minLoad more easily.
  if (!problem.minLoad.some((least) => least > 0)) return false;
  for (const needed = leastDemandServed(problem); fewest < centers.length && held(fewest) < needed; ) {
    fewest = Math.min(centers.length, Math.ceil(1.01 * fewest + 0.5));
  }
  return packsInto(problem, centers.slice(0, fewest));
}
