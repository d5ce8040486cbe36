/**
 * FasterPAM's swap (Schubert and Rousseeuw, 2021) on a sample of the points, with no regard to loads. Relocation cannot
 * take a center from one group of points to another. Rounding the relaxation can, but in many dimensions that comes late.
 */

import { restrict } from "../../costs/restrict.js";
import type { Task } from "../../engine/scheduler.js";
import { searchWithin } from "../../engine/subsolve.js";
import { Workspace } from "../../engine/workspace.js";
import { BASE_MODEL, declareHeuristic, onNetwork } from "../../model/admission.js";
import type { Descent } from "../../primal/relocate.js";
import { HEURISTICS } from "../../primal/relocate.js";
import { indexesBelow, sortedBy } from "../../support/arrays.js";
import type { Context, Technique } from "../context.js";
import { NearPairs, SwapState, widthFor } from "./swap-state.js";

const SAMPLE_SWAPS = {
  /** The size of the sample. The sites nearest to its first points are offered a swap. */
  leastPoints: 1000,
  pointsPerCenter: 25,
  offeredShare: 0.3,
  mostCenters: 150,
  passes: 2,
  /** Another sample is drawn while the last saved this share of the cost. */
  leastProgress: 1e-4,
};

/** Swaps and relocation in turn, each time on a new sample, for as long as the best solution improves. */
export function swapOnSamples(workspace: Workspace, descent: Descent): void {
  const { search, problem, prepared, random } = workspace;
  for (let before = Infinity; search.incumbent && search.objective < before * (1 - SAMPLE_SWAPS.leastProgress); ) {
    before = search.objective;
    const { centers } = search.incumbent;
    if (centers.length < 2 || centers.length > SAMPLE_SWAPS.mostCenters || workspace.outOfBudget()) return;
    const size = Math.max(SAMPLE_SWAPS.leastPoints, SAMPLE_SWAPS.pointsPerCenter * centers.length);
    const points = sortedBy(indexesBelow(problem.pointCount), () => random.next()).slice(0, size);
    const offered = points.slice(0, SAMPLE_SWAPS.offeredShare * size).map((point) => workspace.sites.homeOf(point));
    const sites = [...new Set([...centers, ...offered])];
    const counts = { minCenters: centers.length, maxCenters: centers.length };
    const part = restrict(problem, {
      points,
      sites,
      ...counts,
      maxOutliers: prepared.unlimitedOutliers ? Infinity : 0,
      maxOutlierWeight: Infinity,
    });
    part.openingCost.set(part.openingCost.map((cost) => (cost * points.length) / problem.pointCount));
    part.capacity.fill(Infinity);
    const sample = new Workspace(searchWithin(search, { problem: part }));
    workspace.work += points.length * sites.length * prepared.costWork;
    const state = new SwapState(
      sample,
      new NearPairs(sample, widthFor(sites.length, centers.length), before),
      indexesBelow(centers.length),
    );
    for (let pass = 0; pass < SAMPLE_SWAPS.passes; pass++) state.pass(0);
    descent.descend(
      state.centers.map((at) => sites[at]),
      Infinity,
    );
  }
}

export const sampleSwaps: Technique = {
  ...declareHeuristic(
    "sampleSwaps",
    { ...BASE_MODEL, ...onNetwork("refuses"), contiguous: "refuses", capacity: "relaxes", minLoad: "relaxes" },
    HEURISTICS,
  ),
  start({ workspace, relocator }: Context): Task | null {
    const { hasManyDimensions, table, freePairs } = workspace.prepared;
    if (!hasManyDimensions || table || freePairs) return null;
    swapOnSamples(workspace, relocator);
    return {};
  },
};
