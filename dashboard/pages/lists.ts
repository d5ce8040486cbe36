/** The lists of jobs and of batches, newest first, to search, compare and delete from. */
import type { SiteqClient } from "../../client/client.js";
import { batchStatusSchema } from "../../shared/schema/batch.js";
import { type JobStatus, jobStatusSchema } from "../../shared/schema/job.js";
import { action, button, checkBox, field, fill, h, refresh, select, setHidden, showStart } from "../dom.js";
import { Selection } from "../selection.js";
import { ignore, type PageContext, poll } from "../service.js";
import { remember, remembered } from "../tab.js";
import { type Sort, SortableTable } from "../table.js";
import { type Position, readPage, type Source, type Work, type WorkPage } from "../work-pages.js";
import { BATCH_COLUMNS, CREATED, JOB_COLUMNS, nameOf } from "./list-columns.js";
import { deleteAll, deleteQuestion } from "./list-deleting.js";

interface Query {
  status?: JobStatus;
  search?: string;
  /** The first and the last day of creation, as a date field gives them. */
  since?: string;
  until?: string;
  /** Whether each job of a batch has a row. */
  unfolded?: boolean;
  sort?: Sort;
  from?: Position;
}

type Title = "Jobs" | "Batches";

const PAGE_ROWS = 100;
const TYPING_MILLISECONDS = 200;
const ID = /^(job|batch)_[\da-f]{20}(?:_\d+)?$/;

/** Given a job's id, the list starts with that job chosen. */
export function jobsPage(context: PageContext): Promise<void> {
  return listPage(context, "Jobs");
}

export function batchesPage(context: PageContext): Promise<void> {
  return listPage(context, "Batches");
}

/** The start of a day in the user's time zone, or of the day that is `later` days after it. */
function startOf(day: string | undefined, later: number = 0): Date | undefined {
  const start = new Date(`${day}T00:00`);
  start.setDate(start.getDate() + later);
  // A year is not whole while it is being typed.
  return start.getFullYear() >= 1000 && start.getFullYear() < 9999 ? start : undefined;
}

function sourcesOf(client: SiteqClient, title: Title, { status, search, since, until, unfolded }: Query): Source[] {
  const filters = { search, createdAfter: startOf(since), createdBefore: startOf(until, 1) };
  const jobs: Source = (page) => client.listJobs({ ...page, ...filters, status, lone: !unfolded });
  // A batch never fails, so it stands for its failed jobs.
  const batches: Source = async (page) => {
    if (status !== "failed") return client.listBatches({ ...page, ...filters, status });
    const { items, next } = await client.listBatches({ ...page, ...filters });
    return { items: items.filter(({ counts }) => counts.failed > 0), next };
  };
  return title === "Batches" ? [batches] : unfolded ? [jobs] : [jobs, batches];
}

/** The service lists the newest first, so any other order takes all the rows. */
function needsAll({ sort }: Query): boolean {
  return sort !== undefined && !(sort.name === CREATED.name && sort.direction === -1);
}

async function find(client: SiteqClient, title: Title, query: Query): Promise<WorkPage> {
  const [id, kind] = ID.exec(query.search ?? "") ?? [];
  const named = id && (await (kind === "job" ? client.getJob(id) : client.getBatch(id)).catch(ignore(404)));
  if (named) return { items: [named] };
  const read = (own: Query): Promise<WorkPage> =>
    readPage(sourcesOf(client, title, own), needsAll(own) ? Infinity : PAGE_ROWS, own.from);
  const page = await read(query);
  // The jobs of a batch may have labels of their own.
  const looksFurther = page.items.length === 0 && title === "Jobs" && query.search && !query.unfolded;
  return looksFurther ? read({ ...query, unfolded: true }) : page;
}

