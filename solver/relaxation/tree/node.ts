/** A node of the tree, and the smaller problem that its decisions leave. */

import { OUTLIER } from "../../../shared/task.js";
import type { Workspace } from "../../engine/workspace.js";
import { maxLoad } from "../../model/problem.js";
import type { Solution } from "../../model/solution.js";
import { indexesWhere, pickRows, sum } from "../../support/arrays.js";
import { type Cardinality, CLOSED, OPEN } from "../cardinality.js";
import { OutlierSelection } from "../outlier-selection.js";
import type { PairLists } from "../pair-lists.js";
import type { Scope } from "../relaxation.js";
import type { SideRow } from "../side-rows.js";
import type { NodeLists } from "./node-lists.js";

export interface LagrangianNode {
  bound: number;
  cardinality: Cardinality;
  /** A bit for each pair of the core: whether it may still be used. */
  pairs: Uint32Array;
  mayBeOutlier: Uint8Array;
  multipliers: Float64Array;
  /** The sites are nearly decided, and only the volume algorithm tells which points are in doubt. */
  needsVolume: boolean;
  /** The sites that were partly open after the last smoothed ascent on the way here. */
  hubs: number[];
}

export interface NodeScope extends Scope {
  /** Each listed pair's index in the core. */
  corePair: Int32Array;
  /** Valid for the points that are not in `points`. */
  settled: Int32Array;
}

export function copyNode(node: LagrangianNode): LagrangianNode {
  return {
    bound: node.bound,
    cardinality: { ...node.cardinality, state: node.cardinality.state.slice() },
    pairs: node.pairs.slice(),
    mayBeOutlier: node.mayBeOutlier.slice(),
    multipliers: node.multipliers.slice(),
    needsVolume: node.needsVolume,
    hubs: node.hubs,
  };
}

export function bytesOf({ cardinality, pairs, multipliers }: LagrangianNode): number {
  return (
    1000 + 5 * cardinality.state.length + 8 * cardinality.regions.length + pairs.byteLength + 9 * multipliers.length
  );
}

export function allowsPair(node: LagrangianNode, corePair: number): boolean {
  return ((node.pairs[corePair >>> 5] >>> (corePair & 31)) & 1) === 1;
}

export function forbidPair(node: LagrangianNode, corePair: number): void {
  node.pairs[corePair >>> 5] &= ~(1 << (corePair & 31));
}

/** For the audit: whether the solution is among those that the node allows. */
export function holds(node: LagrangianNode, core: PairLists, { assignment, open, centers }: Solution): boolean {
  const { state, regionOf, regions } = node.cardinality;
  const counts = regions.map(() => 0);
  for (const site of centers) for (let at = regionOf[site]; at >= 0; at = regions[at].parent) counts[at]++;
  if (regions.some(({ least, most }, at) => counts[at] < least || counts[at] > most)) return false;
  if (state.some((own, site) => own === (open[site] ? CLOSED : OPEN))) return false;
  return assignment.every((site, point) => {
    if (site === OUTLIER) return node.mayBeOutlier[point];
    const position = core.sites.indexOf(site);
    const pair = core.point.indexOf(point, core.start[position]);
    return pair >= 0 && pair < core.start[position + 1] && allowsPair(node, pair);
  });
}

/** At most the demand of `points` that is served, if `budget` of the `eligible` may be outliers. */
function demandToServe(demand: Float64Array, points: number[], eligible: number[], budget: number): number {
  const total = sum(pickRows(demand, points));
  const spared = pickRows(demand, eligible)
    .sort()
    .subarray(Math.max(0, eligible.length - budget));
  return Math.max(0, total * (1 - 1e-10) - sum(spared));
}

/**
 * Settles each point that has one option left, which uses up capacity and may settle others, and lists what remains.
 * Returns `null` if the node has no solution.
 */
export function scopeOf(
  workspace: Workspace,
  lists: NodeLists,
  node: LagrangianNode,
  sideRows: SideRow[],
): NodeScope | null {
  const { problem, prepared } = workspace;
  const { demand, pointCount } = prepared;
  const { state } = node.cardinality;
  const capacity = prepared.capacity.slice();
  const minLoad = prepared.hasMinLoad ? prepared.minLoad.slice() : prepared.minLoad;
  const furtherLoads = prepared.furtherLoads.map((kind) => ({
    ...kind,
    capacity: kind.capacity.slice(),
    minLoad: kind.minLoad.slice(),
  }));
  const { options, lastSite, lastCost } = lists;
  const settled = new Int32Array(pointCount);
  const unsettled = new Uint8Array(pointCount).fill(1);
  let budget = problem.maxOutliers;
  const { maySplit } = problem;
  let weightBudget = maySplit ? maxLoad(problem.maxOutlierWeight) : problem.maxOutlierWeight;
  const mayBeOutlier = (point: number): number =>
    budget > 0 && (problem.outlierWeight[point] <= weightBudget || maySplit?.[point]) ? node.mayBeOutlier[point] : 0;
  let settledCost = prepared.baseCost;

  lists.select(node.pairs, (site) => state[site] !== CLOSED);
  for (let changed = true; changed; ) {
    changed = false;
    workspace.work += 4 * lists.count + 6 * pointCount;
    lists.keep(unsettled, capacity);
    for (let point = 0; point < pointCount; point++) {
      if (!unsettled[point]) continue;
      const asOutlier = mayBeOutlier(point);
      if (options[point] + asOutlier > 1) continue;
      changed = true;
      unsettled[point] = 0;
      workspace.search.used.add("pointSettled");
      if (asOutlier) {
        settled[point] = OUTLIER;
        settledCost += problem.outlierCost[point];
        budget--;
        weightBudget -= problem.outlierWeight[point];
        if (weightBudget < 0) return null;
        continue;
      }
      const site = lastSite[point];
      if (options[point] === 0 || demand[point] > capacity[site]) return null;
      settled[point] = site;
      settledCost += lastCost[point];
      capacity[site] -= demand[point];
      if (prepared.hasMinLoad) minLoad[site] -= demand[point];
      for (const kind of furtherLoads) {
        kind.capacity[site] -= kind.demand[point];
        kind.minLoad[site] -= kind.demand[point];
        if (kind.capacity[site] < 0) return null;
      }
      state[site] = OPEN;
    }
  }

  const points = indexesWhere(pointCount, (point) => unsettled[point] === 1);
  const eligible = budget > 0 ? points.filter(mayBeOutlier) : [];
  const least = Math.max(0, prepared.fewestOutliers - (problem.maxOutliers - budget));
  if (eligible.length < least) return null;
  return {
    lists: lists.build(),
    cardinality: node.cardinality,
    capacity,
    minLoad,
    points: Int32Array.from(points),
    settledCost,
    furtherLoads,
    sideRows,
    neededCapacity: prepared.hasUnequalCapacities ? demandToServe(demand, points, eligible, budget) : 0,
    outliers: new OutlierSelection(workspace, eligible, budget, weightBudget, least),
    corePair: lists.corePair,
    settled,
  };
}
