/** Tests an assignment against every constraint of the model, and prices it. Nothing is taken on the solver's word. */
import type { Instance } from "./instance.js";
import type { Center } from "./schema/result.js";
import { CAPACITY_TOLERANCE, OUTLIER, RADIUS_TOLERANCE } from "./task.js";

export class InvalidSolutionError extends Error {
  override readonly name: string = "InvalidSolutionError";
}

export interface CheckedSolution {
  /** The value of the goal. */
  objective: number;
  cost: { assignment: number; opening: number; outliers: number };
  /** The sites that serve a point, are required, or make up `minCenters`, in index order. */
  centers: Center[];
  outliers: number[];
  /** Each point's distance from its center, and `Infinity` for an outlier. */
  distances: Float64Array;
}

function allowedDistance(instance: Instance, point: number, site: number): number {
  if (!Number.isInteger(site) || site < 0 || site >= instance.siteCount) {
    throw new InvalidSolutionError(`point ${point} goes to site ${site}, which does not exist`);
  }
  const distance = instance.distance(point, site);
  if (distance === null) throw new InvalidSolutionError(`point ${point} goes to site ${site}, which is forbidden`);
  const radius = instance.model.maxDistance ?? Infinity;
  if (distance > (instance.metric ? radius * (1 + RADIUS_TOLERANCE) : radius)) {
    throw new InvalidSolutionError(`point ${point} is ${distance} from site ${site}, and maxDistance is ${radius}`);
  }
  return distance;
}

/** An assignment does not name the centers that serve nobody. Those that `minCenters` needs are the cheapest to open. */
function openSites(instance: Instance, sizes: Int32Array): number[] {
  const open: number[] = [];
  for (let site = 0; site < instance.siteCount; site++) {
    if (sizes[site] > 0 || instance.isRequired(site)) open.push(site);
  }
  const missing = (instance.model.minCenters ?? 0) - open.length;
  if (missing <= 0) return open;
  const spare: number[] = [];
  for (let site = 0; site < instance.siteCount; site++) {
    if (sizes[site] === 0 && !instance.isRequired(site) && instance.minLoad(site) === 0) spare.push(site);
  }
  spare.sort((a, b) => instance.openingCost(a) - instance.openingCost(b));
  return open.concat(spare.slice(0, missing)).sort((a, b) => a - b);
}

function checkCenters(instance: Instance, centers: Center[]): void {
  const { maxCenters, minCenters = 0 } = instance.model;
  for (const { site, load } of centers) {
    const [minLoad, capacity] = [instance.minLoad(site), instance.capacity(site)];
    if (load > capacity * (1 + CAPACITY_TOLERANCE)) {
      throw new InvalidSolutionError(`site ${site} holds ${load}, and its capacity is ${capacity}`);
    }
    if (load < minLoad * (1 - CAPACITY_TOLERANCE)) {
      throw new InvalidSolutionError(`site ${site} holds ${load}, and its minLoad is ${minLoad}`);
    }
  }
  if (maxCenters !== null && centers.length > maxCenters) {
    throw new InvalidSolutionError(`${centers.length} centers are open, and maxCenters is ${maxCenters}`);
  }
  if (centers.length < minCenters) {
    throw new InvalidSolutionError(`${centers.length} centers are open, and minCenters is ${minCenters}`);
  }
}

function checkOutliers({ model }: Instance, count: number, weight: { served: number; leftOut: number }): void {
  const { maxOutliers, minCoverage = 0 } = model;
  if (maxOutliers !== null && count > maxOutliers) {
    throw new InvalidSolutionError(`${count} points are outliers, and maxOutliers is ${maxOutliers}`);
  }
  const total = weight.served + weight.leftOut;
  if (weight.served < minCoverage * total * (1 - CAPACITY_TOLERANCE)) {
    throw new InvalidSolutionError(
      `it serves a weight of ${weight.served} of ${total}, and minCoverage is ${minCoverage}`,
    );
  }
}

/** `assignment` holds each point's site or `OUTLIER`. Throws `InvalidSolutionError` at the first broken constraint. */
export function checkAssignment(instance: Instance, assignment: ArrayLike<number>): CheckedSolution {
  if (assignment.length !== instance.pointCount) {
    throw new InvalidSolutionError(`${assignment.length} points are assigned, and there are ${instance.pointCount}`);
  }
  const cost = { assignment: 0, opening: 0, outliers: 0 };
  const weight = { served: 0, leftOut: 0 };
  const outliers: number[] = [];
  const sizes = new Int32Array(instance.siteCount);
  const loads = new Float64Array(instance.siteCount);
  const distances = new Float64Array(instance.pointCount).fill(Infinity);
  let radius = 0;
  for (let point = 0; point < instance.pointCount; point++) {
    const site = assignment[point];
    if (site === OUTLIER) {
      outliers.push(point);
      weight.leftOut += instance.weight(point);
      cost.outliers += instance.weight(point) * (instance.model.outlierPenalty ?? 0);
    } else {
      const distance = allowedDistance(instance, point, site);
      distances[point] = distance;
      radius = Math.max(radius, distance);
      weight.served += instance.weight(point);
      cost.assignment += instance.weight(point) * distance;
      sizes[site]++;
      loads[site] += instance.demand(point);
    }
  }

  const centers: Center[] = [];
  for (const site of openSites(instance, sizes)) {
    centers.push({ site, id: instance.siteId(site), size: sizes[site], load: loads[site] });
    cost.opening += instance.openingCost(site);
  }
  checkCenters(instance, centers);
  checkOutliers(instance, outliers.length, weight);

  const total = cost.assignment + cost.opening + cost.outliers;
  if (!Number.isFinite(total)) throw new InvalidSolutionError("its cost is not a finite number");
  const goals = { cost: total, coverage: weight.leftOut, centers: centers.length, radius };
  return { objective: goals[instance.model.goal ?? "cost"], cost, centers, outliers, distances };
}
