/** The columns of the lists of jobs and of batches. Among jobs, a batch is one row. */
import { stateOf } from "../../formats/write/batch-words.js";
import { counted, formatDistance, formatGap, formatNumber, formatShare } from "../../formats/write/numbers.js";
import type { Job } from "../../shared/schema/job.js";
import { unitOf } from "../../shared/words/terms.js";
import { type Child, h, link } from "../dom.js";
import { badge, endedCount, timeText } from "../format.js";
import { settingsLine } from "../settings.js";
import type { Column } from "../table.js";
import { isBatch, type Work } from "../work-pages.js";

export function nameOf({ id, label }: Work): string {
  return label || id;
}

/** What tells apart two pieces of work with one label. */
export function detailsOf(work: Work): string {
  if (!isBatch(work)) return settingsLine(work);
  const { total, counts } = work;
  return `A batch of ${counted(total, "job")}${counts.failed > 0 ? `, of which ${formatNumber(counts.failed)} failed` : ""}`;
}

export function workLink(work: Work): HTMLElement {
  return link(`#/${isBatch(work) ? "batches" : "jobs"}/${work.id}`, nameOf(work));
}

export function workBadge(work: Work): HTMLElement {
  return badge(work.status, isBatch(work) ? null : work.result);
}

function nameCell(work: Work): Child {
  const batchId = !isBatch(work) && work.batchId;
  const batch = batchId && link(`#/batches/${batchId}`, "in a batch", { "data-focus": `${work.id} batch` });
  const warnings = isBatch(work) ? 0 : (work.result?.warnings.length ?? 0);
  const details = detailsOf(work) + (warnings > 0 ? ` · ${counted(warnings, "warning")}` : "");
  return h("div", {}, workLink(work), h("p", { class: "muted" }, details, batch && " · ", batch));
}

type Maybe = number | null | undefined;

/** A figure that only a job has. */
function figure(name: string, of: (job: Job) => Maybe, show: (value: Maybe, job: Job) => Child): Column<Work> {
  return {
    name,
    numeric: true,
    value: (work: Work): Maybe => (isBatch(work) ? null : of(work)),
    show: (work: Work): Child => (isBatch(work) ? "" : show(of(work), work)),
  };
}

function costCell(cost: Maybe, { result }: Job): Child {
  const unit = typeof cost === "number" && result?.terms?.costUnit;
  return h("div", {}, formatNumber(cost), unit && h("p", { class: "muted" }, unit));
}

const STATUS: Column<Work> = {
  name: "Status",
  value: (work) =>
    isBatch(work) ? work.status : stateOf({ outcome: null, gap: null, ...work.result, status: work.status }),
  show: workBadge,
};
export const CREATED: Column<Work> = {
  name: "Created",
  value: ({ createdAt }) => createdAt,
  show: ({ createdAt }) => timeText(createdAt),
};

export const JOB_COLUMNS: Column<Work>[] = [
  { name: "Job", wraps: true, value: nameOf, show: nameCell },
  STATUS,
  figure("Centers", ({ result }) => result?.centers?.length, formatNumber),
  figure("Served", ({ result }) => result?.summary?.servedShare, formatShare),
  figure(
    "Mean distance",
    ({ result }) => result?.summary?.meanDistance,
    (distance, { result }) => formatDistance(distance, unitOf(result)),
  ),
  figure(
    "Cost",
    ({ model, result, progress }) => ((model.goal ?? "cost") === "cost" ? (result ?? progress)?.objective : null),
    costCell,
  ),
  figure("Gap", ({ result, progress }) => (result ?? progress)?.gap, formatGap),
  CREATED,
];

export const BATCH_COLUMNS: Column<Work>[] = [
  { name: "Batch", value: nameOf, show: workLink },
  STATUS,
  {
    name: "Jobs ended",
    numeric: true,
    value: (work) => (isBatch(work) ? endedCount(work) / work.total : null),
    show: (work) => isBatch(work) && `${formatNumber(endedCount(work))} of ${formatNumber(work.total)}`,
  },
  { name: "Failed", numeric: true, value: (work) => (isBatch(work) ? work.counts.failed : null) },
  CREATED,
];
