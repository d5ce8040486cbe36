/**
 * The covering formulation, for problems in which pairs cost nothing and no load is limited. It has y for each listed
 * site and z for each point, and no x:  Σ_{j covers i} y_j + z_i ≥ 1.
 */

import { OUTLIER } from "../../shared/task.js";
import type { ModelData } from "../engine/highs.js";
import { objectiveOf } from "../model/feasibility.js";
import type { Problem } from "../model/problem.js";
import { type Service, type Solution, solutionOf } from "../model/solution.js";
import { indexesWhere } from "../support/arrays.js";
import type { Exclusion } from "./exclusions.js";
import type { Formulation } from "./formulation.js";
import { BUDGET_ROWS } from "./limits.js";
import { Rows } from "./rows.js";
import type { CostScale } from "./scale.js";

/** The site at position p covers the points from `start[p]` to `start[p + 1]`. */
interface Coverage {
  readonly sites: Int32Array;
  readonly start: Int32Array;
  readonly point: Int32Array;
}

export class CoveringFormulation implements Formulation {
  readonly range: Record<"y" | "z", [number, number]>;
  readonly cost: Float64Array;
  private readonly ofPoint: number[][];

  constructor(
    readonly problem: Problem,
    private readonly coverage: Coverage,
    /** The points that need a row. Whatever covers these covers the others. */
    private readonly points: number[],
  ) {
    const { sites, start, point } = coverage;
    this.range = { y: [0, sites.length], z: [sites.length, sites.length + problem.pointCount] };
    this.cost = Float64Array.from([...Array.from(sites, (site) => problem.openingCost[site]), ...problem.outlierCost]);
    this.ofPoint = Array.from(problem.outlierCost, (): number[] => []);
    for (let y = 0; y < sites.length; y++) {
      for (let pair = start[y]; pair < start[y + 1]; pair++) this.ofPoint[point[pair]].push(y);
    }
  }

  model(scale: CostScale): ModelData {
    const { cost, range } = this;
    const colLower = new Float64Array(cost.length);
    const colUpper = new Float64Array(cost.length).fill(1);
    colLower.set(this.coverage.sites.map((site) => this.problem.required[site]));
    const rows = new Rows();
    for (const point of this.points)
      rows
        .addAll(this.ofPoint[point])
        .add(range.z[0] + point)
        .atLeast(1);
    for (const write of Object.values(BUDGET_ROWS)) write({ rows, upper: colUpper, onGrid: true }, this);
    return { ...rows.toModel(cost.length), colCost: cost.map((value) => scale.coefficient(value)), colLower, colUpper };
  }

  read(values: Float64Array): Service {
    const siteOf = (ys: number[]): number => this.coverage.sites[ys.find((y) => values[y] > 0.5) ?? -1] ?? OUTLIER;
    return { assignment: Int32Array.from(this.ofPoint, siteOf), shares: [] };
  }

  valuesOf({ assignment, open, centers }: Solution): Float64Array | null {
    const ys = Array.from(this.coverage.sites, (site) => open[site]);
    if (ys.filter(Boolean).length < centers.length) return null;
    const zs = this.ofPoint.map((covering) => Number(!covering.some((y) => ys[y])));
    return zs.some((z, point) => z && assignment[point] !== OUTLIER) ? null : Float64Array.from([...ys, ...zs]);
  }

  /** A solution with all of its dear outliers and centers is no cheaper, and one with all of too many outliers is none. */
  exclusionsFor(values: Float64Array): Exclusion[] {
    const { assignment } = this.read(values);
    const { problem, range, cost } = this;
    const used = new Set(assignment);
    const zs = indexesWhere(assignment.length, (point) => assignment[point] === OUTLIER).map((at) => range.z[0] + at);
    const ys = indexesWhere(range.y[1], (y) => used.has(this.coverage.sites[y]));
    const columns =
      objectiveOf(problem, solutionOf(problem, assignment)) === Infinity
        ? zs
        : [...ys, ...zs].filter((at) => cost[at] > 0);
    return [{ columns, most: columns.length - 1 }];
  }
}
