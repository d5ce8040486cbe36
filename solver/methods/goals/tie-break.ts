/** Among the solutions that meet a goal as well as the best one, this looks for a cheap one. It proves nothing. */

import type { Goal, ModelSettings } from "../../../shared/schema/model.js";
import type { Origin } from "../../costs/placed.js";
import type { Search } from "../../engine/search.js";
import { type Part, type Solve, subsolve } from "../../engine/subsolve.js";
import type { Solution } from "../../model/solution.js";
import { sum } from "../../support/arrays.js";

export const TIE_BREAK = {
  /** It gets this share of the work that the goal took, within these limits. */
  share: 0.1,
  leastWork: 2_000_000,
  mostWork: 400_000_000,
  gap: 1e-3,
  /** Its start takes this much for each point. It is left out if that is more than both its own work and `freeStart`. */
  startPerPoint: 1000,
  freeStart: 50_000_000,
  /** The goal leaves it this share of the time limit, up to so many seconds. */
  timeShare: 0.05,
  mostSeconds: 2,
};

/** The setting that keeps a goal's objective where it is. */
function limitFor(goal: Exclude<Goal, "cost">, { objective, problem }: Search): Partial<ModelSettings> {
  if (goal === "centers") return { maxCenters: objective };
  if (goal === "radius") return { maxDistance: objective };
  return { minCoverage: Math.max(0, 1 - objective / sum((problem.asked ?? problem).outlierWeight)) || 0 };
}

export function breakTies(search: Search, origin: Origin, timeLimit: number, solve: Solve): void {
  const { goal = "cost" } = origin.model;
  if (goal === "cost" || !search.incumbent) return;
  const { leastWork, mostWork, share, startPerPoint, freeStart } = TIE_BREAK;
  const work = Math.min(mostWork, Math.max(leastWork, share * search.spent));
  if (startPerPoint * search.problem.pointCount > Math.max(work, freeStart)) return;
  search.log("Looking for a cheaper solution that meets the goal as well");
  const stage: Part = {
    isStage: true,
    problem: origin.variant({ ...limitFor(goal, search), goal: "cost" }),
    settings: { method: "auto", cuts: null, timeLimit, gap: TIE_BREAK.gap },
    work,
    start: search.incumbent,
    onSolution: (solution: Solution): void => search.prefer(solution),
  };
  subsolve(search, stage, solve);
}
