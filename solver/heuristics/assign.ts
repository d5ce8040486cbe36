/** Assigns the points to given centers: by flow, which is exact for unit demands, and then by ejection chains. */
import { OUTLIER } from "../../shared/task.js";
import { ASSIGNMENT } from "../params.js";
import { selectLargest } from "../support/select.js";
import type { Workspace } from "../workspace.js";
import { Choices } from "./choices.js";
import { EjectionChains } from "./ejection-chains.js";
import { Transport } from "./transport.js";

export interface Layout {
  centers: number[];
  assignment: Int32Array;
  /** The objective, or `Infinity` if the assignment breaks a limit. */
  cost: number;
  choices: Choices;
}

/** Gives each point a last resort, dearer than any chain of moves that could make room for it. */
function addLastResorts(workspace: Workspace, choices: Choices): void {
  const { demand, pointCount } = workspace.prepared;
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

/** The surcharge on each outlier at which about as many points want to be one as may. */
function outlierPrice(workspace: Workspace, choices: Choices, prices: Float64Array): number {
  const { demand, pointCount } = workspace.prepared;
  const { maxOutliers, outlierCost } = workspace.problem;
  const savings = new Float64Array(pointCount);
  for (let point = 0; point < pointCount; point++) {
    let served = Infinity;
    for (let slot = point * choices.width; slot < choices.end[point]; slot++) {
      const bin = choices.bin[slot];
      if (bin !== choices.outlierBin) served = Math.min(served, choices.cost[slot] + prices[bin] * demand[point]);
    }
    savings[point] = Math.min(served, workspace.prepared.ceiling) - outlierCost[point];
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

function layoutOf(workspace: Workspace, choices: Choices, slots: Int32Array, fits: boolean): Layout {
  const { centers, bin, cost, unplacedBin } = choices;
  const { openingCost, required } = workspace.problem;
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
  return { centers, choices, assignment, cost: fits && !used[unplacedBin] ? total : Infinity };
}

/** `earlier` is from centers that were close to these. Returns `null` if it was interrupted. */
export function assign(workspace: Workspace, centers: number[], earlier?: Choices): Layout | null {
  const { prepared, problem } = workspace;
  const budgeted = !prepared.unlimitedOutliers;
  const outlierBin = centers.length;
  const capacity = new Float64Array(centers.length + 2).fill(Infinity);
  const prices = new Float64Array(capacity.length);
  centers.forEach((site, bin) => {
    capacity[bin] = prepared.capacity[site];
    if (capacity[bin] < Infinity && centers.length <= ASSIGNMENT.mostWarmCenters) prices[bin] = workspace.prices[site];
  });
  const surcharged = budgeted && !prepared.unitDemands && problem.maxOutliers > 0;
  if (budgeted && !surcharged) capacity[outlierBin] = problem.maxOutliers;

  for (let attempt = 0; ; attempt++) {
    const choices = new Choices(workspace, centers, prices, attempt === 0 ? earlier : undefined);
    if (budgeted) addLastResorts(workspace, choices);
    const surcharge = budgeted && problem.maxOutliers > 0 ? outlierPrice(workspace, choices, prices) : 0;
    // A flow measures demand and cannot count points. With unequal demands it sees the budget only as a surcharge.
    if (surcharged) choices.chargeOutliers(problem.outlierCost, surcharge);
    else prices[outlierBin] = surcharge;
    const transport = new Transport(workspace, choices, capacity, prices);
    if (!transport.solve()) return null;
    const { slots, unplaced } = mainSlots(choices, transport.flow);
    const overspent =
      surcharged &&
      slots.filter((slot) => choices.bin[slot] === outlierBin).length >
        ASSIGNMENT.outlierExcess * problem.maxOutliers + 1;
    if (((unplaced && !choices.complete) || overspent) && attempt < ASSIGNMENT.mostRetries) continue;

    // When every bin is full, only the differences between prices mean anything.
    const base = prices
      .subarray(0, outlierBin + (problem.maxOutliers > 0 ? 1 : 0))
      .reduce((a, b) => Math.min(a, b), Infinity);
    centers.forEach((site, bin) => {
      prices[bin] -= base;
      workspace.prices[site] = unplaced ? 0 : prices[bin];
    });
    if (prepared.unitDemands) return layoutOf(workspace, choices, slots, !unplaced);
    if (unplaced) prices.fill(0);
    if (surcharged) {
      choices.chargeOutliers(problem.outlierCost, 0);
      capacity[outlierBin] = problem.maxOutliers;
      prices[outlierBin] = unplaced ? 0 : surcharge;
    }
    slots.forEach((slot, point) => {
      const last = choices.end[point] - 1;
      if (last !== slot && choices.bin[last] === choices.unplacedBin) choices.end[point] = last;
    });
    return layoutOf(workspace, choices, slots, new EjectionChains(workspace, choices, capacity, slots, prices).solve());
  }
}
