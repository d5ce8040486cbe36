/** Sites that open by degrees, within the limits of their regions. The kernel of assembly/opening.ts does the work. */

import type { Workspace } from "../engine/workspace.js";
import { allocate } from "../kernels/memory.js";
import { runKernel } from "../kernels/threads.js";
import type { LoadKind } from "../model/problem.js";
import { OPEN } from "./cardinality.js";
import type { PairLists } from "./pair-lists.js";
import type { Scope } from "./relaxation.js";
import { priceFor, type SideRow } from "./side-rows.js";
import { type FurtherLimits, SmoothedKnapsacks } from "./smoothed-knapsacks.js";
import type { SmoothedPoints } from "./smoothed-points.js";
import { SMOOTHING } from "./smoothed-points.js";

/** As in assembly/opening.ts. */
const [OPENING_COST, SLOPE, COLUMNS] = [0, 1, 5];
const [FROM, TO, REGION] = [1, 2, 8];

type SiteScope = Pick<Scope, "lists" | "cardinality" | "capacity" | "minLoad" | "furtherLoads" | "sideRows">;

/** The kernel's rows for the regions. Their limits count only the free sites, and one that cannot bind is left out. */
function loadRegions({ lists, cardinality }: SiteScope, threshold: number): Float64Array {
  const { regions, regionOf, state } = cardinality;
  const counts = regions.map(() => ({ open: 0, free: 0, possible: 0, placed: 0 }));
  for (const site of lists.sites) {
    const own = counts[regionOf[site]];
    if (state[site] === OPEN) own.open++;
    else own.possible = ++own.free;
  }
  const ownMost = regions.map(({ parent, most }) => (parent < 0 || most < regions[parent].most ? most : Infinity));
  for (let region = regions.length - 1; region > 0; region--) {
    const [own, outer] = [counts[region], counts[regions[region].parent]];
    outer.open += own.open;
    outer.free += own.free;
    outer.possible += Math.min(own.possible, ownMost[region] - own.open);
  }
  const rows = allocate(Float64Array, REGION * regions.length);
  regions.forEach(({ parent, least }, region) => {
    const { open, free, possible } = counts[region];
    // Inner regions take their places from the end of their parent's.
    const to = parent < 0 ? free : rows[REGION * parent + TO] - counts[parent].placed;
    if (parent >= 0) counts[parent].placed += free;
    const most = ownMost[region] - open;
    const limits = [Math.min(least - open, possible), most < possible ? Math.max(0, most) : Infinity];
    rows.set([parent, to - free, to, ...limits, threshold, threshold], REGION * region);
  });
  return rows;
}

export interface MorePrices {
  /** By further kind of demand, and then by site. */
  loads: Float64Array[];
  sides: number[];
}

/** With several side rows, their prices are set in turn at most this often. */
const SIDE_SWEEPS = 4;

/** Only `lists` and `openness` outlast the scratch space in which it was made. */
export class SmoothedSites {
  readonly lists: PairLists;
  /** After `finish`, by position in the lists: how far each site is open. */
  readonly openness: Float64Array;

  private readonly knapsacks: SmoothedKnapsacks;
  private readonly regions: Float64Array;
  private readonly positions: Int32Array;
  private readonly columns: Float64Array;
  /** The gain and the number of the centers in the last evaluation. */
  private readonly found: Float64Array = allocate(Float64Array, 2).fill(0);

  constructor(
    private readonly workspace: Workspace,
    private readonly scope: SiteScope,
    private readonly points: SmoothedPoints,
    /** By site: the dual price of its capacity. `finish` updates it. */
    private readonly prices: Float64Array,
    /** A guess at the gain at which a site is half open. */
    threshold: number = 0,
    /** The same for the scope's further loads and side rows. */
    private readonly more: MorePrices = { loads: [], sides: [] },
  ) {
    const { lists, cardinality, minLoad, capacity } = scope;
    const { sites, start, point } = lists;
    const { demand } = workspace.prepared;
    this.lists = lists;
    this.openness = new Float64Array(sites.length);
    this.knapsacks = new SmoothedKnapsacks(points, lists, points.terms, workspace);
    this.regions = loadRegions(scope, threshold / points.unit);
    this.positions = allocate(Int32Array, sites.length);
    const column = sites.length + 1;
    this.columns = allocate(Float64Array, COLUMNS * column).fill(0);
    const nextFree = cardinality.regions.map((_, region) => this.regions[REGION * region + FROM]);
    let nextOpen = this.regions[TO];
    // The least load is no more than the listed points can give.
    const leastAt = (position: number, kind: Pick<LoadKind, "demand" | "minLoad">): number => {
      const least = kind.minLoad[sites[position]];
      let listed = 0;
      for (let pair = start[position]; least > 0 && pair < start[position + 1]; pair++)
        listed += kind.demand[point[pair]];
      return Math.max(0, Math.min(least, listed));
    };
    const further = (scope.furtherLoads ?? []).map(
      (kind, at): FurtherLimits => ({
        demand: kind.demand,
        limitsAt: (position: number): [number, number, number] => [
          leastAt(position, kind),
          kind.capacity[sites[position]],
          more.loads[at][sites[position]],
        ],
      }),
    );
    if (further.length > 0) this.knapsacks.limitFurther(further);
    sites.forEach((site, position) => {
      this.knapsacks.setLimits(position, leastAt(position, { demand, minLoad }), capacity[site], prices[site]);
      const slot = cardinality.state[site] === OPEN ? nextOpen++ : nextFree[cardinality.regionOf[site]]++;
      this.positions[slot] = position;
      this.columns[OPENING_COST * column + slot] = workspace.prepared.openingCost[site] / points.unit;
      this.columns[SLOPE * column + slot] = points.unit / this.widthOf(position);
    });
  }

