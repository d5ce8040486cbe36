/**
 * Simulated annealing over swaps, for thousands of small clusters with no limit on loads. Rounding the relaxation leaves
 * small faults all over such a problem, and subproblems would take minutes to reach them all.
 */

import type { Workspace } from "../../engine/workspace.js";
import { assign } from "../../primal/assign.js";
import { NearPairs, SwapState } from "./swap-state.js";

/** Annealing over swaps, for thousands of small clusters with no limit on loads. */
export const ANNEALING = {
  /** It is used from this many centers on, with up to so many sites for each. */
  leastCenters: 2000,
  mostSitesPerCenter: 12,
  /** A point lists enough of its nearest sites to hold about this many centers. */
  listedCenters: 5,
  /** It is not used if the lists would hold more pairs than this. Each takes 24 bytes. */
  mostPairs: 12_000_000,
  /** The temperature falls from the first share of a cluster's mean cost to the last. */
  temperature: { first: 0.04, last: 0.004 },
  /** The passes over all sites in the first run, and their growth from run to run. */
  passes: { first: 30, growth: 4 },
  /** It ends for good after a run that closes less than this share of the gap. */
  leastProgress: 0.1,
  /** The credit that a unit of the root's work earns where annealing is used. */
  credit: 0.5,
};

function listWidth({ problem, search }: Workspace): number {
  return Math.ceil((ANNEALING.listedCenters * problem.siteCount) / search.centerCount);
}

export function suitsAnnealing(workspace: Workspace): boolean {
  const { prepared, problem, search, tuning } = workspace;
  const hasOutlierBudget = !prepared.unlimitedOutliers && problem.maxOutliers > 0;
  if (!tuning.swaps || !prepared.uncapacitated || prepared.hasManyDimensions || hasOutlierBudget) return false;
  if (listWidth(workspace) * problem.pointCount > ANNEALING.mostPairs) return false;
  return search.centerCount >= Math.max(ANNEALING.leastCenters, problem.siteCount / ANNEALING.mostSitesPerCenter);
}

/** Offers each closed site a swap. `rival` is a center anywhere that is cheap to close, which lets centers move far. */
function pass({ problem, random }: Workspace, state: SwapState, temperature: number): void {
  const { centers, position, loss } = state;
  let rival = -1;
  for (let site = 0; site < problem.siteCount; site++) {
    if (position[site] >= 0) {
      if (loss[site] < 0 && centers.length > Math.max(1, problem.minCenters)) state.toggle(site);
      continue;
    }
    const drawn = centers[random.below(centers.length)];
    if (rival < 0 || position[rival] < 0 || loss[drawn] < loss[rival]) rival = drawn;
    const gain = state.price(site, rival);
    const adds = centers.length < problem.maxCenters && state.partnerLoss > 0;
    const rise = (adds ? 0 : state.partnerLoss) - gain;
    if (!(rise < 0 || (rise < 10 * temperature && random.next() < Math.exp(-rise / temperature)))) continue;
    state.toggle(site);
    if (!adds) state.toggle(state.partner);
  }
}

/** Runs of growing length, each from the best solution. It pauses after each pass. */
export function* anneal(workspace: Workspace): Generator<void> {
  const { search, prepared } = workspace;
  const { first, last } = ANNEALING.temperature;
  const pairs = new NearPairs(workspace, listWidth(workspace));
  for (let passes = ANNEALING.passes.first; search.incumbent; passes *= ANNEALING.passes.growth) {
    const { centers, assignment } = search.incumbent;
    if (centers.length === 0) return;
    const state = new SwapState(workspace, pairs, centers);
    const travel = assignment.reduce((total, site, point) => total + (site < 0 ? 0 : prepared.cost(point, site)), 0);
    for (let done = 0; done < passes; done++) {
      // The last tenth only descends.
      const cooled = done / (0.9 * passes);
      pass(workspace, state, cooled < 1 ? (travel / centers.length) * first * (last / first) ** cooled : 0);
      yield;
    }
    const layout = assign(workspace, state.centers);
    // Rounding may have found better solutions during the run, and those are no reason for another.
    const before = search.objective;
    if (layout) search.propose(layout.assignment);
    search.log(`Annealed for ${passes} passes`);
    if (search.bound > 0 && before - search.objective < ANNEALING.leastProgress * (search.objective - search.bound))
      return;
  }
}
