/**
 * Dantzig–Wolfe decomposition by groups of points that lie apart. One tree would need a node for every combination of
 * their cases. Here each component is solved alone, at prices for the centers and outliers that all share:
 *
 *   bound = Σ_c (the bound of component c at the prices) − Σ price · budget
 *
 * A point may leave its component, at the cost of the nearest site outside. So the bound holds however the components
 * are drawn. The master problem sets the next prices, and puts the components' solutions together.
 */

import { OUTLIER } from "../../../shared/task.js";
import type { SideTask, Task } from "../../engine/scheduler.js";
import { Errands } from "../../errands/errands.js";
import { BASE_MODEL, declareBound, onNetwork } from "../../model/admission.js";
import { solutionOf } from "../../model/solution.js";
import { RELOCATION } from "../../primal/relocate.js";
import { safeDifference } from "../../support/bounds.js";
import type { Context, Technique } from "../context.js";
import { COMPONENTS, type Component, drawComponents } from "./draw.js";
import { type ComponentOrder, type ComponentReport, componentErrand } from "./errand.js";
import { type Budgets, type Column, Master } from "./master.js";
import { PricedComponent } from "./priced.js";

/** A point from another component could help a center to its `minLoad`, so the components have none. */
const BY_COMPONENTS = declareBound("components", {
  ...BASE_MODEL,
  ...onNetwork("refuses"),
  contiguous: "refuses",
  minCenters: "relaxes",
  minLoad: "relaxes",
});

type Outcome = "improving" | "converged" | "too hard";

function pricedCost({ cost, uses }: Column, prices: Budgets): number {
  return uses.reduce((total, used, budget) => total + used * prices[budget], cost);
}

class Decomposition implements SideTask {
  private components: Component[] | null = null;
  private master: Master | null = null;
  private readonly limits: Budgets;
  private errands: Errands<null, ComponentOrder, ComponentReport> | undefined;
  private isDone: boolean = false;
  private firstLength: number = 0;

  constructor(private readonly context: Context) {
    const { problem } = context.workspace;
    this.limits = [problem.maxCenters, problem.maxOutliers, problem.maxOutlierWeight];
  }

  dueAt(length: number): number {
    const { search, problem, prepared, tuning } = this.context.workspace;
    if (this.isDone || !search.incumbent) return Infinity;
    const scan = (problem.listed?.count ?? problem.pointCount * problem.siteCount) * (prepared.costWork + 10);
    // A root bound far below the best solution means fractions of centers in groups that lie apart.
    const isWeak = this.context.prover?.tree && search.bound < COMPONENTS.weakBound * search.objective;
    return tuning.auxiliaryDelay * length * (isWeak ? scan : COMPONENTS.fixedWork + COMPONENTS.scansToWait * scan);
  }

  run(length: number): void {
    const { workspace, highs } = this.context;
    const { search } = workspace;
    this.components ??= search.incumbent && drawComponents(workspace, search.incumbent.assignment);
    const { components } = this;
    if (!components) return;
    search.log(`Solving ${components.length} separate groups apart`);
    this.firstLength ||= length;
    this.master ??= new Master(highs, search.meter, components.length, this.limits, search.objective / 1e4);
    this.addIncumbent(components, this.master);
    let outcome: Outcome = "improving";
    for (let round = 0; round < COMPONENTS.mostRounds && outcome === "improving" && !search.stoppedBy; round++) {
      outcome = this.priceAll(components, this.master, length / this.firstLength);
      this.combine(components, this.master);
    }
    this.isDone = outcome === "converged";
  }

  private addIncumbent(components: Component[], master: Master): void {
    const { problem, search } = this.context.workspace;
    const siteOf = (point: number): number => search.incumbent?.assignment[point] ?? OUTLIER;
    components.forEach((component, at) => {
      const { points, sites } = component;
      const positions = new Map(sites.map((site, position) => [site, position]));
      const own = Int32Array.from(points, (point) => positions.get(siteOf(point)) ?? OUTLIER);
      const priced = new PricedComponent(problem, component, [0, 0, 0], search.objective);
      master.columns[at].push(priced.columnOf(own, (point) => siteOf(points[point]) !== OUTLIER));
    });
  }

  /** Solves every component at the master's prices. It gives up once their gaps are too wide to be of use. */
  private priceAll(components: Component[], master: Master, effort: number): Outcome {
    const { workspace, solve } = this.context;
    const { search } = workspace;
    const prices = master.prices();
    this.errands ??= new Errands(workspace, componentErrand(solve), null);
    const { errands } = this;
    const posted = components.map((component, at) => {
      const known = master.columns[at].reduce((best, other) =>
        pricedCost(other, prices) < pricedCost(best, prices) ? other : best,
      );
      return { order: { component, prices, ceiling: search.objective, known, effort } };
    });
    for (const errand of posted) errands.post(errand);
    let [bounds, gaps, gained] = [0, 0, 0];
    for (const [at, errand] of posted.entries()) {
      const { column, objective, bound } = errands.take(errand);
      search.nodes++;
      search.reportIfDue();
      const gain = pricedCost(errand.order.known, prices) - pricedCost(column, prices);
      if (gain > 0) master.columns[at].push(column);
      gained += Math.max(0, gain);
      bounds += bound;
      gaps += objective - bound;
      const usefulGap = COMPONENTS.ofGap * (search.objective - search.bound);
      if (gaps <= usefulGap + 1e-7 * search.objective && !search.stoppedBy) continue;
      for (const rest of posted) errands.drop(rest);
      return "too hard";
    }
    const paid = prices.reduce((total, price, budget) => total + (price > 0 ? price * this.limits[budget] : 0), 0);
    workspace.raiseBound(BY_COMPONENTS, safeDifference(bounds, paid));
    const little = 1e-7 * (search.objective + paid);
    return gained > little ? "improving" : gaps > little ? "too hard" : "converged";
  }

  private combine(components: Component[], master: Master): void {
    const { search, problem } = this.context.workspace;
    const assignment = new Int32Array(problem.pointCount);
    const chosen = master.choose();
    chosen?.forEach((column, at) => {
      const { points, sites } = components[at];
      for (const [position, site] of column.assignment.entries()) assignment[points[position]] = sites[site] ?? OUTLIER;
    });
    // The points that have left their components still need a place.
    if (chosen && !search.propose(assignment))
      this.context.descent.descend(solutionOf(problem, assignment).centers, RELOCATION.patience.atNode);
  }
}

export const components: Technique = {
  ...BY_COMPONENTS,
  start(context: Context): Task | null {
    return context.workspace.problem.origin ? { side: new Decomposition(context) } : null;
  },
};
