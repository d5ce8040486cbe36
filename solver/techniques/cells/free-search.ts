/**
 * The search for large clusters where every point is a site. Sites are then so dense that a center may as well stand
 * anywhere. Centers settle among the cells, and only the best placements are moved to sites and tried on the points.
 */

import type { Geometry } from "../../costs/geometry.js";
import type { KdTree } from "../../costs/kd-tree.js";
import type { PreparedProblem } from "../../costs/prepared.js";
import type { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import type { Descent, Relocator } from "../../primal/relocate.js";
import { RELOCATION } from "../../primal/relocate.js";
import { ascending, indexesBelow, indexesWhere, sortedBy } from "../../support/arrays.js";
import { assignByBand } from "./band.js";
import { CellBlocks } from "./cell-blocks.js";
import type { Cells } from "./cells.js";
import { COARSE } from "./cells.js";
import { type FreeCenter, type Limits, type Placement, type Settled, settle } from "./settle.js";

export const FREE_CENTERS = declareHeuristic("freeCenters", {
  ...BASE_MODEL,
  ...onNetwork("refuses"),
  contiguous: "refuses",
  maxDistance: "relaxes",
});

export const FREE_SEARCH = {
  /** The steps for new centers, for a neighbourhood, and for all centers after a neighbourhood has changed. */
  steps: { fresh: 120, local: 48, again: 48 },
  /** A placement that is dearer by less than this share may still be cheaper on the points. */
  resolution: 2e-4,
  /** The size of a neighbourhood, and the chance that it lies in two places. */
  centers: { least: 6, most: 24 },
  distantChance: 0.25,
  /** Copies of a neighbourhood that settle together. The first is undisturbed. */
  trials: 8,
  /** The chances to add or drop a center, and to shake all. Otherwise one center moves. */
  recountChance: 0.2,
  shakeChance: 0.4,
  /** A shaken center goes to the nearest of so many random cells for each center. */
  shakeSamples: 1.5,
  /** A copy counts if this share of its cells have other company than before. It may be dearer by the tolerance. */
  leastChange: 0.1,
  tolerance: 1e-3,
  /** The best placement is tried on the points whenever it has improved by this share of the gap. */
  ofGap: 0.05,
  patience: 2,
  /** A center goes to the nearest site in so many cells. */
  nearCells: 6,
  /** The search ends after twice the neighbourhoods that its last gain took, and so many more for each center. */
  patiencePerCenter: 10,
  setupWorkPerCell: 10,
};

function distance(a: number[], b: number[]): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

export class FreeSearch implements Descent {
  private readonly blocks: CellBlocks;
  private readonly limits: Limits;
  private best: Settled | null = null;
  /** The least cost of a placement that was tried on the points. */
  private tried: number = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly cells: Cells,
    private readonly coarse: PreparedProblem,
    private readonly relocator: Relocator,
  ) {
    const { minLoad, capacity } = workspace.prepared;
    this.blocks = new CellBlocks(cells, coarse.problem);
    this.limits = { least: minLoad[0] / cells.demand, most: capacity[0] / cells.demand, budget: this.blocks.budget };
  }

  /** Free centers know no `maxDistance`, and no gaps between sites. Where those matter, the points cost more than the cells. */
  get isBorneOut(): boolean {
    return this.workspace.search.objective <= this.tried * (1 + COARSE.mostError);
  }

  private costOf({ value, centers }: Settled): number {
    return value * this.blocks.costUnit + centers.length * this.workspace.problem.openingCost[0];
  }

  private mayOpen(count: number): boolean {
    const { problem, prepared } = this.workspace;
    const holdsDemand = count * prepared.capacity[0] >= prepared.leastServed;
    return count >= Math.max(1, problem.minCenters) && count <= prepared.mostCenters && holdsDemand;
  }

  /** Returns the cheapest result, and keeps it if it is the best so far. */
  private settleAll(trials: Placement[], steps: number): Settled {
    const results = settle(this.workspace, this.blocks, ascending(this.blocks.count), trials, this.limits, steps);
    const cheapest = results.reduce((best, other) => (this.costOf(other) < this.costOf(best) ? other : best));
    if (!this.best || this.costOf(cheapest) < this.costOf(this.best)) this.best = cheapest;
    return cheapest;
  }

  /** The free site nearest to a place, among those of the cells around it. */
  private siteNear(place: Float64Array, taken: Set<number>): number {
    const { points, from, to } = this.cells;
    const geometry = this.workspace.problem.geometry as Geometry;
    const searched = new Set<number>();
    let [best, least] = [-1, Infinity];
    while (searched.size < this.cells.count && (searched.size < FREE_SEARCH.nearCells || best < 0)) {
      const cell = (this.coarse.tree as KdTree).nearest(place, searched);
      searched.add(cell);
      for (const site of points.subarray(from[cell], to[cell])) {
        const separation = geometry.separation(geometry.sites, site, place, 0);
        if (separation < least && !taken.has(site)) [best, least] = [site, separation];
      }
    }
    return best;
  }

  private tryOnPoints(settled: Settled, patience: number): void {
    const { workspace } = this;
    const { prepared, prices, search } = workspace;
    const taken = new Set(prepared.requiredSites);
    const sites = settled.centers.map(({ site, place, price }) => {
      const nearest = site ?? this.siteNear(this.blocks.coordinatesOf(place), taken);
      taken.add(nearest);
      prices[nearest] = (price * this.blocks.costUnit) / this.cells.demand;
      return nearest;
    });
    this.tried = Math.min(this.tried, this.costOf(settled));
    // The first solution does not wait for relocation, which needs an index of all sites.
    const first = search.incumbent ? null : assignByBand(workspace, this.cells, sites, true);
    if (!first || !search.propose(first.assignment))
      this.relocator.descend(sites, patience, RELOCATION.leastProgress, true);
  }

  /** Each center starts with the price of the nearest one in the best placement. */
  private placementOf(sites: number[]): Placement {
    const { required, geometry } = this.workspace.problem;
    const known = this.best?.centers ?? [];
    const centers = sites.map((site): FreeCenter => {
      const place = this.blocks.placeOf((geometry as Geometry).sites, site);
      let [price, least] = [0, Infinity];
      for (const other of known) {
        const apart = distance(place, other.place);
        if (apart < least) [price, least] = [other.price, apart];
      }
      return { place, price, site: required[site] ? site : undefined };
    });
    return { centers, outlierPrice: this.best?.outlierPrice ?? 0 };
  }

  /** The centers go on to the points unless they settle at a clearly higher cost than the best. */
  descend(sites: number[], patience: number): void {
    const { search } = this.workspace;
    if (!this.mayOpen(sites.length)) return;
    const settled = this.settleAll([this.placementOf(sites)], FREE_SEARCH.steps.fresh);
    const isNear = this.costOf(settled) < this.tried * (1 + FREE_SEARCH.resolution);
    if (isNear || !search.incumbent) this.tryOnPoints(settled, patience);
  }

  /** A few centers near a random one, and at times near a second one too. */
  private neighbourhood({ centers }: Settled): number[] {
    const { random } = this.workspace;
    const { least, most } = FREE_SEARCH.centers;
    const groups = random.next() < FREE_SEARCH.distantChance ? 2 : 1;
    const size = Math.round((least * (most / least) ** random.next()) / groups);
    const near = indexesBelow(groups).flatMap(() => {
      const middle = random.pick(centers).place;
      return sortedBy(indexesBelow(centers.length), (at) => distance(middle, centers[at].place)).slice(0, size);
    });
    return [...new Set(near)];
  }

  /** Moves a center to a random cell, or shakes all, or adds or drops one. `others` is the number of centers elsewhere. */
  private disturb(centers: FreeCenter[], cells: number[], others: number): FreeCenter[] {
    const { random } = this.workspace;
    const anywhere = (): number[] => this.blocks.placeOfCell(random.pick(cells));
    const chosen = random.pick(centers);
    const rest = centers.filter((center) => center !== chosen || center.site !== undefined);
    const kind = random.next();
    if (kind < FREE_SEARCH.recountChance) {
      const changed = random.next() < 0.5 ? rest : [...centers, { place: anywhere(), price: chosen.price }];
      const pays =
        changed.length > centers.length || this.workspace.problem.openingCost[0] > 0 || this.limits.least > 0;
      if (pays && changed.length > 0 && this.mayOpen(others + changed.length)) return changed;
    }
    if (kind < 1 - FREE_SEARCH.shakeChance && rest.length < centers.length)
      return [...rest, { place: anywhere(), price: chosen.price }];
    return centers.map((center) => {
      if (center.site !== undefined) return center;
      const towards = sortedBy(
        Array.from({ length: Math.ceil(centers.length * FREE_SEARCH.shakeSamples) }, () => random.pick(cells)),
        (cell) => distance(center.place, this.blocks.placeOfCell(cell)),
      );
      return { ...center, place: this.blocks.placeOfCell(towards[0]) };
    });
  }

  /** Several disturbed copies of a neighbourhood settle among its cells. The best then settles with all other centers. */
  private improveOne(best: Settled): void {
    const { workspace, blocks } = this;
    const chosen = new Set(this.neighbourhood(best));
    const [inside, outside] = [true, false].map((is) => best.centers.filter((_, at) => chosen.has(at) === is));
    const cells = indexesWhere(blocks.count, (cell) => chosen.has(best.owners[cell]));
    workspace.work += FREE_SEARCH.setupWorkPerCell * blocks.count;
    if (cells.length === 0) return;
    const { outlierPrice } = best;
    const trials = indexesBelow(FREE_SEARCH.trials).map((trial) => ({
      outlierPrice,
      centers: trial === 0 ? inside : this.disturb(inside, cells, outside.length),
    }));
    // Whole cells may be a little more than the centers can hold, and the prices would then rise without end.
    const most = Math.max(this.limits.most, workspace.problem.maxOutliers > 0 ? 0 : cells.length / inside.length);
    const limits = { least: Math.min(this.limits.least, cells.length / inside.length), most, budget: null };
    const [same, ...changed] = settle(workspace, blocks, cells, trials, limits, FREE_SEARCH.steps.local);
    const isNew = ({ owners }: Settled): boolean => {
      const partner = new Int32Array(inside.length + 1).fill(-1);
      let moved = 0;
      for (let at = 0; at < owners.length; at++) {
        if (partner[owners[at]] !== same.owners[at]) moved++;
        partner[owners[at]] = same.owners[at];
      }
      return moved > FREE_SEARCH.leastChange * owners.length;
    };
    const [winner] = changed.filter(isNew).sort((a, b) => this.costOf(a) - this.costOf(b));
    if (!winner || this.costOf(winner) > this.costOf(same) * (1 + FREE_SEARCH.tolerance)) return;
    this.settleAll([{ outlierPrice, centers: [...outside, ...winner.centers] }], FREE_SEARCH.steps.again);
  }

  /** It pauses after each neighbourhood, and ends when many in a row have found little. */
  *improve(): Generator<void> {
    const { search } = this.workspace;
    for (let [done, lastGain] = [0, 0]; this.best; done++) {
      this.improveOne(this.best);
      const worthwhile = FREE_SEARCH.ofGap * (search.objective - search.bound);
      const isLast = done > 2 * lastGain + FREE_SEARCH.patiencePerCenter * this.best.centers.length;
      if (this.costOf(this.best) < this.tried - (isLast ? 0 : worthwhile)) {
        lastGain = isLast ? lastGain : done;
        this.tryOnPoints(this.best, FREE_SEARCH.patience);
      }
      if (isLast) return;
      yield;
    }
  }
}
