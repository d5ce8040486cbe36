import { pointsOf } from "../../costs/placed.js";
import type { Workspace } from "../../engine/workspace.js";
import { type Cardinality, CLOSED } from "../cardinality.js";
import { PairListBuilder, type PairLists } from "../pair-lists.js";
import type { Pricing } from "../root.js";

export const CORE = {
  /** The scan for the core may look at this many times `corePairs`. */
  scanFactor: 10,
  /** A core that was too large is tried again when the gap has shrunk by this factor. */
  retryFactor: 1.5,
};

/** The core is the pairs that a solution below the cutoff might use. Returns it, or `null` if there are too many for a tree. */
export function buildCore(workspace: Workspace, cardinality: Cardinality, pricing: Pricing): PairLists | null {
  const { prepared, problem, tuning, cutoff } = workspace;
  const { bound, multipliers, reducedCosts, subsidies } = pricing;
  const sites = workspace.sites.sites.filter(
    (site) => cardinality.state[site] !== CLOSED && bound + reducedCosts[site] < cutoff,
  );
  const pairs = sites.reduce((count, site) => count + pointsOf(problem, site).length, 0);
  if (pairs > CORE.scanFactor * tuning.corePairs) return null;
  const { penaltyCapsCosts, demand } = prepared;
  const { outlierCost } = problem;
  const room = new Float64Array(problem.pointCount);
  const builder = new PairListBuilder();
  builder.reserve(Math.min(pairs, tuning.corePairs) >> 1);
  for (const site of sites) {
    const slack = cutoff - bound - reducedCosts[site];
    const points = pointsOf(problem, site);
    const costs = prepared.costsAt(site, points, points.length, room);
    for (let at = 0; at < points.length; at++) {
      const point = points[at];
      const cost = costs[at];
      const dominated = penaltyCapsCosts && cost >= outlierCost[point];
      // However dear a pair is, a small enough share of it costs little.
      const most = problem.maySplit?.[point] ? Infinity : slack;
      if (!dominated && cost - multipliers[point] - subsidies[site] * demand[point] < most) builder.add(point, cost);
    }
    builder.endSite(site);
    workspace.work += points.length * prepared.costWork;
    if (builder.count > tuning.corePairs) return null;
  }
  if (builder.count < pairs) workspace.search.used.add("pairLeftOutOfCore");
  return builder.build();
}
