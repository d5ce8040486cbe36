/** From files and flags to a batch's problems. */
import { access, constants } from "node:fs/promises";
import { attempt, type Problem, readProblems, refuseIfAllBad } from "../../formats/read/batch.js";
import { namedRemarks } from "../../formats/write/batch-words.js";
import type { Limits } from "../../shared/limits.js";
import type { Data } from "../../shared/schema/data.js";
import type { Model } from "../../shared/schema/model.js";
import { parseTask } from "../../shared/validate/task.js";
import { systemError } from "../files.js";
import type { InputFlags, SubmitFlags } from "../flags.js";
import { applyFlags, load, readInput } from "../request.js";
import { refuseIdleIn } from "../strict.js";
import { say } from "../terminal/output.js";
import { flagsById } from "./flags-by-id.js";

const MOST_NOTES = 12;
const MOST_WARNINGS = 40;

async function readFiles(files: string[], flags: InputFlags, limits: Limits): Promise<Problem[]> {
  // A slip in a name should not cost a night's run that file.
  for (const file of files.filter((own) => own !== "-")) {
    await access(file, constants.R_OK).catch((error: unknown) => {
      throw systemError(`Cannot read ${file}`, error);
    });
  }
  const shared = new Map<string, ReturnType<typeof load>>();
  const loadOnce: typeof load = (path) => shared.get(path) ?? shared.set(path, load(path)).get(path) ?? load(path);
  return readProblems(files, (at) => readInput(files[at], flags, { loadShared: loadOnce }), limits);
}

function good(problems: Problem[]): Problem[] {
  return problems.filter(({ error }) => error === undefined);
}

/** Says on standard error how the files were read. `told` has what the flags override in each problem. */
function tell(problems: Problem[], told: Map<Problem, string[]>, isOneFile: boolean): void {
  // Files that are read alike differ in their counts.
  const plain = (note: string): string =>
    isOneFile ? note : note.replace(/^Read [\d,]+ (point|site)s?:/, "Read the $1s:");
  const notes = problems.map((own): [string, string[]] => [
    own.name,
    [...(own.file?.notes ?? []).map(plain), ...(told.get(own) ?? [])],
  ]);
  const warnings = problems.map(({ name, data }): [string, string[]] => [name, data.source?.reading?.warnings ?? []]);
  for (const note of namedRemarks(notes, MOST_NOTES, "note")) say(note);
  for (const warning of namedRemarks(warnings, MOST_WARNINGS, "warning")) say(`warning: ${warning}`);
}

export async function problemsOf(files: string[], flags: InputFlags & SubmitFlags, limits: Limits): Promise<Problem[]> {
  const problems = await readFiles(files, flags, limits);
  // These are about the batch, and not about each job. The others win over what a file says of its own job.
  const { label: _, webhook: __, retention: ___, ...ofJobs } = flags;
  const readable = good(problems);
  const ownFlags = flagsById(readable, ofJobs);
  const told = new Map<Problem, string[]>();
  for (const [at, problem] of readable.entries()) {
    const remarks: string[] = [];
    told.set(problem, remarks);
    attempt(problem, () => {
      const stated = { ...problem, request: structuredClone(problem.request) };
      const isWorkbook = problem.file?.format !== "json";
      const { data: _data, ...request } = applyFlags(stated, ownFlags[at], isWorkbook, limits.batchJobs, (remark) =>
        remarks.push(remark),
      );
      problem.request = request;
    });
  }
  // A table's groups are left for the service to check, once one shows that the flags are sound. A JSON file may hold anything.
  let isSound = false;
  for (const problem of problems) {
    if (isSound && flags.groupBy !== undefined) break;
    attempt(problem, () => parseTask({ ...problem.request, data: problem.data }, limits));
    isSound ||= problem.error === undefined;
  }
  refuseIfAllBad(problems);
  tell(good(problems), told, files.length === 1);
  if (flags.strict) refuseIdleIn(good(problems).map(({ data, request }): [Data, Model] => [data, request.model ?? {}]));
  return problems;
}
