/** The optional constraints of `solver.cuts`. */

import { createHash } from "node:crypto";
import type { Cut } from "../../shared/schema/solver.js";
import type { Search } from "../engine/search.js";
import { BASE_MODEL, declareReduction, onCharges, onNetwork } from "../model/admission.js";
import type { Columns } from "./columns.js";
import type { Rows } from "./rows.js";
import { DemandScale, NEGLIGIBLE_SHARE, OVERSIZE } from "./scale.js";

/** x_ij ≤ y_j */
function linking(rows: Rows, columns: Columns): void {
  columns.ofSite.forEach((xs, site) => {
    for (const x of xs) rows.add(x).add(columns.y(site), -1).atMost(0);
  });
}

/** Σ demand_i x_ij ≤ Σ capacity_j y_j. A site with no limit counts with all the demand that it can reach. */
function globalCapacity(rows: Rows, columns: Columns, onGrid: boolean): void {
  const capacities = columns.problem.capacity.map((capacity, site) =>
    Number.isFinite(capacity) ? capacity : columns.ofSite[site].reduce((sum, x) => sum + columns.demandOf(x), 0),
  );
  const largest = capacities.reduce((most, capacity) => Math.max(most, capacity), 0);
  const scale = new DemandScale(largest, onGrid && !columns.problem.maySplit);
  const least = largest * NEGLIGIBLE_SHARE;
  columns.ofSite.forEach((xs, site) => {
    for (const x of xs) {
      const demand = columns.demandOf(x);
      if (demand >= least) rows.add(x, scale.demand(Math.min(demand, largest * OVERSIZE)));
    }
    rows.add(columns.y(site), -scale.capacity(Math.max(capacities[site], least)));
  });
  rows.atMost(0);
}

/** Σ_j x_ij ≤ Σ_j y_j, for each point */
function consistency(rows: Rows, columns: Columns): void {
  for (const xs of columns.ofPoint) rows.addAll(xs).addRange(columns.range.y, -1).atMost(0);
}

const SYMMETRY = declareReduction("symmetry", {
  ...BASE_MODEL,
  ...onNetwork("refuses"),
  contiguous: "refuses",
  ...onCharges("handles"),
  split: "handles",
});

/** Those of the request that are valid for its problem. */
export function cutsOf(search: Search): Cut[] | undefined {
  return search.settings.cuts?.filter((cut) => cut !== "symmetry" || search.uses(SYMMETRY));
}

/** y_a ≥ y_b, where b is the next site that differs from a in nothing but its index */
function symmetry(rows: Rows, columns: Columns): void {
  const { capacity, minLoad, openingCost, required } = columns.problem;
  const lastOfKind = new Map<string, number>();
  columns.ofSite.forEach((xs, site) => {
    const costs = xs.map((x) => `${columns.pairs.point[x]}:${columns.cost[x]}`);
    const kind = createHash("sha256").update(
      `${capacity[site]} ${minLoad[site]} ${openingCost[site]} ${required[site]} ${costs}`,
    );
    const key = kind.digest("base64");
    const twin = lastOfKind.get(key);
    if (twin !== undefined) rows.add(columns.y(site)).add(columns.y(twin), -1).atMost(0);
    lastOfKind.set(key, site);
  });
}

/** y_1 ≥ y_2 ≥ … ≥ y_n. Not valid: it lets only the first sites open. */
function indexOrder(rows: Rows, columns: Columns): void {
  const [first, end] = columns.range.y;
  for (let y = first + 1; y < end; y++) {
    rows.add(y).add(y - 1, -1);
    rows.atMost(0);
  }
}

export const CUT_WRITERS: Record<Cut, (rows: Rows, columns: Columns, onGrid: boolean) => void> = {
  linking,
  globalCapacity,
  consistency,
  symmetry,
  indexOrder,
};
