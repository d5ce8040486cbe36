/** The model of problem.ts as a matrix for HiGHS, with every variable between 0 and 1. */

import { CUTS } from "../../shared/cuts.js";
import type { Cut } from "../../shared/schema/solver.js";
import type { ModelData } from "../engine/highs.js";
import type { Feature } from "../model/features.js";
import type { Columns } from "./columns.js";
import { writeContiguity } from "./contiguity.js";
import { CUT_WRITERS } from "./cuts.js";
import { BUDGET_ROWS, type Draft, writeCapacity, writeMinLoad } from "./limits.js";
import { Rows } from "./rows.js";
import type { CostScale } from "./scale.js";
import { SITE_ROWS } from "./site-rules.js";

/** A y of this size is safely above HiGHS's integrality tolerance, so it cannot pass for 0. */
const VISIBLE_SHARE = 1e-5;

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

/** `null` marks a feature that the columns, with their costs and bounds, express alone. */
export const ROWS: Record<Feature, ((draft: Draft, columns: Columns) => void) | null> = {
  capacity: (draft, columns) => {
    for (const [site, most] of columns.problem.capacity.entries()) writeCapacity(draft, columns.at(site), most);
  },
  minLoad: (draft, columns) => {
    for (const [site, least] of columns.problem.minLoad.entries()) writeMinLoad(draft, columns.at(site), least);
  },
  capacities: (draft, columns) => {
    for (const { demand, capacity } of columns.problem.furtherLoads)
      for (const [site, most] of capacity.entries()) writeCapacity(draft, columns.at(site, demand), most);
  },
  minLoads: (draft, columns) => {
    for (const { demand, minLoad } of columns.problem.furtherLoads)
      for (const [site, least] of minLoad.entries()) writeMinLoad(draft, columns.at(site, demand), least);
  },
  ...BUDGET_ROWS,
  ...SITE_ROWS,
  contiguous: writeContiguity,
  split: null,
  minCharge: null,
  moveCost: null,
  unitCost: null,
  required: null,
  demand: null,
  maxDistance: null,
  outlierPenalty: null,
  weight: null,
  openingCost: null,
};

export function formulate(columns: Columns, cuts: readonly Cut[], scale: CostScale, onGrid: boolean): ModelData {
  const { siteCount, required } = columns.problem;
  const colLower = new Float64Array(columns.count);
  const colUpper = new Float64Array(columns.count).fill(1);
  colLower.set(required, columns.y(0));

  const rows = new Rows();
  for (const [point, xs] of columns.ofPoint.entries()) rows.addAll(xs).add(columns.z(point)).equal(1);
  for (let site = 0; site < siteCount && !cuts.includes("linking"); site++) writeOpening(rows, columns, site);
  for (const write of Object.values(ROWS)) write?.({ rows, upper: colUpper, onGrid }, columns);
  // In a fixed order, so that the order in the request cannot change the search.
  for (const cut of CUTS) if (cuts.includes(cut)) CUT_WRITERS[cut](rows, columns, onGrid);

  const colCost = columns.cost.map((cost) => scale.coefficient(cost));
  return { ...rows.toModel(columns.count), colCost, colLower, colUpper };
}
