/** A covering problem as lists: the points that each site covers, and the useful sites that cover each point. */
import { COVERING } from "../../params.js";
import { indexesBelow, sortedBy } from "../../support/arrays.js";
import type { Workspace } from "../../workspace.js";

export class CoverLists {
  /** By point. A problem with too many pairs has only a sample of its sites here. */
  readonly sitesOf: number[][];
  /** Sites that cover no more than another that costs no more. Some optimal solution opens none of them. */
  readonly dominated: number[] = [];
  private readonly bySite: (Int32Array | undefined)[];
  private readonly rewards: Float64Array;

  constructor(private readonly workspace: Workspace) {
    const { problem, random, tuning } = workspace;
    this.bySite = new Array(problem.siteCount).fill(undefined);
    this.rewards = new Float64Array(problem.pointCount).fill(1);
    this.sitesOf = Array.from(this.rewards, (): number[] => []);
    workspace.points.setRewards(this.rewards);
    const listed: number[] = [];
    let pairs = 0;
    for (const site of sortedBy(indexesBelow(problem.siteCount), () => random.next())) {
      if (pairs > tuning.corePairs || workspace.outOfBudget()) break;
      pairs += this.list(site).length;
      listed.push(site);
    }
    // A site can be dominated only by one before it in this order.
    const size = (site: number): number => this.pointsOf(site).length;
    const workLimit = workspace.work + COVERING.dominanceWorkPerPair * pairs;
    for (const site of listed.sort((a, b) => size(b) - size(a))) {
      if (workspace.work < workLimit && this.isDominated(site)) this.dominated.push(site);
      else for (const point of this.pointsOf(site)) this.sitesOf[point].push(site);
    }
  }

  pointsOf(site: number): Int32Array {
    const known = this.bySite[site];
    if (known) return known;
    this.workspace.points.setRewards(this.rewards);
    return this.list(site);
  }

  private list(site: number): Int32Array {
    const { points } = this.workspace;
    points.find(site, 1);
    const found = points.found.slice(0, points.count);
    this.bySite[site] = found;
    return found;
  }

  private isDominated(site: number): boolean {
    const { workspace, sitesOf } = this;
    const { prepared, problem } = workspace;
    // With `minCenters`, a solution may need the site only to make up the number.
    if (problem.required[site] || problem.minCenters > 0) return false;
    const points = this.pointsOf(site);
    if (points.length === 0) return true;
    const rarest = points.reduce((best, point) => (sitesOf[point].length < sitesOf[best].length ? point : best));
    return sitesOf[rarest].some((other) => {
      if (problem.openingCost[other] > problem.openingCost[site]) return false;
      let at = 0;
      while (at < points.length && prepared.cost(points[at], other) === 0) at++;
      workspace.work += (at + 1) * prepared.costWork;
      if (at === points.length) return true;
      // The point that one site misses is likely to be missed by the next too.
      [points[0], points[at]] = [points[at], points[0]];
      return false;
    });
  }
}
