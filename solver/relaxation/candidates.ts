/**
 * Candidate lists hold the pairs that the dual ascent looks at. Each promising site lists the points that could be
 * profitable to it, as long as no multiplier rises by more than its margin.
 */

import type { Workspace } from "../engine/workspace.js";
import { isExactFor } from "../model/admission.js";
import { sortLargestFirst } from "../support/select.js";
import type { FractionalSolution } from "./fractional.js";
import { CANDIDATES, PairListBuilder, type PairLists } from "./pair-lists.js";
import { BOX_PRICING, SiteBoxes } from "./site-boxes.js";

/** Sorts sites: those in use first, then those of most merit, mixed with a sample of the rest for spread. */
export function rankSites(
  workspace: Workspace,
  sites: Int32Array,
  merits: Float64Array,
  openness: (site: number) => number,
): void {
  const { problem, random } = workspace;
  const keys = merits.slice();
  sortLargestFirst(keys, sites, 0, sites.length);
  sites.forEach((site, rank) => {
    if (problem.required[site]) keys[rank] = Infinity;
    else if (openness(site) > CANDIDATES.surelyKept * random.next()) keys[rank] = openness(site);
    else keys[rank] = -(rank + 1) * random.next() ** 2;
  });
  sortLargestFirst(keys, sites, 0, sites.length);
}

/** Lists the points for the first `fewestSites`, and for more until there are `pairs`. */
export function listPairs(
  workspace: Workspace,
  builder: PairListBuilder,
  sites: Int32Array,
  rewards: Float64Array,
  { fewestSites, pairs, breadth }: { fewestSites: number; pairs: number; breadth: number },
): PairLists {
  const { points, problem, prepared } = workspace;
  builder.clear();
  const capped = rewards.slice();
  for (let point = 0; prepared.unlimitedOutliers && point < capped.length; point++)
    capped[point] = Math.min(capped[point], problem.outlierCost[point]);
  const boxes = isExactFor(workspace.search.features, BOX_PRICING) ? SiteBoxes.of(workspace) : null;
  if (boxes) {
    boxes.list(builder, sites, capped, { fewestSites, pairs, breadth });
    return builder.build();
  }
  points.setRewards(capped);
  for (
    let rank = 0;
    rank < sites.length && (rank < fewestSites || builder.count < pairs) && !workspace.outOfBudget();
    rank++
  ) {
    points.find(sites[rank], breadth);
    // A list that ends among duplicate points would leave the same ones out at every site, so it is widened.
    for (
      let wider = 2;
      points.tiedShare > CANDIDATES.ties.share && wider <= CANDIDATES.ties.mostWidening && builder.count < 2 * pairs;
      wider *= 2
    ) {
      points.find(sites[rank], breadth * wider);
    }
    for (let at = 0; at < points.count; at++) builder.add(points.found[at], points.costs[points.found[at]]);
    builder.endSite(sites[rank]);
  }
  return builder.build();
}

export class CandidateLists {
  /** The multipliers should stay below these. */
  readonly limits: Float64Array;
  /**
   * And above these. With `minLoad`, to lower all multipliers but one is much the same as to raise that one, so lists
   * that serve a point badly would otherwise drive the rest far down.
   */
  readonly floors: Float64Array;
  private readonly margins: Float64Array;
  private readonly builder: PairListBuilder = new PairListBuilder();
  breadth: number = CANDIDATES.breadth.first;

  constructor(
    private readonly workspace: Workspace,
    private readonly scales: Float64Array,
  ) {
    this.margins = new Float64Array(scales.length);
    this.limits = new Float64Array(scales.length).fill(Infinity);
    this.floors = new Float64Array(scales.length).fill(-Infinity);
  }

  /** About how much the bound would gain if the multipliers at their limits had more margin. */
  pressure(multipliers: Float64Array): number {
    return this.margins.reduce(
      (total, margin, point) => total + (multipliers[point] >= this.limits[point] ? margin : 0),
      0,
    );
  }

  widen(): void {
    this.breadth = Math.min(CANDIDATES.breadth.most, this.breadth * CANDIDATES.breadth.growth);
  }

  /** Lists up to `perCenter` of the sites for each of `centers`, within the budget of pairs. Reorders `sites`. */
  build(
    sites: Int32Array,
    multipliers: Float64Array,
    guide: { fractional: FractionalSolution; reducedCosts?: Float64Array; centers: number; perCenter: number },
  ): PairLists {
    const { workspace, margins, limits, floors, scales } = this;
    const { fractional, reducedCosts, centers, perCenter } = guide;
    const usual = CANDIDATES.margin + (3 * centers) / multipliers.length;
    multipliers.forEach((multiplier, point) => {
      const pressing = multiplier >= limits[point] || multiplier <= floors[point];
      margins[point] = pressing ? 3 * margins[point] : Math.max(margins[point] / 2, usual * scales[point]);
      limits[point] = multiplier + margins[point];
      if (workspace.prepared.hasMinLoad) floors[point] = Math.min(0, multiplier - margins[point]);
    });
    const inUse = workspace.search.incumbent?.open;
    const merits = Float64Array.from(sites, (site) => (reducedCosts ? -reducedCosts[site] : workspace.random.next()));
    rankSites(workspace, sites, merits, (site) => (inUse?.[site] ? 2 : fractional.site(site)));
    const chosen = sites.subarray(0, Math.ceil(centers * perCenter));
    return listPairs(workspace, this.builder, chosen, limits, {
      fewestSites: centers * CANDIDATES.fewestSitesPerCenter,
      pairs: Math.min(
        CANDIDATES.mostPairs,
        Math.max(workspace.tuning.candidatePairs, workspace.tuning.candidatePairsPerPoint * multipliers.length),
      ),
      breadth: this.breadth,
    });
  }
}
