/**
 * The goal `radius`, as a series of covering problems. A probe asks whether any solution keeps within a radius. One that
 * finds a solution lowers the objective, and one that proves there is none raises the bound.
 *
 * Probes near the optimum are by far the hardest. So each has a budget of work, which grows from round to round, and
 * solutions and bounds both improve from the start.
 */

import { reachFactor } from "../../costs/build-problem.js";
import type { Origin } from "../../costs/placed.js";
import { POLISHING, Scheduler, type SideTask } from "../../engine/scheduler.js";
import { LEAST_GAP, type Search } from "../../engine/search.js";
import { type Solve, subsolve } from "../../engine/subsolve.js";
import { Workspace } from "../../engine/workspace.js";
import { admits, declareBound } from "../../model/admission.js";
import { featuresOf } from "../../model/features.js";
import type { Solution } from "../../model/solution.js";
import { COUNTING, isInfeasibleByCounting } from "../../techniques/infeasibility/causes.js";

const PROBES = declareBound("radius", "any");

const RADIUS = {
  /** The work that a probe may do in the first round. */
  firstBudget: 60_000_000,
  /** Bisection ends when its two radii differ by this share. */
  nearShare: 0.005,
  /** Probes in each round that only try to raise the bound. */
  boundProbes: 3,
};

type Verdict = "feasible" | "infeasible" | "undecided";

class RadiusSearch implements SideTask {
  private budget: number = RADIUS.firstBudget;

  constructor(
    private readonly search: Search,
    private readonly origin: Origin,
    private readonly solve: Solve,
  ) {}

  /** Any solution will do as a first one, and the goal `cost` gives a compact one. */
  start(work: number): void {
    if (!this.search.incumbent && this.ask({ goal: "cost" }, work) === "infeasible")
      this.search.raiseBound(PROBES, Infinity);
  }

  dueAt(): number {
    return this.search.incumbent && !this.search.stoppedBy ? 0 : Infinity;
  }

  run(length: number): void {
    const { search } = this;
    this.budget = length * RADIUS.firstBudget;
    let undecided = this.lowerObjective();
    for (
      let probes = 0;
      probes < RADIUS.boundProbes && !search.stoppedBy && this.isApart(search.bound, undecided);
      probes++
    ) {
      const radius = (search.bound + undecided) / 2;
      if (this.probe(radius) !== "infeasible") undecided = radius;
    }
  }

  private isApart(low: number, high: number): boolean {
    return low < high * (1 - RADIUS.nearShare);
  }

  /** Bisects until no probe finds a better solution. Returns the least radius that stayed undecided. */
  private lowerObjective(): number {
    const { search } = this;
    const { gap } = search.settings;
    // To rule out a narrow gap is as hard as to rule out any better solution.
    const lastShare = 1 - (gap > POLISHING.widestGap ? gap : 0.9 * LEAST_GAP);
    let [floor, undecided] = [search.bound, Infinity];
    while (!search.stoppedBy) {
      const isLast = !this.isApart(floor, search.objective);
      const radius = Math.min(lastShare * search.objective, isLast ? Infinity : (floor + search.objective) / 2);
      const verdict = this.probe(radius);
      if (verdict === "feasible") continue;
      floor = radius;
      if (verdict === "undecided") undecided = Math.min(undecided, radius);
      if (isLast) break;
    }
    return Math.min(undecided, search.objective);
  }

  private probe(radius: number): Verdict {
    const { search } = this;
    const verdict = this.ask({ goal: "centers", maxDistance: radius / reachFactor(search.problem) }, this.budget);
    if (verdict === "infeasible") search.raiseBound(PROBES, radius);
    search.log(`A radius of ${Number(radius.toPrecision(12))} is ${verdict}`);
    return verdict;
  }

  /** Looks for any solution of a variant of the problem. */
  private ask(changes: Parameters<Origin["variant"]>[0], work: number): Verdict {
    const { search } = this;
    const problem = this.origin.variant(changes);
    if (admits(featuresOf(problem), COUNTING) && isInfeasibleByCounting(problem)) return "infeasible";
    const before = search.objective;
    const onSolution = ({ assignment, centers, shares }: Solution): void =>
      void search.propose(assignment, centers, shares);
    const stage = subsolve(search, { problem, settings: { gap: 1 }, work, isStage: true, onSolution }, this.solve);
    if (search.objective < before) return "feasible";
    return stage.bound === Infinity ? "infeasible" : "undecided";
  }
}

export function solveRadius(search: Search, origin: Origin, solve: Solve): void {
  const probes = new RadiusSearch(search, origin, solve);
  search.start((work) => probes.start(work));
  const scheduler = new Scheduler(new Workspace(search));
  scheduler.add({ side: probes }, PROBES);
  scheduler.run();
}
