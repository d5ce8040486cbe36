/**
 * The goal `radius`, as a series of covering problems. A probe asks whether any solution keeps within a radius. One that
 * finds a solution lowers the objective, and one that proves there is none raises the bound.
 *
 * Probes near the optimum are by far the hardest. So each has a budget of work, which grows from round to round, and
 * solutions and bounds both improve from the start.
 */

import { reachFactor } from "../../costs/build-problem.js";
import type { Origin } from "../../costs/placed.js";
import { withoutLoads } from "../../costs/restrict.js";
import { POLISHING, Scheduler, type SideTask } from "../../engine/scheduler.js";
import { LEAST_GAP, type Search } from "../../engine/search.js";
import { type Solve, subsolve } from "../../engine/subsolve.js";
import { Workspace } from "../../engine/workspace.js";
import { admits, BASE_MODEL, declareBound, onFurtherLoads, onNetwork } from "../../model/admission.js";
import { featuresOf } from "../../model/features.js";
import { COVERING_FORM } from "../../model/reductions.js";
import type { Solution } from "../../model/solution.js";
import { COUNTING, isInfeasibleByCounting } from "../../techniques/infeasibility/causes.js";

const PROBES = declareBound("radius", "any");
const WITHOUT_LOADS = declareBound("radiusWithoutLoads", {
  ...BASE_MODEL,
  ...onNetwork("refuses"),
  contiguous: "relaxes",
  ...onFurtherLoads("relaxes"),
  split: "handles",
  excludedSites: "handles",
  capacity: "relaxes",
  minLoad: "relaxes",
});

const RADIUS = {
  /** The work that a probe may do in the first round, and more for each point. */
  firstBudget: 60_000_000,
  perPoint: 3000,
  /** Bisection ends when its two radii differ by this share. */
  nearShare: 0.005,
  /** Probes in each round that only try to raise the bound. */
  boundProbes: 3,
  /** The problem without limits on loads gets the work of this many probes in each round. */
  relaxedProbes: 2,
};

type Verdict = "feasible" | "infeasible" | "undecided";

class RadiusSearch implements SideTask {
  private budget: number = RADIUS.firstBudget;
  /** The best solution without limits on loads. It is `undefined` once that problem can add nothing. */
  private relaxed: Solution | null | undefined = null;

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
    this.budget = length * (RADIUS.firstBudget + RADIUS.perPoint * search.problem.pointCount);
    if (this.relaxed !== undefined) this.relax();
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

  /** Without limits on loads it is a covering problem, which is far easier. Its centers often need little more radius. */
  private relax(): void {
    const { search, solve } = this;
    const start = this.relaxed ?? search.incumbent;
    this.relaxed = undefined;
    if (search.admits(COVERING_FORM) || search.settings.method !== "auto" || !search.uses(WITHOUT_LOADS)) return;
    const problem = withoutLoads(search.problem);
    const part = { problem, start, floor: search.bound, settings: { gap: RADIUS.nearShare }, isStage: true };
    const stage = subsolve(search, { ...part, work: RADIUS.relaxedProbes * this.budget }, (own) =>
      solveRadius(own, problem.origin as Origin, solve),
    );
    search.raiseBound(WITHOUT_LOADS, stage.bound);
    if (!stage.isProven()) this.relaxed = stage.incumbent;
    const centers = stage.incumbent?.centers;
    for (let low = stage.objective; centers && !search.stoppedBy && this.isApart(low, search.objective); ) {
      const radius = (low + search.objective) / 2;
      if (this.probe(radius, centers) !== "feasible") low = radius;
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
    let [floor, undecided, hasCrept] = [search.bound, Infinity, false];
    while (!search.stoppedBy) {
      // Where solutions lie close together, a step just under the best one gains little, so a bisection follows it.
      const isLast: boolean = !this.isApart(floor, search.objective) && (!hasCrept || undecided < Infinity);
      const radius = Math.min(lastShare * search.objective, isLast ? Infinity : (floor + search.objective) / 2);
      const verdict = this.probe(radius);
      hasCrept = isLast;
      if (verdict === "feasible") continue;
      floor = radius;
      if (verdict === "undecided") undecided = Math.min(undecided, radius);
      if (isLast) break;
    }
    return Math.min(undecided, search.objective);
  }

  /** With `centers`, it only looks for a first solution from those. */
  private probe(radius: number, centers?: number[]): Verdict {
    const { search } = this;
    const verdict = this.ask(
      { goal: "centers", maxDistance: radius / reachFactor(search.problem) },
      centers ? 0 : this.budget,
      centers,
    );
    if (verdict === "infeasible") search.raiseBound(PROBES, radius);
    search.log(`A radius of ${Number(radius.toPrecision(12))} is ${verdict}`);
    return verdict;
  }

  /** Looks for any solution of a variant of the problem. */
  private ask(changes: Parameters<Origin["variant"]>[0], work: number, centers?: number[]): Verdict {
    const { search } = this;
    const problem = this.origin.variant(changes);
    // The covering search finds a point out of reach sooner than counting does, unless the point is fixed.
    const isCounted = problem.fixed || search.settings.method !== "auto" || !search.admits(COVERING_FORM);
    if (isCounted && admits(featuresOf(problem), COUNTING) && isInfeasibleByCounting(problem)) return "infeasible";
    const before = search.objective;
    const onSolution = ({ assignment, centers, shares }: Solution): void =>
      void search.propose(assignment, centers, shares);
    const stage = subsolve(
      search,
      { problem, settings: { gap: 1, ...(centers && { warmStart: { centers } }) }, work, isStage: true, onSolution },
      this.solve,
    );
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
