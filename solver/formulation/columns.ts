import type { VariableClass } from "../../shared/schema/solver.js";
import { OUTLIER } from "../../shared/task.js";
import type { PlacedProblem } from "../costs/placed.js";
import { hasSiteRules } from "../model/problem.js";
import { ShareProgram } from "../model/shares.js";
import type { Service, Solution } from "../model/solution.js";
import { indexesBelow, indexesWhere, pickRows } from "../support/arrays.js";
import type { SiteColumns } from "./limits.js";
import type { Pairs } from "./pairs.js";

/** Where each variable stands: x for each pair, then y for each site, then z for each point, then 1 − y for each of `closable`. */
export class Columns {
  readonly count: number;
  /** The first column of each class, and the one after its last. */
  readonly range: Record<VariableClass, [number, number]>;
  /** The x columns of each point. */
  readonly ofPoint: number[][];
  /** The x columns of each site, by rising point. */
  readonly ofSite: number[][];
  /** The sites that have a closing cost. */
  readonly closable: number[];
  /** In the request's units. */
  readonly cost: Float64Array;

  constructor(
    readonly problem: PlacedProblem,
    readonly pairs: Pairs,
  ) {
    const firstY = pairs.point.length;
    const firstZ = firstY + problem.siteCount;
    const { closingCost } = problem;
    this.closable = closingCost ? indexesWhere(problem.siteCount, (site) => closingCost[site] > 0) : [];
    this.count = firstZ + problem.pointCount + this.closable.length;
    this.range = { x: [0, firstY], y: [firstY, firstZ], z: [firstZ, firstZ + problem.pointCount] };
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
    if (closingCost) this.cost.set(pickRows(closingCost, this.closable), this.range.z[1]);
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

  at(site: number, demand: Float64Array = this.problem.demand): SiteColumns {
    const own = {
      y: this.y(site),
      xs: this.ofSite[site],
      demandOf: (x: number): number => demand[this.pairs.point[x]],
    };
    return this.problem.maySplit ? { ...own, isShare: (x: number): boolean => !this.isWhole(x) } : own;
  }

  /** Whether the column must be 0 or 1. Those of `closable` follow their y. */
  isWhole(column: number): boolean {
    const { x, z } = this.range;
    if (column >= x[1] && column < z[0]) return true;
    return column < z[1] && !this.problem.maySplit?.[column < x[1] ? this.pairs.point[column] : column - z[0]];
  }

  /**
   * Rounds the whole columns. HiGHS's shares are right only within its tolerances, so they are worked out again.
   * It returns `null` if no shares fit the rounded values.
   */
  read(values: Float64Array, meter: { work: number }): Service | null {
    const { problem, pairs, cost } = this;
    const assignment = this.round(values);
    if (!problem.maySplit) return { assignment, shares: [] };
    const [centers, chosen] = [this.openIn(values), this.chosenBy(assignment)];
    const bins = new Map(centers.map((site, bin) => [site, bin]));
    const list = (point: number, offer: (bin: number, cost: number) => void): void => {
      const z = this.z(point);
      for (const column of this.isWhole(z) ? [chosen[point]] : [...this.ofPoint[point], z]) {
        const bin = column === z ? centers.length : bins.get(pairs.site[column]);
        if (bin !== undefined && (column !== z || problem.maxOutliers > 0)) offer(bin, cost[column]);
      }
    };
    return new ShareProgram(problem, centers, list, meter).solveExactly();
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
    return Array.from(assignment, (site, point) => this.columnOf(point, site));
  }

  /** It is -1 for a pair that is not listed. */
  columnOf(point: number, site: number): number {
    return site === OUTLIER ? this.z(point) : (this.ofPoint[point].find((x) => this.pairs.site[x] === site) ?? -1);
  }

  /** The whole columns that decide a solution, and are 1 in these values or are the y of a closed site. */
  decisive(values: Float64Array): number[] {
    const { problem } = this;
    const chosen = this.chosenBy(this.round(values)).filter((column) => this.isWhole(column));
    // Otherwise the assignment says which sites are worth opening.
    const hasOwnSites = problem.maySplit || hasSiteRules(problem);
    return hasOwnSites ? [...indexesBelow(problem.siteCount).map((site) => this.y(site)), ...chosen] : chosen;
  }

  /** The values of a solution, or `null` if it uses a pair that is not listed. */
  valuesOf({ assignment, shares, open }: Solution): Float64Array | null {
    const chosen = this.chosenBy(assignment);
    if (chosen.includes(-1)) return null;
    const values = new Float64Array(this.count);
    values.set(open, this.y(0));
    for (const column of chosen) values[column] = 1;
    for (const { point, site, part } of shares) {
      const column = this.columnOf(point, site);
      if (column < 0) return null;
      values[column] += part;
      values[chosen[point]] -= part;
    }
    values.set(
      this.closable.map((site) => 1 - open[site]),
      this.range.z[1],
    );
    return values;
  }
}
