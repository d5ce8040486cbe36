import type { Context } from "../context.js";
import { CLOSED, FREE, OPEN } from "../dual/quotas.js";
import type { Relaxation } from "../dual/relaxation.js";
import { forbidPair, type NodeScope, type TreeNode } from "./node.js";

/**
 * Rules out each site, pair and outlier whose use would lift the bound to the cutoff, and opens each site whose
 * absence would. Returns the fraction of the pairs that went.
 */
export function reduce(context: Context, node: TreeNode, scope: NodeScope, relaxation: Relaxation): number {
  const { demand } = context.instance;
  const { openingCost, outlierCost } = context.problem;
  const { multipliers, quotas } = node;
  const { sites, start, point, cost } = scope.lists;
  const { chooser, gains, prices, relaxedValues } = relaxation;
  const gap = context.cutoff - relaxation.evaluate(multipliers, true);
  chooser.rate(gains);
  const { used } = context.search;
  let removed = 0;
  sites.forEach((site, position) => {
    const regret = quotas.state[site] === FREE ? chooser.regret(position, gains) : 0;
    const open = chooser.isOpen[position] === 1;
    if (quotas.state[site] === FREE && regret >= gap) {
      quotas.state[site] = open ? OPEN : CLOSED;
      used.add("siteFixedAtNode");
    }
    const slack = open ? gap : gap - regret;
    // The knapsack's linear relaxation prices a forced point, but lies this much above the knapsack itself.
    const looseness = relaxedValues[position] - openingCost[site] - gains[position];
    for (let pair = start[position]; pair < start[position + 1]; pair++) {
      const loss = cost[pair] - multipliers[point[pair]];
      if (Math.max(0, loss, loss + prices[position] * demand[point[pair]] - looseness) < slack) continue;
      forbidPair(node, scope.corePair[pair]);
      removed++;
    }
  });
  const { eligible, entry } = scope.outliers;
  for (let at = 0; at < eligible.length; at++) {
    if (!(entry + outlierCost[eligible[at]] - multipliers[eligible[at]] >= gap)) continue;
    node.mayBeOutlier[eligible[at]] = 0;
    used.add("outlierFixedAtNode");
  }
  if (removed > 0) used.add("pairFixedAtNode");
  context.work += 4 * point.length;
  return removed / (point.length || 1);
}
