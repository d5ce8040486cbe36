/** The last step of `auto`: it moves single points for as long as that lowers the cost. */

import { OUTLIER } from "../../shared/task.js";
import { SiteFinder } from "../costs/site-finder.js";
import { withScratch } from "../kernels/memory.js";
import { solutionOf } from "../model/solution.js";
import { indexesWhere } from "../support/arrays.js";
import { cheapestCenters } from "../techniques/cells/cheapest-centers.js";
import type { Workspace } from "./workspace.js";

class SingleMoves {
  private readonly load: Float64Array;
  private readonly size: Int32Array;
  private readonly leastOpening: number;
  private centers: number;
  private outliers: number = 0;
  private outlierWeight: number = 0;

  constructor(
    private readonly workspace: Workspace,
    readonly assignment: Int32Array,
  ) {
    const { siteCount, openingCost, required } = workspace.problem;
    this.load = new Float64Array(siteCount);
    this.size = new Int32Array(siteCount);
    this.centers = required.reduce((count, isRequired) => count + isRequired, 0);
    this.leastOpening = openingCost.reduce((least, cost) => Math.min(least, cost), Infinity);
    for (const point of assignment.keys()) this.count(point, 1);
  }

  /** Returns whether any point moved. */
  pass(): boolean {
    const { workspace, assignment } = this;
    const { open } = solutionOf(workspace.problem, assignment);
    const { capacity, demand } = workspace.prepared;
    const lightest = demand.reduce((least, own) => Math.min(least, own), Infinity);
    // A center that gets room during this pass is looked at in the next.
    const roomy = indexesWhere(open.length, (site) => open[site] === 1 && this.load[site] + lightest <= capacity[site]);
    const finder = new SiteFinder(workspace.prepared, roomy, workspace);
    return withScratch(() => {
      const floors = workspace.cells && cheapestCenters(workspace, workspace.cells, roomy, null).first;
      let moved = false;
      for (let point = 0; point < assignment.length; point++)
        moved = this.move(point, finder, floors ? floors[point] : 0) || moved;
      return moved;
    });
  }

  private isOpen(site: number): boolean {
    return this.size[site] > 0 || this.workspace.problem.required[site] === 1;
  }

  /** Adds the point to the totals of its place, or with -1 takes it out. */
  private count(point: number, sign: number): void {
    const { problem, prepared } = this.workspace;
    const site = this.assignment[point];
    if (site === OUTLIER) {
      this.outliers += sign;
      this.outlierWeight += sign * problem.outlierWeight[point];
      return;
    }
    this.centers -= Number(this.isOpen(site));
    this.load[site] += sign * prepared.demand[point];
    this.size[site] += sign;
    this.centers += Number(this.isOpen(site));
  }

  /** What it costs to add a point that is nowhere. */
  private costAt(point: number, site: number): number {
    const { problem, prepared } = this.workspace;
    if (site === OUTLIER) {
      const weight = this.outlierWeight + problem.outlierWeight[point];
      return this.outliers < problem.maxOutliers && weight <= problem.maxOutlierWeight
        ? problem.outlierCost[point]
        : Infinity;
    }
    const load = this.load[site] + prepared.demand[point];
    if (load > prepared.capacity[site] || load < prepared.minLoad[site]) return Infinity;
    if (this.isOpen(site)) return prepared.cost(point, site);
    return this.centers < problem.maxCenters ? prepared.cost(point, site) + problem.openingCost[site] : Infinity;
  }

  /** No center costs the point less than `floor`. */
  private move(point: number, centers: SiteFinder, floor: number): boolean {
    const { problem, prepared, sites } = this.workspace;
    const home = this.assignment[point];
    this.count(point, -1);
    const best = { site: home, cost: this.costAt(point, home) * (1 - 1e-9) };
    const consider = (site: number): void => {
      const cost = this.costAt(point, site);
      if (cost < best.cost) Object.assign(best, { site, cost });
    };
    const search = (finder: SiteFinder, opening: number): void => {
      for (let wanted = 2, dearest = 0; dearest + opening < best.cost; wanted *= 4) {
        finder.cheapestFor(point, wanted);
        for (let at = 0; at < finder.count; at++) consider(finder.sites[finder.found[at]]);
        dearest = finder.count < wanted ? Infinity : prepared.cost(point, finder.sites[finder.found[wanted - 1]]);
      }
    };
    const isNeeded =
      home !== OUTLIER &&
      (this.isOpen(home) ? this.load[home] < prepared.minLoad[home] : this.centers < problem.minCenters);
    if (!isNeeded && best.cost < Infinity) {
      consider(OUTLIER);
      if (floor < best.cost) search(centers, 0);
      if (this.centers < problem.maxCenters && prepared.demand[point] >= prepared.leastMinLoad)
        search(sites, this.leastOpening);
    }
    this.assignment[point] = best.site;
    this.count(point, 1);
    return best.site !== home;
  }
}

/** Afterwards no point is cheaper at another center, at a site that may still open, or as an outlier. */
export function moveSinglePoints(workspace: Workspace): void {
  const { search, tuning } = workspace;
  if (!search.incumbent || !tuning.heuristics || search.isProven(0)) return;
  const moves = new SingleMoves(workspace, search.incumbent.assignment.slice());
  while (moves.pass()) search.propose(moves.assignment);
}
