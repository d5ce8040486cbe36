import type { Context } from "../context.js";
import { PairListBuilder, type PairLists } from "../dual/pair-lists.js";
import { CLOSED, type Quotas } from "../dual/quotas.js";
import type { Pricing } from "../dual/root.js";

/** Scanning for the core may look at this many times the pairs that it may keep. */
const SCAN_FACTOR = 10;

/** The pairs that a solution below the cutoff might use, or `null` if there are too many for a tree. */
export function buildCore(context: Context, quotas: Quotas, pricing: Pricing): PairLists | null {
  const { instance, problem, tuning, cutoff } = context;
  const { bound, multipliers, penalties } = pricing;
  const sites = context.sites.sites.filter((site) => quotas.state[site] !== CLOSED && bound + penalties[site] < cutoff);
  if (sites.length * problem.pointCount > SCAN_FACTOR * tuning.corePairs) return null;
  const builder = new PairListBuilder();
  for (const site of sites) {
    const slack = cutoff - bound - penalties[site];
    for (let point = 0; point < problem.pointCount; point++) {
      const cost = instance.cost(point, site);
      const dominated = instance.unlimitedOutliers && cost >= problem.outlierCost[point];
      if (!dominated && cost - multipliers[point] < slack) builder.add(point, cost);
    }
    builder.endSite(site);
    context.work += problem.pointCount * instance.costWork;
    if (builder.count > tuning.corePairs) return null;
  }
  if (builder.count < sites.length * problem.pointCount) context.search.used.add("pairLeftOutOfCore");
  return builder.build();
}
