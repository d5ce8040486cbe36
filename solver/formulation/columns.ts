import type { VariableClass } from "../../shared/schema/solver.js";
import { OUTLIER } from "../../shared/task.js";
import type { PlacedProblem } from "../costs/placed.js";
import type { Solution } from "../model/solution.js";
import { indexesWhere } from "../support/arrays.js";
import type { SiteColumns } from "./limits.js";
import type { Pairs } from "./pairs.js";

/** Where each variable stands: x for each pair, then y for each site, then z for each point. */
export class Columns {
  readonly count: number;
  /** The first column of each class, and the one after its last. */
  readonly range: Record<VariableClass, [number, number]>;
  /** The x columns of each point. */
  readonly ofPoint: number[][];
  /** The x columns of each site, by rising point. */
  readonly ofSite: number[][];
  /** In the request's units. */
  readonly cost: Float64Array;

  constructor(
    readonly problem: PlacedProblem,
    readonly pairs: Pairs,
  ) {
    const firstY = pairs.point.length;
    const firstZ = firstY + problem.siteCount;
    this.count = firstZ + problem.pointCount;
    this.range = { x: [0, firstY], y: [firstY, firstZ], z: [firstZ, this.count] };
    this.ofPoint = Array.from({ length: problem.pointCount }, (): number[] => []);
    this.ofSite = Array.from({ length: problem.siteCount }, (): number[] => []);
    this.cost = new Float64Array(this.count);
    for (let x = 0; x < firstY; x++) {
      this.ofPoint[pairs.point[x]].push(x);
      this.cost[x] = problem.costs.of(pairs.point[x], pairs.site[x]);
    }
    for (const x of this.ofPoint.flat()) this.ofSite[pairs.site[x]].push(x);
    this.cost.set(problem.openingCost, firstY);
    this.cost.set(problem.outlierCost, firstZ);
  }

  y(site: number): number {
    return this.range.y[0] + site;
  }

  z(point: number): number {
    return this.range.z[0] + point;
  }

  classOf(column: number): VariableClass {
    if (column < this.range.x[1]) return "x";
    return column < this.range.y[1] ? "y" : "z";
  }

  nameOf(column: number): string {
    const kind = this.classOf(column);
    const index =
      kind === "x" ? `${this.pairs.point[column]},${this.pairs.site[column]}` : column - this.range[kind][0];
    return `${kind}[${index}]`;
  }

  demandOf(x: number): number {
    return this.problem.demand[this.pairs.point[x]];
  }

  at(site: number): SiteColumns {
    return { y: this.y(site), xs: this.ofSite[site], demandOf: (x: number): number => this.demandOf(x) };
  }

  /** Sends each point where its largest value is. */
  round(values: Float64Array): Int32Array {
    return Int32Array.from(this.ofPoint, (xs, point) => {
      let best = this.z(point);
      for (const x of xs) if (values[x] > values[best]) best = x;
      return best === this.z(point) ? OUTLIER : this.pairs.site[best];
    });
  }

  openIn(values: Float64Array): number[] {
    return indexesWhere(this.problem.siteCount, (site) => values[this.y(site)] > 0.5);
  }

  /** The x or z column that each point takes, or -1 where its pair is not listed. */
  chosenBy(assignment: Int32Array): number[] {
    return Array.from(assignment, (site, point) =>
      site === OUTLIER ? this.z(point) : (this.ofPoint[point].find((x) => this.pairs.site[x] === site) ?? -1),
    );
  }

  /** The values of a solution, or `null` if it uses a pair that is not listed. */
  valuesOf({ assignment, open }: Solution): Float64Array | null {
    const chosen = this.chosenBy(assignment);
    if (chosen.includes(-1)) return null;
    const values = new Float64Array(this.count);
    values.set(open, this.y(0));
    for (const column of chosen) values[column] = 1;
    return values;
  }
}
