/** Plans with a given assignment, checked and priced as a solver's would be. */
import { buildResult, INITIAL_STATE } from "../../../shared/result.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { OUTLIER } from "../../../shared/task.js";

/** With no assignment, the plan is infeasible. */
export function planOf(data, model, assignment: (number | null)[] | null, more = {}) {
  const task = { data, model: resolveModel(model), solver: resolveSolver() };
  const result = buildResult(task, {
    assignment: assignment?.map((site) => site ?? OUTLIER) ?? null,
    state: { ...INITIAL_STATE, bound: 0 },
    seconds: 1,
    stoppedBy: assignment ? "timeLimit" : "proof",
    infeasibleReason: assignment ? null : "Too few centers.",
    ...more,
  });
  return { ...task, result };
}

/** The result as format 1 stored it. */
export function withoutSummary({ summary: _, sentence: _sentence, terms: _terms, centers, ...rest }) {
  return { ...rest, centers: centers.map(({ site, id, size, load }) => ({ site, id, size, load })) };
}
