import { OUTLIER } from "../../shared/task.js";
import { kindsOf, type LoadKind, leastLoad, maxLoad, type Problem } from "./problem.js";
import type { Solution } from "./solution.js";

/** What each site holds of each kind of demand, and what the outliers use of their budgets, as points come and go. */
export class Ledger {
  outliers: number = 0;
  outlierWeight: number = 0;
  /** By kind, and then by site. */
  readonly loads: Float64Array[];

  constructor(
    private readonly problem: Problem,
    solution?: Pick<Solution, "assignment" | "shares">,
    private readonly kinds: LoadKind[] = kindsOf(problem),
  ) {
    this.loads = kinds.map(() => new Float64Array(problem.siteCount));
    if (!solution) return;
    const { assignment, shares } = solution;
    for (let point = 0; point < assignment.length; point++) this.add(point, assignment[point]);
    for (const { point, site, part } of shares) {
      this.add(point, assignment[point], -part);
      this.add(point, site, part);
    }
  }

  /** `site` may be `OUTLIER`, here and below. A `part` of -1 takes the point out again. */
  add(point: number, site: number, part: number = 1): void {
    const { kinds, loads } = this;
    if (site === OUTLIER) {
      this.outliers += part;
      this.outlierWeight += part * this.problem.outlierWeight[point];
    } else {
      for (let kind = 0; kind < kinds.length; kind++) loads[kind][site] += part * kinds[kind].demand[point];
    }
  }

  /** Whether the site keeps its upper limits, with `point` added if one is given. */
  hasRoom(site: number, point: number = -1): boolean {
    const { kinds, loads, problem } = this;
    if (site === OUTLIER) {
      const weight = this.outlierWeight + (point < 0 ? 0 : problem.outlierWeight[point]);
      // Shares are rounded.
      const slack = problem.maySplit ? maxLoad(1) : 1;
      return (
        this.outliers + Number(point >= 0) <= slack * problem.maxOutliers && weight <= slack * problem.maxOutlierWeight
      );
    }
    return kinds.every(
      ({ demand, capacity }, kind) => loads[kind][site] + (point < 0 ? 0 : demand[point]) <= maxLoad(capacity[site]),
    );
  }

  /** Whether the site would lack load as a center, with that `part` of `point` added if one is given. */
  isShort(site: number, point: number = -1, part: number = 1): boolean {
    return this.kinds.some(
      ({ demand, minLoad }, kind) =>
        minLoad[site] > 0 && this.loads[kind][site] + (point < 0 ? 0 : part * demand[point]) < leastLoad(minLoad[site]),
    );
  }
}
