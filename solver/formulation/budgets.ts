import type { Problem } from "../model/problem.js";
import type { Rows } from "./rows.js";
import { DemandScale, NEGLIGIBLE_SHARE } from "./scale.js";

/** The limits on the number of centers, and on the number and the weight of the outliers. It may lower `upper`. */
export function writeBudgets(
  rows: Rows,
  { problem, range }: { problem: Problem; range: Record<"y" | "z", [number, number]> },
  upper: Float64Array,
  onGrid: boolean,
): void {
  const { pointCount, siteCount, minCenters, maxCenters, maxOutliers, maxOutlierWeight, outlierWeight } = problem;
  if (maxCenters < siteCount) rows.addRange(range.y).atMost(maxCenters);
  if (minCenters > 0) rows.addRange(range.y).atLeast(minCenters);
  if (maxOutliers === 0) upper.fill(0, ...range.z);
  else if (maxOutliers < pointCount) rows.addRange(range.z).atMost(maxOutliers);
  if (maxOutlierWeight === Infinity) return;
  const scale = new DemandScale(maxOutlierWeight, onGrid);
  outlierWeight.forEach((weight, point) => {
    if (weight > maxOutlierWeight) upper[range.z[0] + point] = 0;
    else if (weight >= maxOutlierWeight * NEGLIGIBLE_SHARE) rows.add(range.z[0] + point, scale.demand(weight));
  });
  rows.atMost(scale.capacity(maxOutlierWeight));
}
