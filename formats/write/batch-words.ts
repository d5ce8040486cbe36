/** What the terminal, the files and the dashboard say of a batch's rows. It runs in a browser too. */
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Terms } from "../../shared/schema/result.js";
import { withinAskedGap } from "../../shared/words/proof.js";
import { counted, formatNumber } from "./numbers.js";

const MOST_RANGES = 12;
const MOST_WARNINGS = 40;

/** Every row is in one state: a completed job's outcome, "within gap" if only the gap asked for is proven, or its status. */
export function stateOf(row: Pick<ResultRow, "status" | "outcome" | "gap">): string {
  if (row.status !== "completed" || !row.outcome) return row.status;
  return withinAskedGap(row) ? "within gap" : row.outcome;
}

/** The terms that all rows with a result agree on. */
export function sharedTerms(rows: ResultRow[]): Partial<Terms> {
  const [first, ...others] = rows.flatMap(({ terms }) => terms ?? []);
  const entries = Object.entries(first ?? {});
  return Object.fromEntries(
    entries.filter(([name, value]) => others.every((own) => own[name as keyof Terms] === value)),
  );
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
