/** Tests a solution against every constraint of the model, and prices it. Nothing is taken on the solver's word. */
import { forEachPart } from "./allocation.js";
import type { Instance } from "./instance.js";
import type { Center, CostDetail, Split } from "./schema/result.js";
import type { Allocation } from "./task.js";
import { CAPACITY_TOLERANCE, OUTLIER } from "./task.js";
import { piecesOf } from "./territories.js";

export class InvalidSolutionError extends Error {
  override readonly name: string = "InvalidSolutionError";
}

export interface CheckedSolution {
  /** The value of the goal. */
  objective: number;
  cost: { assignment: number; opening: number; outliers: number };
  costDetail: CostDetail;
  /** The open sites, in index order. */
  centers: Center[];
  outliers: number[];
  /** Each point's distance from the site that the assignment gives it, and `Infinity` for an outlier. */
  distances: Float64Array;
}

function refuse(defect: string): never {
  throw new InvalidSolutionError(defect);
}

function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < count;
}

function allowedDistance(instance: Instance, point: number, site: number): number {
  if (!isIndex(site, instance.siteCount)) refuse(`point ${point} goes to site ${site}, which does not exist`);
  const distance = instance.distance(point, site) ?? refuse(`point ${point} goes to site ${site}, which is forbidden`);
  if (distance > instance.reach) {
    refuse(`point ${point} is ${distance} from site ${site}, and maxDistance is ${instance.model.maxDistance}`);
  }
  return distance;
}

function checkSplits(instance: Instance, assignment: ArrayLike<number>, splits: Split[]): void {
  const seen = new Set<number>();
  for (const { point, shares } of splits) {
    if (!isIndex(point, instance.pointCount)) refuse(`point ${point} is divided, and does not exist`);
    if (seen.has(point)) refuse(`point ${point} is divided twice`);
    seen.add(point);
    if (!instance.maySplit(point)) refuse(`point ${point} is divided, which the request does not allow`);
    const places = new Set(shares.map(({ site }) => site));
    if (shares.length < 2 || places.size < shares.length || places.has(OUTLIER)) {
      refuse(`point ${point} is not divided among two or more different places`);
    }
    if (!shares.every(({ share }) => share > 0)) refuse(`point ${point} has a share that is not above 0`);
    const total = shares.reduce((sum, { share }) => sum + share, 0);
    if (!(Math.abs(total - 1) <= CAPACITY_TOLERANCE)) refuse(`the shares of point ${point} add up to ${total}`);
    const own = shares.find(({ site }) => (site ?? OUTLIER) === assignment[point])?.share ?? 0;
    if (shares.some(({ share }) => share > own)) refuse(`point ${point} is not assigned where its largest share is`);
  }
}

function checkFixed({ model }: Instance, assignment: ArrayLike<number>, splits: Split[]): void {
  const divided = new Set(splits.map(({ point }) => point));
  for (const [point, site] of model.fixedAssignments ?? []) {
    if (assignment[point] !== site || divided.has(point)) {
      refuse(`point ${point} is fixed to site ${site}, and does not go wholly there`);
    }
  }
}

/** If `minCenters` needs more centers than the solution names, they are the cheapest that need no load. */
function openSites(instance: Instance, sizes: Int32Array, idle: number[]): number[] {
  const stray = idle.find((site) => !isIndex(site, instance.siteCount));
  if (stray !== undefined) refuse(`site ${stray} is open, and does not exist`);
  const named = new Set(idle);
  const [open, closed]: number[][] = [[], []];
  const { minCenters = 0 } = instance.model;
  for (let site = 0; site < instance.siteCount; site++) {
    if (sizes[site] > 0 || instance.isRequired(site) || named.has(site)) open.push(site);
    else if (open.length < minCenters) closed.push(site);
  }
  if (open.length >= minCenters) return open;
  const needsLoad = (site: number): boolean =>
    [undefined, ...instance.kinds].some((kind) => instance.minLoad(site, kind) > 0);
  const spare = closed.filter((site) => !instance.isExcluded(site) && !needsLoad(site));
  spare.sort((a, b) => instance.openingCost(a) - instance.openingCost(b));
  return open.concat(spare.slice(0, minCenters - open.length)).sort((a, b) => a - b);
}

function checkLoad(instance: Instance, site: number, load: number, kind?: string): void {
  const [minLoad, capacity] = [instance.minLoad(site, kind), instance.capacity(site, kind)];
  const broken =
    load > capacity * (1 + CAPACITY_TOLERANCE)
      ? `capacity is ${capacity}`
      : load < minLoad * (1 - CAPACITY_TOLERANCE) && `minLoad is ${minLoad}`;
  if (broken) refuse(`site ${site} holds ${load}${kind === undefined ? "" : ` of ${kind}`}, and its ${broken}`);
}

