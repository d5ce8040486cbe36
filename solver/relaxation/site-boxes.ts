/** Pricing and candidate lists for places with up to three coordinates, by the kernels that descend through boxes of sites. */

import type { Geometry } from "../costs/geometry.js";
import { type KernelMetric, kernelMetricOf } from "../costs/kernel-metric.js";
import type { Workspace } from "../engine/workspace.js";
import { allocate, copyIn, withScratch } from "../kernels/memory.js";
import { chunksFor, runKernel, threadCount } from "../kernels/threads.js";
import { BASE_MODEL, declareHeuristic, onCharges, onNetwork } from "../model/admission.js";
import { sum } from "../support/arrays.js";
import { safeDifference } from "../support/bounds.js";
import type { PairListBuilder } from "./pair-lists.js";
import { CANDIDATES } from "./pair-lists.js";

export const BOX_PRICING = declareHeuristic("boxes", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  contiguous: "handles",
  ...onCharges("refuses"),
  capacities: "relaxes",
  minLoad: "relaxes",
});

const BOXES = {
  /** A chunk prices at least this many times `leafSize` sites, or lists the points of at least so many sites. */
  pricedLeaves: 16,
  listedSites: 16,
  /** The clock is read between two runs. There is one run of so many chunks for every so many points. */
  chunksInRun: 64,
  pointsForRun: 250_000,
  /** As shares of the leeway: how far below the allowed gain a site is brought, and the error in its capacity price's value. */
  undershoot: 0.5,
  tolerance: 0.03,
  /** No further batch of sites is listed if it would add less than this share to them. */
  leastBatch: 0.1,
};

/** Sizes in doubles, as in assembly/places.ts and assembly/tangents.ts. */
const [GROUP_POINTS, POINT, LISTED_POINT, SUMMARY] = [32, 7, 12, 7];
const [CAPACITY, OPENING_COST, NOTE, RESULT, INDEX, SITE] = [3, 4, 5, 6, 7, 8];

type BoxedPoints = [
  ...KernelMetric,
  groups: number,
  records: Float64Array,
  summaries: Float64Array,
  room: Float64Array,
];

export interface PricingAims {
  /** Gains below this cannot matter, and may be overestimated. */
  negligible: number;
  /** The most that a site may gain, unless it is `known`. */
  allowed: number;
  /** How far `allowed` is above the gain that a site needs to open. A gain may be overestimated by a small part of it. */
  leeway: number;
  known: Set<number>;
  /** A quick bound will do, without the features that the boxes relax. No multiplier is then below 0. */
  mayRelax?: boolean;
}

export class SiteBoxes {
  private constructor(
    private readonly workspace: Workspace,
    private readonly geometry: Geometry,
    private readonly metric: KernelMetric,
  ) {}

  /** `null` where the kernels do not apply. To relax a feature can only overstate a gain. */
  static of(workspace: Workspace): SiteBoxes | null {
    const { geometry } = workspace.prepared;
    const metric = kernelMetricOf(workspace.prepared);
    return geometry && metric && workspace.search.uses(BOX_PRICING) ? new SiteBoxes(workspace, geometry, metric) : null;
  }

  private loadPoints(multipliers: Float64Array): BoxedPoints {
    const { workspace, geometry } = this;
    const { problem, prepared } = workspace;
    const groups = Math.ceil(problem.pointCount / GROUP_POINTS);
    const records = allocate(Float64Array, groups * GROUP_POINTS * POINT);
    const summaries = allocate(Float64Array, groups * SUMMARY);
    withScratch(() => {
      const chunks = chunksFor(10 * problem.pointCount, Math.min(groups, BOXES.chunksInRun));
      const [places, weights, demands, values] = [geometry.points, problem.weight, prepared.demand, multipliers].map(
        (column) => copyIn(Float64Array, column),
      );
      const columns = [
        copyIn(Int32Array, workspace.order.items),
        geometry.dimensions,
        places,
        weights,
        demands,
        values,
      ] as const;
      runKernel("loadPoints", chunks, chunks, problem.pointCount, ...columns, records, summaries);
    });
    workspace.work += 6 * problem.pointCount;
    const room = allocate(Float64Array, threadCount() * groups * GROUP_POINTS * LISTED_POINT);
    return [...this.metric, groups, records, summaries, room];
  }

  private loadSites(sites: Int32Array, capacityOf: (site: number) => number, known?: Set<number>): Float64Array {
    const { workspace } = this;
    const { dimensions, sites: places } = this.geometry;
    const { openingCost } = workspace.prepared;
    const ordered = workspace.siteOrder.sorted(sites);
    const isKnown = new Uint8Array(known ? openingCost.length : 0);
    for (const site of known ?? []) isKnown[site] = 1;
    const rows = allocate(Float64Array, SITE * sites.length);
    for (let at = 0, row = 0; at < ordered.length; at++, row += SITE) {
      const site = ordered[at];
      for (let axis = 0; axis < 3; axis++) rows[row + axis] = axis < dimensions ? places[site * dimensions + axis] : 0;
      rows[row + CAPACITY] = capacityOf(site);
      rows[row + OPENING_COST] = openingCost[site];
      rows[row + NOTE] = known ? isKnown[site] : 0;
      rows[row + INDEX] = site;
    }
    workspace.work += 10 * sites.length;
    return rows;
  }

