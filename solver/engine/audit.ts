import type { Declaration } from "../model/admission.js";
import type { Feature } from "../model/features.js";
import type { Problem } from "../model/problem.js";
import type { Solution } from "../model/solution.js";

/** For the hunt, which follows a known solution through the search and its sub-solves. */
export interface Audit {
  ran(declaration: Declaration, features: Feature[]): void;
  /** A step has ruled out some solutions that cost less than `cutoff`. `isCutOff` tells whether it ruled out a given one. */
  ruledOut(step: string, problem: Problem, cutoff: number, isCutOff: (solution: Solution) => boolean): void;
}
