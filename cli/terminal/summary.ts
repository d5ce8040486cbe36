/** Results, jobs and batches in words. */

import { counted, formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import type { Instance } from "../../shared/instance.js";
import type { Batch, ResultRow } from "../../shared/schema/batch.js";
import type { Job } from "../../shared/schema/job.js";
import type { Center, Progress, Result, StoppedBy } from "../../shared/schema/result.js";
import { formatName, formatTable } from "./format.js";

const CENTERS_SHOWN = 40;
const OUTLIERS_SHOWN = 8;
const BAR_CELLS = 24;

const STOPS: Record<StoppedBy, string> = {
  proof: "the search ended",
  timeLimit: "the time limit was reached",
  nodeLimit: "the node limit was reached",
  cancel: "it was stopped",
  solverError: "the solver failed",
};

function headline({ outcome, stoppedBy, reason, stats }: Result): string {
  const time = formatSeconds(stats.seconds);
  switch (outcome) {
    case "optimal":
      return `Optimal, proven in ${time}.`;
    case "feasible":
      return `Best solution found when ${STOPS[stoppedBy]}, after ${time}.`;
    case "infeasible":
      return `Infeasible: ${reason}`;
    case "unknown":
      return `No solution had been found when ${STOPS[stoppedBy]}, after ${time}. One may exist.`;
  }
}

function centersTable(centers: Center[]): string {
  const named = centers.some(({ id }) => id !== null);
  const loaded = centers.some(({ size, load }) => size !== load);
  const largest = centers.toSorted((a, b) => b.size - a.size).slice(0, CENTERS_SHOWN);
  const table = formatTable(
    [...(named ? ["Center"] : []), "Site", "Points", ...(loaded ? ["Load"] : [])],
    largest.map(({ id, site, size, load }) => [
      ...(named ? [formatName(id ?? "-")] : []),
      String(site),
      formatNumber(size),
      ...(loaded ? [formatNumber(load)] : []),
    ]),
  );
  const more = centers.length - largest.length;
  return more > 0 ? `${table}\n… and ${formatNumber(more)} more. --out writes them all.` : table;
}

function outlierNames(outliers: number[], instance: Instance | undefined): string {
  const names = outliers.slice(0, OUTLIERS_SHOWN).map((point) => formatName(instance?.pointId(point) ?? `#${point}`));
  const more = outliers.length - names.length;
  return `Outliers: ${names.join("; ")}${more > 0 ? `; and ${formatNumber(more)} more` : ""}`;
}

/** `instance` gives the outliers their names. */
export function describeResult(result: Result, instance?: Instance): string {
  const { objective, bound, gap, cost, centers, assignment, outliers } = result;
  if (!cost || !centers || !assignment || !outliers) return headline(result);
  const parts = Object.entries(cost).filter(([, value]) => value > 0);
  const sum = parts.map(([name, value]) => `${name} ${formatNumber(value)}`).join(" + ");
  const served = `${formatNumber(assignment.length - outliers.length)} of ${counted(assignment.length, "point")}`;
  const facts = [
    `Cost      ${formatNumber(objective)}${parts.length > 1 ? ` (${sum})` : ""}`,
    `Gap       ${bound === null ? "not proven" : `${formatGap(gap)} (proven lower bound ${formatNumber(bound)})`}`,
    `Centers   ${formatNumber(centers.length)}, serving ${served}`,
    `Outliers  ${formatNumber(outliers.length)}`,
  ];
  return [
    headline(result),
    facts.join("\n"),
    ...(centers.length > 0 ? [centersTable(centers)] : []),
    ...(outliers.length > 0 ? [outlierNames(outliers, instance)] : []),
  ].join("\n\n");
}

export function describeProgress(progress: Progress | null): string {
  if (!progress) return "Solving";
  const { seconds, objective, bound, gap, nodes } = progress;
  const best = objective === null ? "no solution yet" : `best ${formatNumber(objective)}`;
  const proof = `bound ${formatNumber(bound)}, gap ${formatGap(gap)}`;
  return `Solving for ${formatSeconds(seconds)}: ${best}, ${proof}, ${counted(nodes, "node")}`;
}

function title(noun: string, { id, label, status }: Job | Batch): string {
  return `${noun} ${id}${label === null ? "" : ` (${formatName(label)})`}: ${status}`;
}

export function describeJob(job: Job): string {
  const { status, progress, result, error } = job;
  const lines = [title("Job", job)];
  if (error) lines.push(error.message);
  else if (status === "running") lines.push(describeProgress(progress));
  else if (result) lines.push(headline(result));
  if (result?.cost) lines.push(`Cost ${formatNumber(result.objective)}, gap ${formatGap(result.gap)}`);
  return lines.join("\n");
}

export function endedCount({ counts }: Batch): number {
  return counts.completed + counts.failed + counts.cancelled;
}

export function describeBatch(batch: Batch): string {
  const counts = Object.entries(batch.counts).filter(([, count]) => count > 0);
  const words = counts.map(([status, count]) => `${formatNumber(count)} ${status}`);
  return `${title("Batch", batch)}\n${counted(batch.total, "job")}: ${words.join(", ")}`;
}

/** `rate` is in jobs a second. */
export function progressBar(batch: Batch, rate: number): string {
  const { total, counts } = batch;
  const ended = endedCount(batch);
  const bar = "█".repeat(Math.floor((BAR_CELLS * ended) / total)).padEnd(BAR_CELLS, "░");
  const failed = counts.failed > 0 ? `, ${formatNumber(counts.failed)} failed` : "";
  const left = rate > 0 ? `, about ${formatSeconds((total - ended) / rate)} left` : "";
  return `${bar} ${formatNumber(ended)}/${formatNumber(total)}, ${counts.running} running${failed}${left}`;
}

function formatParam(value: unknown): string {
  if (Array.isArray(value)) return value.join(",") || "none";
  return typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? "none");
}

export function resultsTable(rows: ResultRow[]): string {
  const keys = Object.keys(rows[0]?.params ?? {});
  const names = keys.length > 0 ? keys.map((key) => key.replace(/^\w+\./, "")) : ["label"];
  return formatTable(
    ["#", ...names, "outcome", "cost", "gap", "centers", "outliers", "time", "job"],
    rows.map((row) => [
      String(row.index),
      ...(keys.length > 0 ? keys.map((key) => formatParam(row.params[key])) : [row.label ?? "-"]).map(formatName),
      (row.status === "completed" && row.outcome) || row.status,
      formatNumber(row.objective),
      formatGap(row.gap),
      formatNumber(row.centerCount),
      formatNumber(row.outlierCount),
      formatSeconds(row.stats?.seconds),
      row.jobId,
    ]),
  );
}
