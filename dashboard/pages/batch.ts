/** A batch: its progress, a chart of its results, and a row for each job. */
import { Transport } from "../../client/transport.js";
import { formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import type { Batch, ResultRow } from "../../shared/schema/batch.js";
import { hasEnded } from "../../shared/schema/job.js";
import { BatchRows } from "../batch-rows.js";
import { SweepChart } from "../charts/sweep.js";
import { action, card, download, fill, h, link, refresh } from "../dom.js";
import { badge, endedCount, settingName, settingValue, tiles } from "../format.js";
import { connection, type PageContext, poll } from "../service.js";
import { type Column, SortableTable } from "../table.js";
import { noWorkerNotice } from "./queue.js";

export async function batchPage(context: PageContext): Promise<void> {
  const { root, client, id, signal } = context;
  let batch = await client.getBatch(id);
  const status = h("span", { role: "status" });
  const actions = h("div", { class: "actions" });
  const errors = h("div", { class: "notices" });
  const waiting = h("div", { class: "notices" });
  const progress = h("progress", { class: "wide", max: batch.total, "aria-label": "Jobs ended" });
  const numbers = h("dl", { class: "tiles" });
  const loading = h("p", { class: "muted" });
  const source = new BatchRows(new Transport(connection()), signal);
  const chart = new SweepChart(signal);
  let table: SortableTable<ResultRow> | undefined;
  const heading = h("div", { class: "heading" }, h("h1", {}, batch.label || id), status, actions);
  fill(root, heading, errors, progress, numbers, waiting, chart.element, card("Jobs", loading));

  const save = action("Download CSV", errors, async () => download(`${id}.csv`, await client.exportBatchResults(id)));
  const cancel = action("Cancel the rest", errors, () => client.cancelBatch(id), { class: "danger" });
  const retry = action("Retry failed jobs", errors, async () => {
    await client.retryBatch(id);
    location.reload();
  });
  fill(actions, save, retry, cancel);

  const show = (latest: Batch): void => {
    batch = latest;
    refresh(status, badge(batch.status));
    progress.value = endedCount(batch);
    const counts = Object.entries({ jobs: batch.total, ...batch.counts });
    refresh(numbers, ...tiles(Object.fromEntries(counts.map(([name, count]) => [name, formatNumber(count)]))));
    cancel.hidden = hasEnded(batch);
    retry.hidden = !hasEnded(batch) || batch.counts.failed === 0;
  };
  const followEvents = async (): Promise<void> => {
    if (!hasEnded(batch)) for await (const event of client.batchEvents(id, { signal })) show(event.data);
  };

  let shownCounts = "";
  const refreshRows = async (): Promise<boolean> => {
    const before = batch;
    refresh(waiting, !hasEnded(before) && before.counts.running === 0 && noWorkerNotice(await client.getQueue()));
    if (JSON.stringify(before.counts) !== shownCounts) {
      const rows = await source.read(before, (read) =>
        fill(loading, `Read ${formatNumber(read)} of ${formatNumber(before.total)} rows…`),
      );
      if (!table) {
        table = new SortableTable("Jobs", columnsOf(rows), "None.");
        loading.replaceWith(table.element);
      }
      table.show(rows);
      chart.show(rows);
      shownCounts = JSON.stringify(before.counts);
    }
    return hasEnded(before);
  };

  show(batch);
  await Promise.all([followEvents(), poll(signal, 1, refreshRows)]);
}

function columnsOf(rows: ResultRow[]): Column<ResultRow>[] {
  const swept = Object.keys(rows[0]?.params ?? {}).map(
    (key): Column<ResultRow> => ({
      name: settingName(key),
      numeric: typeof rows[0].params[key] === "number",
      value: ({ params }) => (typeof params[key] === "number" ? params[key] : settingValue(params[key])),
      show: ({ params }) => settingValue(params[key]),
    }),
  );
  const labelled = rows.some(({ label }) => label !== rows[0].label);
  return [
    { name: "Job", value: ({ index }) => index, show: ({ index, jobId }) => link(`#/jobs/${jobId}`, `Job ${index}`) },
    ...(labelled ? [{ name: "Label", value: ({ label }: ResultRow): string | null => label }] : []),
    ...swept,
    { name: "Status", value: (row) => `${row.status} ${row.outcome}`, show: (row) => badge(row.status, row.outcome) },
    { name: "Cost", numeric: true, value: ({ objective }) => objective },
    { name: "Gap", numeric: true, value: ({ gap }) => gap, show: ({ gap }) => formatGap(gap) },
    { name: "Centers", numeric: true, value: ({ centerCount }) => centerCount },
    { name: "Outliers", numeric: true, value: ({ outlierCount }) => outlierCount },
    {
      name: "Time",
      numeric: true,
      value: ({ stats }) => stats?.seconds,
      show: ({ stats }) => formatSeconds(stats?.seconds),
    },
  ];
}
