import type { Workspace } from "../../engine/workspace.js";
import { allocate } from "../../kernels/memory.js";
import type { SmoothedPoints } from "../../relaxation/smoothed-points.js";
import { SMOOTHING } from "../../relaxation/smoothed-points.js";
import { CASES, Copies, type ZoneCase } from "./cases.js";
import { ZONES } from "./draw.js";

/** The smoothed zone bound: a soft minimum over each zone's cases, and a soft maximum over each point's copies. */
export class SmoothedZones {
  private readonly at: Copies;
  private readonly gradient: Copies;
  /** By point: one over its smoothing width. */
  private readonly slopes: Float64Array;
  /** By rank: the shifts that the sites see, which are those of the highest copies outside the zone in hand. */
  private readonly seen: Float32Array;
  /** By rank: the gradient with respect to the highest copies. `parts` has each copy's part in it, by point. */
  private readonly foreign: Float32Array;
  private readonly parts: Float64Array;
  /** By point. */
  private readonly highest: Float64Array;
  private readonly saved: Float64Array;
  private outliers: number = 0;
  /** The fractional numbers of centers and outliers in the zones evaluated so far. */
  private counts: { centers: number; outliers: number } = { centers: 0, outliers: 0 };

  constructor(
    private readonly workspace: Workspace,
    private readonly zones: ZoneCase[][],
    private readonly start: Copies,
    private readonly limits: Copies,
    private readonly points: SmoothedPoints,
  ) {
    const { pointCount } = start;
    this.at = new Copies(start.values.slice(), pointCount);
    this.gradient = new Copies(start.values.slice(), pointCount);
    this.slopes = points.scales.map((scale) => 1 / (scale * points.widthFactor));
    this.seen = allocate(Float32Array, 4 * points.blocks).fill(0);
    this.foreign = allocate(Float32Array, 4 * points.blocks);
    this.highest = new Float64Array(pointCount);
    this.saved = new Float64Array(pointCount);
    this.parts = new Float64Array(CASES * pointCount);
  }

  /** Lets the sites see these multipliers for some points. */
  private show(points: number[], multipliers: Float64Array): void {
    const { rank, base, unit } = this.points;
    for (let at = 0; at < points.length; at++)
      this.seen[rank[points[at]]] = (multipliers[points[at]] - base[rank[points[at]]]) / unit;
  }

  private smoothHighest(values: Float64Array, cases: ZoneCase[]): void {
    const { slopes, parts } = this;
    const count = slopes.length;
    for (const point of cases[0].zone.points) {
      let top = -Infinity;
      for (const { copy } of cases) top = Math.max(top, values[copy * count + point]);
      let total = 0;
      for (const { copy } of cases) {
        const logOdds = 4 * slopes[point] * (values[copy * count + point] - top);
        parts[copy * count + point] = logOdds === 0 ? 1 : logOdds < SMOOTHING.closedLogOdds ? 0 : Math.exp(logOdds);
        total += parts[copy * count + point];
      }
      for (const { copy } of cases) parts[copy * count + point] /= total;
      this.highest[point] = top + Math.log(total) / (4 * slopes[point]);
    }
    this.show(cases[0].zone.points, this.highest);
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
  private evaluateZone(cases: ZoneCase[], centerDual: number, outlierDual: number): number {
    const { at, gradient, seen, foreign, saved } = this;
    const { rank } = this.points;
    const { points, mass } = cases[0].zone;
    const results = cases.map((it) => {
      const own = at.copy(it.copy);
      this.show(points, own);
      const value =
        this.ownTerms(it, own, outlierDual, gradient.copy(it.copy)) - (it.smooth?.evaluate(seen, centerDual) ?? 0);
      return { value, outliers: this.outliers };
    });
    let widthSum = 0;
    for (const point of points) {
      saved[point] = foreign[rank[point]];
      widthSum += 1 / this.slopes[point];
    }

    const width = (ZONES.caseWidth * (widthSum || 1 / this.slopes[0])) / Math.max(1, mass);
    const least = Math.min(...results.map(({ value }) => value));
    const odds = results.map(({ value }) => Math.exp((least - value) / width));
    const total = odds.reduce((sum, value) => sum + value);
    cases.forEach(({ copy, smooth }, index) => {
      const weight = odds[index] / total;
      const own = gradient.copy(copy);
      for (const point of points) foreign[rank[point]] = 0;
      if (weight > ZONES.leastCaseWeight) {
        this.show(points, at.copy(copy));
        smooth?.subtractService(seen, foreign, weight);
      }
      for (const point of points) own[point] = weight * own[point] + foreign[rank[point]];
      this.counts.centers += weight * (smooth?.count ?? 0);
      this.counts.outliers += weight * results[index].outliers;
    });
    for (const point of points) foreign[rank[point]] = saved[point];
    this.show(points, this.highest);
    return least - width * Math.log(total);
  }

  evaluate(shift: Float32Array, result: Float32Array): number {
    const { workspace, zones, at, gradient, foreign, parts } = this;
    const { pointCount, minCenters, maxCenters, maxOutliers } = workspace.problem;
    const { rank, unit } = this.points;
    const [values, into] = [at.values, gradient.values.fill(0)];
    for (let index = 0; index < values.length; index++) values[index] = this.start.values[index] + unit * shift[index];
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
    for (const cases of zones) value += this.evaluateZone(cases, centerDual, outlierDual);
    for (let index = 0; index < parts.length; index++) into[index] += parts[index] * foreign[rank[index % pointCount]];
    // A dual at 0 may not fall further.
    const projected = (dual: number, excess: number): number => (dual > 0 ? excess : Math.max(0, excess));
    gradient.duals = {
      centers:
        minCenters > 0 ? this.counts.centers - centerLimit : projected(duals.centers, this.counts.centers - maxCenters),
      outliers: projected(duals.outliers, this.counts.outliers - maxOutliers),
    };
    result.set(into);
    workspace.work += 100 * pointCount;
    return value;
  }
}
