/** The lists of jobs and of batches, newest first, to search, compare and delete from. */
import { counted, formatDistance, formatGap, formatNumber, formatShare } from "../../formats/write/numbers.js";
import { messageOf } from "../../shared/errors.js";
import { type Batch, batchStatusSchema } from "../../shared/schema/batch.js";
import { type Job, jobStatusSchema } from "../../shared/schema/job.js";
import type { Page } from "../../shared/schema/page.js";
import { action, button, type Child, field, fill, h, link, notice, refresh, select } from "../dom.js";
import { badge, endedCount, timeText } from "../format.js";
import { Selection } from "../selection.js";
import { ignore, type PageContext, poll } from "../service.js";
import { settingsLine } from "../settings.js";
import { remember, remembered } from "../tab.js";
import { type Column, SortableTable } from "../table.js";

interface Query<Status> {
  status?: Status;
  search?: string;
  cursor?: string;
}

interface Kind<Item, Status> {
  title: string;
  columns: Column<Item>[];
  statuses: Status[];
  count(count: number): string;
  list(query: Query<Status>): Promise<Page<Item>>;
  get(id: string): Promise<Item>;
  delete(id: string): Promise<void>;
}

const TYPING_MILLISECONDS = 200;
const ID = /^(?:job|batch)_[\da-f]{20}(?:_\d+)?$/;

const nameOf = ({ id, label }: Job | Batch): string => label || id;
const gapOf = (job: Job): number | null | undefined => (job.result ?? job.progress)?.gap;
const costOf = ({ model, result, progress }: Job): number | null | undefined =>
  (model.goal ?? "cost") === "cost" ? (result ?? progress)?.objective : null;

const CREATED: Column<Job | Batch> = {
  name: "Created",
  value: ({ createdAt }) => createdAt,
  show: ({ createdAt }) => timeText(createdAt),
};

function jobCell(job: Job): Child {
  const batch = job.batchId && link(`#/batches/${job.batchId}`, "in a batch", { "data-focus": `${job.id} batch` });
  return h(
    "div",
    {},
    link(`#/jobs/${job.id}`, nameOf(job)),
    h("p", { class: "muted" }, settingsLine(job), batch && " · ", batch),
  );
}

const JOB_COLUMNS: Column<Job>[] = [
  { name: "Job", wraps: true, value: nameOf, show: jobCell },
  {
    name: "Status",
    value: (job) => `${job.status} ${job.result?.outcome}`,
    show: (job) => badge(job.status, job.result?.outcome),
  },
  { name: "Centers", numeric: true, value: ({ result }) => result?.centers?.length },
  {
    name: "Served",
    numeric: true,
    value: ({ result }) => result?.summary?.servedShare,
    show: ({ result }) => formatShare(result?.summary?.servedShare),
  },
  {
    name: "Mean distance",
    numeric: true,
    value: ({ result }) => result?.summary?.meanDistance,
    show: ({ result }) => formatDistance(result?.summary?.meanDistance, result?.summary?.unit),
  },
  { name: "Cost", numeric: true, value: costOf },
  { name: "Gap", numeric: true, value: gapOf, show: (job) => formatGap(gapOf(job)) },
  CREATED,
];

