import { OUTLIER } from "../../../shared/task.js";
import { leastDemandServed } from "../../model/counting.js";
import { Ledger } from "../../model/loads.js";
import { hasOutlierLimit, maxLoad, type Problem } from "../../model/problem.js";
import { indexesBelow, pickRows, sortedBy, sum } from "../../support/arrays.js";
import { Heap } from "../../support/heap.js";
import { largestCenters } from "./causes.js";

/** Largest first, each point goes to the center with most capacity left. `leftOut` starts as the outliers. */
function fills(problem: Problem, centers: number[], largestFirst: number[], leftOut: number[]): boolean {
  const total = sum(problem.demand);
  const [ledger, roomiest] = [new Ledger(problem), new Heap<number>()];
  const list = (site: number): void =>
    roomiest.push(ledger.loads[0][site] - Math.min(total, problem.capacity[site]), site);
  centers.forEach(list);
  for (const point of leftOut) ledger.add(point, OUTLIER);
  for (const point of largestFirst) {
    const site = centers.length > 0 && ledger.hasRoom(roomiest.top, point) ? roomiest.pop() : OUTLIER;
    ledger.add(point, site);
    if (site !== OUTLIER) list(site);
  }
  return ledger.hasRoom(OUTLIER) && !centers.some((site) => ledger.isShort(site));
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
