/**
 * With skewed or divided demands, reduced costs remove few pairs, yet most are far from profitable. While no multiplier
 * passes its limit, the relaxation is the same without them, and several times quicker.
 */

import type { Workspace } from "../../engine/workspace.js";
import { PairListBuilder } from "../pair-lists.js";
import type { Scope } from "../relaxation.js";

/** How far a multiplier may rise, in units of its scale. */
const MARGIN = 0.25;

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
    const { builder, limits, scales } = this;
    const { sites, start, point, cost } = scope.lists;
    for (const own of scope.points) limits[own] = multipliers[own] + MARGIN * scales[own];
    builder.clear();
    sites.forEach((site, position) => {
      const keepsAll = [scope, ...(scope.furtherLoads ?? [])].some(({ minLoad }) => minLoad[site] > 0);
      for (let pair = start[position], end = start[position + 1]; pair < end; pair++)
        if (keepsAll || cost[pair] < limits[point[pair]]) builder.add(point[pair], cost[pair]);
      builder.endSite(site);
    });
    this.workspace.work += 2 * point.length;
    return { ...scope, lists: builder.build(), allPairs: scope.lists };
  }
}
