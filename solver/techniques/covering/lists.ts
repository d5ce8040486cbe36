/**
 * A covering problem as lists, reduced by dominance. A site goes if another that costs no more covers all its points.
 * Where every point must be covered, a point goes if whatever covers another point covers it too. Each kind of step
 * makes room for more of the other, and some optimal solution opens only the sites that are left.
 */

import type { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareReduction, onNetwork } from "../../model/admission.js";
import { COVERING_FORM } from "../../model/reductions.js";
import { PairListBuilder, type PairLists } from "../../relaxation/pair-lists.js";
import { indexesBelow, sortedBy } from "../../support/arrays.js";
import { Incidence } from "./incidence.js";

/** With `minCenters`, a solution may need a site only to make up the number. */
const SITE_DOMINANCE = declareReduction(
  "siteDominance",
  { ...BASE_MODEL, ...onNetwork("refuses"), minCenters: "refuses" },
  COVERING_FORM,
);
const POINT_DOMINANCE = declareReduction(
  "pointDominance",
  { ...BASE_MODEL, ...onNetwork("refuses"), minCoverage: "refuses" },
  COVERING_FORM,
);

export const COVERING = {
  /** The reduction by dominance ends after this much work for each pair. */
  dominanceWorkPerPair: 100,
  /** It is repeated while a round leaves less than this share of the pairs. */
  leastReduction: 0.95,
  /** The credit that the swap search starts with, for each pair that is left, and that a unit of the root's work earns. */
  firstWorkPerPair: 300,
  rootEarns: 0.3,
  /** The most sites that one step of the swap search prices. */
  sitesPerStep: 12,
  /** The length of the search from a rounded solution. */
  descentStepsPerCenter: 10,
  /** The temperature falls from the first share of a center's worth to the last, in so many steps for each center. */
  annealing: { first: 0.15, last: 0.005, stepsPerCenter: 100 },
};

export class CoverLists {
  /** The points that are left. To cover them with the sites that are left is to cover all. */
  points: number[];
  readonly dominated: number[] = [];
  /** The sites that are left, with all their points. It is `null` if the problem has too many, and only a sample of its sites is listed. */
  readonly core: PairLists | null;
  private sites: number[] = [];
  private incidence: Incidence;
  private readonly reached: (Int32Array | undefined)[];
  private readonly standIns: Int32Array;

  constructor(private readonly workspace: Workspace) {
    const { problem, random, tuning } = workspace;
    this.points = indexesBelow(problem.pointCount);
    this.reached = new Array(problem.siteCount).fill(undefined);
    this.standIns = Int32Array.from(indexesBelow(problem.siteCount));
    this.rewardAll();
    let pairs = 0;
    for (const site of sortedBy(indexesBelow(problem.siteCount), () => random.next())) {
      if (pairs > tuning.corePairs || workspace.outOfBudget()) break;
      pairs += this.list(site).length;
      this.sites.push(site);
    }
    const complete = this.sites.length === problem.siteCount;
    const workLimit = workspace.work + COVERING.dominanceWorkPerPair * (pairs + problem.siteCount);
    this.incidence = this.relist((site) => this.allPointsOf(site));
    for (let before = Infinity; this.incidence.pairCount < COVERING.leastReduction * before; ) {
      before = this.incidence.pairCount;
      this.dropSites(workLimit);
      if (!complete || problem.maxOutliers > 0 || !workspace.search.uses(POINT_DOMINANCE)) break;
      this.dropPoints(workLimit);
    }
    this.core = complete ? this.asPairLists() : null;
  }

  get pairCount(): number {
    return this.incidence.pairCount;
  }

  /** The site itself if it is left, or else one that is left and dominates it. */
  standInFor(site: number): number {
    return this.standIns[site] === site ? site : this.standInFor(this.standIns[site]);
  }

  /** Of those that are left. */
  pointsOf(site: number): Int32Array {
    return this.incidence.pointsOf[site] ?? this.allPointsOf(site);
  }

  sitesOf(point: number): Int32Array {
    return this.incidence.sitesOf[point];
  }

  allPointsOf(site: number): Int32Array {
    if (!this.reached[site]) this.rewardAll();
    return this.reached[site] ?? this.list(site);
  }

  private rewardAll(): void {
    this.workspace.points.setRewards(new Float64Array(this.workspace.problem.pointCount).fill(1));
  }

  private list(site: number): Int32Array {
    const { points } = this.workspace;
    points.find(site, 1);
    const found = points.found.slice(0, points.count);
    this.reached[site] = found;
    return found;
  }

  private relist(pointsOf: (site: number) => Int32Array): Incidence {
    return new Incidence(this.workspace, this.sites, this.points, pointsOf);
  }

  private dropSites(workLimit: number): void {
    const { workspace, incidence, standIns } = this;
    const { required, openingCost } = workspace.problem;
    if (!workspace.search.uses(SITE_DOMINANCE)) return;
    for (const site of this.sites) {
      if (required[site] || workspace.work > workLimit) continue;
      const mayReplace = (other: number): boolean =>
        standIns[other] === other && openingCost[other] <= openingCost[site];
      const { value: other, done } = incidence.sitesCovering(site, mayReplace).next();
      if (done) continue;
      standIns[site] = other;
      this.dominated.push(site);
    }
    this.sites = this.sites.filter((site) => standIns[site] === site);
    this.incidence = this.relist((site) => this.pointsOf(site));
  }

  private dropPoints(workLimit: number): void {
    const { workspace, incidence } = this;
    const dropped = new Uint8Array(workspace.problem.pointCount);
    for (const point of sortedBy(this.points, (own) => incidence.sitesOf[own].length)) {
      if (dropped[point] || workspace.work > workLimit) continue;
      for (const other of incidence.pointsImpliedBy(point, (candidate) => !dropped[candidate])) dropped[other] = 1;
    }
    if (dropped.includes(1)) workspace.search.used.add("pointDominated");
    this.points = this.points.filter((point) => !dropped[point]);
    this.incidence = this.relist((site) => this.pointsOf(site));
  }

  private asPairLists(): PairLists {
    const builder = new PairListBuilder();
    for (const site of this.sites) {
      for (const point of this.allPointsOf(site)) builder.add(point, 0);
      builder.endSite(site);
    }
    return builder.build();
  }
}
