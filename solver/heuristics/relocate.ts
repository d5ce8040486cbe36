/** Location and allocation in turn: each center moves to the best site for its points, and the points are reassigned. */

import { RELOCATION } from "../params.js";
import { clustersOf } from "../problem.js";
import type { Workspace } from "../workspace.js";
import { assign, type Layout } from "./assign.js";

/** Whatever improves a set of centers, and proposes the solutions that it finds. */
export type Descent = Pick<Relocator, "descend">;

export class Relocator {
  private readonly neighbours: Map<number, number[]> = new Map();

  constructor(
    private readonly workspace: Workspace,
    /** Sees each assignment before its centers move. */
    private readonly onLayout?: (layout: Layout) => void,
  ) {}

  private around(site: number): number[] {
    const { sites } = this.workspace;
    if (sites.sites.length <= this.workspace.tuning.fewSites) return sites.sites;
    const near = this.neighbours.get(site) ?? sites.around(site, RELOCATION.neighbours);
    this.neighbours.set(site, near);
    return near;
  }

  /** Walks from site to neighbouring site for as long as the members get cheaper to serve. */
  private bestSite(start: number, members: number[], taken: Set<number>): number {
    const { prepared, problem, random } = this.workspace;
    const load = members.reduce((total, point) => total + prepared.demand[point], 0);
    const tried = new Set<number>();
    let best = start;
    let least = Infinity;
    const consider = (site: number): void => {
      if (
        tried.has(site) ||
        (site !== start && (taken.has(site) || prepared.capacity[site] < load || prepared.minLoad[site] > load))
      )
        return;
      tried.add(site);
      let cost = problem.openingCost[site];
      for (let at = 0; at < members.length && cost < least; at++) cost += prepared.cost(members[at], site);
      this.workspace.work += 30 + members.length * prepared.costWork;
      if (cost < least * (1 - 1e-12)) [best, least] = [site, cost];
    };
    consider(start);
    if (prepared.hasManyDimensions && prepared.geometry && !prepared.table) {
      // Steps between neighbours lead nowhere in many dimensions, but the best site lies near the mean.
      const central = prepared.geometry.nearestToMean(members, problem.weight).slice(0, RELOCATION.nearMean);
      this.workspace.work += 3 * members.length * prepared.costWork;
      for (const point of central) consider(this.workspace.sites.homeOf(point));
    }
    // Jumps get past duplicates and gaps, where all near neighbours are alike.
    if (problem.sitesArePoints) for (let jump = 0; jump < RELOCATION.jumps; jump++) consider(random.pick(members));
    for (let from = -1; from !== best && !this.workspace.outOfBudget(); ) {
      from = best;
      for (const site of this.around(from)) consider(site);
    }
    return best;
  }

  /** Moves the centers in the layout itself, and returns whether any moved. */
  private relocate(layout: Layout): boolean {
    const { problem, prices, prepared } = this.workspace;
    const clusters = clustersOf(layout.assignment);
    const taken = new Set(layout.centers);
    let moved = false;
    layout.centers = layout.centers.map((center) => {
      const members = clusters.get(center);
      if (!members || problem.required[center]) return center;
      const site = this.bestSite(center, members, taken);
      if (site === center) return center;
      moved = true;
      taken.delete(center);
      taken.add(site);
      prices[site] = prices[center];
      layout.cost += problem.openingCost[site] - problem.openingCost[center];
      for (const point of members) {
        layout.cost += prepared.cost(point, site) - prepared.cost(point, center);
        layout.assignment[point] = site;
      }
      return site;
    });
    return moved;
  }

  /**
   * Improves from the given centers, and proposes what it finds. It gives up when the progress of a pass,
   * kept up for `patience` more passes, would not reach the incumbent.
   */
  descend(centers: number[], patience: number, leastProgress: number = RELOCATION.leastProgress): void {
    const { search, tuning } = this.workspace;
    if (!tuning.heuristics) return;
    let best: Layout | null = null;
    for (let pass = 0; pass < RELOCATION.mostPasses; pass++) {
      const layout = assign(
        this.workspace,
        best?.centers ?? centers,
        pass % RELOCATION.relistEvery > 1 ? best?.choices : undefined,
      );
      if (!layout) break;
      this.onLayout?.(layout);
      const before = best ? best.cost : layout.cost;
      const moved = this.relocate(layout);
      if (layout.cost < search.objective) search.propose(layout.assignment);
      if (best && !(layout.cost < before) && (before < Infinity || pass > 3)) break;
      best = layout;
      const progress = before - layout.cost;
      const little = Math.max(
        leastProgress * before,
        search.bound > 0 ? RELOCATION.leastProgressOfGap * (before - search.bound) : 0,
      );
      if (!moved || progress < little || layout.cost - progress * patience > search.objective) break;
    }
  }
}
