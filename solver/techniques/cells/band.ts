/**
 * Assignment for large clusters. The cells give the price of each center's capacity, and at those prices most points
 * have a clear best place. Only the band of points that are nearly tied goes to the flow, with the capacity that is left.
 */

import { OUTLIER } from "../../../shared/task.js";
import type { PlacedProblem } from "../../costs/placed.js";
import { restrict } from "../../costs/restrict.js";
import { SiteFinder } from "../../costs/site-finder.js";
import { listCheapestSites } from "../../costs/site-lists.js";
import { searchWithin } from "../../engine/subsolve.js";
import { Workspace } from "../../engine/workspace.js";
import { objectiveOf } from "../../model/feasibility.js";
import { kindsOf } from "../../model/problem.js";
import { idleWorthKeeping, solutionOf } from "../../model/solution.js";
import { assign, type Layout } from "../../primal/assign.js";
import { ascending, indexesBelow, pickRows, sum } from "../../support/arrays.js";
import { selectFitting } from "../../support/select.js";
import type { Cells } from "./cells.js";

const BAND = {
  /** The band holds this share of the points, and so many times the share that must move. */
  least: 0.01,
  perImbalance: 4,
  /** The points outside it leave this part of that share free at every center. */
  spare: 0.3,
  /** Its width is estimated from so many points. */
  sample: 4000,
  /** As `nearCenters`. The prices are good, so few will do. */
  nearCenters: 3,
  /** How often the cells are assigned. Each time their choices are listed at the last prices. */
  coarsePasses: 2,
};

/** Assigns the points of another problem, whose sites are the centers and whose unit of demand is `unit` of ours. */
function assignIn(
  workspace: Workspace,
  problem: PlacedProblem,
  centers: number[],
  unit: number,
  passes: number,
): Layout | null {
  const { search, tuning, prices, loadPrices, prepared } = workspace;
  const perUnit = sum(prepared.demand) / sum(kindsOf(workspace.problem)[prepared.kindOrder[0]].demand);
  const own = { ...tuning, tabulatedPairs: 0, nearCenters: Math.min(tuning.nearCenters, BAND.nearCenters) };
  const inner = new Workspace(searchWithin(search, { problem, tuning: own }));
  const scale = unit * (inner.prepared.unitDemands ? problem.demand[0] || 1 : 1);
  inner.prices.set(centers.map((site) => prices[site] * scale));
  let layout = assign(inner, indexesBelow(centers.length));
  for (let pass = 1; layout && pass < passes; pass++) layout = assign(inner, layout.centers);
  centers.forEach((site, at) => {
    prices[site] = inner.prices[at] / scale;
    // The inner problem has the kinds in the order of the prepared one.
    prepared.kindOrder.forEach((kind, rank) => {
      const price =
        rank === 0 ? ((inner.loadPrices[0] ?? inner.prices)[at] / scale) * perUnit : inner.loadPrices[rank][at];
      if (kind < loadPrices.length) loadPrices[kind][site] = price;
    });
  });
  return layout;
}

