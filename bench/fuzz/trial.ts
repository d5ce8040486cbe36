/** One case of the fuzz: a mutated file with some choices, and what must hold of its reading. */
import { isDeepStrictEqual } from "node:util";
import { jobOf, type Problem } from "../../formats/read/batch.js";
import { fileChoicesSchema, fileReportSchema } from "../../formats/read/index.js";
import { InputError } from "../../shared/errors.js";
import { dataSchema } from "../../shared/schema/data.js";
import { parseTask } from "../../shared/validate/index.js";
import { Dice } from "../hunt/dice.js";
import { type Fixture, type Input, ROLES, readInput } from "./corpus.js";
import { mutate } from "./mutate.js";

export interface Trial extends Input {
  fixture: string;
  mutated: Buffer;
}

export type Outcome = { ending: "result" | "refusal" } | { ending: "fault"; fault: string };

const COLUMNS = ["1", "2", "3", "1,2", "2,3", "none", "id", "name", "demand", "", "windows-1251", "utf-16le"];
/** What a message has when it passes on a program's error, or a value that was never there. */
const UNCLEAR =
  /\bundefined\b|\[object \w+\]|Cannot (?:read|convert|destructure)|is not (?:a function|iterable)|outside (?:the|buffer) bounds|call stack|Invalid (?:array|string|typed)/;
const LONGEST_MESSAGE = 5000;

/** Every choice of the schema takes part, with each value that it lists. */
function choiceOf({ pick }: Dice): object {
  const [name, schema] = pick(Object.entries(fileChoicesSchema.shape));
  const inner = schema.unwrap();
  if (inner.safeParse(1).data === 1) return { [name]: pick([0.5, 1000]) };
  const value = "options" in inner ? pick(inner.options) : inner.safeParse("true").data === true || pick(COLUMNS);
  return { [name]: value };
}

export function drawTrial(seed: number, corpus: Fixture[]): Trial {
  const dice = new Dice(seed);
  const { name, bytes: sound, roles } = dice.pick(corpus);
  let mutated = sound;
  for (let left = dice.pick([0, 1, 1, 1, 1, 2, 2, 3, 5]); left > 0; left--) mutated = mutate(mutated, dice);
  const { bytes, options } = dice.pick(roles.length > 0 && dice.chance(0.85) ? roles : ROLES)(mutated);
  while (dice.chance(0.25)) Object.assign(options, choiceOf(dice));
  return { fixture: name, mutated, bytes, options };
}

function unclearAmong(messages: string[]): string | undefined {
  return messages.find((message) => message.trim() === "" || message.length > LONGEST_MESSAGE || UNCLEAR.test(message));
}

function faultOfGroups(problems: Problem[]): string | undefined {
  const unclear = unclearAmong(problems.flatMap(({ error }) => error ?? []));
  if (unclear !== undefined) return `An unclear error of a group: ${unclear}`;
  for (const problem of problems) {
    const { error, data, rows, columns } = problem;
    const job = jobOf(problem);
    if (columns?.().rows.length !== rows?.length) return "A group's columns do not match its rows.";
    if (error !== undefined) continue;
    if (data.points?.length !== rows?.length) return "A group's points do not match its rows.";
    const [issue] = dataSchema.safeParse(job.data).error?.issues ?? [];
    if (issue) return `A group's data is not valid at ${issue.path.join(".")}: ${issue.message}`;
    parseTask({ model: { maxCenters: 1 }, ...job });
  }
  return undefined;
}

async function faultOf({ bytes, options }: Trial): Promise<string | undefined> {
  const { data, request, file, columns, problems } = await readInput({ bytes, options });
  columns?.();
  const unclear = unclearAmong([...file.notes, ...file.warnings]);
  if (unclear !== undefined) return `An unclear remark: ${unclear}`;
  if (!fileReportSchema.safeParse(file).success) return "The report is not valid.";
  if (options.strict && file.warnings.length > 0) return "A warning passed --strict.";
  if (problems) return faultOfGroups(problems);
  // JSON in the shape of `data` is passed on for validation to judge. What the reader built must have that shape.
  const isBuilt = file.format !== "json" && file.sites?.columns.length !== 0;
  const [issue] = (isBuilt && dataSchema.safeParse(data).error?.issues) || [];
  if (issue) return `The data is not valid at ${issue.path.join(".")}: ${issue.message}`;
  parseTask({ model: { maxCenters: 1 }, ...request, data });
  const kept = data.source?.reading?.warnings ?? [];
  return isDeepStrictEqual(new Set(kept), new Set(file.warnings)) ? undefined : "The data lacks a warning.";
}

export async function runTrial(trial: Trial): Promise<Outcome> {
  try {
    const fault = await faultOf(trial);
    return fault === undefined ? { ending: "result" } : { ending: "fault", fault };
  } catch (error) {
    if (!(error instanceof InputError)) return { ending: "fault", fault: `A crash: ${(error as Error).stack}` };
    const unclear = unclearAmong([error.message]);
    return unclear === undefined ? { ending: "refusal" } : { ending: "fault", fault: `An unclear refusal: ${unclear}` };
  }
}
