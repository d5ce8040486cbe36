/**
 * The dual ascent for large clusters. Good multipliers need lists for many sites, and those of all points would be too
 * long. So the ascent runs on cells, and then on ever smaller cells. Each level's multipliers are shared out among the
 * points, and pricing them against every point gives the bound.
 */

import { SCHEDULE } from "../../engine/scheduler.js";
import type { Workspace } from "../../engine/workspace.js";
import { RELOCATION } from "../../primal/relocate.js";
import { ROOT, RootBound } from "../../relaxation/root.js";
import { ROUNDING, roundFractional } from "../../relaxation/rounding.js";
import { NeighbourhoodSearch } from "../neighbourhoods/index.js";
import { Cells } from "./cells.js";
import { FREE_SEARCH, FreeSearch } from "./free-search.js";
import { Level } from "./level.js";
import type { SiteSearch } from "./site-search.js";

export const LEVELS = {
  /** Each level has this many times the cells of the last. */
  growth: 4,
  mostCells: 200_000,
  /** The first level's multipliers are priced whenever its gap has shrunk by this factor, and every level's at its end. */
  shrinkage: 5,
  /** Below this smoothing, a level ends with the first cycle that closes less than this share of the gap. */
  sharpSmoothing: 0.03,
  progress: 0.1,
  /** A cell holds a remote point if its costs spread over this many times its multiplier. */
  remoteSpread: 2,
  /** What a unit of the ascent's work earns the improving searches. */
  credit: 0.7,
  /** The neighbourhood search on the cells ends after twice the turns that its last gain took, and so many more. */
  patience: 100,
};

export interface CoarseStart {
  level: Level;
  descent: FreeSearch | SiteSearch;
}

/** By cell: the price that it pays for capacity, on average over the sites that serve it. */
function pricesPaid({ relaxation, fractional, multipliers }: RootBound): Float64Array {
  const [paid, served] = [new Float64Array(multipliers.length), new Float64Array(multipliers.length)];
  relaxation?.scope.lists.sites.forEach((site, position) => {
    const openness = fractional.site(site);
    if (openness < ROUNDING.leastOpen) return;
    relaxation.solveSite(position, multipliers);
    const { point } = relaxation.scope.lists;
    for (const pair of relaxation.pairsTaken(position)) {
      const cell = point[pair];
      served[cell] += openness;
      paid[cell] += ((relaxation.prices[position] - paid[cell]) * openness) / served[cell];
    }
  });
  return paid;
}

/**
 * A cell's multiplier is a cost of travel and a price of capacity. Its points share the one by weight, and the other by
 * demand. That would be far from right for a cell with a remote point, whose points get their multipliers in `guess`.
 */
function lift(workspace: Workspace, level: Level, coarse: RootBound, guess: Float64Array): Float64Array {
  const { cells } = level;
  const { spreads } = level.workspace.problem;
  const { weight, pointCount } = workspace.problem;
  const { demand } = workspace.prepared;
  const values = coarse.best?.multipliers ?? coarse.multipliers;
  const [prices, demands] = [cells.mixesRatios ? pricesPaid(coarse) : null, cells.totals(demand)];
  const lifted = new Float64Array(pointCount);
  for (let cell = 0; cell < cells.count; cell++) {
    const paid =
      cells.weight[cell] > 0
        ? Math.min((prices?.[cell] ?? 0) * level.workspace.prepared.demand[cell], Math.max(0, values[cell]))
        : values[cell];
    const perWeight = (cells.parts[cell] * (values[cell] - paid)) / cells.weight[cell] || 0;
    const perDemand = demands[cell] > 0 ? (cells.parts[cell] * paid) / demands[cell] : 0;
    const hasRemote = (spreads?.[cell] ?? 0) > LEVELS.remoteSpread * Math.abs(values[cell]);
    for (let at = cells.from[cell]; at < cells.to[cell]; at++) {
      const point = cells.points[at];
      lifted[point] += hasRemote
        ? cells.parts[cell] * guess[point]
        : perWeight * weight[point] + perDemand * demand[point];
    }
  }
  workspace.work += 10 * pointCount;
  return lifted;
}

export class Levels {
  private readonly first: RootBound;
  private readonly guess: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly root: RootBound,
    private readonly start: CoarseStart,
  ) {
    this.guess = root.multipliers.slice();
    this.first = this.rootOf(start.level, root.smoothing);
  }

  private rootOf({ cells, workspace }: Level, smoothing: number): RootBound {
    const { multipliers, scales } = this.root;
    const start = { values: cells.totals(multipliers), scales: cells.totals(scales) };
    return new RootBound(workspace, start, smoothing, this.workspace.search);
  }

  /** Leaves the root with the multipliers of the last level. */
  *ascend(): Generator<void> {
    const { workspace, root } = this;
    const { prepared, tuning, search } = workspace;
    const { metric, count: first } = this.start.level.cells;
    yield* this.ascendOn(this.start.level, this.first);
    const most = Math.min(LEVELS.mostCells, prepared.pointCount / tuning.pointsPerCell);
    for (let count = LEVELS.growth * first; count <= most && !workspace.outOfBudget(); count *= LEVELS.growth) {
      const cells = new Cells(prepared, metric, count, count / (search.centerCount || 1));
      const level = new Level(workspace, cells, root.fractional.hubs());
      const coarse = this.rootOf(level, ROOT.smoothing.afterCells);
      coarse.startFrom(root, level.sites);
      yield* this.ascendOn(level, coarse);
    }
  }

  private *ascendOn(level: Level, coarse: RootBound): Generator<void> {
    const { workspace, root } = this;
    const { sites } = level;
    const { search } = workspace;
    const { descent } = this.start;
    const isFirst = coarse === this.first;
    for (let pricedAt = Infinity, isLast = false; !isLast; ) {
      const before = coarse.bound;
      yield* coarse.cycle();
      if (!coarse.relaxation || !(coarse.bound < Infinity)) return;
      const centers = roundFractional(level.workspace, coarse.relaxation, coarse.fractional, coarse.multipliers);
      descent.descend(
        centers.map((at) => sites[at]),
        RELOCATION.patience.atRoot,
      );
      yield;
      const gap = search.objective - coarse.bound;
      isLast =
        coarse.stalled ||
        gap <= 0 ||
        (coarse.smoothing < LEVELS.sharpSmoothing && coarse.bound - before < LEVELS.progress * gap);
      if (isLast || (isFirst && gap * LEVELS.shrinkage <= pricedAt)) {
        pricedAt = gap;
        yield* root.adopt(lift(workspace, level, coarse, this.guess), coarse, sites);
      }
    }
  }

  /** Searches neighbourhoods of the first level, which takes far less work than on the points, until they find little. */
  *improve(): Generator<void> {
    const { descent, level } = this.start;
    if (descent instanceof FreeSearch) return yield* descent.improve();
    const [whole, coarse] = [this.workspace.search, level.workspace.search];
    const neighbourhoods = new NeighbourhoodSearch(level.workspace, this.first, descent.onCells);
    for (let [turn, lastGain] = [0, 0]; turn <= 2 * lastGain + LEVELS.patience; turn++) {
      if (!coarse.incumbent || level.workspace.mustStop()) break;
      const before = coarse.objective;
      neighbourhoods.improve(SCHEDULE.turnWorkPerPoint * level.cells.count);
      if (coarse.objective < before) lastGain = turn;
      descent.tryOnPoints(FREE_SEARCH.ofGap * (whole.objective - whole.bound));
      yield;
    }
    descent.tryOnPoints(0, undefined, true);
  }
}
