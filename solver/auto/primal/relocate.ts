/** Location and allocation in turn: each center moves to the best site for its points, and the points are reassigned. */
import { clustersOf } from "../../problem.js";
import type { Context } from "../context.js";
import { assign, type Layout } from "./assign.js";

const NEIGHBOURS = 16;
/** Of so many rounds, the first two look for each point's centers anew. */
const RELIST_EVERY = 6;
const MAX_ROUNDS = 40;

export class Relocator {
  private readonly neighbours: Map<number, number[]> = new Map();

  constructor(private readonly context: Context) {}

  private around(site: number): number[] {
    const { sites } = this.context;
    if (sites.sites.length <= this.context.tuning.fewSites) return sites.sites;
    const near = this.neighbours.get(site) ?? sites.around(site, NEIGHBOURS);
    this.neighbours.set(site, near);
    return near;
  }

  /** Walks from site to neighbouring site for as long as the members get cheaper to serve. */
  private bestSite(start: number, members: number[], taken: Set<number>): number {
    const { instance, problem, random } = this.context;
    const load = members.reduce((total, point) => total + instance.demand[point], 0);
    const tried = new Set<number>();
    let best = start;
    let least = Infinity;
    const consider = (site: number): void => {
      if (tried.has(site) || (site !== start && (taken.has(site) || instance.room[site] < load))) return;
      tried.add(site);
      let cost = problem.openingCost[site];
      for (let at = 0; at < members.length && cost < least; at++) cost += instance.cost(members[at], site);
      this.context.work += 30 + members.length * instance.costWork;
      if (cost < least * (1 - 1e-12)) [best, least] = [site, cost];
    };
    consider(start);
    // Jumps get past duplicates and gaps, where all near neighbours are alike.
    if (problem.sitesArePoints) for (let jump = 0; jump < 4; jump++) consider(random.pick(members));
    for (let from = -1; from !== best && !this.context.outOfBudget(); ) {
      from = best;
      for (const site of this.around(from)) consider(site);
    }
    return best;
  }

  /** Moves the centers in the layout itself, and returns whether any moved. */
  private relocate(layout: Layout): boolean {
    const { problem, prices, instance } = this.context;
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
        layout.cost += instance.cost(point, site) - instance.cost(point, center);
        layout.assignment[point] = site;
      }
      return site;
    });
    return moved;
  }

  /**
   * Improves from the given centers, and offers what it finds. It gives up when a round's
   * progress, kept up for `patience` more rounds, would not reach the best solution.
   */
  descend(centers: number[], patience: number, leastProgress: number = 1e-5): void {
    const { search, tuning } = this.context;
    if (!tuning.heuristics) return;
    let best: Layout | null = null;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const layout = assign(
        this.context,
        best?.centers ?? centers,
        round % RELIST_EVERY > 1 ? best?.choices : undefined,
      );
      if (!layout) break;
      const before = best ? best.cost : layout.cost;
      const moved = this.relocate(layout);
      if (layout.cost < search.objective) search.offer(layout.assignment);
      if (best && !(layout.cost < before) && (before < Infinity || round > 3)) break;
      best = layout;
      const progress = before - layout.cost;
      const little = Math.max(leastProgress * before, search.bound > 0 ? 0.02 * (before - search.bound) : 0);
      if (!moved || progress < little || layout.cost - progress * patience > search.objective) break;
    }
  }
}
