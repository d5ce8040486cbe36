/** What the terminal, the files and the dashboard say of a batch's rows. It runs in a browser too. */
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Terms } from "../../shared/schema/result.js";
import { quote } from "../../shared/validate/faults.js";
import { COST_NAMES, kindsAmong } from "../../shared/words/money.js";
import { namesFrom } from "../../shared/words/names.js";
import { withinAskedGap } from "../../shared/words/proof.js";
import { counted, formatMoney, formatNumber } from "./numbers.js";
import { settingEntries } from "./setting-names.js";

const MOST_RANGES = 12;
const MOST_WARNINGS = 40;
const MOST_NAMES = 3;

/** Every row is in one state: a completed job's outcome, "within gap" if only the gap asked for is proven, or its status. */
export function stateOf(row: Pick<ResultRow, "status" | "outcome" | "gap">): string {
  if (row.status !== "completed" || !row.outcome) return row.status;
  return withinAskedGap(row) ? "within gap" : row.outcome;
}

/** The terms that all rows with a result agree on. */
export function sharedTerms(rows: ResultRow[]): Partial<Terms> {
  const [first, ...others] = rows.flatMap(({ terms }) => terms ?? []);
  const { siteNames: _, pointNames: __, ...common } = first ?? {};
  const entries = Object.entries(common);
  return Object.fromEntries(
    entries.filter(([name, value]) => others.every((own) => String(own[name as keyof Terms]) === String(value))),
  );
}

/** A row's swept value by the user's ids, if it holds places or amounts. A row has the names once it has a result. */
export function sweptEntries({ params, terms }: ResultRow, key: string): string[] | undefined {
  return settingEntries(key, params[key], namesFrom(null, terms));
}

export interface RowFigure {
  name: string;
  of(row: ResultRow): number | null | undefined;
  text(row: ResultRow): string;
}

function figure(name: string, of: RowFigure["of"], format: typeof formatNumber): RowFigure {
  return { name, of, text: (row: ResultRow): string => format(of(row)) };
}

/** Money by kind. One kind alone is left out where it is the objective. */
export function moneyFigures(rows: ResultRow[]): RowFigure[] {
  const kinds = kindsAmong(rows);
  if (kinds.length === 1 && rows.every(({ goal = "cost" }) => goal === "cost")) return [];
  return kinds.map((kind) => figure(COST_NAMES[kind], ({ costDetail }) => costDetail?.[kind], formatMoney));
}

/** What changes from today, if the data says what is there today. */
export function todayFigures(rows: ResultRow[]): RowFigure[] {
  return [
    figure("Opened", ({ summary }) => summary?.today?.opened, formatNumber),
    figure("Closed", ({ summary }) => summary?.today?.closed, formatNumber),
    figure("Weight moved", ({ summary }) => summary?.today?.movedWeight, formatNumber),
  ].filter(({ of }) => rows.some((row) => typeof of(row) === "number"));
}

/** Rising indexes, such as "0–3, 7". */
export function indexRanges(indexes: number[]): string {
  const ranges: [number, number][] = [];
  for (const index of indexes) {
    const last = ranges.at(-1);
    if (last?.[1] === index - 1) last[1] = index;
    else ranges.push([index, index]);
  }
  const shown = ranges.slice(0, MOST_RANGES).map(([from, to]) => (from === to ? `${from}` : `${from}–${to}`));
  const more = ranges.slice(MOST_RANGES).reduce((sum, [from, to]) => sum + to - from + 1, 0);
  return `${shown.join(", ")}${more > 0 ? ` and ${formatNumber(more)} more` : ""}`;
}

/** Each text once, with the indexes of the rows that have it. */
export function rowsByText(rows: ResultRow[], textsOf: (row: ResultRow) => string[]): Map<string, number[]> {
  const found = new Map<string, number[]>();
  for (const row of rows) {
    for (const text of new Set(textsOf(row))) {
      const indexes = found.get(text);
      if (indexes) indexes.push(row.index);
      else found.set(text, [row.index]);
    }
  }
  return found;
}

/** Each warning once. One that only some of the results have names their jobs. */
export function batchWarnings(rows: ResultRow[]): string[] {
  const results = rows.filter(({ outcome }) => outcome).length;
  const all = [...rowsByText(rows, ({ warnings = [] }) => warnings.map(({ message }) => message))];
  const shown = all
    .slice(0, MOST_WARNINGS)
    .map(([message, jobs]) =>
      jobs.length === results ? message : `${jobs.length === 1 ? "Job" : "Jobs"} ${indexRanges(jobs)}: ${message}`,
    );
  const more = all.length - shown.length;
  return more > 0 ? [...shown, `The jobs' own results have ${counted(more, "more warning")}.`] : shown;
}

/** Each remark once. One that only some of the problems have starts with their names. */
export function namedRemarks(problems: [name: string, remarks: string[]][], most: number, noun: string): string[] {
  const found = new Map<string, string[]>();
  for (const [name, remarks] of problems) {
    for (const remark of new Set(remarks)) if (!found.get(remark)?.push(name)) found.set(remark, [name]);
  }
  const shown = [...found].slice(0, most).map(([remark, names]) => {
    if (names.length === problems.length) return remark;
    const more = names.length > MOST_NAMES ? ` and ${formatNumber(names.length - MOST_NAMES)} more` : "";
    return `${names.slice(0, MOST_NAMES).map(quote).join(", ")}${more}: ${remark}`;
  });
  return found.size > most ? [...shown, `The jobs have ${counted(found.size - most, `more ${noun}`)}.`] : shown;
}
