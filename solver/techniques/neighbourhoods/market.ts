/**
 * Moves centers between places that no neighbourhood spans. Once all centers are in use, each subproblem may buy one more,
 * or sell one, at a price. A buyer and a seller make a trade if the one gains more than the other loses. Those that wait
 * for a partner set the price, so the next answer is a partner, a better bid, or a gain of its own.
 */

import type { Problem } from "../../model/problem.js";
import { addedCenters, type Change, fitTogether, isCurrent } from "./changes.js";
import type { Clusters } from "./clusters.js";

/** So many of the best bids on each side are kept. */
const MOST_BIDS = 20;

function overlap(first: Change, second: Change): boolean {
  const [own, other] = [first, second].map(({ order, better }) => [...order.centers, ...better.centers]);
  return own.some((site) => other.includes(site));
}

export class CenterMarket {
  /** Each has the greatest gain first. A seller's is below 0. */
  private readonly buyers: Change[] = [];
  private readonly sellers: Change[] = [];

  constructor(private readonly problem: Problem) {}

  /** `usual` is the price when none waits. */
  price(clusters: Clusters, usual: number): number {
    const [buyer, seller] = [this.buyers, this.sellers].map((side) => {
      while (side.length > 0 && !isCurrent(this.problem, clusters, side[0].order)) side.shift();
      return side.at(0)?.better.gain;
    });
    if (buyer === undefined) return seller === undefined ? usual : -seller;
    return seller === undefined ? buyer : (buyer - seller) / 2;
  }

  /** Takes a change of one center more or one fewer. Returns it with its partner, or nothing if it has to wait. */
  bid(clusters: Clusters, change: Change): Change[] {
    const { problem, buyers, sellers } = this;
    const [own, others] = addedCenters(change) > 0 ? [buyers, sellers] : [sellers, buyers];
    const partner = others.find(
      (other) =>
        change.better.gain + other.better.gain > 0 &&
        !overlap(change, other) &&
        isCurrent(problem, clusters, other.order) &&
        fitTogether(problem, clusters, [change, other]),
    );
    if (partner) return [change, partner];
    own.push(change);
    own.sort((a, b) => b.better.gain - a.better.gain).splice(MOST_BIDS);
    return [];
  }
}
