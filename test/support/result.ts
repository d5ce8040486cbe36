import { buildResult, INITIAL_STATE } from "../../shared/result.js";
import { parseTask } from "../../shared/validate/task.js";

/** The result of a search that ends with this assignment, and proves it optimal. */
export function provenResult(request: unknown, assignment: number[]) {
  const task = parseTask(request);
  const report = { assignment, state: INITIAL_STATE, seconds: 1, stoppedBy: "cancel" as const };
  const bound = buildResult(task, report).objective;
  return { ...task, result: buildResult(task, { ...report, state: { ...INITIAL_STATE, bound }, stoppedBy: "proof" }) };
}
