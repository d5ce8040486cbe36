/** The rules that tie a job's model and solver settings to each other, to its data and to the limits. */
import { DEFAULT_LIMITS, describeLimit, formatCount, type Limits } from "../limits.js";
import { type JobRequest, jobRequestSchema } from "../schema/job.js";
import { resolveModel } from "../schema/model.js";
import { resolveSolver } from "../schema/solver.js";
import type { Task } from "../task.js";
import { checkData, type DataSummary } from "./data.js";
import { type Fault, refusal, refuseAny } from "./faults.js";
import { contradictionFaults, overflowFaults, referenceFaults, straySiteFaults } from "./model.js";
import { parseShape } from "./shape.js";
import { contiguityFaults } from "./territories.js";

type Choices = Pick<JobRequest, "model" | "solver">;

/** The settings in force. The default time limit gives way to a lower limit of the service. */
export function resolveChoices({ model, solver }: Choices, limits: Limits): Pick<Task, "model" | "solver"> {
  const resolved = resolveSolver(solver);
  resolved.timeLimit = Math.min(resolved.timeLimit, limits.timeLimitSeconds);
  return { model: resolveModel(model), solver: resolved };
}

/**
 * Each numeric rule here is an upper limit, but for the contradictions. The check of a sweep relies on that: it looks for
 * those in every value, and otherwise tries only the largest.
 */
export function* choiceFaults(
  { model = {}, solver = {} }: Choices,
  data: DataSummary,
  limits: Limits,
): Generator<Fault> {
  const { method } = resolveSolver(solver);
  if (solver.cuts && method === "auto") {
    yield { path: ["solver", "cuts"], detail: 'has no effect with method "auto"; use "mip" or "branch"' };
  }
  if (solver.branchPriority && method !== "branch") {
    yield { path: ["solver", "branchPriority"], detail: `has no effect with method "${method}"; use "branch"` };
  }
  if (solver.certificate && method !== "auto") {
    yield { path: ["solver", "certificate"], detail: `is not available with method "${method}"; use "auto"` };
  }
  if (solver.certificate && (model.goal ?? "cost") !== "cost") {
    yield { path: ["solver", "certificate"], detail: `is not available with goal "${model.goal}", only with "cost"` };
  }
  if (model.goal === "coverage" && typeof model.outlierPenalty === "number") {
    const detail = 'cannot go with goal "coverage", which minimises the weight left out; leave the penalty out';
    yield { path: ["model", "outlierPenalty"], detail };
  }
  if ((solver.timeLimit ?? 0) > limits.timeLimitSeconds) {
    const detail = `is ${solver.timeLimit} seconds; ${describeLimit(limits, "timeLimitSeconds")}`;
    yield { path: ["solver", "timeLimit"], detail };
  }
  const pairs = data.pairCount ?? data.pointCount * data.siteCount;
  if (method !== "auto" && pairs > limits.pairs) {
    const detail = `"${method}" would model ${formatCount(pairs)} point-site pairs; ${describeLimit(limits, "pairs")}`;
    yield { path: ["solver", "method"], detail: `${detail}. Method "auto" has no such limit` };
  }
  yield* straySiteFaults(solver.warmStart?.centers, data, ["solver", "warmStart", "centers"]);
  yield* contradictionFaults(model);
  yield* referenceFaults(model, data);
  yield* contiguityFaults(model, data.territories);
  yield* overflowFaults(model, data);
}

/** A job request that holds its data, checked in full and with its defaults filled in. */
export function parseTask(value: unknown, limits: Limits = DEFAULT_LIMITS): Task {
  const request = parseShape(jobRequestSchema, value);
  const { data } = request;
  if (typeof data === "string") {
    throw refusal([{ path: ["data"], detail: "is the id of a stored dataset, which only a service can read" }]);
  }
  refuseAny(choiceFaults(request, checkData(data, limits, ["data"]), limits));
  return { data, ...resolveChoices(request, limits) };
}