async function listPage({ root, client, signal, id }: PageContext, title: Title): Promise<void> {
  const errors = h("div", { class: "notices" });
  const compare = h("div", { class: "actions" });
  const deleting = h("div", { class: "actions" });
  const asking = h("div", { class: "notice error asking", hidden: true });
  const loading = h("span", { class: "muted", role: "status" });
  const first = id ? await client.getJob(id).catch(ignore(404)) : undefined;
  const seen = new Map<string, Work>(first && [[first.id, first]]);
  // The query is kept in the browser's history, so that Back returns to it.
  let query: Query = remembered("query") ?? { unfolded: Boolean(first?.batchId) };
  let page: WorkPage = { items: [] };

  const chosen = (): Work[] => [...selection.ids].flatMap((own) => seen.get(own) ?? []);
  const showChoice = (): void => {
    table.show(page.items);
    if (title === "Jobs") selection.showCompare(compare);
    setHidden(asking, true);
    refresh(deleting, selection.ids.size > 0 && button("Delete", ask, { class: "danger" }));
  };
  const ask = (): void => {
    const keep = button("Keep", () => {
      showChoice();
      deleting.querySelector("button")?.focus();
    });
    const answers = h(
      "div",
      { class: "actions" },
      action("Yes, delete", errors, deleteChosen, { class: "danger" }),
      keep,
    );
    fill(
      asking,
      deleteQuestion(chosen(), (work) => table.shown.some((own) => own.id === work.id)),
      answers,
    );
    asking.hidden = false;
    keep.focus();
  };
  const deleteChosen = async (): Promise<void> => {
    const refusals = await deleteAll(client, chosen(), (own) => selection.ids.delete(own));
    await load();
    showChoice();
    fill(errors, ...refusals);
  };
  const selection: Selection = new Selection(showChoice, [...seen.keys()]);
  const table: SortableTable<Work> = new SortableTable(
    title,
    [selection.column<Work>((item) => item.id, nameOf), ...(title === "Jobs" ? JOB_COLUMNS : BATCH_COLUMNS)],
    "None here.",
    PAGE_ROWS,
  );

  const load = async (asked: Query = query): Promise<boolean> => {
    if (asked !== query && !signal.aborted) remember("query", asked);
    if (asked !== query) fill(loading, needsAll(asked) && "Reading all rows, to sort them…");
    query = asked;
    const found = await find(client, title, asked);
    if (asked !== query) return false;
    page = found;
    for (const item of page.items) seen.set(item.id, item);
    fill(loading);
    setHidden(newest, !asked.from);
    setHidden(older, !page.next);
    table.show(page.items);
    return false;
  };
  // A failure is ignored here, because the next poll shows it.
  const filter = (changes: Query): void => void load({ ...query, ...changes, from: undefined }).catch(() => {});
  const turnTo = async (from?: Position): Promise<void> => {
    await load({ ...query, from });
    showStart(root);
  };
  table.sort = query.sort;
  table.onSort = (): void => filter({ sort: table.sort });

  const newest = action("Newest", errors, () => turnTo(), { hidden: true });
  const older = action("Older", errors, () => turnTo(page.next), { hidden: true });
  const statuses: JobStatus[] = (title === "Jobs" ? jobStatusSchema : batchStatusSchema).options;
  const options = statuses.map((status): [string, string] => [status, status]);
  const status = select([["", "all"], ...options], query.status ?? "", (value) =>
    filter({ status: statuses.find((own) => own === value) }),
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
  const day = (label: string, name: "since" | "until"): HTMLElement => {
    const input = h("input", { type: "date", autocomplete: "off", value: query[name] });
    input.addEventListener("change", () => filter({ [name]: input.value || undefined }));
    return field(label, input);
  };
  const unfold = checkBox("Show each job of a batch", query.unfolded ?? false, (unfolded) => filter({ unfolded }));
  const filters = h(
    "div",
    { class: "actions" },
    title === "Jobs" && unfold,
    field("Search", search),
    field("Status", status),
    day("From", "since"),
    day("To", "until"),
  );
  const tools = h("div", { class: "heading tools" }, compare, loading, deleting);
  await load();
  showChoice();
  fill(
    root,
    h("div", { class: "heading" }, h("h1", {}, title), filters),
    h("section", { class: "card" }, tools, asking, errors, table.element, h("div", { class: "pager" }, newest, older)),
  );
  await poll(signal, 2, load);
}
