import { indexesWhere } from "../support/arrays.js";
import type { LagrangianRelaxation } from "./relaxation.js";

/** A hub is a site that is at least this open. */
export const LEAST_HUB = 0.01;

/** A running average of the relaxation's solutions. It tends to the fractional solution of the matching LP. */
export class FractionalSolution {
  private readonly sites: Float64Array;
  private readonly pairs: Float64Array | null;
  /** New solutions get ever larger weights, which spares a pass to shrink the old ones. */
  private total: number = 0;

  constructor(siteCount: number, pairCount: number | null) {
    this.sites = new Float64Array(siteCount);
    this.pairs = pairCount === null ? null : new Float64Array(pairCount);
  }

  /** y: how far the site is open. */
  site(site: number): number {
    return this.sites[site] / (this.total || 1);
  }

  hubs(): number[] {
    return indexesWhere(this.sites.length, (site) => this.site(site) > LEAST_HUB);
  }

  /** x: how far the pair is used. */
  pair(pair: number): number {
    return (this.pairs?.[pair] ?? 0) / (this.total || 1);
  }

  /** Replaces the average by these values of y, which are by position in `sites`. */
  reset(sites: Int32Array, openness: Float64Array): void {
    this.sites.fill(0);
    this.total = 1;
    sites.forEach((site, position) => {
      this.sites[site] = openness[position];
    });
  }

  /** Mixes in the last evaluation's solution. `fraction` is below 1. */
  blend({ selection, scope, taken, takenCount, shares }: LagrangianRelaxation, fraction: number): void {
    const { sites, pairs } = this;
    if (this.total > 1e100) {
      for (const values of [sites, pairs ?? []]) for (let at = 0; at < values.length; at++) values[at] /= this.total;
      this.total = 1;
    }
    const weight = this.total > 0 ? (this.total * fraction) / (1 - fraction) : 1;
    this.total += weight;
    for (let at = 0; at < selection.openCount; at++) {
      const position = selection.open[at];
      const own = weight * (selection.shares?.[position] ?? 1);
      sites[scope.lists.sites[position]] += own;
      if (!pairs) continue;
      const from = scope.lists.start[position];
      for (let index = from; index < from + takenCount[position]; index++)
        pairs[taken[index]] += shares ? own * shares[index] : own;
    }
  }
}
