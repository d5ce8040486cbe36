/** The limits on the open sites that are no regions: the groups that cross others, and the budget. */

import type { PreparedProblem } from "../costs/prepared.js";
import { maxLoad } from "../model/problem.js";

export interface SideRow {
  /** By site: how much it counts when it is open. */
  sizes: Float64Array;
  least: number;
  most: number;
}

export function sideRowsOf({ crossingGroups, problem }: PreparedProblem): SideRow[] {
  const rows = crossingGroups.map(({ sites, least, most }): SideRow => {
    const sizes = new Float64Array(problem.siteCount);
    for (const site of sites) sizes[site] = 1;
    return { sizes, least, most };
  });
  return problem.budget
    ? [...rows, { sizes: problem.budget.prices, least: 0, most: maxLoad(problem.budget.most) }]
    : rows;
}

const SEARCH = {
  /** A load is close enough within this share of its limit. */
  tolerance: 1e-3,
  mostSteps: 40,
};

/**
 * The price at which a load, which falls as its price rises, keeps the row's limits. It is found by secants within a
 * bracket, with a first move of `reach`. The last call of `loadAt` is at the price that it returns.
 */
export function priceFor(
  { least, most }: SideRow,
  start: number,
  reach: number,
  loadAt: (price: number) => number,
): number {
  let [price, low, high] = [start, -Infinity, Infinity];
  let last: { price: number; load: number } | undefined;
  for (let [step, longest] = [0, reach]; ; step++, longest *= 2) {
    const load = loadAt(price);
    const wanted = price > 0 ? most : price < 0 ? least : Math.max(least, Math.min(most, load));
    const excess = load - wanted;
    if (Math.abs(excess) <= SEARCH.tolerance * (wanted || 1) || step === SEARCH.mostSteps) return price;
    if (excess > 0) low = price;
    else high = price;
    const move = last ? (excess * (price - last.price)) / (last.load - load) : Infinity;
    let next = price + (move * excess > 0 && Math.abs(move) < longest ? move : Math.sign(excess) * longest);
    if (!(next > low && next < high) && Number.isFinite(low + high)) next = (low + high) / 2;
    last = { price, load };
    price = next * price < 0 ? 0 : next;
  }
}
