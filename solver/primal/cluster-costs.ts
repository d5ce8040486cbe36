import type { Geometry } from "../costs/geometry.js";
import { type KernelMetric, kernelMetricOf } from "../costs/kernel-metric.js";
import type { Workspace } from "../engine/workspace.js";
import { allocate } from "../kernels/memory.js";
import { runKernel } from "../kernels/threads.js";

/** What one cluster would cost at other sites. It lasts as long as the scratch space in which it was made. */
export class ClusterCosts {
  private readonly metric: KernelMetric | null;
  /** For the kernel of assembly/centers.ts. */
  private readonly records: Float64Array | null = null;

  constructor(
    private readonly workspace: Workspace,
    private readonly members: number[],
  ) {
    this.metric = members.length >= workspace.tuning.kernelCluster ? kernelMetricOf(workspace.prepared) : null;
    if (!this.metric) return;
    const { points, dimensions } = workspace.problem.geometry as Geometry;
    const { weight } = workspace.problem;
    const length = members.length + (members.length % 2);
    const records = allocate(Float64Array, 4 * length);
    for (let at = 0; at < length; at++) {
      // An odd cluster is filled up with a copy of its first point that has no weight.
      const point = members[at < members.length ? at : 0];
      const own = 8 * (at >> 1) + (at & 1);
      for (let axis = 0; axis < 3; axis++)
        records[own + 2 * axis] = axis < dimensions ? points[point * dimensions + axis] : 0;
      records[own + 6] = at < members.length ? weight[point] : 0;
    }
    this.records = records;
    workspace.work += 4 * length;
  }

  /** The cost at each site, with its opening cost. One that is above `enough` or above an earlier one may be too low, but stays above that. */
  at(sites: number[], enough: number): number[] {
    const { workspace, members, metric, records } = this;
    const { prepared, problem } = workspace;
    if (metric && records) {
      const { sites: places, dimensions } = problem.geometry as Geometry;
      const rows = allocate(Float64Array, 3 * sites.length).fill(0);
      for (let at = 0; at < sites.length; at++) {
        for (let axis = 0; axis < dimensions; axis++) rows[3 * at + axis] = places[sites[at] * dimensions + axis];
      }
      const costs = runKernel("sumCosts", sites.length, ...metric, records.length / 8, records, rows);
      workspace.work += 300 + sites.length * (30 + (members.length * prepared.costWork) / 8);
      return sites.map((site, at) => prepared.openingCost[site] + costs[at]);
    }
    let least = enough;
    workspace.work += sites.length * (30 + members.length * prepared.costWork);
    const costs: number[] = [];
    for (const site of sites) {
      let cost = prepared.openingCost[site];
      for (let at = 0; at < members.length && cost < least; at++) cost += prepared.cost(members[at], site);
      if (cost < least) least = cost;
      costs.push(cost);
    }
    return costs;
  }
}
