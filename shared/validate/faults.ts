import { type FieldError, InputError } from "../errors.js";

export type Path = readonly (string | number)[];

/** What is wrong with one field. `detail` reads on from the field's name: "must be at least 0". */
export interface Fault {
  path: Path;
  detail: string;
}

const MOST_FAULTS = 20;
const LONGEST_QUOTE = 60;

export function shorten(text: string): string {
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

/** A user's text, made short and safe to print. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text)).replace(/\p{Cc}/gu, "?");
}

/** What is wrong with an index, if there are only `count` such places. */
export function describeStray(noun: "point" | "site", index: number, count: number): string | null {
  return index < count ? null : `names ${noun} ${index}, but the ${noun}s are numbered 0 to ${count - 1}`;
}

/** `data.points[3].lat` */
function nameOf(path: Path): string {
  const steps = path.map((step) => {
    if (typeof step === "number") return `[${step}]`;
    return /^\w{1,60}$/.test(step) ? `.${step}` : `[${quote(step)}]`;
  });
  return steps.join("").replace(/^\./, "") || "The request";
}

function toFieldError({ path, detail }: Fault): FieldError {
  const pointer = path.map((step) => `/${shorten(String(step)).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
  return { pointer, detail: `${nameOf(path)} ${detail}` };
}

/** It keeps its faults, so that they can be worded again by a caller that knows more. */
export class Refusal extends InputError {
  constructor(
    message: string,
    readonly faults: Fault[],
    override readonly status: 413 | 422,
  ) {
    super(message, faults.map(toFieldError), status);
  }
}

/** Adds to a fault the job of a list that it was found in, as far as its path does not say that. */
export function inJob({ path, detail }: Fault, index: number, label: unknown): Fault {
  const names = [...(path[0] === "jobs" ? [] : [index]), ...(typeof label === "string" ? [quote(label)] : [])];
  return { path, detail: names.length > 0 ? `${detail} (in job ${names.join(", ")})` : detail };
}

/** `errors` lists every fault. The message says a fault that repeats down a list once, and counts the repeats. */
export function refusal(faults: Fault[], status: 413 | 422 = 422): Refusal {
  const errors = faults.map(toFieldError);
  const kinds = new Map<string, FieldError[]>();
  for (const [at, { path, detail }] of faults.entries()) {
    const kind = `${path.filter((step) => typeof step === "string")} ${detail}`;
    kinds.set(kind, [...(kinds.get(kind) ?? []), errors[at]]);
  }
  const atLeast = faults.length === MOST_FAULTS ? "at least " : "";
  const lines = [...kinds.values()].map(
    ([{ detail }, ...repeats]) =>
      detail + (repeats.length > 0 ? ` (and ${atLeast}${repeats.length} more like it)` : ""),
  );
  return new Refusal(lines.join("\n"), faults, status);
}

/** It stops at the first few, so a million bad points cost no more than twenty. */
export function firstOf(faults: Iterable<Fault>): Fault[] {
  const found: Fault[] = [];
  for (const fault of faults) if (found.push(fault) === MOST_FAULTS) break;
  return found;
}

/** Throws if there are faults. */
export function refuseAny(faults: Iterable<Fault>): void {
  const found = firstOf(faults);
  if (found.length > 0) throw refusal(found);
}
