/** What contiguity implies at a node. The relaxation does not know the rule, so the tree keeps it by ruling out pairs. */

import type { Workspace } from "../../engine/workspace.js";
import type { Adjacency } from "../../model/adjacency.js";
import { CLOSED, OPEN } from "../cardinality.js";
import type { PairLists } from "../pair-lists.js";
import { allowsPair, forbidPair, type LagrangianNode } from "./node.js";

export class Contiguity {
  /** By point: the site that must serve it or -1, its number of options, and its pair at the site in hand or -1. */
  private readonly owner: Int32Array;
  private readonly options: Int32Array;
  private readonly pairOf: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly adjacency: Adjacency,
    private readonly core: PairLists,
  ) {
    const byPoint = (): Int32Array => new Int32Array(workspace.problem.pointCount).fill(-1);
    [this.owner, this.options, this.pairOf] = [byPoint(), byPoint(), byPoint()];
  }

  /** Closes the sites that cannot serve their own point, and rules out the pairs that no path joins. Returns false if nothing is left. */
  propagate(node: LagrangianNode): boolean {
    const { workspace, core, owner, pairOf, adjacency } = this;
    const { fixed } = workspace.problem;
    const { state } = node.cardinality;
    for (let point = 0; point < owner.length; point++) {
      owner[point] = state[point] === OPEN ? point : (fixed?.[point] ?? -1);
      if (fixed && fixed[point] >= 0 && fixed[point] !== owner[point]) return false;
      if (owner[point] >= 0) node.mayBeOutlier[point] = 0;
    }
    for (let position = 0; position < core.sites.length; position++) {
      const site = core.sites[position];
      if (state[site] === CLOSED) continue;
      const [from, end] = [core.start[position], core.start[position + 1]];
      for (let pair = from; pair < end; pair++) {
        const point = core.point[pair];
        if (allowsPair(node, pair) && (owner[point] < 0 || owner[point] === site)) pairOf[point] = pair;
      }
      if (pairOf[site] < 0 && state[site] === OPEN) {
        pairOf.fill(-1);
        return false;
      }
      if (pairOf[site] < 0) state[site] = CLOSED;
      const reached = adjacency.reach(site, (point) => pairOf[point] >= 0);
      for (let pair = from; pair < end; pair++) {
        const point = core.point[pair];
        if (allowsPair(node, pair) && !(pairOf[point] >= 0 && adjacency.wasReached(point))) {
          forbidPair(node, pair);
          workspace.search.used.add("pairCutOff");
        }
        pairOf[point] = -1;
      }
      workspace.work += 3 * (end - from) + 10 * reached.length;
    }
    return true;
  }
}
