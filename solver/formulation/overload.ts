import { OUTLIER } from "../../shared/task.js";
import { maxLoad, type Problem } from "../model/problem.js";

/**
 * Points that share a site and do not fit in it, as few as possible and the largest first; `null` if all fit.
 * HiGHS accepts a load that passes a capacity by less than its tolerance, and the request does not.
 */
export function findOverload(problem: Problem, assignment: Int32Array): number[] | null {
  const { demand, capacity } = problem;
  const served = [...assignment.keys()].filter((point) => assignment[point] !== OUTLIER);
  served.sort((a, b) => demand[b] - demand[a]);
  const load = new Float64Array(problem.siteCount);
  for (const [index, point] of served.entries()) {
    const site = assignment[point];
    load[site] += demand[point];
    if (load[site] > maxLoad(capacity[site])) {
      return served.slice(0, index + 1).filter((other) => assignment[other] === site);
    }
  }
  return null;
}
