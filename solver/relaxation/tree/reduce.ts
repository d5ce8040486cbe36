import type { Workspace } from "../../engine/workspace.js";
import { CLOSED, FREE, OPEN } from "../cardinality.js";
import type { Bounded } from "./ascent.js";
import { forbidPair, type LagrangianNode } from "./node.js";

/**
 * Reduced-cost fixing. It rules out each site, pair and outlier whose use would lift the bound to the cutoff, and opens
 * each site whose absence would. A point that may be divided keeps its choices, as a small share of any costs little.
 * Returns the share of the pairs that it ruled out.
 */
export function reduce(workspace: Workspace, node: LagrangianNode, { scope, relaxation, isSmoothed }: Bounded): number {
  const { demand } = workspace.prepared;
  const { openingCost } = workspace.prepared;
  const { maySplit } = workspace.problem;
  const { multipliers, cardinality } = node;
  const { sites, start, point, cost } = scope.lists;
  const { selection, gains, prices, relaxedValues, further } = relaxation;
  // A smoothed ascent leaves a good capacity price at every site, and the estimates are then close to the gains.
  const gap = workspace.cutoff - relaxation.evaluate(multipliers, !isSmoothed || workspace.prepared.hasMinLoad);
  selection.findThresholds(gains);
  const { used } = workspace.search;
  let removed = 0;
  sites.forEach((site, position) => {
    const reducedCost = cardinality.state[site] === FREE ? selection.reducedCost(position, gains) : 0;
    const open = selection.isOpen[position] === 1;
    if (cardinality.state[site] === FREE && reducedCost >= gap) {
      cardinality.state[site] = open ? OPEN : CLOSED;
      used.add("siteFixedAtNode");
    }
    const slack = open ? gap : gap - reducedCost;
    // The knapsack's linear relaxation gives a point's reduced cost, but its value is this much above the knapsack's.
    const looseness = relaxedValues[position] - openingCost[site] - gains[position];
    const price = prices[position];
    // A site that needs load may be glad of a point that it loses on.
    const mayLose = further ? further.needsLoad(site) : scope.minLoad[site] > 0 && price <= 0;
    const isPriced = further?.isPriced[position];
    for (let pair = start[position], end = start[position + 1]; pair < end; pair++) {
      const loss = cost[pair] - multipliers[point[pair]];
      const charge = price * demand[point[pair]] + (isPriced ? further.charge(position, point[pair]) : 0);
      if (slack > 0 && (maySplit?.[point[pair]] || ((mayLose || loss < slack) && loss + charge - looseness < slack)))
        continue;
      forbidPair(node, scope.corePair[pair]);
      removed++;
    }
  });
  const { eligible } = scope.outliers;
  for (let at = 0; at < eligible.length; at++) {
    if (maySplit?.[eligible[at]] || !(scope.outliers.reducedCost(eligible[at], multipliers) >= gap)) continue;
    node.mayBeOutlier[eligible[at]] = 0;
    used.add("outlierFixedAtNode");
  }
  if (removed > 0) used.add("pairFixedAtNode");
  workspace.work += 4 * point.length;
  return removed / (point.length || 1);
}
