/** Watches one run: which techniques meet which features, and which steps cut off a known solution. */

import type { Allocation } from "../../shared/task.js";
import { GAP_TOLERANCE } from "../../shared/task.js";
import type { Audit } from "../../solver/engine/audit.js";
import type { Declaration } from "../../solver/model/admission.js";
import { objectiveOf } from "../../solver/model/feasibility.js";
import type { Feature } from "../../solver/model/features.js";
import type { Problem } from "../../solver/model/problem.js";
import { type Solution, sharesIn, solutionOf } from "../../solver/model/solution.js";

export class Auditor implements Audit {
  /** By the name of each technique that ran: the features of the problems and subproblems that it ran on. */
  readonly met: Map<string, Set<Feature>> = new Map();
  /** In their order. A dominance rule may rightly be among them, if it leaves another solution that is as good. */
  readonly cutOffBy: Set<string> = new Set();

  constructor(private readonly known?: Allocation) {}

  ran({ name }: Declaration, used: Feature[]): void {
    const features = this.met.get(name) ?? new Set();
    for (const feature of used) features.add(feature);
    this.met.set(name, features);
  }

  ruledOut(step: string, problem: Problem, cutoff: number, isCutOff: (solution: Solution) => boolean): void {
    // Only a problem with an origin has the points and sites of the request.
    if (!this.known || !problem.origin) return;
    const solution = solutionOf(problem, this.known.assignment, this.known.idle, sharesIn(this.known));
    if (objectiveOf(problem, solution) * (1 + GAP_TOLERANCE) < cutoff && isCutOff(solution)) this.cutOffBy.add(step);
  }
}