const BATCH_COLUMNS: Column<Batch>[] = [
  { name: "Batch", value: nameOf, show: (batch) => link(`#/batches/${batch.id}`, nameOf(batch)) },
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

/** Given a job's id, the list starts with that job chosen. */
export function jobsPage(context: PageContext): Promise<void> {
  const { client } = context;
  return listPage<Job, Job["status"]>(context, {
    title: "Jobs",
    columns: JOB_COLUMNS,
    statuses: jobStatusSchema.options,
    count: (count) => counted(count, "job"),
    list: (query) => client.listJobs(query),
    get: (id) => client.getJob(id),
    delete: (id) => client.deleteJob(id),
  });
}

export function batchesPage(context: PageContext): Promise<void> {
  const { client } = context;
  return listPage<Batch, Batch["status"]>(context, {
    title: "Batches",
    columns: BATCH_COLUMNS,
    statuses: batchStatusSchema.options,
    count: (count) => (count === 1 ? "1 batch and its jobs" : `${formatNumber(count)} batches and their jobs`),
    list: (query) => client.listBatches(query),
    get: (id) => client.getBatch(id),
    delete: (id) => client.deleteBatch(id),
  });
}

async function listPage<Item extends Job | Batch, Status extends string>(
  { root, signal, id }: PageContext,
  kind: Kind<Item, Status>,
): Promise<void> {
  const errors = h("div", { class: "notices" });
  const compare = h("div", { class: "actions" });
  const deleting = h("div", { class: "actions" });
  const names = new Map<string, string>();
  // The query is kept in the browser's history, so that Back returns to it.
  let query: Query<Status> = remembered("query") ?? {};
  let page: Page<Item> = { items: [], next: null };

  const showChoice = (isAsking: boolean = false): void => {
    const { size } = selection.ids;
    table.show(page.items);
    if (kind.title === "Jobs") selection.showCompare(compare);
    const question = [
      h("span", { role: "alert" }, `Delete ${kind.count(size)} for good?`),
      action("Yes, delete", errors, deleteChosen, { class: "danger" }),
      button("Keep", () => showChoice(), { "data-focus": "Delete" }),
    ];
    refresh(
      deleting,
      ...(isAsking ? question : [size > 0 && button("Delete", () => showChoice(true), { class: "danger" })]),
    );
  };
  const selection: Selection = new Selection(showChoice, id ? [id] : []);
  const table: SortableTable<Item> = new SortableTable(
    kind.title,
    [selection.column<Item>((item) => item.id, nameOf), ...kind.columns],
    "None here.",
  );

  const deleteChosen = async (): Promise<void> => {
    const refusals: Child[] = [];
    for (const own of [...selection.ids]) {
      try {
        await kind.delete(own).catch(ignore(404));
        selection.ids.delete(own);
      } catch (error) {
        refusals.push(notice("error", `${names.get(own) ?? own} was not deleted. ${messageOf(error)}`));
      }
    }
    await load();
    showChoice();
    fill(errors, ...refusals);
  };
  const find = async (asked: Query<Status>): Promise<Page<Item>> => {
    const found = ID.test(asked.search ?? "") && (await kind.get(asked.search ?? "").catch(ignore(404)));
    return found ? { items: [found], next: null } : kind.list(asked);
  };
  const load = async (asked: Query<Status> = query): Promise<boolean> => {
    if (asked !== query && !signal.aborted) remember("query", asked);
    query = asked;
    const found = await find(asked);
    if (asked !== query) return false;
    page = found;
    for (const item of page.items) names.set(item.id, nameOf(item));
    newest.hidden = !asked.cursor;
    older.hidden = page.next === null;
    table.show(page.items);
    return false;
  };
  // A failure is ignored here, because the next poll shows it.
  const filter = (changes: Query<Status>): void =>
    void load({ ...query, ...changes, cursor: undefined }).catch(() => {});

  const newest = action("Newest", errors, () => load({ ...query, cursor: undefined }), { hidden: true });
  const older = action("Older", errors, () => load({ ...query, cursor: page.next ?? undefined }), { hidden: true });
  const options = kind.statuses.map((status): [string, string] => [status, status]);
  const status = select([["", "all"], ...options], query.status ?? "", (value) =>
    filter({ status: kind.statuses.find((own) => own === value) }),
  );
  const search = h("input", {
    type: "search",
    placeholder: "Words of a label, or an id",
    maxlength: 500,
    // The browser would otherwise put back what the last person typed.
    autocomplete: "off",
    value: query.search,
  });
  let typing: number | undefined;
  search.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(() => filter({ search: search.value.trim() || undefined }), TYPING_MILLISECONDS);
  });
  const filters = h("div", { class: "actions" }, field("Search", search), field("Status", status));
  const tools = h("div", { class: "heading tools" }, compare, deleting);
  await load();
  showChoice();
  fill(
    root,
    h("div", { class: "heading" }, h("h1", {}, kind.title), filters),
    h("section", { class: "card" }, tools, errors, table.element, h("div", { class: "pager" }, newest, older)),
  );
  await poll(signal, 2, load);
}
