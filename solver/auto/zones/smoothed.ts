import { ZONES } from "../../params.js";
import type { Workspace } from "../../workspace.js";
import { CASES, Copies, type ZoneCase } from "./cases.js";

/** The smoothed zone bound: a soft minimum over each zone's cases, and a soft maximum over each point's copies. */
export class SmoothedZones {
  private readonly highest: Float64Array;
  /** The gradient with respect to `highest`, and each copy's part in it. */
  private readonly foreign: Float64Array;
  private readonly parts: Float64Array;
  private readonly saved: Float64Array;
  private outliers: number = 0;
  /** The fractional numbers of centers and outliers in the zones evaluated so far. */
  private counts: { centers: number; outliers: number } = { centers: 0, outliers: 0 };

  constructor(
    private readonly workspace: Workspace,
    private readonly zones: ZoneCase[][],
    private readonly limits: Copies,
    /** By point: one over its smoothing width. */
    private readonly slopes: Float64Array,
  ) {
    this.highest = new Float64Array(slopes.length);
    this.foreign = new Float64Array(slopes.length);
    this.saved = new Float64Array(slopes.length);
    this.parts = new Float64Array(CASES * slopes.length);
  }

  private smoothHighest(values: Float64Array, cases: ZoneCase[]): void {
    const { slopes, parts } = this;
    const count = slopes.length;
    for (const point of cases[0].zone.points) {
      let top = -Infinity;
      for (const { copy } of cases) top = Math.max(top, values[copy * count + point]);
      let total = 0;
      for (const { copy } of cases) {
        parts[copy * count + point] = Math.exp(4 * slopes[point] * (values[copy * count + point] - top));
        total += parts[copy * count + point];
      }
      for (const { copy } of cases) parts[copy * count + point] /= total;
      this.highest[point] = top + Math.log(total) / (4 * slopes[point]);
    }
  }

  /** What the zone's own points add to a case. Leaves its gradient in `into`, and its outliers in `outliers`. */
  private ownTerms({ zone, copy }: ZoneCase, own: Float64Array, outlierDual: number, into: Float64Array): number {
    const { outlierCost, maxOutliers } = this.workspace.problem;
    const limits = this.limits.copy(copy);
    let value = 0;
    this.outliers = 0;
    for (const point of zone.points) {
      const slope = this.slopes[point];
      const profit = own[point] - outlierCost[point] - outlierDual;
      const fraction = maxOutliers > 0 ? Math.min(1, Math.max(0, profit * slope + 0.5)) : 0;
      const over = Math.max(0, own[point] - limits[point]);
      value += own[point] - fraction * profit - (fraction * (1 - fraction)) / (2 * slope) - (over * over * slope) / 2;
      into[point] = 1 - fraction - over * slope;
      this.outliers += fraction;
    }
    return value;
  }

  /** Adds one zone's part to the gradient, and returns its value. */
  private evaluateZone(
    cases: ZoneCase[],
    at: Copies,
    gradient: Copies,
    centerDual: number,
    outlierDual: number,
  ): number {
    const { highest, foreign, saved } = this;
    const { points, mass } = cases[0].zone;
    for (const point of points) saved[point] = highest[point];
    const results = cases.map((it) => {
      const own = at.copy(it.copy);
      for (const point of points) highest[point] = own[point];
      const value =
        this.ownTerms(it, own, outlierDual, gradient.copy(it.copy)) - (it.smooth?.evaluate(highest, centerDual) ?? 0);
      return { value, outliers: this.outliers };
    });
    let widthSum = 0;
    for (const point of points) {
      highest[point] = saved[point];
      saved[point] = foreign[point];
      widthSum += 1 / this.slopes[point];
    }

    const width = (ZONES.caseWidth * (widthSum || 1 / this.slopes[0])) / Math.max(1, mass);
    const least = Math.min(...results.map(({ value }) => value));
    const odds = results.map(({ value }) => Math.exp((least - value) / width));
    const total = odds.reduce((sum, value) => sum + value);
    cases.forEach(({ copy, smooth }, index) => {
      const weight = odds[index] / total;
      const own = gradient.copy(copy);
      for (const point of points) foreign[point] = 0;
      if (weight > ZONES.leastCaseWeight) smooth?.subtractService(foreign, weight);
      for (const point of points) own[point] = weight * own[point] + foreign[point];
      this.counts.centers += weight * (smooth?.count ?? 0);
      this.counts.outliers += weight * results[index].outliers;
    });
    for (const point of points) foreign[point] = saved[point];
    return least - width * Math.log(total);
  }

  evaluate(values: Float64Array, into: Float64Array): number {
    const { workspace, zones, foreign, parts } = this;
    const { pointCount, minCenters, maxCenters, maxOutliers } = workspace.problem;
    const [at, gradient] = [new Copies(values, pointCount), new Copies(into.fill(0), pointCount)];
    const { duals } = at;
    const [centerDual, outlierDual] = [
      minCenters > 0 ? duals.centers : Math.max(0, duals.centers),
      Math.max(0, duals.outliers),
    ];
    this.counts = { centers: 0, outliers: 0 };
    foreign.fill(0);
    for (const cases of zones) this.smoothHighest(values, cases);
    // Below 0 it is the dual of minCenters.
    const centerLimit = centerDual < 0 ? minCenters : maxCenters;
    let value = -centerDual * centerLimit - outlierDual * maxOutliers;
    for (const cases of zones) value += this.evaluateZone(cases, at, gradient, centerDual, outlierDual);
    for (let index = 0; index < parts.length; index++) into[index] += parts[index] * foreign[index % pointCount];
    // A dual at 0 may not fall further.
    const projected = (dual: number, excess: number): number => (dual > 0 ? excess : Math.max(0, excess));
    gradient.duals = {
      centers:
        minCenters > 0 ? this.counts.centers - centerLimit : projected(duals.centers, this.counts.centers - maxCenters),
      outliers: projected(duals.outliers, this.counts.outliers - maxOutliers),
    };
    workspace.work += 100 * pointCount;
    return value;
  }
}
