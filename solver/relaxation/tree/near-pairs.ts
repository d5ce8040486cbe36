/**
 * With skewed or divided demands, reduced costs remove few pairs, yet most are far from profitable. While no multiplier
 * passes its limit, the relaxation is the same without them, and several times quicker.
 */

import type { Workspace } from "../../engine/workspace.js";
import { PairListBuilder } from "../pair-lists.js";
import type { Scope } from "../relaxation.js";

const NEAR = {
  /** How far a multiplier may rise, in units of its scale: for the volume algorithm, and for the smoothed dual. */
  margin: { exact: 0.25, smoothed: 0.5 },
  /** For the smoothed dual, what a site pays for load may grow by this factor. */
  subsidy: 1.5,
};

export class NearPairs {
  readonly limits: Float64Array;
  private readonly builder: PairListBuilder = new PairListBuilder();

  constructor(
    private readonly workspace: Workspace,
    private readonly scales: Float64Array,
  ) {
    this.limits = new Float64Array(scales.length);
  }

  /** Sets `limits`, and ends the life of the last scope that it gave. A site that needs load keeps all its pairs. */
  of(scope: Scope, multipliers: Float64Array): Scope {
    const kinds = [scope, ...(scope.furtherLoads ?? [])];
    const subsidyAt = (site: number): number => (kinds.some(({ minLoad }) => minLoad[site] > 0) ? Infinity : 0);
    return this.list(scope, multipliers, NEAR.margin.exact, subsidyAt);
  }

  /** The same at some of the sites. It only guides an ascent, so a site's `prices` say which pairs it may pay for. */
  atSites(scope: Scope, multipliers: Float64Array, listed: Uint8Array, prices: Float64Array): Scope {
    const subsidyAt = (site: number): number | null =>
      listed[site] ? NEAR.subsidy * Math.max(0, -prices[site]) : null;
    return this.list(scope, multipliers, NEAR.margin.smoothed, subsidyAt);
  }

  private list(
    scope: Scope,
    multipliers: Float64Array,
    margin: number,
    subsidyAt: (site: number) => number | null,
  ): Scope {
    const { builder, limits, scales, workspace } = this;
    const { demand } = workspace.prepared;
    const { sites, start, point, cost } = scope.lists;
    for (const own of scope.points) limits[own] = multipliers[own] + margin * scales[own];
    builder.clear();
    sites.forEach((site, position) => {
      const subsidy = subsidyAt(site);
      if (subsidy === null) return;
      for (let pair = start[position], end = start[position + 1]; pair < end; pair++) {
        const own = point[pair];
        if (subsidy === Infinity || cost[pair] < limits[own] + subsidy * demand[own]) builder.add(own, cost[pair]);
      }
      builder.endSite(site);
      workspace.work += 2 * (start[position + 1] - start[position]);
    });
    return { ...scope, lists: builder.build(), allPairs: scope.lists };
  }
}
