/** The state of jobs and batches in words. */
import { stateOf } from "../../formats/write/batch-words.js";
import { counted, formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import { formatObjective, objectiveInTerms, objectiveName } from "../../formats/write/wording.js";
import type { Batch, ResultRow } from "../../shared/schema/batch.js";
import type { Job } from "../../shared/schema/job.js";
import type { Goal } from "../../shared/schema/model.js";
import type { Progress } from "../../shared/schema/result.js";
import { termsOf } from "../../shared/words/terms.js";
import { formatName } from "./format.js";
import { opening } from "./result.js";

const BAR_CELLS = 24;

export function describeProgress(progress: Progress | null, goal?: Goal, unit?: string | null): string {
  if (!progress) return "Solving";
  const { seconds, objective, bound, gap, nodes } = progress;
  const name = objectiveName(goal).toLowerCase();
  const best = objective === null ? "no solution yet" : `${name} ${formatObjective(objective, goal, unit)}`;
  const proof = `bound ${formatObjective(bound, goal, unit)}, gap ${formatGap(gap)}`;
  return `Solving for ${formatSeconds(seconds)}: ${best}, ${proof}, ${counted(nodes, "node")}`;
}

function title(noun: string, { id, label, status, metadata }: Job | Batch): string {
  const line = `${noun} ${id}${label === null ? "" : ` (${formatName(label)})`}: ${status}`;
  return metadata ? `${line}\nMetadata: ${JSON.stringify(metadata)}` : line;
}

export function describeJob(job: Job, unit?: string | null): string {
  const { status, progress, result, error, model } = job;
  const lines = [title("Job", job)];
  if (error) lines.push(error.message);
  else if (status === "running") lines.push(describeProgress(progress, model.goal, unit));
  else if (job.waiting) lines.push(job.waiting.message);
  else if (result) lines.push(opening({ ...job, result }));
  if (result?.cost) {
    const objective = objectiveInTerms(result.objective, model.goal, termsOf(job));
    lines.push(`${objectiveName(model.goal)} ${objective}, gap ${formatGap(result.gap)}`);
  }
  return lines.join("\n");
}

export function endedCount({ counts }: Batch): number {
  return counts.completed + counts.failed + counts.cancelled;
}

export function describeBatch(batch: Batch): string {
  const counts = Object.entries(batch.counts).filter(([, count]) => count > 0);
  const words = counts.map(([status, count]) => `${formatNumber(count)} ${status}`);
  const lines = [title("Batch", batch), `${counted(batch.total, "job")}: ${words.join(", ")}`];
  return [...lines, ...(batch.waiting ? [batch.waiting.message] : [])].join("\n");
}

/** How many of the problems are in each state. */
export function describeCounts(rows: ResultRow[]): string {
  const counts = new Map<string, number>();
  for (const state of rows.map(stateOf)) counts.set(state, (counts.get(state) ?? 0) + 1);
  const words = [...counts].sort((a, b) => b[1] - a[1]).map(([state, count]) => `${formatNumber(count)} ${state}`);
  return `${counted(rows.length, "problem")}: ${words.join(", ")}`;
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
