/**
 * With a wide gap, reduced costs close few sites, though only a few for each center come near to opening. A node's
 * smoothed ascent then works on a shortlist of them, which grows by those that the exact relaxation prefers.
 */

import type { Workspace } from "../../engine/workspace.js";
import { indexesWhere, sortedBy } from "../../support/arrays.js";
import type { LagrangianRelaxation } from "../relaxation.js";

/** For each center, a round adds so many of the best sites, and so many that are each the best of their neighbours. */
const ADDED = { best: 2, spread: 5 };

export class Shortlist {
  /** By site. */
  readonly has: Uint8Array;

  constructor(
    private readonly workspace: Workspace,
    hubs: number[],
  ) {
    this.has = new Uint8Array(workspace.problem.siteCount);
    for (const site of hubs) this.has[site] = 1;
  }

  /** The relaxation must have been evaluated. A site that joins takes its price from there. */
  extend(relaxation: LagrangianRelaxation, prices: Float64Array): void {
    const { has, workspace } = this;
    const { selection, gains, scope } = relaxation;
    const { sites } = scope.lists;
    const { search, prepared, sites: finder } = workspace;
    selection.findThresholds(gains);
    const reduced = new Float64Array(has.length).fill(Infinity);
    for (const [position, site] of sites.entries()) {
      if (has[site]) continue;
      if (relaxation.prices[position] !== 0) prices[site] = relaxation.prices[position];
      if (selection.isOpen[position]) has[site] = 1;
      else reduced[site] = selection.reducedCost(position, gains);
    }
    const order = (prepared.problem.sitesArePoints ? prepared.tree : finder.tree)?.items ?? sites;
    const others = indexesWhere(order.length, (at) => reduced[order[at]] < Infinity).map((at) => order[at]);
    const stride = Math.ceil(others.length / (ADDED.spread * search.centerCount));
    for (let from = 0; from < others.length; from += stride)
      has[others.slice(from, from + stride).reduce((a, b) => (reduced[b] < reduced[a] ? b : a))] = 1;
    for (const site of sortedBy(others, (own) => reduced[own]).slice(0, ADDED.best * search.centerCount)) has[site] = 1;
    workspace.work += 100 * sites.length;
    search.used.add("sitesShortlisted");
  }
}
