/** Assigns the points to given centers: by flow, which is exact for unit demands, and then by ejection chains. */

import { OUTLIER } from "../../shared/task.js";
import type { PreparedProblem } from "../costs/prepared.js";
import type { Workspace } from "../engine/workspace.js";
import { objectiveOf } from "../model/feasibility.js";
import { hasSiteRules } from "../model/problem.js";
import { idleWorthKeeping, type Service, type Share, solutionOf } from "../model/solution.js";
import { indexesWhere, pickRows, sortedBy, sum } from "../support/arrays.js";
import { ASSIGNMENT, Choices } from "./choices.js";
import { EjectionChains } from "./ejection-chains.js";
import { pricePerOutlier, pricePerWeight } from "./outlier-price.js";
import { Sharing } from "./share-out.js";
import { Transport } from "./transport.js";

export interface Layout {
  centers: number[];
  assignment: Int32Array;
  shares?: Share[];
  /** The objective, or `Infinity` if the assignment breaks a limit. */
  cost: number;
  choices?: Choices;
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
  if (!fits || used[unplacedBin]) return { centers, choices, assignment, cost: Infinity };
  return hasSiteRules(workspace.problem)
    ? priced(workspace, choices, { assignment, shares: [] })
    : { centers, choices, assignment, cost: total };
}

function priced(workspace: Workspace, choices: Choices, service: Service): Layout {
  const { problem } = workspace;
  const { centers } = choices;
  const solution = solutionOf(problem, service.assignment, idleWorthKeeping(problem, service, centers), service.shares);
  workspace.work += 20 * problem.pointCount;
  return { centers, choices, ...service, cost: objectiveOf(problem, solution) };
}

/** The centers without the worse half of those that the flow left short of their `minLoad`. */
function withoutShortest({ problem }: Workspace, centers: number[], transport: Pick<Transport, "shortfall">): number[] {
  const short = indexesWhere(centers.length, (bin) => transport.shortfall(bin) > 0 && !problem.required[centers[bin]]);
  const dropped = new Set(sortedBy(short, (bin) => -transport.shortfall(bin)).slice(0, Math.ceil(short.length / 2)));
  return centers.filter((_, bin) => !dropped.has(bin));
}

/** Whether the centers together have room for what must be served. */
export function mayHold(prepared: PreparedProblem, centers: number[]): boolean {
  const kinds = [prepared, ...prepared.furtherLoads];
  return kinds.every(({ capacity }, kind) => sum(pickRows(capacity, centers)) >= prepared.leastLoads[kind]);
}

/** As `assign`, by a linear program. */
function shareOut(workspace: Workspace, centers: number[], earlier?: Choices): Layout | null {
  const { prepared, problem, search } = workspace;
  const prices = Float64Array.from([...centers.map((site) => workspace.prices[site]), 0, 0]);
  for (let attempt = 0; ; attempt++) {
    const choices = new Choices(workspace, centers, prices, attempt === 0 ? earlier : undefined);
    if (!prepared.unlimitedOutliers) addLastResorts(workspace, choices);
    const sharing = new Sharing(workspace, choices);
    if (!sharing.solve()) return null;
    sharing.writePrices(prices);
    const [unplaced, short] = [sharing.leavesUnplaced(), centers.some((_, bin) => sharing.shortfall(bin) > 0)];
    if ((unplaced || short) && !choices.complete && attempt < ASSIGNMENT.mostRetries) continue;
    const fewer = withoutShortest(workspace, centers, sharing);
    if (fewer.length < centers.length && fewer.length >= problem.minCenters) return shareOut(workspace, fewer);
    if (unplaced || short) return { centers, choices, ...sharing.read(), cost: Infinity };
    for (const [bin, site] of centers.entries()) workspace.prices[site] = prices[bin];
    // Keeping points whole only adds to the cost, so it is worth the work only if the shares beat the incumbent.
    const least = centers.reduce((cost, site) => cost + prepared.openingCost[site], sharing.cost + prepared.baseCost);
    const { assignment, shares } = sharing.read();
    const isBeaten = least >= search.objective && new Set(assignment).size >= centers.length;
    return isBeaten
      ? { centers, choices, assignment, shares, cost: least }
      : priced(workspace, choices, sharing.makeWhole());
  }
}

/**
 * `earlier` is from centers that were close to these. It closes centers that cannot get their `minLoad`. Returns `null`
 * if it was interrupted, or finds that the centers are too small.
 */
