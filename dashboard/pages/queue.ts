import { formatNumber } from "../../formats/write/numbers.js";
import type { QueueState } from "../../shared/schema/queue.js";
import { type Child, card, fill, h, notice, refresh } from "../dom.js";
import { tiles, timeText } from "../format.js";
import { type PageContext, poll } from "../service.js";
import { type Column, SortableTable } from "../table.js";

const COLUMNS: Column<QueueState["workerDetails"][number]>[] = [
  { name: "Worker", value: ({ id }) => id },
  {
    name: "Busy slots",
    value: ({ busy }) => busy,
    show: ({ busy, slots }) =>
      h("span", {}, h("progress", { value: busy, max: slots, "aria-hidden": "true" }), `${busy} of ${slots}`),
  },
  { name: "Started", value: ({ startedAt }) => startedAt, show: ({ startedAt }) => timeText(startedAt) },
];

export function noWorkerNotice({ workers }: QueueState): Child {
  return workers === 0 && notice("warning", "No worker is running, so jobs wait. Start one with: siteq worker");
}

export async function queuePage({ root, client, signal }: PageContext): Promise<void> {
  const numbers = h("dl", { class: "tiles" });
  const notices = h("div", { class: "notices" });
  const workers = new SortableTable("Workers", COLUMNS, "None.");
  fill(root, h("h1", {}, "Queue"), numbers, notices, card("Workers", workers.element));
  await poll(signal, 1, async () => {
    const queue = await client.getQueue();
    const values = { Queued: queue.queued, Running: queue.running, Backlog: queue.backlog, Workers: queue.workers };
    refresh(
      numbers,
      ...tiles(Object.fromEntries(Object.entries(values).map(([name, value]) => [name, formatNumber(value)]))),
    );
    refresh(notices, noWorkerNotice(queue));
    workers.show(queue.workerDetails);
    return false;
  });
}
