/** The rows for the rules on which sites open. */

import { maxLoad } from "../model/problem.js";
import type { Columns } from "./columns.js";
import type { Draft } from "./limits.js";
import { DemandScale, NEGLIGIBLE_SHARE } from "./scale.js";

export const SITE_ROWS = {
  groups({ rows }: Draft, columns: Columns): void {
    for (const { sites, least, most } of columns.problem.groups) {
      const ys = sites.map((site) => columns.y(site));
      if (least > 0) rows.addAll(ys).atLeast(least);
      if (most < ys.length) rows.addAll(ys).atMost(most);
    }
  },
  excludedSites({ upper }: Draft, columns: Columns): void {
    for (const site of columns.problem.excluded) upper[columns.y(site)] = 0;
  },
  budget({ rows, upper, onGrid }: Draft, columns: Columns): void {
    const { budget } = columns.problem;
    if (!budget) return;
    const scale = new DemandScale(budget.most, onGrid);
    budget.prices.forEach((price, site) => {
      if (price > maxLoad(budget.most)) upper[columns.y(site)] = 0;
      else if (price >= budget.most * NEGLIGIBLE_SHARE) rows.add(columns.y(site), scale.demand(price));
    });
    rows.atMost(scale.capacity(budget.most));
  },
  /** A column for a closed site keeps every cost at 0 or above, as the scaling needs. */
  closingCost({ rows }: Draft, columns: Columns): void {
    for (const [at, site] of columns.closable.entries())
      rows
        .add(columns.y(site))
        .add(columns.range.z[1] + at)
        .equal(1);
  },
};
