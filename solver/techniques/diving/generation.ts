/** Column generation for fixed centers. The knapsacks of the Lagrangian relaxation give the columns, and a bound. */

import type { Workspace } from "../../engine/workspace.js";
import { OPEN } from "../../relaxation/cardinality.js";
import { OutlierSelection } from "../../relaxation/outlier-selection.js";
import { PairListBuilder } from "../../relaxation/pair-lists.js";
import { LagrangianRelaxation } from "../../relaxation/relaxation.js";
import { indexesBelow, indexesWhere } from "../../support/arrays.js";
import type { Cluster, MasterSolution, PartitionMaster } from "./master.js";
import { COLUMN_GENERATION } from "./master.js";

/** The LP's solution, and the multipliers with the best bound for these centers and fixed clusters. */
export interface Generated {
  solution: MasterSolution;
  multipliers: Float64Array;
  bound: number;
}

export class ColumnGeneration {
  private readonly builder: PairListBuilder = new PairListBuilder();

  constructor(
    private readonly workspace: Workspace,
    readonly master: PartitionMaster,
    readonly centers: number[],
  ) {}

  /** Returns `null` if the `fixed` clusters lead to nothing below the cutoff, or the work reaches `until`. */
  solve(fixed: Cluster[], start: Float64Array, until: number): Generated | null {
    const { workspace, master, centers } = this;
    const { box, shares, closeEnough } = COLUMN_GENERATION;
    const free = indexesWhere(centers.length, (at) => !fixed.some(({ center }) => center === at));
    const opening = centers.reduce((total, site) => total + workspace.problem.openingCost[site], 0);
    const relaxation = this.relaxationOf(fixed, free);
    const best = { multipliers: start, bound: -Infinity };
    const priceAt = (multipliers: Float64Array): Cluster[] => {
      const bound = relaxation.evaluate(multipliers, true);
      if (bound > best.bound) Object.assign(best, { multipliers, bound });
      return free.flatMap((center, position) => this.clusterAt(relaxation, position, center) ?? []);
    };

    let width = box.first * master.unit;
    master.add(priceAt(start));
    master.setBox(start, width);
    while (best.bound < workspace.cutoff && workspace.work < until && !workspace.outOfBudget()) {
      const solution = master.solve();
      if (!solution) return null;
      const from = best.multipliers;
      const gaining = (share: number): Cluster[] =>
        priceAt(from.map((value, point) => value + share * (solution.multipliers[point] - value))).filter((cluster) =>
          this.gains(cluster, solution),
        );
      const added = master.add(shares.flatMap(gaining)) || master.add(gaining(1));
      if (added > 0 && solution.cost + opening - best.bound >= closeEnough * master.unit) continue;
      if (!solution.usesArtificials) return best.bound < workspace.cutoff ? { solution, ...best } : null;
      width *= box.growth;
      if (width > box.most * master.unit) return null;
      master.setBox(best.multipliers, width);
    }
    return null;
  }

  /** The relaxation of the `free` centers, and of the points that are in no fixed cluster. */
  private relaxationOf(fixed: Cluster[], free: number[]): LagrangianRelaxation {
    const { workspace, builder, centers } = this;
    const { prepared, problem } = workspace;
    const served = new Set(fixed.flatMap(({ points }) => points));
    const points = indexesBelow(problem.pointCount).filter((point) => !served.has(point));
    builder.clear();
    for (const at of free) {
      for (const point of points) {
        const cost = prepared.cost(point, centers[at]);
        if (cost < Infinity) builder.add(point, cost);
      }
      builder.endSite(centers[at]);
    }
    workspace.work += free.length * points.length * (4 + prepared.costWork);
    return new LagrangianRelaxation(workspace, {
      lists: builder.build(),
      cardinality: {
        state: new Uint8Array(problem.siteCount).fill(OPEN),
        regionOf: new Int32Array(problem.siteCount),
        regions: [{ parent: -1, least: 0, most: centers.length }],
      },
      capacity: prepared.capacity,
      minLoad: prepared.minLoad,
      points: Int32Array.from(points),
      settledCost: fixed.reduce((total, { center, cost }) => total + cost + problem.openingCost[centers[center]], 0),
      outliers: new OutlierSelection(workspace, points),
    });
  }

  /** What the center's knapsack took at the last evaluation. */
  private clusterAt(relaxation: LagrangianRelaxation, position: number, center: number): Cluster | null {
    const { point, cost } = relaxation.scope.lists;
    const { demand, capacity } = this.workspace.prepared;
    const pairs = [...relaxation.pairsTaken(position)];
    const points = pairs.map((pair) => point[pair]).sort((a, b) => a - b);
    // A knapsack that reaches a least load can pass the capacity.
    const load = points.reduce((total, member) => total + demand[member], 0);
    if (points.length === 0 || load > capacity[this.centers[center]]) return null;
    return { center, points, cost: pairs.reduce((total, pair) => total + cost[pair], 0) };
  }

  private gains({ center, points, cost }: Cluster, { multipliers, centerDuals }: MasterSolution): boolean {
    const reducedCost = points.reduce((rest, point) => rest - multipliers[point], cost - centerDuals[center]);
    return reducedCost < -COLUMN_GENERATION.leastGain * this.master.unit;
  }
}