class Band {
  /** By point: its center's position, or `outlierBin`. */
  private readonly bin: Int32Array;
  /** By point: how far a price would have to change for it to move. */
  private readonly margin: Float64Array;
  private readonly outlierBin: number;
  /** The share of the outliers' budget that is unused, although it has a price. */
  private unusedBudget: number = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly centers: number[],
  ) {
    const { pointCount, maxOutliers, outlierCost, costs } = workspace.problem;
    const { demand, unlimitedOutliers } = workspace.prepared;
    const finder = new SiteFinder(workspace.prepared, centers, workspace);
    const prices = pickRows(workspace.prices, centers);
    finder.setPrices(prices);
    const lists = listCheapestSites(finder, 2);
    const [chosen, first, second] = [
      new Int32Array(pointCount),
      new Float64Array(pointCount),
      new Float64Array(pointCount),
    ];
    const priced = (point: number, at: number): number =>
      at < 0 ? Infinity : costs.of(point, centers[at]) + prices[at] * demand[point];
    for (let point = 0; point < pointCount; point++) {
      chosen[point] = lists[2 * point];
      first[point] = priced(point, chosen[point]);
      second[point] = priced(point, lists[2 * point + 1]);
    }
    [this.bin, this.margin, this.outlierBin] = [chosen, second, centers.length];
    const asOutlier = maxOutliers === 0 ? null : unlimitedOutliers ? outlierCost : this.surcharged(first);
    for (let point = 0; point < pointCount; point++) {
      const [served, unserved] = [first[point], asOutlier ? asOutlier[point] : Infinity];
      const isOutlier = unserved < served || chosen[point] < 0;
      if (isOutlier) chosen[point] = centers.length;
      const margin = (isOutlier ? served - unserved : Math.min(second[point], unserved) - served) / demand[point];
      second[point] = margin >= 0 ? margin : Infinity;
    }
    workspace.work += (10 + 2 * workspace.prepared.costWork) * pointCount;
  }

  /** The costs of the outliers, with the least surcharge at which they keep both budgets. */
  private surcharged(served: Float64Array): Float64Array {
    const { pointCount, maxOutliers, maxOutlierWeight, outlierCost, outlierWeight } = this.workspace.problem;
    const counted = maxOutliers < pointCount ? 1 : 0;
    const [sizes, densities] = [new Float64Array(pointCount), new Float64Array(pointCount)];
    for (let point = 0; point < pointCount; point++) {
      sizes[point] = Math.max(counted, (outlierWeight[point] * maxOutliers) / maxOutlierWeight || 0);
      densities[point] = (served[point] - outlierCost[point]) / sizes[point] || 0;
    }
    const split = selectFitting(densities, ascending(pointCount).slice(), pointCount, sizes, maxOutliers);
    // A little more, so that rounding does not make an outlier of the point that is tied.
    const surcharge = Math.max(0, Math.min(Number.MAX_VALUE, (1 + 1e-9) * (densities[split] ?? 0)));
    let used = 0;
    for (let point = 0; point < pointCount; point++) {
      densities[point] = outlierCost[point] + (surcharge && surcharge * sizes[point]);
      if (densities[point] < served[point]) used += sizes[point];
    }
    if (surcharge > 0) this.unusedBudget = Math.abs(maxOutliers - used) / maxOutliers;
    this.workspace.work += 15 * pointCount;
    return densities;
  }

  /** By bin: the demand of the points with a margin above `least`. */
  private loadsAbove(least: number): Float64Array {
    const { bin, margin } = this;
    const { demand } = this.workspace.prepared;
    const loads = new Float64Array(this.outlierBin + 1);
    for (let point = 0; point < bin.length; point++) if (margin[point] > least) loads[bin[point]] += demand[point];
    return loads;
  }

  /** The share of the demand that must move for every load to keep its limits, and to reach any limit that has a price. */
  private imbalance(): number {
    const { prepared, prices } = this.workspace;
    const loads = this.loadsAbove(-Infinity);
    const off = this.centers.reduce((total, site, at) => {
      const [least, most] = [prepared.minLoad[site], prepared.capacity[site]];
      const wanted = prices[site] > 0 ? most : prices[site] < 0 ? least : Math.max(least, Math.min(most, loads[at]));
      return total + Math.abs(loads[at] - wanted);
    }, 0);
    return (off + this.unusedBudget * loads[this.outlierBin]) / sum(loads);
  }

  /** The points that may move. Those that stay leave some of each center's capacity free. */
  private movable(share: number): number[] {
    const { bin, margin, centers } = this;
    const { capacity, demand } = this.workspace.prepared;
    const stride = Math.ceil(bin.length / BAND.sample);
    const sample = Float64Array.from(
      { length: Math.floor(bin.length / stride) },
      (_, at) => margin[at * stride],
    ).sort();
    const widest = Math.min(Number.MAX_VALUE, sample[Math.floor(share * sample.length)] ?? Infinity);
    const loads = this.loadsAbove(widest);
    const limits = centers.map((site) => (1 - BAND.spare * share) * capacity[site]);
    const crowded = limits.map((limit, at): number[] | null => (loads[at] > limit ? [] : null));
    const points: number[] = [];
    for (let point = 0; point < bin.length; point++) {
      if (margin[point] <= widest) points.push(point);
      else if (bin[point] < centers.length) crowded[bin[point]]?.push(point);
    }
    crowded.forEach((members, at) => {
      const ids = Int32Array.from(members ?? []);
      const staying = selectFitting(pickRows(margin, ids), ids, ids.length, demand, limits[at]);
      for (const point of ids.subarray(staying)) points.push(point);
    });
    return points;
  }

  /** The problem of the movable points. Its centers are required, because the other points keep them open. */
  private restrictTo(points: number[]): PlacedProblem {
    const { bin, centers, outlierBin } = this;
    const { problem, prepared } = this.workspace;
    for (const point of points) bin[point] = outlierBin + 1;
    const loads = new Float64Array(outlierBin + 2);
    let { maxOutliers, maxOutlierWeight } = problem;
    for (let point = 0; point < bin.length; point++) {
      loads[bin[point]] += prepared.demand[point];
      if (bin[point] !== outlierBin) continue;
      maxOutliers--;
      maxOutlierWeight -= problem.outlierWeight[point];
    }
    const budgets = { maxOutliers: Math.max(0, maxOutliers), maxOutlierWeight: Math.max(0, maxOutlierWeight) };
    return {
      ...restrict(problem, { points, sites: centers, minCenters: 0, maxCenters: centers.length, ...budgets }),
      demand: pickRows(prepared.demand, points),
      capacity: Float64Array.from(centers, (site, at) => prepared.capacity[site] - loads[at]),
      minLoad: Float64Array.from(centers, (site, at) => Math.max(0, prepared.minLoad[site] - loads[at])),
      required: new Uint8Array(centers.length).fill(1),
    };
  }

  /** `null` if it was interrupted. */
  settle(): Int32Array | null {
    const { workspace, bin, centers } = this;
    const imbalance = this.imbalance();
    const points = imbalance > 0 ? this.movable(Math.min(1, BAND.least + BAND.perImbalance * imbalance)) : [];
    if (points.length > 0) {
      const layout = assignIn(workspace, this.restrictTo(points), centers, 1, 1);
      if (!layout) return null;
      points.forEach((point, at) => {
        bin[point] = layout.assignment[at];
      });
    }
    const assignment = new Int32Array(bin.length);
    for (let point = 0; point < bin.length; point++)
      assignment[point] = bin[point] < 0 || bin[point] === this.outlierBin ? OUTLIER : centers[bin[point]];
    workspace.work += 20 * bin.length;
    return assignment;
  }
}

/** As `assign`. With `isWarm`, the last call had centers close to these, and its prices are better than those of the cells. */
export function assignByBand(workspace: Workspace, cells: Cells, sites: number[], isWarm: boolean): Layout | null {
  const { problem, prepared } = workspace;
  let centers = sites.filter((site) => prepared.minLoad[site] < Infinity);
  if (!isWarm && !prepared.uncapacitated && centers.length > 0) {
    const coarse = assignIn(workspace, cells.problemWith(centers), centers, cells.demand, BAND.coarsePasses);
    if (!coarse) return null;
    centers = coarse.centers.map((at) => centers[at]);
  }
  // The linear program keeps to a band of its own.
  if (workspace.loadPrices.length > 0) return assign(workspace, centers);
  const assignment = new Band(workspace, centers).settle();
  workspace.work += prepared.costWork * problem.pointCount;
  if (!assignment) return null;
  const idle = idleWorthKeeping(problem, { assignment, shares: [] }, centers);
  return { centers, assignment, cost: objectiveOf(problem, solutionOf(problem, assignment, idle)) };
}
