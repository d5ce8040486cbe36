/** Assigns the points to given centers: by flow, which is exact for unit demands, and then by packing if need be. */
import { OUTLIER } from "../../../../shared/task.js";
import type { Context } from "../context.js";
import { sum } from "../support/arrays.js";
import { selectLargest } from "../support/select.js";
import { Choices } from "./choices.js";
import { Packing } from "./packing.js";
import { Transport } from "./transport.js";

/** With more centers, undoing a stale price costs more than starting from none. */
const MOST_WARM_CENTERS = 500;
const MAX_WIDENINGS = 4;

export interface Layout {
  centers: number[];
  assignment: Int32Array;
  /** The objective, or `Infinity` if the assignment breaks a limit. */
  cost: number;
}

/** Gives each point a last resort, dearer than any chain of moves that could make room for it. */
function addLastResorts(context: Context, choices: Choices): void {
  const { demand, pointCount } = context.instance;
  let dearest = 0;
  for (let point = 0; point < pointCount; point++) {
    for (let slot = point * choices.width; slot < choices.end[point]; slot++) {
      if (demand[point] > 0) dearest = Math.max(dearest, choices.cost[slot] / demand[point]);
    }
  }
  const perUnit = (dearest || 1) * (choices.centers.length + 2);
  for (let point = 0; point < pointCount; point++) {
    if (demand[point] > 0 || choices.end[point] === point * choices.width) {
      choices.add(point, choices.unplacedBin, perUnit * demand[point]);
    }
  }
}

/** The price at which about as many points want to be outliers as may. */
function outlierPrice(context: Context, choices: Choices, prices: Float64Array): number {
  const { demand, pointCount } = context.instance;
  const { maxOutliers, outlierCost } = context.problem;
  const savings = new Float64Array(pointCount);
  for (let point = 0; point < pointCount; point++) {
    let served = Infinity;
    for (let slot = point * choices.width; slot < choices.end[point]; slot++) {
      const bin = choices.bin[slot];
      if (bin !== choices.outlierBin) served = Math.min(served, choices.cost[slot] + prices[bin] * demand[point]);
    }
    savings[point] = demand[point] > 0 ? (served - outlierCost[point]) / demand[point] : 0;
  }
  const ids = new Int32Array(pointCount);
  selectLargest(savings, ids, 0, pointCount, maxOutliers);
  selectLargest(savings, ids, maxOutliers, pointCount, 1);
  return Math.max(0, savings[maxOutliers]);
}

/** Each point's slot with most of its demand, or its cheapest if it has none. Only a point with no other is unplaced. */
function mainSlots(choices: Choices, flow: Float64Array): { slots: Int32Array; unplaced: boolean } {
  const { bin, cost, end, width, unplacedBin } = choices;
  let unplaced = false;
  const slots = end.map((stop, point) => {
    let best = point * width;
    for (let slot = best; slot < stop; slot++) {
      if (bin[slot] === unplacedBin) unplaced ||= flow[slot] > 0 || slot === best;
      else if (flow[slot] > flow[best] || (flow[slot] === flow[best] && cost[slot] < cost[best])) best = slot;
    }
    return best;
  });
  return { slots, unplaced };
}

function layoutOf(context: Context, choices: Choices, slots: Int32Array, fits: boolean): Layout {
  const { centers, bin, cost, unplacedBin } = choices;
  const { openingCost, required } = context.problem;
  const used = new Uint8Array(unplacedBin + 1);
  let total = 0;
  const assignment = slots.map((slot) => {
    total += cost[slot];
    used[bin[slot]] = 1;
    return bin[slot] < centers.length ? centers[bin[slot]] : OUTLIER;
  });
  centers.forEach((site, at) => {
    if (used[at] || required[site]) total += openingCost[site];
  });
  return { centers, assignment, cost: fits && !used[unplacedBin] ? total : Infinity };
}

export function assign(context: Context, centers: number[]): Layout | null {
  const { instance, problem } = context;
  const budgeted = !instance.unlimitedOutliers;
  const outlierBin = centers.length;
  const room = new Float64Array(centers.length + 2).fill(Infinity);
  const prices = new Float64Array(room.length);
  centers.forEach((site, bin) => {
    room[bin] = instance.room[site];
    if (room[bin] < Infinity && centers.length <= MOST_WARM_CENTERS) prices[bin] = context.prices[site];
  });
  // A flow cannot count points, so it gives the outliers room for as many points of mean demand.
  if (budgeted) room[outlierBin] = (problem.maxOutliers * sum(instance.demand)) / instance.pointCount;

  for (let widening = 0; ; widening++) {
    const choices = new Choices(context, centers, prices);
    if (budgeted) addLastResorts(context, choices);
    prices[outlierBin] = budgeted && problem.maxOutliers > 0 ? outlierPrice(context, choices, prices) : 0;
    const transport = new Transport(context, choices, room, prices);
    if (!transport.solve()) return null;
    const { slots, unplaced } = mainSlots(choices, transport.flow);
    if (unplaced && !choices.complete && widening < MAX_WIDENINGS) continue;

    centers.forEach((site, bin) => {
      context.prices[site] = unplaced ? 0 : prices[bin];
    });
    if (instance.unitDemands) return layoutOf(context, choices, slots, !unplaced);
    if (budgeted) room[outlierBin] = problem.maxOutliers;
    if (unplaced) prices.fill(0);
    slots.forEach((slot, point) => {
      const last = choices.end[point] - 1;
      if (last !== slot && choices.bin[last] === choices.unplacedBin) choices.end[point] = last;
    });
    return layoutOf(context, choices, slots, new Packing(context, choices, room, slots, prices).solve());
  }
}
