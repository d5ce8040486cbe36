/** A batch: its progress, its fixed settings, a chart of its results, and a row for each job. */
import { rollup } from "d3";
import { Transport } from "../../client/transport.js";
import { batchWarnings, stateOf } from "../../formats/write/batch-words.js";
import { fileName } from "../../formats/write/file-name.js";
import { counted, formatNumber } from "../../formats/write/numbers.js";
import { settingName } from "../../formats/write/setting-names.js";
import type { Batch, ResultRow } from "../../shared/schema/batch.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import { hasEnded, type Job } from "../../shared/schema/job.js";
import { namesFrom } from "../../shared/words/names.js";
import { BatchRows } from "../batch-rows.js";
import { SweepChart } from "../charts/sweep.js";
import { action, type Child, download, fill, h, link, refresh, setHidden } from "../dom.js";
import { badge, endedCount, tiles } from "../format.js";
import { failureList, metadataCard, readingCard, warningNotices } from "../messages.js";
import { Selection } from "../selection.js";
import { connection, dataOf, ignore, type PageContext, poll } from "../service.js";
import { chosenSettings, settingText, type Terms, termsOf, termsOfData } from "../settings.js";
import { holdsAmounts } from "../solve/named-amounts.js";
import { NUMBER_RULES } from "../solve/questions.js";
import { remember, remembered } from "../tab.js";
import { SortableTable } from "../table.js";
import { reasonOf, rowColumns } from "./batch-table.js";
import { heldNotice, noWorkerNotice } from "./queue.js";

/** A list of jobs has no fixed settings of its own, so they are worked out from this many of its jobs. */
const SAMPLED_JOBS = 100;
/** Larger data is not fetched only for its unit and the names of its sites. */
const MOST_BYTES = 2_000_000;
/** Each job is in one of these tiles. */
const TILES: Record<string, string> = {
  optimal: "proven",
  "within gap": "within the gap asked for",
  feasible: "not proven",
  infeasible: "infeasible",
  unknown: "no solution found",
  completed: "completed",
  running: "running",
  queued: "queued",
  failed: "failed",
  cancelled: "cancelled",
};

export async function batchPage(context: PageContext): Promise<void> {
  const { root, client, id, signal } = context;
  let batch = await client.getBatch(id);
  const { items: sampled } = await client.listJobs({ batchId: id, limit: SAMPLED_JOBS });
  // An invalid job has no data, and only some of its settings.
  const jobs = sampled.filter(({ datasetId }) => datasetId !== "");
  const isShared = jobs.length > 0 && jobs.every(({ datasetId }) => datasetId === jobs[0].datasetId);
  const dataset = isShared ? await client.getDataset(jobs[0].datasetId).catch(ignore(404)) : undefined;
  const terms = isShared ? await termsFor(context, jobs, dataset) : {};
  const warnings = h("div", { class: "notices" });
  const failures = h("div", { class: "notices" });
  const status = h("span", { role: "status" });
  const errors = h("div", { class: "notices" });
  const waiting = h("div", { class: "notices" });
  const progress = h("progress", { class: "wide", max: batch.total, "aria-label": "Jobs ended" });
  const numbers = h("dl", { class: "tiles" });
  const fixed = h("section", { class: "fixed", "aria-label": "Fixed settings" });
  const loading = h("p", { class: "muted" });
  const compare = h("div", { class: "actions" });
  const source = new BatchRows(new Transport(connection()), signal);
  const chart = new SweepChart(signal, terms);
  const table = new SortableTable<ResultRow>("Jobs", [], "None.");
  table.remark = reasonOf;
  table.sort = remembered("sort");
  table.onSort = (): void => remember("sort", table.sort);
  let rows: ResultRow[] = [];
  const selection: Selection = new Selection(() => {
    selection.showCompare(compare);
    table.show(rows);
  });
  const choice = selection.column<ResultRow>(
    ({ jobId }) => jobId,
    ({ index }) => `job ${index}`,
  );

  const save = (text: string, extension: string, content: () => Promise<BlobPart>, label = batch.label): HTMLElement =>
    action(text, errors, async () => download(fileName(label, id, extension), await content()), {
      "aria-label": `Download ${text}`,
    });
  const everyPoint = async (): Promise<Blob> => {
    const pieces: string[] = [];
    for await (const piece of client.batchSolutionsCsv(id, { signal })) pieces.push(piece);
    return new Blob(pieces);
  };
  const downloads = [
    save("Report", "html", () => client.exportBatchReport(id)),
    save("CSV", "csv", () => client.exportBatchResults(id)),
    save("Every point's center", "csv", everyPoint, `${batch.label || id} points`),
  ];
  const change = link(`#/batches/${id}/edit`, "Change settings", { class: "button", hidden: true });
  const cancel = action("Cancel the rest", errors, () => client.cancelBatch(id), { class: "danger" });
  const retry = action("Retry failed jobs", errors, async () => {
    await client.retryBatch(id);
    location.reload();
  });
  const group = h("div", { class: "group" }, h("span", {}, "Download"), ...downloads);
  const actions = h("div", { class: "actions" }, change, group, retry, cancel);
  const heading = h("div", { class: "heading" }, h("h1", {}, batch.label || id), status, actions);
  const list = h(
    "section",
    { class: "card" },
    h("div", { class: "heading tools" }, h("h2", {}, "Jobs"), compare),
    loading,
  );
  fill(
    root,
    heading,
    errors,
    failures,
    warnings,
    progress,
    numbers,
    fixed,
    waiting,
    chart.element,
    list,
    readingCard(dataset?.reading?.notes),
    metadataCard(batch.metadata),
  );
  selection.showCompare(compare);

  const show = (latest: Batch): void => {
    batch = latest;
    refresh(status, badge(batch.status));
    progress.value = endedCount(batch);
    progress.hidden = hasEnded(batch);
    setHidden(cancel, hasEnded(batch));
    retry.hidden = !hasEnded(batch) || batch.counts.failed === (batch.invalid ?? 0);
    if (rows.length === 0) refresh(numbers, ...stateTiles(batch, rows));
  };
  const followEvents = async (): Promise<void> => {
    if (!hasEnded(batch)) for await (const event of client.batchEvents(id, { signal })) show(event.data);
  };

  let shownCounts = "";
  const refreshRows = async (): Promise<boolean> => {
    const before = batch;
    refresh(
      waiting,
      heldNotice(before),
      !hasEnded(before) && before.counts.running === 0 && noWorkerNotice(await client.getQueue()),
    );
    if (JSON.stringify(before.counts) !== shownCounts) {
      rows = await source.read(before, (read) =>
        fill(loading, `Read ${formatNumber(read)} of ${formatNumber(before.total)} rows…`),
      );
      const swept = Object.keys(rows[0].params);
      if (loading.isConnected) loading.replaceWith(table.element);
      change.hidden = swept.length === 0 || !swept.every((key) => key in NUMBER_RULES || holdsAmounts(key));
      refresh(fixed, ...fixedSettings(jobs, swept, before.total - (before.invalid ?? 0), terms));
      table.columns = [choice, ...rowColumns(rows, terms)];
      table.show(rows);
      chart.show(rows);
      const guesses = dataset?.reading?.warnings ?? [];
      refresh(warnings, ...warningNotices([...new Set([...guesses, ...batchWarnings(rows)])]));
      refresh(failures, ...failedJobs(rows, batch));
      refresh(numbers, ...stateTiles(batch, rows));
      shownCounts = JSON.stringify(before.counts);
    }
    return hasEnded(before);
  };

  show(batch);
  await Promise.all([followEvents(), poll(signal, 1, refreshRows)]);
}