  /** A power of two, so that each chunk of all sites is a node of their k-d tree. */
  private chunksFor(siteCount: number, sitesInChunk: number): number {
    const runs = Math.ceil(this.workspace.problem.pointCount / BOXES.pointsForRun);
    const chunks = Math.min(siteCount / sitesInChunk, runs * BOXES.chunksInRun);
    return siteCount === 0 ? 0 : 2 ** Math.max(0, Math.floor(Math.log2(chunks)));
  }

  /**
   * Writes an upper bound on each site's gain, with points that may split. It may lower the multipliers. Returns false,
   * and changes nothing, if the budget ran out.
   */
  price(sites: Int32Array, multipliers: Float64Array, aims: PricingAims, gains: Float64Array): boolean {
    const { workspace } = this;
    const { capacity, tuning } = workspace.prepared;
    const { negligible, allowed, leeway, known } = aims;
    return withScratch(() => {
      const points = this.loadPoints(multipliers);
      const rows = this.loadSites(sites, (site) => capacity[site], known);
      const lowest = copyIn(Float64Array, multipliers);
      const limits = [negligible, allowed, allowed - BOXES.undershoot * leeway, BOXES.tolerance * leeway] as const;
      const chunks = this.chunksFor(sites.length, BOXES.pricedLeaves * tuning.leafSize);
      for (let first = 0; first < chunks; first += BOXES.chunksInRun) {
        if (first > 0 && workspace.outOfBudget()) return false;
        const count = Math.min(BOXES.chunksInRun, chunks - first);
        workspace.work += sum(
          runKernel("priceBoxes", count, first, chunks, ...points, sites.length, rows, ...limits, lowest),
        );
      }
      for (let row = 0; row < rows.length; row += SITE) gains[rows[row + INDEX]] = rows[row + RESULT];
      const { used } = workspace.search;
      used.add("cornersPriced");
      for (let point = 0; point < lowest.length; point++) {
        if (lowest[point] === multipliers[point]) continue;
        // The rounding error of a lowered multiplier is in proportion to what it was before.
        multipliers[point] = safeDifference(lowest[point], 0, Math.abs(multipliers[point]));
        used.add("multipliersLoweredInBox");
      }
      return true;
    });
  }

  /** As `listPairs` of candidates.ts. It lists the sites in batches, each as large as the pairs so far leave room for. */
  list(
    builder: PairListBuilder,
    sites: Int32Array,
    rewards: Float64Array,
    { fewestSites, pairs, breadth }: { fewestSites: number; pairs: number; breadth: number },
  ): void {
    const { workspace } = this;
    const { capacity, demand, tuning } = workspace.prepared;
    const least = (tuning.shortestList * sum(demand)) / demand.length;
    withScratch(() => {
      const points = this.loadPoints(rewards);
      for (let done = 0, more = Math.ceil(fewestSites); more > 0 && done < sites.length && !workspace.outOfBudget(); ) {
        const batch = sites.subarray(done, done + more);
        const expected = done > 0 ? (builder.count * batch.length) / done : pairs / 2;
        const load = (): Float64Array => this.loadSites(batch, (site) => Math.max(least, breadth * capacity[site]));
        for (let room = Math.ceil(2 * expected) + 1; room > 0; )
          room = withScratch(() => this.listBatch(builder, points, load(), room));
        done += batch.length;
        const fitting = Math.floor((done * (pairs - builder.count)) / (builder.count || 1));
        more = fitting > BOXES.leastBatch * done ? fitting : 0;
      }
    });
  }

  /** Returns 0, or the room for pairs that it would have needed. */
  private listBatch(builder: PairListBuilder, points: BoxedPoints, rows: Float64Array, room: number): number {
    const count = rows.length / SITE;
    const chunks = Math.min(BOXES.chunksInRun, this.chunksFor(count, BOXES.listedSites));
    const [counter, point, cost] = [copyIn(Int32Array, [0]), allocate(Int32Array, room), allocate(Float64Array, room)];
    const output = [CANDIDATES.ties.mostWidening, counter, room, point, cost] as const;
    this.workspace.work += sum(runKernel("listBoxes", chunks, 0, chunks, ...points, count, rows, ...output));
    if (counter[0] < 0 || counter[0] > room) return counter[0] >>> 0;
    builder.reserve(counter[0]);
    for (let row = 0; row < rows.length; row += SITE) {
      const [from, to] = [rows[row + NOTE], rows[row + NOTE] + rows[row + RESULT]];
      builder.addSite(rows[row + INDEX], point.subarray(from, to), cost.subarray(from, to));
    }
    return 0;
  }
}
