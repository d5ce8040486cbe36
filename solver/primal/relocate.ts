/** Location and allocation in turn: each center moves to the best site for its points, and the points are reassigned. */

import type { Workspace } from "../engine/workspace.js";
import { withScratch } from "../kernels/memory.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../model/admission.js";
import { Ledger } from "../model/loads.js";
import { SiteTally } from "../model/site-tally.js";
import { clustersOf, idleWorthKeeping } from "../model/solution.js";
import { assign, type Layout } from "./assign.js";
import { ClusterCosts } from "./cluster-costs.js";

/** Greedy opening, assignment, relocation and packing. */
export const HEURISTICS = declareHeuristic("heuristics", {
  ...BASE_MODEL,
  ...onNetwork("handles"),
  contiguous: "relaxes",
});

export const RELOCATION = {
  /** A center may step to this many nearest sites, or jump to this many of its own points. */
  neighbours: 16,
  jumps: 4,
  /** In many dimensions it tries this many of its points that lie nearest to their mean. */
  nearMean: 24,
  mostPasses: 40,
  /** Of every so many passes, the first two search for each point's near centers anew. */
  relistEvery: 6,
  /** It stops when a pass saves less than this share of the cost, or this share of the gap. */
  leastProgress: 1e-5,
  leastProgressOfGap: 0.02,
  /** It also stops when this many passes like the last would not reach the incumbent. */
  patience: { atRoot: 4, atNode: 2 },
};

/** Whatever improves a set of centers, and proposes the solutions that it finds. */
export interface Descent {
  descend(centers: number[], patience: number, leastProgress?: number): void;
}

/** It tells two sets of points apart, all but surely. */
function fingerprintOf(members: number[]): number {
  let print = 0;
  for (let at = 0; at < members.length; at++) print = Math.imul(print + members[at] + 1, 0x9e3779b1) ^ (print >>> 15);
  return print | 1;
}

export class Relocator {
  /** By site: the fingerprint of the last cluster that found no better site than this. Most clusters come up again and again. */
  private readonly stayed: Int32Array;
  /** By site: the last walk that tried it. */
  private readonly triedIn: Int32Array;
  private walks: number = 0;

  /** Sees each assignment before its centers move. */
  onLayout?: (layout: Layout) => void;
  /** A quicker way to assign the points, in place of the flow over them all. */
  assign?: (centers: number[], isWarm: boolean) => Layout | null;

  constructor(private readonly workspace: Workspace) {
    this.stayed = new Int32Array(workspace.problem.siteCount);
    this.triedIn = new Int32Array(workspace.problem.siteCount);
  }

  private around(site: number): number[] {
    const { sites, tuning } = this.workspace;
    return sites.sites.length <= tuning.fewSites ? sites.sites : sites.around(site, RELOCATION.neighbours);
  }

  /** Walks from site to neighbouring site for as long as the members get cheaper to serve. */
  private bestSite(
    start: number,
    members: number[],
    suits: (site: number) => boolean,
  ): { site: number; saving: number } {
    const { prepared, problem, random } = this.workspace;
    const costs = new ClusterCosts(this.workspace, members);
    const [before] = costs.at([start], Infinity);
    if (before === 0) return { site: start, saving: 0 };
    const { triedIn } = this;
    const walk = ++this.walks;
    let [best, least] = [start, before];
    const consider = (sites: number[]): void => {
      const fresh: number[] = [];
      for (const site of sites) {
        if (triedIn[site] === walk) continue;
        triedIn[site] = walk;
        if (suits(site)) fresh.push(site);
      }
      const found = costs.at(fresh, least);
      for (let at = 0; at < fresh.length; at++) {
        if (!(found[at] < least - 1e-12 * Math.abs(least))) continue;
        best = fresh[at];
        least = found[at];
      }
    };
    if (prepared.hasManyDimensions && prepared.geometry && !prepared.table) {
      // Steps between neighbours lead nowhere in many dimensions, but the best site lies near the mean.
      const central = prepared.geometry.nearestToMean(members, problem.weight).slice(0, RELOCATION.nearMean);
      this.workspace.work += 3 * members.length * prepared.costWork;
      consider(central.map((point) => this.workspace.sites.homeOf(point)));
    }
    // Jumps get past duplicates and gaps, where all near neighbours are alike.
    if (problem.sitesArePoints) consider(Array.from({ length: RELOCATION.jumps }, () => random.pick(members)));
    for (let from = -1; from !== best && !this.workspace.outOfBudget(); ) {
      from = best;
      consider(this.around(from));
    }
    return { site: best, saving: before - least };
  }

  /** Moves the centers in the layout itself, and returns whether any moved. */
  private relocate(layout: Layout): boolean {
    const { problem, prepared, prices, loadPrices } = this.workspace;
    const kinds = [prepared, ...prepared.furtherLoads];
    const { loads } = new Ledger(problem, { assignment: layout.assignment, shares: layout.shares ?? [] }, kinds);
    const tally = new SiteTally(problem, layout.centers);
    const clusters = clustersOf(layout.assignment);
    const taken = new Set(layout.centers);
    this.workspace.work += 5 * problem.pointCount;
    let moved = false;
    layout.centers = layout.centers.map((center) => {
      const members = clusters.get(center);
      if (!members || problem.required[center]) return center;
      const print = fingerprintOf(members);
      if (this.stayed[center] === print) return center;
      const suits = (site: number): boolean =>
        !taken.has(site) &&
        kinds.every(
          ({ capacity, minLoad }, kind) =>
            capacity[site] >= loads[kind][center] && minLoad[site] <= loads[kind][center],
        ) &&
        tally.allows(site, center);
      const { site, saving } = withScratch(() => this.bestSite(center, members, suits));
      this.stayed[site] = print;
      if (site === center) return center;
      moved = true;
      taken.delete(center);
      taken.add(site);
      tally.add(center, -1);
      tally.add(site);
      for (const own of [prices, ...loadPrices]) own[site] = own[center];
      if (layout.cost < Infinity) layout.cost -= saving;
      for (let at = 0; at < members.length; at++) layout.assignment[members[at]] = site;
      return site;
    });
    return moved;
  }

  private propose({ cost, centers, assignment, shares = [] }: Layout): void {
    const { search, problem } = this.workspace;
    if (cost < search.objective)
      search.propose(assignment, idleWorthKeeping(problem, { assignment, shares }, centers), shares);
  }

  /**
   * Improves from the given centers, and proposes what it finds. It gives up when the progress of a pass,
   * kept up for `patience` more passes, would not reach the incumbent. `isWarm` says that the workspace has their prices,
   * and that they will move too little to change those much.
   */
  descend(
    centers: number[],
    patience: number,
    leastProgress: number = RELOCATION.leastProgress,
    isWarm: boolean = false,
  ): void {
    const { search } = this.workspace;
    if (!search.uses(HEURISTICS)) return;
    let best: Layout | undefined;
    for (let pass = 0; pass < RELOCATION.mostPasses; pass++) {
      const sites: number[] = best?.centers ?? centers;
      const layout: Layout | null = this.assign
        ? this.assign(sites, isWarm)
        : assign(this.workspace, sites, pass % RELOCATION.relistEvery > 1 ? best?.choices : undefined);
      if (!layout) break;
      this.onLayout?.(layout);
      const before = best ? best.cost : layout.cost;
      // Relocation counts a divided point as whole, so with shares only the next pass knows the cost.
      if (layout.shares?.length) this.propose(layout);
      const moved = this.relocate(layout);
      if (!layout.shares?.length) this.propose(layout);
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
