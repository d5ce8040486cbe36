/**
 * Simulated annealing over swaps, for thousands of small clusters with no limit on loads. Rounding the relaxation leaves
 * small faults all over such a problem, and subproblems would take minutes to reach them all.
 */

import type { Task } from "../../engine/scheduler.js";
import type { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import { assign } from "../../primal/assign.js";
import type { Context, Technique } from "../context.js";
import { NearPairs, SwapState, widthFor } from "./swap-state.js";

const ANNEALING = {
  /** It is used with up to so many sites for each center. */
  mostSitesPerCenter: 12,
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

/** Runs of growing length, each from the best solution. It pauses after each pass. */
export function* anneal(workspace: Workspace): Generator<void> {
  const { search, prepared } = workspace;
  const { first, last } = ANNEALING.temperature;
  const pairs = new NearPairs(workspace, widthFor(prepared.siteCount, search.centerCount), search.objective);
  for (let passes = ANNEALING.passes.first; search.incumbent; passes *= ANNEALING.passes.growth) {
    const { centers, assignment } = search.incumbent;
    if (centers.length === 0) return;
    const state = new SwapState(workspace, pairs, centers);
    const travel = assignment.reduce((total, site, point) => total + (site < 0 ? 0 : prepared.cost(point, site)), 0);
    for (let done = 0; done < passes; done++) {
      // The last tenth only descends.
      const cooled = done / (0.9 * passes);
      state.pass(cooled < 1 ? (travel / centers.length) * first * (last / first) ** cooled : 0);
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

export const annealing: Technique = {
  ...declareHeuristic("annealing", {
    ...BASE_MODEL,
    ...onNetwork("refuses"),
    contiguous: "refuses",
    capacity: "refuses",
    minLoad: "refuses",
    minCoverage: "refuses",
  }),
  start(context: Context): Task | null {
    const { workspace } = context;
    const { prepared, problem, search } = workspace;
    const hasOutlierBudget = !prepared.unlimitedOutliers && problem.maxOutliers > 0;
    if (prepared.hasManyDimensions || hasOutlierBudget) return null;
    if (widthFor(problem.siteCount, search.centerCount) * problem.pointCount > ANNEALING.mostPairs) return null;
    if (
      search.centerCount < Math.max(workspace.tuning.annealedCenters, problem.siteCount / ANNEALING.mostSitesPerCenter)
    )
      return null;
    context.rootEarns = ANNEALING.credit;
    return { improve: anneal(workspace) };
  },
};
