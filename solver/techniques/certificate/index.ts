/**
 * Finds the multipliers of a certificate. The search's own root bound will not do: it rounds capacities, solves integer
 * knapsacks and leaves out closed sites, and a reader cannot redo that from the request. So this runs the same dual
 * ascent once more, on the plain linear relaxation that the certificate's formula describes.
 */

import type { SideTask, Task } from "../../engine/scheduler.js";
import { Workspace } from "../../engine/workspace.js";
import { cheapestSitesBound } from "../../relaxation/cheapest-sites.js";
import { initialMultipliers } from "../../relaxation/initial-multipliers.js";
import { CERTIFIED_BOUND, type Pricing, RootBound } from "../../relaxation/root.js";
import { sum } from "../../support/arrays.js";
import { BOUND_ERROR } from "../../support/bounds.js";
import type { Context, Technique } from "../context.js";

class Certifier implements SideTask {
  private readonly workspace: Workspace;
  private readonly root: RootBound;
  private readonly steps: Generator<void> = this.ascend();
  private spent: number = 0;
  private bound: number = -Infinity;

  constructor({ search, prices }: Workspace) {
    this.workspace = new Workspace(search, { isForCertificate: true });
    this.workspace.prices.set(prices);
    this.root = new RootBound(this.workspace, initialMultipliers(this.workspace));
    this.publish(cheapestSitesBound(this.workspace, this.root.cardinality));
  }

  dueAt(): number {
    const { search } = this.workspace;
    const withinGap = this.bound >= search.objective * (1 - search.settings.gap);
    const isDone = this.root.stalled || withinGap || search.bound === Infinity || this.workspace.outOfBudget();
    return isDone ? Infinity : this.spent;
  }

  run(): void {
    const before = this.workspace.work;
    this.steps.next();
    this.spent += this.workspace.work - before;
  }

  private *ascend(): Generator<void> {
    for (;;) {
      yield* this.root.cycle();
      if (this.root.best) this.publish(this.root.best);
      yield;
    }
  }

  private publish({ bound, multipliers, weightPrice }: Pick<Pricing, "bound" | "multipliers" | "weightPrice">): void {
    if (bound <= this.bound || bound === Infinity) return;
    this.bound = bound;
    // Whoever rechecks it rounds differently, and should still get no less than this.
    const margin =
      (BOUND_ERROR + 8 * multipliers.length * Number.EPSILON) * (sum(multipliers.map(Math.abs)) + Math.abs(bound));
    const certificate = {
      bound: Math.max(0, bound - margin),
      multipliers: Array.from(multipliers),
      ...(weightPrice > 0 && { coveragePrice: weightPrice }),
    };
    this.workspace.search.emit({ type: "certificate", certificate });
  }
}

/** It gets as much work as the search, and whatever more it needs once that has ended. */
export const certificate: Technique = {
  ...CERTIFIED_BOUND,
  start({ workspace }: Context): Task | null {
    if (!workspace.search.settings.certificate) return null;
    const side = new Certifier(workspace);
    const finish = (): void => {
      while (side.dueAt() < Infinity) side.run();
    };
    return { side, finish };
  },
};
