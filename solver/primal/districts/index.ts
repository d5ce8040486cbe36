/** The descent for contiguous districts: relocation as if there were no such rule, and then growth and annealing. */

import type { Workspace } from "../../engine/workspace.js";
import { indexesBelow } from "../../support/arrays.js";
import type { Layout } from "../assign.js";
import { type Descent, HEURISTICS, Relocator } from "../relocate.js";
import { Borders, type Outcome } from "./borders.js";
import { grow, mayOpen } from "./plan.js";

/** A layout is nearly right, so its annealing is cool and short. */
const MENDING = { heat: 0.3, rounds: 60 };

export class Districter implements Descent {
  readonly borders: Borders;
  /** The plan that comes nearest to the limits, for as long as there is no solution. */
  nearest: Outcome | null = null;
  private readonly relocator: Relocator;

  constructor(private readonly workspace: Workspace) {
    this.borders = new Borders(workspace);
    this.relocator = new Relocator(workspace);
  }

  offer(outcome: Outcome): void {
    const { search } = this.workspace;
    if (outcome.excess === 0 && outcome.cost < search.objective) search.propose(outcome.assignment);
    if (outcome.excess <= (this.nearest?.excess ?? Infinity)) this.nearest = outcome;
  }

  descend(sites: number[], patience: number, leastProgress?: number): void {
    const { workspace, relocator } = this;
    const { search, problem } = workspace;
    if (!search.uses(HEURISTICS)) return;
    const layouts: Layout[] = [];
    relocator.onLayout = (own: Layout): void => void layouts.push(own);
    relocator.descend(sites, patience, leastProgress);
    const layout: Layout | undefined = layouts.sort((a, b) => a.cost - b.cost || 0)[0];
    if (layout && layout.cost < Infinity && layout.cost >= search.objective) return;
    const centers = (layout?.centers ?? sites).filter((site) => mayOpen(workspace, site));
    const patch = { centers, points: indexesBelow(problem.pointCount) };
    const assignment = new Int32Array(problem.pointCount);
    if (grow(workspace, assignment, patch, layout?.assignment))
      this.offer(this.borders.anneal({ assignment, centers }, patch, MENDING.heat, MENDING.rounds));
  }
}

/** For the first solution of `mip` and `branch`. */
export function descentFor(workspace: Workspace, relocator: Relocator): Descent {
  return workspace.problem.adjacency ? new Districter(workspace) : relocator;
}
