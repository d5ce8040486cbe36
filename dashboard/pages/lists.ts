/** The lists of jobs and of batches, newest first. */

import { formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import { type Batch, batchStatusSchema } from "../../shared/schema/batch.js";
import { type Job, jobStatusSchema } from "../../shared/schema/job.js";
import type { Page } from "../../shared/schema/page.js";
import { action, field, fill, h, link, select } from "../dom.js";
import { badge, endedCount, timeText } from "../format.js";
import { type PageContext, poll } from "../service.js";
import { type Column, SortableTable } from "../table.js";

const CREATED: Column<Job | Batch> = {
  name: "Created",
  value: ({ createdAt }) => createdAt,
  show: ({ createdAt }) => timeText(createdAt),
};

const gapOf = (job: Job): number | null | undefined => (job.result ?? job.progress)?.gap;
const secondsOf = (job: Job): number | undefined => (job.result?.stats ?? job.progress)?.seconds;

const JOB_COLUMNS: Column<Job>[] = [
  { name: "Job", value: ({ id, label }) => label || id, show: ({ id, label }) => link(`#/jobs/${id}`, label || id) },
  {
    name: "Status",
    value: (job) => `${job.status} ${job.result?.outcome}`,
    show: (job) => badge(job.status, job.result?.outcome),
  },
  { name: "Cost", numeric: true, value: (job) => (job.result ?? job.progress)?.objective },
  { name: "Gap", numeric: true, value: gapOf, show: (job) => formatGap(gapOf(job)) },
  { name: "Time", numeric: true, value: secondsOf, show: (job) => formatSeconds(secondsOf(job)) },
  {
    name: "Batch",
    value: ({ batchId }) => batchId,
    show: ({ batchId }) => batchId && link(`#/batches/${batchId}`, batchId),
  },
  CREATED,
];

const BATCH_COLUMNS: Column<Batch>[] = [
  {
    name: "Batch",
    value: ({ id, label }) => label || id,
    show: ({ id, label }) => link(`#/batches/${id}`, label || id),
  },
  { name: "Status", value: ({ status }) => status, show: ({ status }) => badge(status) },
  {
    name: "Jobs ended",
    numeric: true,
    value: (batch) => endedCount(batch) / batch.total,
    show: (batch) => `${formatNumber(endedCount(batch))} of ${formatNumber(batch.total)}`,
  },
  { name: "Failed", numeric: true, value: ({ counts }) => counts.failed },
  CREATED,
];

export function jobsPage(context: PageContext): Promise<void> {
  return listPage(context, "Jobs", JOB_COLUMNS, jobStatusSchema.options, (query) => context.client.listJobs(query));
}

export function batchesPage(context: PageContext): Promise<void> {
  return listPage(context, "Batches", BATCH_COLUMNS, batchStatusSchema.options, (query) =>
    context.client.listBatches(query),
  );
}

async function listPage<Item, Status extends string>(
  { root, signal }: PageContext,
  title: string,
  columns: Column<Item>[],
  statuses: Status[],
  list: (query: { status?: Status; cursor?: string }) => Promise<Page<Item>>,
): Promise<void> {
  const table = new SortableTable(title, columns, "None here.");
  const errors = h("div", { class: "notices" });
  let query: { status?: Status; cursor?: string } = {};
  let next: string | null = null;
  const refresh = async (asked: typeof query = query): Promise<boolean> => {
    query = asked;
    const page = await list(asked);
    if (asked !== query) return false;
    next = page.next;
    newest.hidden = !asked.cursor;
    older.hidden = next === null;
    table.show(page.items);
    return false;
  };
  const newest = action("Newest", errors, () => refresh({ status: query.status }), { hidden: true });
  const older = action("Older", errors, () => refresh({ ...query, cursor: next ?? undefined }), { hidden: true });
  const filter = select([["", "all"], ...statuses.map((status): [string, string] => [status, status])], "", (value) => {
    // A failure is ignored here, because the next poll shows it.
    refresh({ status: statuses.find((status) => status === value) }).catch(() => {});
  });
  fill(
    root,
    h("div", { class: "heading" }, h("h1", {}, title), h("div", { class: "actions" }, field("Status", filter))),
    errors,
    h("section", { class: "card" }, table.element, h("div", { class: "pager" }, newest, older)),
  );
  await poll(signal, 2, refresh);
}
