/**
 * What the proof and the swap search share: the rows, the prices, and what those say about each site. Both work on a
 * core of the sites, which grows with the work that has been done.
 */

import { addUp, type Runs } from "../../costs/places.js";
import type { Workspace } from "../../engine/workspace.js";
import { declareBound } from "../../model/admission.js";
import { COVERING_FORM } from "../../model/reductions.js";
import { ascending, pickRows, sum } from "../../support/arrays.js";
import { type Bound, boundOf } from "./bound.js";
import { Cells } from "./cells.js";
import { chooseCore, matrixOf } from "./core.js";
import { HardPoints } from "./hard-points.js";
import type { Program } from "./program.js";
import type { Reach } from "./reach.js";
import { mergedRows, type Rows } from "./rows.js";

export const COVER_BOUND = declareBound("coverBound", COVERING_FORM.features, COVERING_FORM);

const GROWTH = {
  /** The core may have one more entry for this much work, and the rows be one more. */
  workPerEntry: 300,
  workPerRow: 40_000,
  /** All pairs are listed if there are so many for each point. Where points may be missed, `mergedPairs` counts more. */
  mergedPerPoint: 30,
  partialFactor: 10,
};

function rowsFor(reach: Reach, isFull: boolean): Rows {
  const { problem, tuning } = reach.workspace;
  const most = Math.max(
    tuning.mergedPairs * (isFull ? 1 : GROWTH.partialFactor),
    Math.min(tuning.mergedPairs, GROWTH.mergedPerPoint) * problem.pointCount,
  );
  if (reach.countPairs() <= most) return mergedRows(reach);
  if (isFull) return new HardPoints(reach);
  return problem.geometry ? new Cells(reach) : mergedRows(reach);
}

export class CoverModel {
  readonly workspace: Workspace;
  /** Every point must be covered. */
  readonly isFull: boolean;
  /** It counts the changes to the rows. */
  version: number = 0;
  /** The sites that may be in a better solution, and by site: no solution that opens it costs less. */
  private alive: Int32Array;
  private readonly ifOpen: Float64Array;
  private readonly leastCost: number;
  /** By site: its reduced cost at the last prices, by which the core is chosen. */
  readonly reduced: Float64Array;
  private readonly source: Rows;
  /** The last program that was priced. */
  private last: Pick<Program, "site" | "share" | "loadPrices" | "centerPrice">;

  constructor(readonly reach: Reach) {
    const { workspace, cost, penalty, matters } = reach;
    this.workspace = workspace;
    this.isFull = penalty.every((own, point) => own === Infinity || !matters[point]);
    this.source = rowsFor(reach, this.isFull);
    this.alive = ascending(cost.length).slice();
    this.ifOpen = new Float64Array(cost.length);
    let leastCost = Infinity;
    for (let site = 0; site < cost.length; site++) {
      this.ifOpen[site] = reach.cover.base + cost[site];
      leastCost = Math.min(leastCost, cost[site]);
    }
    this.leastCost = leastCost;
    this.reduced = new Float64Array(cost.length);
    const loadPrices = reach.loads.map((load) => load.length / (sum(load) || 1));
    this.last = { site: new Int32Array(0), share: new Float64Array(0), loadPrices, centerPrice: 0 };
    this.guessPrices();
  }

  /** Unless an earlier stage has priced them, each row is worth the same, or what it costs to miss. The bound then finds the right scale. */
  private guessPrices(): void {
    const { rows } = this.source;
    const finite = rows.reduce((total, { penalty }) => total + (penalty < Infinity ? penalty : 0), 0);
    const loadPrices = this.last.loadPrices.map((price) => (finite > 0 ? 0 : price));
    for (const row of rows.some(({ multiplier }) => multiplier > 0) ? [] : rows) {
      const price = row.loads.reduce((total, load, budget) => total + load * loadPrices[budget], row.penalty);
      row.multiplier = price < Infinity ? price : finite / rows.length || 1;
    }
    this.last = { ...this.last, loadPrices, centerPrice: Number(this.centers < this.reach.cost.length) };
    const { scale, price } = this.price(this.programOf([], "sites"));
    for (const row of rows) row.multiplier *= scale || 0.5;
    // A price that starts far too low makes the ascent's steps far too short.
    const centerPrice = scale > 0 ? price : (0.5 * finite) / Math.max(1, this.centers);
    this.last = { ...this.last, loadPrices: loadPrices.map((own) => own * (scale || 1)), centerPrice };
  }

  /** The limit on centers, unless their cost keeps every better solution within it. */
  private get centers(): number {
    const { cover, cost } = this.reach;
    return cover.base + (cover.centers + 1) * this.leastCost >= this.workspace.cutoff ? cost.length : cover.centers;
  }

  get isExact(): boolean {
    return this.source.isExact;
  }

