/** Tests an assignment against every constraint of the model, and prices it. Nothing is taken on the solver's word. */
import type { Instance } from "./instance.js";
import type { Center } from "./schema/result.js";
import { CAPACITY_TOLERANCE, OUTLIER, RADIUS_TOLERANCE } from "./task.js";

export class InvalidSolutionError extends Error {
  override readonly name: string = "InvalidSolutionError";
}

export interface CheckedSolution {
  objective: number;
  cost: { assignment: number; opening: number; outliers: number };
  /** The sites that serve a point or are required, in index order. */
  centers: Center[];
  outliers: number[];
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

function checkLimits(instance: Instance, centers: Center[], outlierCount: number): void {
  const { maxCenters, maxOutliers } = instance.model;
  for (const { site, load } of centers) {
    const capacity = instance.capacity(site);
    if (load > capacity * (1 + CAPACITY_TOLERANCE)) {
      throw new InvalidSolutionError(`site ${site} holds ${load}, and its capacity is ${capacity}`);
    }
  }
  if (maxCenters !== null && centers.length > maxCenters) {
    throw new InvalidSolutionError(`${centers.length} centers are open, and maxCenters is ${maxCenters}`);
  }
  if (maxOutliers !== null && outlierCount > maxOutliers) {
    throw new InvalidSolutionError(`${outlierCount} points are outliers, and maxOutliers is ${maxOutliers}`);
  }
}

/** `assignment` holds each point's site or `OUTLIER`. Throws `InvalidSolutionError` at the first broken constraint. */
export function checkAssignment(instance: Instance, assignment: ArrayLike<number>): CheckedSolution {
  if (assignment.length !== instance.pointCount) {
    throw new InvalidSolutionError(`${assignment.length} points are assigned, and there are ${instance.pointCount}`);
  }
  const cost = { assignment: 0, opening: 0, outliers: 0 };
  const outliers: number[] = [];
  const sizes = new Int32Array(instance.siteCount);
  const loads = new Float64Array(instance.siteCount);
  for (let point = 0; point < instance.pointCount; point++) {
    const site = assignment[point];
    if (site === OUTLIER) {
      outliers.push(point);
      cost.outliers += instance.weight(point) * (instance.model.outlierPenalty ?? 0);
    } else {
      cost.assignment += instance.weight(point) * allowedDistance(instance, point, site);
      sizes[site]++;
      loads[site] += instance.demand(point);
    }
  }

  const centers: Center[] = [];
  for (let site = 0; site < instance.siteCount; site++) {
    if (sizes[site] === 0 && !instance.isRequired(site)) continue;
    centers.push({ site, id: instance.siteId(site), size: sizes[site], load: loads[site] });
    cost.opening += instance.openingCost(site);
  }
  checkLimits(instance, centers, outliers.length);

  const objective = cost.assignment + cost.opening + cost.outliers;
  if (!Number.isFinite(objective)) throw new InvalidSolutionError("its cost is not a finite number");
  return { objective, cost, centers, outliers };
}
