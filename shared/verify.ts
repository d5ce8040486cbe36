/** Holds a result against its request: the solution, every figure that follows from it, and the certificate. */
import { idleIn } from "./allocation.js";
import { lagrangianBound } from "./certificate.js";
import { type CheckedSolution, checkAssignment, InvalidSolutionError } from "./check.js";
import { Instance } from "./instance.js";
import type { Certificate, Result } from "./schema/result.js";
import { summarize } from "./summary.js";
import { GAP_TOLERANCE, OUTLIER, type Task } from "./task.js";
import { piecesOf } from "./territories.js";
import { nameList, namesFrom } from "./words/names.js";

const MOST_NAMED = 8;

export interface Verdict {
  /** What is wrong with the result. It has passed if this is empty. */
  faults: string[];
  /** The cost of the solution, if there is one and it meets every constraint. */
  objective: number | null;
  /** The lower bound that the certificate's multipliers prove, if there is a certificate. */
  certifiedBound: number | null;
}

function differ(stated: number | null | undefined, found: number): boolean {
  return typeof stated !== "number" || !(Math.abs(stated - found) <= GAP_TOLERANCE * found);
}

function* figureFaults(result: Result, solution: CheckedSolution): Generator<string> {
  if (differ(result.objective, solution.objective)) {
    yield `objective is ${result.objective}, but the assignment costs ${solution.objective}.`;
  }
  for (const part of ["assignment", "opening", "outliers"] as const) {
    if (differ(result.cost?.[part], solution.cost[part])) {
      yield `cost.${part} is ${result.cost?.[part] ?? null}, but the assignment gives ${solution.cost[part]}.`;
    }
  }
  if (result.costDetail !== undefined && deviates(result.costDetail, solution.costDetail)) {
    yield `costDetail should be ${JSON.stringify(solution.costDetail)}, which the assignment gives.`;
  }
  if (result.outliers?.join() !== solution.outliers.join()) {
    yield "outliers does not list the points that the assignment leaves out.";
  }
  const unordered = result.splits?.find(({ shares }) => shares.some(({ share }) => share > shares[0].share));
  if (unordered) yield `splits does not list the largest share of point ${unordered.point} first.`;
  const stated = new Map(result.centers?.map((center) => [center.site, center]));
  const wrong = solution.centers.find(({ site, id, size, load, loads = {} }) => {
    const center = stated.get(site);
    const hasOtherLoads =
      deviates(center?.loads, loads) || Object.keys(center?.loads ?? {}).length > Object.keys(loads).length;
    return center?.id !== id || center.size !== size || differ(center.load, load) || hasOtherLoads;
  });
  if (wrong) {
    const { site, id, size, load, loads } = wrong;
    yield `centers should hold ${JSON.stringify({ site, id, size, load, loads })}, which the assignment gives.`;
  } else if (result.centers?.length !== solution.centers.length) {
    yield `centers lists ${result.centers?.length ?? 0} sites, but the assignment opens ${solution.centers.length}.`;
  }
}

/** Whether a stated figure, or any figure within a stated list or object, differs from the one found. */
function deviates(stated: unknown, found: unknown): boolean {
  if (typeof found === "number") return differ(stated as number, found);
  if (typeof found !== "object" || found === null) return stated !== found;
  const fields = (stated ?? {}) as Record<string, unknown>;
  return Object.entries(found).some(([name, value]) => deviates(fields[name], value));
}

/** A result of format 1 has no summary. */
function* summaryFaults(result: Result, found: ReturnType<typeof summarize>): Generator<string> {
  if (result.summary === undefined) return;
  if (deviates(result.summary, found.summary)) {
    yield `summary should be ${JSON.stringify(found.summary)}, which the assignment gives.`;
  }
  const stated = new Map(result.centers?.map((center) => [center.site, center]));
  // A release before territories found no neighbours, and so counted no pieces.
  const wrong = found.centers.find((center) => deviates({ pieces: center.pieces, ...stated.get(center.site) }, center));
  if (wrong) yield `centers should hold ${JSON.stringify(wrong)}, which the assignment gives.`;
}