  get mayGrow(): boolean {
    return this.source.rows.length < this.workspace.search.spent / GROWTH.workPerRow;
  }

  refine(sites: number[], shares?: number[]): boolean {
    const isRefined = this.source.refine(sites, shares, this.mayGrow);
    if (isRefined) this.version++;
    return isRefined;
  }

  /**
   * A program on a core of the sites that may be in a solution under `limit`. It is complete if it lacks only dominated
   * ones. It has the sites of `kept` in any case.
   */
  core(limit: number, side: "sites" | "likely", kept: number[]): { program: Program; isComplete: boolean } {
    const { workspace, ifOpen, reduced, reach } = this;
    const { search, tuning } = workspace;
    const entries = Math.min(tuning.corePairs, tuning.firstCoverCore + search.spent / GROWTH.workPerEntry);
    const lists = this.source.rows.map((row) => row[side]);
    const { sites, isComplete } = chooseCore(search, lists, {
      cost: reach.cost,
      alive: this.alive,
      ifOpen,
      reduced,
      limit,
      entries,
      kept,
    });
    return { program: this.programOf(sites, side), isComplete };
  }

  /** The matrix of the rows from `first` on, for the columns of a program. */
  rowsFrom(first: number, { site }: Program): Pick<Program, "start" | "column"> {
    const lists = this.source.rows.slice(first).map((row) => row.likely);
    return matrixOf(lists, site, this.reach.cost.length, this.workspace.search.meter);
  }

  private programOf(sites: number[], side: "sites" | "likely"): Program {
    const { cover, cost } = this.reach;
    const { rows } = this.source;
    const shares = new Map(this.support());
    const lists: Runs[] = rows.map((row) => row[side]);
    const { start, column } = matrixOf(lists, sites, cost.length, this.workspace.search.meter);
    const byRow = (value: (row: (typeof rows)[number]) => number): Float64Array => new Float64Array(rows.map(value));
    return {
      start,
      column,
      site: new Int32Array(sites),
      cost: new Float64Array(sites.map((site) => cost[site])),
      share: new Float64Array(sites.map((site) => shares.get(site) ?? 0)),
      penalty: byRow((row) => row.penalty),
      multiplier: byRow((row) => row.multiplier),
      loads: cover.budgets.map((_, budget) => byRow((row) => row.loads[budget])),
      rooms: cover.budgets.map(({ room }) => room),
      loadPrices: this.last.loadPrices.slice(),
      centers: this.centers,
      centerPrice: this.centers < cost.length ? this.last.centerPrice : 0,
      base: cover.base,
      opened: [],
    };
  }

  /** The sites of the last fractional solution, with their shares on a grid. */
  support(): [site: number, share: number][] {
    const { site, share } = this.last;
    const found: [number, number][] = [];
    for (let at = 0; at < site.length; at++)
      if (share[at] >= 2 ** -11) found.push([site[at], Math.round(share[at] * 2 ** 10) / 2 ** 10]);
    return found;
  }

  /** Takes the prices of a program that has the present rows, and raises the bound to theirs over all sites. */
  price(program: Program): Bound {
    const { workspace, alive, ifOpen, reduced } = this;
    const { cost } = this.reach;
    const { multiplier } = program;
    const { rows } = this.source;
    const grid = 2 ** (Math.ceil(Math.log2(sum(multiplier) || 1)) - 50);
    for (let row = 0; row < rows.length; row++)
      rows[row].multiplier = multiplier[row] = Math.floor(multiplier[row] / grid) * grid;
    const lists = rows.map((row) => row.sites);
    const { cutoff, search } = workspace;
    const gain = pickRows(addUp(cost.length, lists, multiplier, search.meter), alive);
    const bound = boundOf(program, pickRows(cost, alive), gain, search.meter);
    const { value, scale, price } = bound;
    let count = 0;
    for (let at = 0; at < alive.length; at++) {
      const site = alive[at];
      const own = cost[site] + price - scale * gain[at];
      reduced[site] = cost[site] + program.centerPrice - gain[at];
      if (value + own > ifOpen[site]) ifOpen[site] = value + own * (1 - 1e-12);
      if (ifOpen[site] < cutoff) alive[count++] = site;
    }
    if (count < alive.length) search.used.add("coverSiteClosed");
    search.audit?.ruledOut("coverSiteClosed", workspace.problem, cutoff, ({ centers }) =>
      centers
        .map((site) => this.reach.sites.positions[site])
        .some((site) => cost[site] < Infinity && ifOpen[site] >= cutoff),
    );
    workspace.work += 5 * alive.length;
    [this.last, this.alive] = [program, alive.subarray(0, count)];
    const raised = workspace.raiseBound(COVER_BOUND, Math.min(value, cutoff));
    workspace.search.rootBound = Math.max(workspace.search.rootBound ?? 0, raised < Infinity ? raised : 0);
    return bound;
  }
}
