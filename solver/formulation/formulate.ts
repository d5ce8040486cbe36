/** The model of problem.ts as a matrix for HiGHS, with every variable between 0 and 1. */
import { CUTS } from "../../shared/cuts.js";
import type { Cut } from "../../shared/schema/solver.js";
import type { ModelData } from "../engine/highs.js";
import { writeBudgets } from "./budgets.js";
import type { Columns } from "./columns.js";
import { CUT_WRITERS } from "./cuts.js";
import { Rows } from "./rows.js";
import { type CostScale, DemandScale, NEGLIGIBLE_SHARE, OVERSIZE } from "./scale.js";

/** A y of this size is safely above HiGHS's integrality tolerance, so it cannot pass for 0. */
const VISIBLE_SHARE = 1e-5;

/** Σ demand_i x_ij ≤ capacity_j y_j */
function writeCapacity(rows: Rows, columns: Columns, site: number, upper: Float64Array, onGrid: boolean): void {
  const capacity = columns.problem.capacity[site];
  if (capacity === Infinity || columns.ofSite[site].length === 0) return;
  const scale = new DemandScale(capacity, onGrid);
  for (const x of columns.ofSite[site]) {
    const demand = columns.demandOf(x);
    if (demand > capacity * OVERSIZE) upper[x] = 0;
    else if (demand >= capacity * NEGLIGIBLE_SHARE) rows.add(x, scale.demand(demand));
  }
  rows.add(columns.y(site), -scale.capacity(capacity)).atMost(0);
}

/** Σ demand_i x_ij ≥ minLoad_j y_j */
function writeMinLoad(rows: Rows, columns: Columns, site: number, onGrid: boolean): void {
  const least = columns.problem.minLoad[site];
  if (least === 0) return;
  const scale = new DemandScale(least, onGrid);
  for (const x of columns.ofSite[site]) {
    const demand = columns.demandOf(x);
    if (demand > 0) rows.add(x, scale.capacity(Math.max(least * NEGLIGIBLE_SHARE, Math.min(demand, least))));
  }
  rows.add(columns.y(site), -scale.demand(least)).atLeast(0);
}

/** Σ x_ij ≤ (their number) y_j, over the points too light for the capacity row to make the site open. */
function writeOpening(rows: Rows, columns: Columns, site: number): void {
  const visible = columns.problem.capacity[site] * VISIBLE_SHARE;
  const light = columns.ofSite[site].filter((x) => columns.demandOf(x) <= visible);
  const mostInRow = Math.round(1 / VISIBLE_SHARE);
  for (let from = 0; from < light.length; from += mostInRow) {
    const xs = light.slice(from, from + mostInRow);
    rows.addAll(xs).add(columns.y(site), -xs.length).atMost(0);
  }
}

/** For `onGrid`, see `DemandScale`. */
export function formulate(columns: Columns, cuts: readonly Cut[], scale: CostScale, onGrid: boolean): ModelData {
  const { siteCount, required } = columns.problem;
  const colLower = new Float64Array(columns.count);
  const colUpper = new Float64Array(columns.count).fill(1);
  colLower.set(required, columns.y(0));

  const rows = new Rows();
  columns.ofPoint.forEach((xs, point) => {
    rows.addAll(xs).add(columns.z(point)).equal(1);
  });
  for (let site = 0; site < siteCount; site++) {
    writeCapacity(rows, columns, site, colUpper, onGrid);
    writeMinLoad(rows, columns, site, onGrid);
    if (!cuts.includes("linking")) writeOpening(rows, columns, site);
  }
  writeBudgets(rows, columns, colUpper, onGrid);
  // In a fixed order, so that the order in the request cannot change the search.
  for (const cut of CUTS) if (cuts.includes(cut)) CUT_WRITERS[cut](rows, columns, onGrid);

  const colCost = columns.cost.map((cost) => scale.coefficient(cost));
  return { ...rows.toModel(columns.count), colCost, colLower, colUpper };
}
