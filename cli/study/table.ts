/** A study as a table: for the terminal, in Markdown and as CSV. */
import { csvLine } from "../../formats/write/csv.js";
import { formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import type { StoppedBy } from "../../shared/schema/result.js";
import { formatTable } from "../terminal/format.js";
import type { StudyRun } from "./runs.js";

const HEADER = [
  "Run",
  "Nodes",
  "Simplex iterations",
  "Solutions",
  "Best objective",
  "Best bound",
  "Gap",
  "Time",
  "End",
];

const CSV_FIELDS = [
  "run",
  "status",
  "outcome",
  "stoppedBy",
  "nodes",
  "simplexIterations",
  "solutionsFound",
  "objective",
  "bound",
  "gap",
  "restrictedGap",
  "rootBound",
  "seconds",
] as const;

const STOPS: Record<Exclude<StoppedBy, "proof">, string> = {
  timeLimit: "time limit",
  nodeLimit: "node limit",
  cancel: "cancelled",
  solverError: "solver error",
};

function endOf({ status, outcome, stoppedBy }: StudyRun): string {
  if (!stoppedBy) return status;
  if (stoppedBy !== "proof") return STOPS[stoppedBy];
  return outcome === "optimal" || outcome === "infeasible" ? outcome : "restricted";
}

function cellsOf(run: StudyRun): string[] {
  const numbers = [run.nodes, run.simplexIterations, run.solutionsFound, run.objective, run.bound];
  return [run.run, ...numbers.map(formatNumber), formatGap(run.gap), formatSeconds(run.seconds), endOf(run)];
}

/** The notes under the table, which explain how the runs were set up and what `indexOrder` does not prove. */
export function notesOn(runs: StudyRun[]): string[] {
  const notes = ["The orders use no cuts. The cuts use the order y→z→x."];
  const restricted = runs.filter((run) => run.restrictedGap !== null);
  if (restricted.length > 0) {
    const best = Math.min(...runs.map((run) => run.objective ?? Infinity));
    const excess = Math.min(...restricted.map((run) => run.objective ?? Infinity)) / best - 1;
    const effect = excess > 1e-9 && excess < Infinity ? ` Here its best answer costs ${formatGap(excess)} more.` : "";
    const gaps = restricted.map((run) => formatGap(run.restrictedGap)).join(" and ");
    notes.push(
      `indexOrder lets only the first sites open, so it proves no bound.${effect} Its own search ended at ${gaps}.`,
    );
  }
  return notes;
}

export function studyTable(runs: StudyRun[], notes: string[]): string {
  return [formatTable(HEADER, runs.map(cellsOf)), "", ...notes].join("\n");
}

export function studyMarkdown(runs: StudyRun[], notes: string[]): string {
  const rule = HEADER.map((_, column) => (column === 0 || column === HEADER.length - 1 ? "---" : "---:"));
  const rows = [HEADER, rule, ...runs.map(cellsOf)].map((cells) => `| ${cells.join(" | ")} |`);
  return `${[rows.join("\n"), ...notes].join("\n\n")}\n`;
}

export function studyCsv(runs: StudyRun[]): string {
  return [[...CSV_FIELDS], ...runs.map((run) => CSV_FIELDS.map((field) => run[field]))].map(csvLine).join("");
}
