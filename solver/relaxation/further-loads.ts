/**
 * The further kinds of demand in a site's knapsack. If the points that it takes by the first kind break a further limit,
 * a linear program with a row for each kind chooses them, some in part.
 */

import type { Workspace } from "../engine/workspace.js";
import type { LoadKind } from "../model/problem.js";
import type { PairLists } from "./pair-lists.js";

/** Where a site's pairs are written, with the share of each. */
export interface Taken {
  pairs: Int32Array;
  shares: Float64Array;
}

export class FurtherLoads {
  /** By position, and then by kind: the dual price of the load. Those of the first kind are only a start for the next solve. */
  private readonly prices: Float64Array;
  /** By position: whether its further prices count. */
  readonly isPriced: Uint8Array;
  /** By position: whether one of them is below 0. */
  readonly pays: Uint8Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly pairOf: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly lists: PairLists,
    /** The first kind and the further ones, with the limits that the settled points leave. */
    private readonly kinds: LoadKind[],
  ) {
    this.prices = new Float64Array(lists.sites.length * kinds.length);
    this.isPriced = new Uint8Array(lists.sites.length);
    this.pays = new Uint8Array(lists.sites.length);
    [this.least, this.most] = [new Float64Array(kinds.length), new Float64Array(kinds.length)];
    this.pairOf = new Int32Array(workspace.problem.pointCount);
  }

  needsLoad(site: number): boolean {
    return this.kinds.some(({ minLoad }) => minLoad[site] > 0);
  }

  /** What the point's further demands cost at the site's prices. */
  charge(position: number, point: number): number {
    const { kinds, prices } = this;
    let total = 0;
    for (let kind = 1; kind < kinds.length; kind++)
      total += prices[position * kinds.length + kind] * kinds[kind].demand[point];
    return total;
  }

  /** What the site's further limits are worth at its prices. */
  worth(position: number): number {
    const { kinds, prices } = this;
    const site = this.lists.sites[position];
    let total = 0;
    for (let kind = 1; kind < kinds.length; kind++) {
      const price = prices[position * kinds.length + kind];
      if (price !== 0) total += price * (price > 0 ? kinds[kind].capacity : kinds[kind].minLoad)[site];
    }
    return total;
  }

  /** Whether the first `count` pairs that the site has taken keep the further limits. */
  fits(position: number, { pairs, shares }: Taken, count: number): boolean {
    const { sites, start, point } = this.lists;
    this.workspace.work += count * this.kinds.length;
    return this.kinds.every(({ demand, capacity, minLoad }, kind) => {
      if (kind === 0) return true;
      let load = 0;
      for (let at = start[position], end = at + count; at < end; at++) load += shares[at] * demand[point[pairs[at]]];
      return load <= capacity[sites[position]] && load >= minLoad[sites[position]];
    });
  }

  /** Returns at least the most that the site can earn, or `-Infinity` if it cannot keep its limits. */
  solve(position: number, multipliers: Float64Array): number {
    const { kinds, least, most, pairOf, workspace } = this;
    const { sites, start, point, cost } = this.lists;
    const { lp } = workspace;
    const site = sites[position];
    for (let kind = 0; kind < kinds.length; kind++) {
      least[kind] = kinds[kind].minLoad[site];
      most[kind] = kinds[kind].capacity[site];
    }
    lp.reset(least, most);
    const mayLose = this.needsLoad(site);
    for (let pair = start[position]; pair < start[position + 1]; pair++) {
      const profit = multipliers[point[pair]] - cost[pair];
      if (profit <= 0 && !mayLose) continue;
      pairOf[lp.items] = pair;
      lp.addOption(0);
      lp.addOption(-profit);
      for (let kind = 0; kind < kinds.length; kind++) lp.use(kind, kinds[kind].demand[point[pair]]);
      lp.endItem();
    }
    const prices = this.prices.subarray(position * kinds.length, (position + 1) * kinds.length);
    lp.prices.set(prices);
    workspace.work += start[position + 1] - start[position];
    workspace.search.used.add("furtherLoadsPriced");
    if (lp.solve() === "infeasible") return -Infinity;
    prices.set(lp.prices);
    this.pays[position] = Number(prices.some((price, kind) => kind > 0 && price < 0));
    return -lp.bound();
  }

  /** After `solve`: writes the pairs that it takes, and returns their number. */
  read(position: number, { pairs, shares }: Taken): number {
    const { lp } = this.workspace;
    const divided = lp.divided();
    const from = this.lists.start[position];
    let count = 0;
    for (let item = 0; item < lp.items; item++) {
      const parts = divided.size > 0 ? divided.get(item) : undefined;
      const share = parts ? (parts.find(({ option }) => option & 1)?.share ?? 0) : lp.keys[item] & 1;
      if (share === 0) continue;
      pairs[from + count] = this.pairOf[item];
      shares[from + count++] = share;
    }
    return count;
  }
}