function failedJobs(rows: ResultRow[], batch: Batch): Child[] {
  const failed = rows.flatMap(({ index, jobId, label, error }): [Child, string][] =>
    error
      ? [
          [
            link(`#/jobs/${jobId}`, label && label !== batch.label ? label : `Job ${index}`, {
              "data-focus": `${jobId} failed`,
            }),
            error.message,
          ],
        ]
      : [],
  );
  return failureList(`${counted(failed.length, "job")} failed.`, failed);
}

/** The counts come from one source, so that they add up: the rows, or the batch until those have been read. */
function stateTiles({ total, counts }: Batch, rows: ResultRow[]): Child[] {
  const found = rows.length > 0 ? rollup(rows, ({ length }) => length, stateOf) : new Map(Object.entries(counts));
  const states = Object.entries(TILES).map(([state, name]) => [
    name,
    Boolean(found.get(state)) && formatNumber(found.get(state)),
  ]);
  return tiles({ jobs: formatNumber(total), ...Object.fromEntries(states) });
}

async function termsFor({ client }: PageContext, jobs: Job[], dataset: Dataset | undefined): Promise<Terms> {
  const data = dataset && dataset.bytes <= MOST_BYTES ? await dataOf(client, dataset.id) : undefined;
  if (data) return termsOfData(data, jobs[0]);
  const kept = (field: "siteNames" | "pointNames"): Record<string, string> =>
    Object.assign({}, ...jobs.map(({ result }) => result?.terms?.[field]));
  return {
    ...termsOf(jobs[0]),
    names: namesFrom(null, { siteNames: kept("siteNames"), pointNames: kept("pointNames") }),
  };
}

/** The chosen settings that are the same in every job. */
function fixedSettings(jobs: Job[], swept: string[], total: number, terms: Terms): Child[] {
  const each = jobs.map((job) => new Map([["model.goal", "cost"], ...chosenSettings(job)]));
  const isFixed = ([key, value]: [string, unknown]): boolean =>
    !swept.includes(key) && each.every((own) => JSON.stringify(own.get(key)) === JSON.stringify(value));
  const texts = [...(each[0] ?? [])]
    .filter(isFixed)
    .map(([key, value]) => [settingName(key), settingText(key, value, terms)]);
  const title = swept.length > 0 || jobs.length === total ? "In every job" : `In each of the first ${jobs.length} jobs`;
  return texts.length > 0 ? [h("h2", {}, title), h("dl", {}, ...tiles(Object.fromEntries(texts)))] : [];
}
