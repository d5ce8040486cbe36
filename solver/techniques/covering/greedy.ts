/** Adds centers for the points that some leave out. It works on the points themselves, so it needs no rows. */

import { lengthOf } from "../../costs/places.js";
import { greatestCommonDivisor } from "../../support/bounds.js";
import { thinned } from "./core.js";
import type { CoverModel } from "./model.js";

const GREEDY = {
  /** The sites that are tried for one point, each with the least reduced cost of its stretch. */
  tries: 6,
  /** Once it is feasible, it ends after so many points in a row whose sites cost more than they save. */
  patience: 20,
  /** The points are taken at steps of this share of their number, which spreads them evenly. */
  stride: 0.618,
};

function coprimeNear(value: number, to: number): number {
  return greatestCommonDivisor(value, to) === 1 ? value : coprimeNear(value + 1, to);
}

/** Returns `null` if it finds no solution. */
export function completeGreedily({ reach, reduced }: CoverModel, given: number[]): number[] | null {
  const { workspace, cover, cost, penalty, loads, matters } = reach;
  const centers = given.filter((site) => cost[site] < Infinity).slice(0, cover.centers);
  const isLeft = matters.slice();
  const excess = cover.budgets.map(({ room }) => -room);
  let lacking = 0;
  const tally = (point: number, sign: number): void => {
    if (penalty[point] === Infinity) lacking += sign;
    for (let budget = 0; budget < loads.length; budget++) excess[budget] += sign * loads[budget][point];
  };
  const open = (site: number): void => {
    const runs = reach.pointsOf(site);
    for (let at = 0; at < runs.length; at += 2) {
      for (let point = runs[at]; point < runs[at + 1]; point++) if (isLeft[point]) tally(point, -1);
      isLeft.fill(0, runs[at], runs[at + 1]);
    }
  };
  const gainOf = (site: number, values: Float64Array | null): number => {
    const runs = reach.pointsOf(site);
    let gain = 0;
    for (let at = 0; at < runs.length; at += 2)
      for (let point = runs[at]; point < runs[at + 1]; point++) if (isLeft[point]) gain += values ? values[point] : 1;
    workspace.work += lengthOf(runs);
    return gain;
  };
  for (let point = 0; point < isLeft.length; point++) if (isLeft[point]) tally(point, 1);
  for (const site of centers) open(site);
  const stride = coprimeNear(Math.ceil(GREEDY.stride * isLeft.length), isLeft.length);
  for (let taken = 0, failures = 0; taken < isLeft.length && centers.length < cover.centers; taken++) {
    const point = (taken * stride) % isLeft.length;
    if (!isLeft[point]) continue;
    const overrun = excess.findIndex((own) => own > 0);
    const isFeasible = lacking === 0 && overrun < 0;
    if (isFeasible && (failures > GREEDY.patience || workspace.outOfBudget())) break;
    const runs = reach.sitesOf(point);
    const sites: number[] = [];
    for (let at = 0; at < runs.length; at += 2) for (let site = runs[at]; site < runs[at + 1]; site++) sites.push(site);
    workspace.work += 3 * sites.length;
    let [best, most] = [-1, 0];
    for (const site of thinned(sites, Math.ceil(sites.length / GREEDY.tries), reduced)) {
      const gain = gainOf(site, isFeasible ? penalty : lacking > 0 ? null : loads[overrun]);
      const score = isFeasible ? gain - cost[site] : gain / (cost[site] + Number.MIN_VALUE ** 0.25);
      if (score > most) [best, most] = [site, score];
    }
    failures = best < 0 ? failures + 1 : 0;
    if (best >= 0) open(centers[centers.push(best) - 1]);
  }
  workspace.work += 4 * isLeft.length;
  return lacking === 0 && excess.every((own) => own <= 0) ? centers : null;
}
