import { OUTLIER } from "../../../shared/task.js";
import { leastDemandServed } from "../../model/counting.js";
import { Ledger } from "../../model/loads.js";
import { hasOutlierLimit, hasSiteRules, kindsOf, maxLoad, type Problem } from "../../model/problem.js";
import { indexesWhere, pickRows, sortedBy, sum } from "../../support/arrays.js";
import { Heap } from "../../support/heap.js";
import { mostCenters, usableSites } from "./causes.js";

/** Where the roomiest center may lack room for a further demand, or take only a part, a point tries this many. */
const MOST_TRIES = 32;

/** The greatest part of the point that the site has room for. */
function partThatFits(problem: Problem, ledger: Ledger, site: number, point: number): number {
  if (ledger.hasRoom(site, point)) return 1;
  if (!problem.maySplit?.[point]) return 0;
  const parts = kindsOf(problem).map(({ demand, capacity }, kind) =>
    demand[point] > 0 ? (capacity[site] - ledger.loads[kind][site]) / demand[point] : 1,
  );
  return Math.max(0, Math.min(...parts));
}

/** Largest first, each point goes to the center with most capacity left. `leftOut` starts as the outliers. */
function fills(problem: Problem, centers: number[], largestFirst: number[], leftOut: number[]): boolean {
  const total = sum(problem.demand);
  const [ledger, roomiest] = [new Ledger(problem), new Heap<number>()];
  const list = (site: number): void =>
    roomiest.push(ledger.loads[0][site] - Math.min(total, problem.capacity[site]), site);
  for (const [point, site] of problem.fixed?.entries() ?? []) if (site >= 0) ledger.add(point, site);
  centers.forEach(list);
  for (const point of leftOut) ledger.add(point, OUTLIER);
  const tries = Math.min(centers.length, problem.maySplit || problem.furtherLoads.length > 0 ? MOST_TRIES : 1);
  for (const point of largestFirst) {
    const tried: number[] = [];
    let rest = 1;
    while (rest > 0 && tried.length < tries) {
      const site = roomiest.pop();
      const part = Math.min(rest, partThatFits(problem, ledger, site, point));
      ledger.add(point, site, part);
      rest -= part;
      tried.push(site);
    }
    // What is left of a divided point may be rounding error.
    if (rest > 1e-12) ledger.add(point, OUTLIER, rest);
    tried.forEach(list);
  }
  return ledger.hasRoom(OUTLIER) && !centers.some((site) => ledger.isShort(site));
}

/**
 * As many centers as a greedy choice can open together, or `null` if it fails. The first `needed` are required or make up
 * the groups' least numbers, and the others hold most, or most for their price.
 */
function chooseCenters(problem: Problem): { centers: number[]; needed: number } | null {
  const { groups, budget, required, capacity } = problem;
  const usable = usableSites(problem);
  const [most, total] = [mostCenters(problem, usable), sum(problem.demand)];
  if (!hasSiteRules(problem)) return { centers: usable.slice(0, most), needed: sum(required) };
  const order = budget
    ? sortedBy(usable, (site) => budget.prices[site] / Math.min(total, capacity[site]) || 0)
    : usable;
  const tallies = groups.map((group) => ({ ...group, count: 0 }));
  const talliesOf = new Map<number, typeof tallies>(usable.map((site) => [site, []]));
  for (const tally of tallies) for (const site of tally.sites) talliesOf.get(site)?.push(tally);
  const open = new Set<number>();
  let spent = 0;
  const offer = (isWanted: (site: number, own: typeof tallies) => boolean): void => {
    for (const site of order) {
      const [own, price] = [talliesOf.get(site) ?? [], budget?.prices[site] ?? 0];
      const fits =
        open.size < most && spent + price <= (budget?.most ?? 0) && own.every((tally) => tally.count < tally.most);
      if (open.has(site) || !fits || !isWanted(site, own)) continue;
      open.add(site);
      spent += price;
      for (const tally of own) tally.count++;
    }
  };
  offer((site) => required[site] === 1);
  if (open.size < sum(required)) return null;
  offer((_, own) => own.some(({ count, least }) => count < least));
  if (tallies.some(({ count, least }) => count < least)) return null;
  const needed = open.size;
  offer(() => true);
  return { centers: [...open], needed };
}

function packsInto(problem: Problem, centers: number[]): boolean {
  const { demand, pointCount, outlierWeight, maxOutlierWeight } = problem;
  const size = (point: number): number =>
    maxOutlierWeight < Infinity ? demand[point] / outlierWeight[point] || 0 : demand[point];
  const points = sortedBy(
    indexesWhere(pointCount, (point) => (problem.fixed?.[point] ?? -1) < 0),
    (point) => -size(point),
  );
  let [dropped, excess] = [0, sum(demand) - maxLoad(sum(pickRows(problem.capacity, centers)))];
  while (excess > 0 && dropped < points.length) excess -= demand[points[dropped++]];
  return fills(
    problem,
    centers,
    sortedBy(points.slice(dropped), (point) => -demand[point]),
    points.slice(0, dropped),
  );
}

/** Whether a simple packing meets every limit on loads and counts. If every pair is allowed, that is a solution. */
export function packs(problem: Problem): boolean {
  const chosen = chooseCenters(problem);
  if (!chosen) return false;
  const { centers } = chosen;
  let fewest = Math.max(problem.minCenters, chosen.needed, Number(hasOutlierLimit(problem)));
  const held = (count: number): number => sum(pickRows(problem.capacity, centers.slice(0, count)));
  if (fewest > centers.length) return false;
  if (packsInto(problem, centers)) return true;
  // Fewer centers reach their minLoad more easily.
  if (!kindsOf(problem).some(({ minLoad }) => minLoad.some((least) => least > 0))) return false;
  for (const needed = leastDemandServed(problem); fewest < centers.length && held(fewest) < needed; ) {
    fewest = Math.min(centers.length, Math.ceil(1.01 * fewest + 0.5));
  }
  return packsInto(problem, centers.slice(0, fewest));
}
