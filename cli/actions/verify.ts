import { formatGap, formatNumber } from "../../formats/write/numbers.js";
import { formatObjective, objectiveName } from "../../formats/write/wording.js";
import { InputError } from "../../shared/errors.js";
import type { Goal } from "../../shared/schema/model.js";
import type { Result } from "../../shared/schema/result.js";
import { loadSettings } from "../../shared/settings.js";
import { parseTask } from "../../shared/validate/task.js";
import { type Verdict, verifyResult } from "../../shared/verify.js";
import { unitOf } from "../../shared/words/terms.js";
import { EXIT } from "../exit.js";
import type { InputFlags } from "../flags.js";
import { buildRequest } from "../request.js";
import { readResultFile } from "../result-file.js";
import { print, say } from "../terminal/output.js";

/** Says what was checked, and what still rests on the solver. */
function describeVerdict(
  { objective, certifiedBound }: Verdict,
  { outcome, bound, summary, terms }: Result,
  goal: Goal = "cost",
): string[] {
  const value = formatObjective(objective, goal, unitOf({ summary, terms }));
  const worth = goal === "cost" ? `, and costs ${value}` : `. ${objectiveName(goal)}: ${value}`;
  const lines = [
    objective === null
      ? `The result has no solution to check. Its outcome, ${outcome}, rests on the solver.`
      : `The solution meets every constraint${worth}.`,
  ];
  if (certifiedBound === null) {
    const advice = goal === "cost" ? "--certificate asks for one." : "Only the goal cost has one.";
    if (bound !== null) lines.push(`The bound was not checked, as there is no certificate. ${advice}`);
    return lines;
  }
  const gap = objective === null ? "" : `: a gap of ${formatGap(objective > 0 ? 1 - certifiedBound / objective : 0)}`;
  lines.push(`The certificate proves that no solution costs less than ${formatNumber(certifiedBound)}${gap}.`);
  if (bound !== null && formatNumber(bound) !== formatNumber(certifiedBound) && bound > certifiedBound) {
    lines.push(
      `The result's higher bound, ${formatNumber(bound)}, rests on the solver: no certificate covers branching.`,
    );
  }
  return lines;
}

export async function verify(paths: { file?: string; result?: string }, flags: InputFlags): Promise<number> {
  if (paths.result === undefined) throw new InputError("Give two files: the request, and then its result.");
  const { result } = await readResultFile(paths.result);
  const request = await buildRequest(paths.file, flags);
  if (request.sweep || request.jobs) throw new InputError("The file holds a batch. Give the request of one job.");
  const task = parseTask(request, loadSettings().limits);
  const verdict = verifyResult(task, result);
  if (verdict.faults.length > 0) {
    say(["The result does not hold for this request:", ...verdict.faults].join("\n  "));
    return EXIT.failed;
  }
  print(describeVerdict(verdict, result, task.model.goal).join("\n"));
  return EXIT.ok;
}
