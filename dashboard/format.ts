/** Values as the pages show them. */
import type { Batch } from "../shared/schema/batch.js";
import type { JobStatus } from "../shared/schema/job.js";
import type { Outcome } from "../shared/schema/result.js";
import { type Child, h } from "./dom.js";

const SETTING_NAMES: Record<string, string> = {
  "model.maxCenters": "Max centers",
  "model.capacity": "Capacity",
  "model.openingCost": "Opening cost",
  "model.outlierPenalty": "Outlier penalty",
  "model.maxOutliers": "Max outliers",
  "model.maxDistance": "Max distance",
  "solver.timeLimit": "Time limit (s)",
  "solver.gap": "Stop at gap",
  "solver.method": "Method",
  "solver.branchPriority": "Branching order",
  "solver.cuts": "Cuts",
  "solver.nodeLimit": "Node limit",
  "solver.seed": "Seed",
  "solver.warmStart": "Warm start",
  "solver.certificate": "Certificate",
};

export function settingName(key: string): string {
  return SETTING_NAMES[key] ?? key;
}

export function settingValue(value: unknown): string {
  if (value === null || value === undefined) return "none";
  if (typeof value === "number") return value.toLocaleString("en-US", { maximumFractionDigits: 20 });
  if (Array.isArray(value)) return value.join(", ") || "none";
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function timeText(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** The status badge. A completed job shows its outcome instead, which is more informative. */
export function badge(status: JobStatus, outcome?: Outcome | null): HTMLElement {
  const word = status === "completed" && outcome ? outcome : status;
  return h("span", { class: `badge ${word}` }, word);
}

export function tiles(values: Record<string, string>): Child[] {
  return Object.entries(values).map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)));
}

export function endedCount({ counts }: Batch): number {
  return counts.completed + counts.failed + counts.cancelled;
}