  private widthOf(position: number): number {
    const { start, point } = this.lists;
    const { scales, widthFactor } = this.points;
    const [from, to] = [start[position], start[position + 1]];
    const stride = Math.ceil((to - from) / SMOOTHING.sampledScales);
    let scaleSum = 0;
    let sampled = 0;
    for (let pair = from; pair < to; pair += stride, sampled++) scaleSum += scales[point[pair]];
    const scale = from < to ? (scaleSum * (to - from)) / sampled : scales[0];
    return (scale * widthFactor * SMOOTHING.siteWidth) / SMOOTHING.pointWidth;
  }

  /** How many centers were open in the last evaluation. */
  get count(): number {
    return this.found[1];
  }

  /** What the open sites gain in all, when each must pay `centerDual`. */
  evaluate(shift: Float32Array, centerDual: number): number {
    this.knapsacks.fill(shift);
    return this.scope.sideRows?.length ? this.openWithin(this.scope.sideRows, centerDual) : this.open(centerDual);
  }

  /** Each side row has a price, which the sites pay to open. */
  private openWithin(rows: SideRow[], centerDual: number): number {
    const { knapsacks, positions, columns, lists, workspace } = this;
    const { sides } = this.more;
    const { unit } = this.points;
    let gain = 0;
    const loadAt = (row: number, price: number): number => {
      sides[row] = price;
      for (let slot = 0; slot < positions.length; slot++) {
        const site = lists.sites[positions[slot]];
        let cost = workspace.prepared.openingCost[site];
        for (let own = 0; own < rows.length; own++) cost += sides[own] * rows[own].sizes[site];
        columns[OPENING_COST * (positions.length + 1) + slot] = cost / unit;
      }
      gain = this.open(centerDual);
      workspace.work += 4 * rows.length * positions.length;
      return lists.sites.reduce((load, site, position) => load + knapsacks.weight(position) * rows[row].sizes[site], 0);
    };
    const width = unit / columns[SLOPE * (positions.length + 1)];
    for (let [turn, settled] = [0, 0]; settled < rows.length && turn < SIDE_SWEEPS * rows.length; turn++, settled++) {
      const row = turn % rows.length;
      const start = sides[row];
      const size = lists.sites.reduce((most, site) => Math.max(most, rows[row].sizes[site]), 0) || 1;
      if (priceFor(rows[row], start, width / size / 4, (price) => loadAt(row, price)) !== start) settled = 0;
    }
    return rows.reduce((total, { least, most }, row) => total + sides[row] * (sides[row] > 0 ? most : least), gain);
  }

  private open(centerDual: number): number {
    const { knapsacks, positions, columns, regions, found } = this;
    const { unit } = this.points;
    const inputs = [positions.length, positions, columns, regions.length / REGION, regions, knapsacks.rows] as const;
    const { closedLogOdds, thresholdSteps, work } = SMOOTHING;
    const [weighed] = runKernel("openSites", 1, ...inputs, centerDual / unit, closedLogOdds, thresholdSteps, found);
    this.workspace.work += work.opening * weighed;
    return unit * found[0];
  }

  /** Takes from each point's entry `weight` times how far it was served in the last evaluation, which was at `shift`. */
  subtractService(shift: Float32Array, from: Float32Array, weight: number): void {
    this.knapsacks.subtractService(shift, from, weight);
  }

  /** Keeps the openness and the prices of the last evaluation. */
  finish(): void {
    this.lists.sites.forEach((site, position) => {
      this.openness[position] = this.knapsacks.weight(position);
      this.prices[site] = this.knapsacks.price(position);
      for (const [kind, prices] of this.more.loads.entries())
        prices[site] = this.knapsacks.furtherPrice(position, kind);
    });
  }
}