/** `objective` is the true cost of the result's solution, and `allowedGap` the request's `solver.gap`. */
function* claimFaults(result: Result, objective: number, allowedGap: number): Generator<string> {
  const { outcome, bound, gap } = result;
  if (outcome === "infeasible" || outcome === "unknown") yield `outcome is ${outcome}, but there is a solution.`;
  if (bound === null) {
    if (outcome === "optimal" || gap !== null) yield "It claims a gap or an optimum, but has no bound.";
    return;
  }
  const trueGap = objective > 0 ? 1 - bound / objective : 0;
  if (bound > objective * (1 + GAP_TOLERANCE)) {
    yield `bound is ${bound}, but the result's own solution costs only ${objective}.`;
  } else if (gap === null || Math.abs(gap - trueGap) > GAP_TOLERANCE) {
    yield `gap is ${gap}, but the cost and the bound give ${trueGap}.`;
  } else if (outcome === "optimal" && trueGap > allowedGap + 2 * GAP_TOLERANCE) {
    yield `outcome is optimal, but its gap of ${trueGap} is above the request's solver.gap of ${allowedGap}.`;
  }
}

/** Names each district that breaks `model.contiguous`. */
function* districtFaults(instance: Instance, { assignment }: Result): Generator<string> {
  const isSite = (site: number | null): boolean => site === null || (site >= 0 && site < instance.siteCount);
  if (!instance.model.contiguous || assignment?.length !== instance.pointCount || !assignment.every(isSite)) return;
  const names = namesFrom(instance);
  for (const [site, pieces] of piecesOf(instance, { assignment: assignment.map((own) => own ?? OUTLIER) })) {
    const district = `The district of ${JSON.stringify(names.site(site))}`;
    const points = pieces.map((point) => JSON.stringify(names.point(point)));
    if (assignment[site] !== site) yield `${district} does not hold its own center.`;
    if (pieces.length > 1)
      yield `${district} is in ${pieces.length} pieces, which hold ${nameList(points, MOST_NAMED)}.`;
  }
}

function verifySolution(instance: Instance, result: Result, allowedGap: number): Omit<Verdict, "certifiedBound"> {
  if (!result.assignment) {
    const claimsOne = result.objective !== null || result.outcome === "optimal" || result.outcome === "feasible";
    const fault = "It has no assignment. Lists and webhooks leave that out, so fetch the job itself.";
    return { faults: claimsOne ? [fault] : [], objective: null };
  }
  try {
    // In a result only null means an outlier, so the solver's code for one must not pass.
    const sites = result.assignment.map((site) => (site === OUTLIER ? Number.NaN : (site ?? OUTLIER)));
    const allocation = { assignment: sites, splits: result.splits, idle: idleIn(result) };
    const solution = checkAssignment(instance, sites, allocation);
    const { objective } = solution;
    const figures = [...figureFaults(result, solution)];
    if (figures.length === 0)
      figures.push(...summaryFaults(result, summarize(instance, allocation, solution.centers, solution.distances)));
    return { faults: [...figures, ...claimFaults(result, objective, allowedGap)], objective };
  } catch (error) {
    if (!(error instanceof InvalidSolutionError)) throw error;
    return {
      faults: [`The solution is not valid: ${error.message}.`, ...districtFaults(instance, result)],
      objective: null,
    };
  }
}

function verifyCertificate(instance: Instance, certificate: Certificate): Omit<Verdict, "objective"> {
  const { bound, multipliers, coveragePrice = 0 } = certificate;
  if ((instance.model.goal ?? "cost") !== "cost" || !(coveragePrice >= 0)) {
    return { faults: ["A certificate is for the goal cost, with a coveragePrice of 0 or more."], certifiedBound: null };
  }
  if (multipliers.length !== instance.pointCount) {
    const fault = `The certificate has ${multipliers.length} multipliers, but there are ${instance.pointCount} points.`;
    return { faults: [fault], certifiedBound: null };
  }
  // Huge multipliers have a huge rounding error, so it counts against the certificate.
  const { value, error } = lagrangianBound(instance, multipliers, coveragePrice);
  const proven = Math.max(0, value - error);
  if (bound <= proven * (1 + GAP_TOLERANCE)) return { faults: [], certifiedBound: proven };
  return { faults: [`certificate.bound is ${bound}, but its multipliers prove only ${proven}.`], certifiedBound: null };
}

export function verifyResult({ data, model, solver }: Task, result: Result): Verdict {
  const instance = new Instance(data, model);
  const { faults, objective } = verifySolution(instance, result, solver.gap);
  const certified = result.certificate && verifyCertificate(instance, result.certificate);
  return {
    faults: [...faults, ...(certified?.faults ?? [])],
    objective,
    certifiedBound: certified?.certifiedBound ?? null,
  };
}
