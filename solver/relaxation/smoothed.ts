/**
 * A smoothed Lagrangian dual, which L-BFGS can maximise. docs/algorithm.md has its formula.
 *
 * Sites open, and take points, by degrees. So the gradient reflects every site that nearly opens, and not only the k
 * best, which matters when clusters are large. Its value is not a bound: it only leads to good multipliers.
 */

import type { Workspace } from "../engine/workspace.js";
import { chunksFor, runKernel } from "../kernels/threads.js";
import { sum } from "../support/arrays.js";
import type { Scope } from "./relaxation.js";
import { SmoothedOutliers } from "./smoothed-outliers.js";
import type { SmoothedPoints } from "./smoothed-points.js";
import { SmoothedSites } from "./smoothed-sites.js";

export class SmoothedDual {
  readonly sites: SmoothedSites;
  private readonly outliers: SmoothedOutliers;
  private readonly range: [floors: Float32Array, limits: Float32Array];
  private readonly baseSum: number;

  constructor(
    workspace: Workspace,
    scope: Scope,
    private readonly points: SmoothedPoints,
    /** A multiplier pays a quadratic penalty outside the range in which the candidate lists hold. */
    { floors, limits }: { floors: Float64Array; limits: Float64Array },
    prices: Float64Array,
    threshold: number,
  ) {
    this.sites = new SmoothedSites(workspace, scope, points, prices, threshold);
    this.outliers = new SmoothedOutliers(workspace, scope, points);
    this.range = [points.shiftsTo(floors), points.shiftsTo(limits)];
    this.baseSum = sum(points.base) + workspace.prepared.baseCost;
  }

  evaluate(shift: Float32Array, gradient: Float32Array): number {
    const { sites, outliers } = this;
    const { blocks, unit, terms } = this.points;
    const chunks = chunksFor(blocks);
    const shifted = sum(runKernel("sumShifts", chunks, chunks, blocks, shift, ...this.range, terms.values, gradient));
    const gained = sites.evaluate(shift, 0) + outliers.evaluate(shift, gradient);
    sites.subtractService(shift, gradient, 1);
    return this.baseSum + unit * shifted - gained;
  }
}
