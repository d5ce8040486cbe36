/** Sites that open by degrees, within the limits of their regions. The kernel of assembly/opening.ts does the work. */

import type { Workspace } from "../engine/workspace.js";
import { allocate } from "../kernels/memory.js";
import { runKernel } from "../kernels/threads.js";
import { OPEN } from "./cardinality.js";
import type { PairLists } from "./pair-lists.js";
import type { Scope } from "./relaxation.js";
import { SmoothedKnapsacks } from "./smoothed-knapsacks.js";
import type { SmoothedPoints } from "./smoothed-points.js";
import { SMOOTHING } from "./smoothed-points.js";

/** As in assembly/opening.ts. */
const [OPENING_COST, SLOPE, COLUMNS] = [0, 1, 5];
const [FROM, TO, REGION] = [1, 2, 8];

type SiteScope = Pick<Scope, "lists" | "cardinality" | "capacity" | "minLoad">;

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
    scope: SiteScope,
    private readonly points: SmoothedPoints,
    /** By site: the dual price of its capacity. `finish` updates it. */
    private readonly prices: Float64Array,
    /** A guess at the gain at which a site is half open. */
    threshold: number = 0,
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
    sites.forEach((site, position) => {
      // The least load is no more than the listed points can give.
      let listed = 0;
      for (let pair = start[position]; minLoad[site] > 0 && pair < start[position + 1]; pair++)
        listed += demand[point[pair]];
      this.knapsacks.setLimits(position, Math.max(0, Math.min(minLoad[site], listed)), capacity[site], prices[site]);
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
    const { knapsacks, positions, columns, regions, found } = this;
    const { unit } = this.points;
    knapsacks.fill(shift);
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
    });
  }
}
