/** The cheapest way to share the points among given centers, where each may be divided as far as its choices go. */

import { OUTLIER } from "../../shared/task.js";
import { ChoiceLp } from "../support/choice-lp.js";
import type { Problem } from "./problem.js";
import { kindsOf } from "./problem.js";
import type { Share, Solution } from "./solution.js";

/** Where pairs cost nothing, this share of a point's weight for each unit of distance breaks the ties. */
const TIE_COST = 1e-13;

/** Offers a point's choices. A bin is a position among the centers, or the one after them for the outliers. A later one uses no row. */
export type ListChoices = (point: number, offer: (bin: number, cost: number) => void) => void;

export class ShareProgram {
  /** Its items are the points. Each center has a row for each kind of demand, and the outliers' two budgets come last. */
  readonly lp: ChoiceLp;
  /** By option. */
  readonly bins: number[] = [];
  /** Whether every point has a choice. Otherwise it must not be solved. */
  readonly isComplete: boolean = true;
  private readonly kindCount: number;

  constructor(
    private readonly problem: Problem,
    private readonly centers: number[],
    list: ListChoices,
    meter: { work: number },
  ) {
    const kinds = kindsOf(problem);
    this.kindCount = kinds.length;
    const budgets = this.rowOf(centers.length, 0);
    const [least, most] = [new Float64Array(budgets + 2), new Float64Array(budgets + 2)];
    centers.forEach((site, bin) => {
      kinds.forEach(({ minLoad, capacity }, kind) => {
        [least[this.rowOf(bin, kind)], most[this.rowOf(bin, kind)]] = [minLoad[site], capacity[site]];
      });
    });
    most.set([problem.maxOutliers, problem.maxOutlierWeight], budgets);
    const lp = new ChoiceLp(meter);
    this.lp = lp;
    lp.reset(least, most);
    let point = 0;
    const offer = (bin: number, cost: number): void => {
      const isOutlier = bin === centers.length;
      const isCenter = bin < centers.length;
      const isFree = cost === 0 && isCenter;
      const tie = isFree ? problem.outlierWeight[point] * problem.costs.distance(point, centers[bin]) : 0;
      lp.addOption(cost + TIE_COST * tie);
      this.bins.push(bin);
      if (isOutlier) {
        lp.use(budgets, 1);
        lp.use(budgets + 1, problem.outlierWeight[point]);
      }
      for (let kind = 0; kind < kinds.length && isCenter; kind++)
        lp.use(this.rowOf(bin, kind), kinds[kind].demand[point]);
    };
    for (; point < problem.pointCount && this.isComplete; point++) {
      const before = this.bins.length;
      list(point, offer);
      this.isComplete = this.bins.length > before;
      lp.endItem();
    }
    meter.work += 10 * this.bins.length;
  }

  rowOf(bin: number, kind: number): number {
    return bin * this.kindCount + kind;
  }

  private siteOf(option: number): number {
    return this.centers[this.bins[option]] ?? OUTLIER;
  }

  /** After the program is solved. */
  read(): Pick<Solution, "assignment" | "shares"> {
    const assignment = this.lp.keys.slice(0, this.problem.pointCount).map((option) => this.siteOf(option));
    const shares: Share[] = [];
    for (const [point, [largest, ...others]] of this.lp.divided()) {
      if (point >= assignment.length) continue;
      assignment[point] = this.siteOf(largest.option);
      for (const { option, share } of others) shares.push({ point, site: this.siteOf(option), part: share });
    }
    return { assignment, shares };
  }
}