function checkCenters(instance: Instance, centers: Center[], spent: number): void {
  const { maxCenters, minCenters = 0, groups = [], budget = Infinity } = instance.model;
  for (const { site, load, loads } of centers) {
    if (instance.isExcluded(site)) refuse(`site ${site} is open, and is excluded`);
    checkLoad(instance, site, load);
    for (const kind of instance.kinds) checkLoad(instance, site, loads?.[kind] ?? 0, kind);
  }
  const count = centers.length;
  if (count > (maxCenters ?? Infinity)) refuse(`${count} centers are open, and maxCenters is ${maxCenters}`);
  if (count < minCenters) refuse(`${count} centers are open, and minCenters is ${minCenters}`);
  if (spent > budget * (1 + CAPACITY_TOLERANCE)) refuse(`opening costs ${spent}, and the budget is ${budget}`);
  const open = new Set(groups.length > 0 ? centers.map(({ site }) => site) : []);
  for (const [index, { name = index, sites, min = 0, max = Infinity }] of groups.entries()) {
    const own = [...new Set(sites)].filter((site) => open.has(site)).length;
    const broken = own > max ? `max is ${max}` : own < min && `min is ${min}`;
    if (broken) refuse(`${own} sites of group ${JSON.stringify(name)} are open, and its ${broken}`);
  }
}

function checkContiguous(instance: Instance, assignment: ArrayLike<number>, centers: Center[]): void {
  const pieces = piecesOf(instance, { assignment });
  for (const { site } of centers) {
    if (assignment[site] !== site) refuse(`site ${site} is open, and does not serve its own point`);
    const [one, other] = pieces.get(site) ?? [];
    if (other !== undefined) refuse(`site ${site} serves points ${one} and ${other}, which its points do not connect`);
  }
}

/** Shares are rounded, so with `isDivided` the tolerance is a part of all the weight. */
function checkOutliers(
  { model }: Instance,
  left: { count: number; weight: number },
  served: number,
  isDivided: boolean,
): void {
  const { maxOutliers, minCoverage = 0 } = model;
  if (left.count > (maxOutliers ?? Infinity) * (1 + CAPACITY_TOLERANCE)) {
    refuse(`${left.count} points are outliers, and maxOutliers is ${maxOutliers}`);
  }
  const total = served + left.weight;
  if (served < total * (minCoverage - CAPACITY_TOLERANCE * (isDivided ? 1 : minCoverage))) {
    refuse(`it serves a weight of ${served} of ${total}, and minCoverage is ${minCoverage}`);
  }
}

/** `assignment` holds each point's site or `OUTLIER`. Throws `InvalidSolutionError` at the first broken constraint. */
export function checkAssignment(
  instance: Instance,
  assignment: ArrayLike<number>,
  { splits = [], idle = [] }: Omit<Allocation, "assignment"> = {},
): CheckedSolution {
  const { pointCount, siteCount, kinds, model } = instance;
  if (assignment.length !== pointCount) refuse(`${assignment.length} points are assigned, and there are ${pointCount}`);
  checkSplits(instance, assignment, splits);
  checkFixed(instance, assignment, splits);

  const detail: CostDetail = { transport: 0, handling: 0, moves: 0, opening: 0, closing: 0, outliers: 0 };
  const left = { count: 0, weight: 0 };
  const outliers: number[] = [];
  const sizes = new Int32Array(siteCount);
  const [loads, ...further] = [undefined, ...kinds].map(() => new Float64Array(siteCount));
  const distances = new Float64Array(pointCount).fill(Infinity);
  let [served, radius] = [0, 0];
  forEachPart({ assignment, splits }, (point, site, share) => {
    const weight = share * instance.weight(point);
    if (site === OUTLIER) {
      if (assignment[point] === OUTLIER) outliers.push(point);
      left.count += share;
      left.weight += weight;
      detail.outliers += weight * (model.outlierPenalty ?? 0);
      return;
    }
    const distance = allowedDistance(instance, point, site);
    if (assignment[point] === site) distances[point] = distance;
    radius = Math.max(radius, distance);
    served += weight;
    detail.transport += weight * instance.freight(distance);
    detail.handling += weight * instance.unitCost(site);
    detail.moves += weight * instance.moveCost(point, site);
    sizes[site]++;
    loads[site] += share * instance.demand(point);
    for (let kind = 0; kind < kinds.length; kind++) further[kind][site] += share * instance.demand(point, kinds[kind]);
  });

  const centers = openSites(instance, sizes, idle).map((site): Center => {
    const center: Center = { site, id: instance.siteId(site), size: sizes[site], load: loads[site] };
    if (kinds.length > 0) center.loads = Object.fromEntries(kinds.map((name, kind) => [name, further[kind][site]]));
    detail.opening += instance.openingCost(site);
    return center;
  });
  for (let site = 0, next = 0; site < siteCount; site++) {
    if (centers[next]?.site === site) next++;
    else detail.closing += instance.closingCost(site);
  }
  checkCenters(instance, centers, detail.opening);
  if (model.contiguous) checkContiguous(instance, assignment, centers);
  checkOutliers(instance, left, served, splits.length > 0);

  const cost = {
    assignment: detail.transport + detail.handling + detail.moves,
    opening: detail.opening + detail.closing,
    outliers: detail.outliers,
  };
  const total = cost.assignment + cost.opening + cost.outliers;
  if (!Number.isFinite(total)) refuse("its cost is not a finite number");
  const goals = { cost: total, coverage: left.weight, centers: centers.length, radius };
  return { objective: goals[model.goal ?? "cost"], cost, costDetail: detail, centers, outliers, distances };
}
