/**
 * A dive with limited discrepancy. It fixes the cluster that the LP most nearly chooses, and solves the rest again, until
 * the solution is whole. It then goes back, and tries a limited number of second choices.
 */
import { OUTLIER } from "../../../shared/task.js";
import type { Workspace } from "../../engine/workspace.js";
import { indexesWhere, sortedBy } from "../../support/arrays.js";
import type { ColumnGeneration, Generated } from "./generation.js";
import { COLUMN_GENERATION } from "./master.js";

export const DIVING = {
  /** Column generation is too slow beyond these sizes. */
  mostPoints: 1000,
  mostClusterSize: 12,
  /** The sets of centers that wait for a dive, and those that are remembered as seen. */
  mostCandidates: 2000,
  mostSeen: 20_000,
  /** What `auto` does before the first turn. */
  firstWork: { fixed: 30_000_000, perSquaredPoint: 5000 },
  /** A turn is followed by a pause of so many times its work. That doubles with `doublingWork` of fruitless dives. */
  pause: { least: 0.7, most: 16, doublingWork: 300_000_000 },
  /** The most that the first LP may take, and then the dive. */
  mostWork: { lp: 1_000_000_000, dive: 300_000_000 },
  /** Each dive on the same centers may take one more second choice, up to this many. */
  mostDiscrepancies: 2,
  /** After each dive, centers are ranked as if only this share of their lead on the incumbent were left. */
  promise: 0.6,
  /** Added at random to the values of the columns, so that two dives differ. */
  noise: 0.1,
};

/** Proposes the solutions that it finds below `root`. */
export function dive(workspace: Workspace, generation: ColumnGeneration, root: Generated, discrepancies: number): void {
  const { master, centers } = generation;
  const { tolerance } = COLUMN_GENERATION;
  const until = workspace.work + DIVING.mostWork.dive;

  const propose = (chosen: number[]): void => {
    const assignment = new Int32Array(workspace.problem.pointCount).fill(OUTLIER);
    for (const { center, points } of chosen.map((at) => master.clusters[at])) {
      for (const point of points) assignment[point] = centers[center];
    }
    workspace.search.propose(assignment);
  };

  /** The `tabu` clusters were tried by an earlier branch. */
  const descend = ({ solution: { values }, multipliers, bound }: Generated, tabu: number[], left: number): void => {
    const whole = indexesWhere(values.length, (at) => values[at] > 1 - tolerance);
    const split = indexesWhere(values.length, (at) => values[at] > tolerance && values[at] <= 1 - tolerance);
    if (split.length === 0) propose(whole);
    const allowed = split.filter((at) => !tabu.includes(at));
    const ranked = sortedBy(allowed, (at) => -values[at] - DIVING.noise * workspace.random.next());
    for (let rank = 0; rank <= left && rank < ranked.length && bound < workspace.cutoff; rank++) {
      const fixed = [...whole, ranked[rank]];
      master.fix(fixed);
      const child = generation.solve(
        fixed.map((at) => master.clusters[at]),
        multipliers,
        until,
      );
      if (child) descend(child, [...tabu, ...ranked.slice(0, rank)], left - rank);
    }
  };

  descend(root, [], discrepancies);
}
