/** Files as the problems of a batch: one for each file, or for each group of its rows. A bad one spoils no other. */
import { InputError } from "../../shared/errors.js";
import { describeLimit, formatCount, type Limits } from "../../shared/limits.js";
import { type PartialJob, partialJobSchema } from "../../shared/schema/batch.js";
import type { Data, InputColumns } from "../../shared/schema/data.js";
import type { FileReport } from "../../shared/schema/file.js";
import { parseShape } from "../../shared/validate/shape.js";
import type { FileReading } from "./index.js";
import { ColumnError } from "./report.js";
import type { GroupReading } from "./split.js";
import { quote } from "./words.js";

export interface Problem extends Omit<GroupReading, "columns" | "rows">, Pick<FileReading, "columns"> {
  /** Absent if the file has no rows, or could not be read. */
  rows?: GroupReading["rows"];
  /** How its file was read. */
  file?: FileReport;
}

const LONGEST_LABEL = 500;
const LONGEST_REFUSAL = 10_000;

function problemsIn(name: string, isAlone: boolean, { groups, rowNumbers, ...reading }: FileReading): Problem[] {
  const key: Problem["key"] = [["file", name]];
  const { file, request } = reading;
  if (groups) {
    return groups.map((own) => ({
      ...own,
      file,
      ...(!isAlone && { name: `${name}: ${own.name}`, key: [...key, ...own.key] }),
    }));
  }
  if ("jobs" in request || "sweep" in request) throw new InputError('It holds a batch. Run it with "siteq sweep".');
  parseShape(partialJobSchema, request);
  return [{ ...reading, name, key, rows: rowNumbers?.().map((number) => ({ number })) }];
}

/** Gives the problem the error that `step` refuses it with. */
export function attempt(problem: Problem, step: () => void): void {
  if (problem.error !== undefined) return;
  try {
    step();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problem.error = error.message;
  }
}

/** When nothing is left to solve, the cause is more likely a choice than the rows, so the batch is refused. */
export function refuseIfAllBad(problems: Problem[]): void {
  if (problems.some(({ error }) => error === undefined)) return;
  const [{ name, error, file }] = problems;
  const start = problems.length > 1 ? `None of the ${formatCount(problems.length)} problems can be solved. ` : "";
  const message = `${start}${quote(name)}: ${error}`;
  throw file ? new ColumnError(message, file) : new InputError(message);
}

/** `read` is given each file's position among `names`. */
export async function readProblems(
  names: string[],
  read: (at: number) => Promise<FileReading>,
  limits: Limits,
): Promise<Problem[]> {
  const seen = new Set<string>();
  const twice = names.find((name) => seen.size === seen.add(name).size);
  if (twice !== undefined) throw new InputError(`Two files have the name ${quote(twice)}. Give each once.`);
  const problems: Problem[] = [];
  for (const [at, name] of names.entries()) {
    try {
      for (const problem of problemsIn(name, names.length === 1, await read(at))) problems.push(problem);
    } catch (error) {
      if (!(error instanceof InputError) || names.length === 1) throw error;
      const file = error instanceof ColumnError ? error.file : undefined;
      problems.push({
        name,
        key: [["file", name]],
        error: error.message,
        file,
        data: {},
        request: {},
        spareGroups: [],
      });
    }
    if (problems.length > limits.batchJobs) {
      throw new InputError(`There are too many problems; ${describeLimit(limits, "batchJobs")}.`, [], 413);
    }
  }
  refuseIfAllBad(problems);
  return problems;
}

/** A group's points keep its columns and their rows' numbers, so that any table of their centers joins back to the file. */
function withOrigin({ data, key, rows, file }: Problem): Data {
  const by = file?.used.groupBy;
  if (!by || !rows) return data;
  const kept: InputColumns = data.source?.columns ?? {
    names: by,
    rows: rows.map(() => key.slice(-by.length).map(([, value]) => value)),
  };
  const columns: InputColumns = {
    ...kept,
    names: ["row", ...kept.names],
    rows: rows.map(({ number }, at) => [String(number), ...kept.rows[at]]),
    numeric: [0, ...(kept.numeric ?? []).map((column) => column + 1)],
  };
  return { ...data, source: { ...data.source, columns } };
}

/** In a batch with `skipInvalid`, the service stores the job of a bad problem as failed, with its error. */
export function jobOf(problem: Problem): PartialJob {
  const { name, error, request } = problem;
  const whole = typeof request.label === "string" ? `${name}: ${request.label}` : name;
  const label = whole.slice(0, LONGEST_LABEL).replace(/\p{Cs}/gu, "\ufffd");
  if (error === undefined) return { ...request, label, data: withOrigin(problem) };
  return { label, data: { source: { reading: { refusal: error.slice(0, LONGEST_REFUSAL) } } } };
}
