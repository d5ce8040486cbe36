import { SiteFinder } from "../costs/site-finder.js";
import { listCheapestSites } from "../costs/site-lists.js";
import type { Workspace } from "../engine/workspace.js";

export const ASSIGNMENT = {
  /** With more centers, correcting old capacity prices takes longer than starting from none. */
  mostWarmCenters: 500,
  /** How often the choices are listed again when points find no place, or too many become outliers. */
  mostRetries: 4,
  /** The flow may choose this many times `maxOutliers`. The ejection chains repair the rest. */
  outlierExcess: 1.1,
  /** With more outliers than this, the chains get no more of the budget than least loads have left to the flow. */
  fewOutliers: 30,
  /** With limits on both the number and the weight of the outliers, the price of weight is set in this many rounds. */
  budgetRounds: 6,
};

/**
 * Where each point may go, given the centers. The places are "bins": one for each center, then the outliers' bin,
 * then a bin for points that cannot be placed. Point i has the slots from i · width to `end[i]`.
 */
export class Choices {
  readonly width: number;
  readonly bin: Int32Array;
  readonly cost: Float64Array;
  readonly end: Int32Array;
  readonly outlierBin: number;
  readonly unplacedBin: number;
  /** Whether every point has every center that it may use. */
  readonly complete: boolean;

  /**
   * Lists the nearest centers and, as a full center sends its points further, those cheapest at the given prices.
   * If the centers have moved only a little since `earlier`, its lists serve again, which is far quicker.
   */
  constructor(
    workspace: Workspace,
    readonly centers: number[],
    prices: Float64Array,
    earlier?: Choices,
  ) {
    const { prepared, problem, tuning } = workspace;
    const { pointCount, uncapacitated } = prepared;
    const near = uncapacitated ? 1 : tuning.nearCenters;
    const all = centers.length <= 2 * near && !uncapacitated;
    const priced = !uncapacitated && centers.some((_, bin) => prices[bin] !== 0);
    this.complete = all || uncapacitated;
    const reused = this.complete ? undefined : earlier;
    this.width = reused?.width ?? (all ? centers.length : priced ? 2 * near : near) + 3;
    this.bin = new Int32Array(pointCount * this.width);
    this.cost = new Float64Array(pointCount * this.width);
    this.end = new Int32Array(pointCount);
    this.outlierBin = centers.length;
    this.unplacedBin = centers.length + 1;
    for (let point = 0; point < pointCount; point++) {
      this.end[point] = point * this.width;
      if (problem.maxOutliers > 0) this.add(point, this.outlierBin, problem.outlierCost[point]);
      for (let bin = 0; all && bin < centers.length; bin++) this.addCenter(workspace, point, bin);
      for (let slot = point * this.width; reused && slot < reused.end[point]; slot++) {
        if (reused.bin[slot] < centers.length) this.addCenter(workspace, point, reused.bin[slot]);
      }
    }
    if (!all && !reused) this.addNearest(workspace, near, priced ? [null, prices] : [null]);
    if (this.complete || reused || prepared.penaltyCapsCosts) return;
    // One arbitrary center each lets a crowded group of points spill into any other, at a price near the true one.
    for (let point = 0; point < pointCount; point++) this.addCenter(workspace, point, point % centers.length);
  }

  private addNearest(workspace: Workspace, count: number, pricings: (Float64Array | null)[]): void {
    const finder = new SiteFinder(workspace.prepared, this.centers, workspace);
    for (const prices of pricings) {
      finder.setPrices(prices);
      const lists = listCheapestSites(finder, count);
      for (let point = 0, at = 0; point < this.end.length; point++) {
        for (const end = at + count; at < end; at++) if (lists[at] >= 0) this.addCenter(workspace, point, lists[at]);
      }
    }
  }

  add(point: number, bin: number, cost: number): void {
    const slot = this.end[point]++;
    this.bin[slot] = bin;
    this.cost[slot] = cost;
  }

  /** Sets the cost of each point that may be an outlier. Its first slot is then the outliers' bin. */
  chargeOutliers(costOf: (point: number) => number): void {
    for (let point = 0, first = 0; point < this.end.length; point++, first += this.width) {
      if (this.bin[first] === this.outlierBin) this.cost[first] = costOf(point);
    }
  }

  /** The point must have that choice and another. */
  forbidOutlier(point: number): void {
    const first = point * this.width;
    this.bin.copyWithin(first, first + 1, this.end[point]);
    this.cost.copyWithin(first, first + 1, this.end[point]--);
  }

  private addCenter(workspace: Workspace, point: number, bin: number): void {
    const { prepared, problem } = workspace;
    workspace.work += prepared.costWork + 4;
    for (let slot = point * this.width; slot < this.end[point]; slot++) if (this.bin[slot] === bin) return;
    const cost = prepared.cost(point, this.centers[bin]);
    if (cost < (prepared.penaltyCapsCosts ? problem.outlierCost[point] : Infinity)) this.add(point, bin, cost);
  }
}
