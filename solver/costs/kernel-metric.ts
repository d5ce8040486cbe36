import type { Metric } from "../../shared/schema/data.js";
import { reachFactor } from "./build-problem.js";
import type { PreparedProblem } from "./prepared.js";

/** The first arguments of a kernel that measures distances. */
export type KernelMetric = [kind: number, dimensions: number, earthRadius: number, reach: number];

/** In the order of assembly/metric.ts. The cosine distance is not convex, as it is rounded to 0 near 0. */
const KERNEL_METRICS: Metric[] = ["euclidean", "sqeuclidean", "manhattan", "haversine"];

/** How the kernels compute distances, and costs from them. It is `null` where they cannot, and where a table of costs is quicker. */
export function kernelMetricOf({ geometry, table, problem }: PreparedProblem): KernelMetric | null {
  if (
    !geometry ||
    table ||
    problem.costs.tariff ||
    geometry.dimensions > 3 ||
    !KERNEL_METRICS.includes(geometry.metric)
  )
    return null;
  // A pair at the very limit stays allowed, however the kernels round its distance.
  const reach = problem.maxDistance * reachFactor(problem) * (1 + 1e-14);
  return [KERNEL_METRICS.indexOf(geometry.metric), geometry.dimensions, geometry.earthRadius, reach];
}
