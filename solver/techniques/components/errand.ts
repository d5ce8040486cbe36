/** One component at given prices, solved with all techniques. */

import { type Solve, subsolve } from "../../engine/subsolve.js";
import type { Workspace } from "../../engine/workspace.js";
import type { ErrandKind } from "../../errands/stand-in.js";
import { solutionOf } from "../../model/solution.js";
import { COMPONENTS, type Component } from "./draw.js";
import type { Budgets, Column } from "./master.js";
import { PricedComponent } from "./priced.js";

export interface ComponentOrder {
  component: Component;
  prices: Budgets;
  /** See `PricedComponent`. */
  ceiling: number;
  /** The best column at these prices so far. */
  known: Column;
  effort: number;
}

export interface ComponentReport {
  column: Column;
  objective: number;
  bound: number;
}

function solveComponent({ search }: Workspace, order: ComponentOrder, solve: Solve): ComponentReport {
  const { component, prices, ceiling, known, effort } = order;
  const priced = new PricedComponent(search.problem, component, prices, ceiling);
  const { problem } = priced;
  const work = effort * (COMPONENTS.leastWork + COMPONENTS.workPerPair * problem.pointCount * problem.siteCount);
  const start = solutionOf(problem, known.assignment);
  const { incumbent, objective, bound } = subsolve(search, { problem, settings: { gap: 0 }, work, start }, solve);
  return { column: priced.columnOf(incumbent?.assignment ?? known.assignment), objective, bound };
}

export function componentErrand(solve: Solve): ErrandKind<null, ComponentOrder, ComponentReport> {
  return { name: "component", setUp: (workspace) => (order) => solveComponent(workspace, order, solve) };
}