export function assign(workspace: Workspace, sites: number[], earlier?: Choices): Layout | null {
  const { prepared, problem } = workspace;
  const centers = sites.filter((site) => prepared.minLoad[site] < Infinity);
  if (prepared.isNetwork && !mayHold(prepared, centers)) return null;
  const kinds = workspace.loadPrices.length;
  if (kinds > 0 && kinds * centers.length <= workspace.tuning.sharingRows) return shareOut(workspace, centers, earlier);
  const weighted = problem.maxOutlierWeight < Infinity;
  const budgeted = !prepared.unlimitedOutliers;
  const outlierBin = centers.length;
  const capacity = new Float64Array(centers.length + 2).fill(Infinity);
  const least = new Float64Array(capacity.length);
  const prices = new Float64Array(capacity.length);
  centers.forEach((site, bin) => {
    capacity[bin] = prepared.capacity[site];
    least[bin] = prepared.minLoad[site];
    const binds = workspace.prices[site] > 0 ? capacity[bin] < Infinity : least[bin] > 0;
    if (binds && centers.length <= ASSIGNMENT.mostWarmCenters) prices[bin] = workspace.prices[site];
  });
  const surcharged = budgeted && (weighted || !prepared.unitDemands) && problem.maxOutliers > 0;
  if (budgeted && !surcharged) capacity[outlierBin] = problem.maxOutliers;
  const budget = weighted ? problem.maxOutlierWeight : problem.maxOutliers;
  const sizeOf = (point: number): number => (weighted ? problem.outlierWeight[point] : 1);

  for (let [attempt, tooLow, tooHigh] = [0, -1, Infinity]; ; attempt++) {
    const choices = new Choices(workspace, centers, prices, attempt === 0 ? earlier : undefined);
    if (budgeted) addLastResorts(workspace, choices);
    const guess =
      budgeted && problem.maxOutliers > 0
        ? (weighted ? pricePerWeight : pricePerOutlier)(workspace, choices, prices)
        : 0;
    const surcharge = tooLow < 0 || tooHigh === Infinity ? guess : (tooLow + tooHigh) / 2;
    // A flow measures demand alone. It sees a budget in another measure only as a surcharge.
    if (surcharged) choices.chargeOutliers((point) => problem.outlierCost[point] + surcharge * sizeOf(point));
    else prices[outlierBin] = surcharge;
    const transport = new Transport(workspace, choices, least, capacity, prices);
    if (!transport.solve()) return null;
    const { slots, unplaced } = mainSlots(choices, transport.flow);
    const spent = surcharged
      ? slots.reduce((all, slot, point) => all + (choices.bin[slot] === outlierBin ? sizeOf(point) : 0), 0)
      : 0;
    const overspent = spent > ASSIGNMENT.outlierExcess * budget + (weighted ? 0 : 1);
    // Centers that lack load have drawn points in, so the rest of the budget is not free to use at these prices.
    const isHeldBack = surcharged && spent < budget && prices.some((price) => price < 0);
    const underspent = isHeldBack && surcharge > 0 && ASSIGNMENT.outlierExcess * spent < budget;
    if (overspent) tooLow = surcharge;
    if (underspent) tooHigh = surcharge;
    const short = centers.some((_, bin) => transport.shortfall(bin) > 0);
    if ((((unplaced || short) && !choices.complete) || overspent || underspent) && attempt < ASSIGNMENT.mostRetries)
      continue;
    if (short) {
      const fewer = withoutShortest(workspace, centers, transport);
      const mayClose = fewer.length < centers.length && fewer.length >= problem.minCenters;
      return mayClose ? assign(workspace, fewer) : layoutOf(workspace, choices, slots, false);
    }

    // When every bin is full, only the differences between prices mean anything.
    const base = prices
      .subarray(0, outlierBin + (problem.maxOutliers > 0 ? 1 : 0))
      .reduce((lowest, price) => Math.min(lowest, Math.max(0, price)), Infinity);
    centers.forEach((site, bin) => {
      prices[bin] -= base;
      workspace.prices[site] = unplaced ? 0 : prices[bin];
    });
    if (prepared.unitDemands && !surcharged && kinds === 0) return layoutOf(workspace, choices, slots, !unplaced);
    if (unplaced) prices.fill(0);
    if (surcharged) {
      choices.chargeOutliers((point) => problem.outlierCost[point]);
      capacity[outlierBin] =
        isHeldBack && spent > ASSIGNMENT.fewOutliers * (weighted ? sum(problem.outlierWeight) / problem.pointCount : 1)
          ? spent
          : budget;
      prices[outlierBin] = unplaced ? 0 : surcharge;
    }
    slots.forEach((slot, point) => {
      const last = choices.end[point] - 1;
      if (last !== slot && choices.bin[last] === choices.unplacedBin) choices.end[point] = last;
    });
    const byBin = (bySite: Float64Array, rest: number): Float64Array =>
      Float64Array.from([...pickRows(bySite, centers), rest, rest]);
    const further = prepared.furtherLoads.map((kind) => ({
      demand: kind.demand,
      least: byBin(kind.minLoad, 0),
      capacity: byBin(kind.capacity, Infinity),
      prices: new Float64Array(prices.length),
    }));
    const chains = new EjectionChains(
      workspace,
      choices,
      { demand: prepared.demand, least, capacity, prices },
      slots,
      further,
    );
    return layoutOf(workspace, choices, slots, chains.solve());
  }
}
