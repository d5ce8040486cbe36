import { formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import type { Batch } from "../../shared/schema/batch.js";
import type { Job } from "../../shared/schema/job.js";
import type { QueueState } from "../../shared/schema/queue.js";
import type { Usage } from "../../shared/schema/usage.js";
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

/** A wait for a slot comes and goes with every job, so only one for storage is worth a notice. */
export function heldNotice({ waiting }: Job | Batch): Child {
  return waiting?.code === "storedBytes" && notice("warning", waiting.message);
}

function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${formatNumber(Number((bytes / 1000 ** power).toPrecision(3)))} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

function usageTiles({ limits, ...used }: Usage): Child[] {
  const beside = (
    name: Exclude<keyof Usage["limits"], "bestPriority">,
    format = formatNumber as typeof formatBytes,
  ): string | [string, string] =>
    limits[name] ? [format(used[name]), `of at most ${format(limits[name])}`] : format(used[name]);
  return tiles({
    "Solver time": formatSeconds(used.solverSeconds),
    "Jobs submitted": formatNumber(used.jobs),
    "Unfinished jobs": beside("unfinishedJobs"),
    "Slots in use": beside("slots"),
    Stored: beside("storedBytes", formatBytes),
    "Best priority": limits.bestPriority !== undefined && formatNumber(limits.bestPriority),
  });
}

export async function queuePage({ root, client, signal }: PageContext): Promise<void> {
  const numbers = h("dl", { class: "tiles" });
  const notices = h("div", { class: "notices" });
  const workers = new SortableTable("Workers", COLUMNS, "None.");
  const own = h("dl", { class: "tiles" });
  fill(root, h("h1", {}, "Queue"), numbers, notices, card("Workers", workers.element), h("h2", {}, "Your usage"), own);
  await poll(signal, 1, async () => {
    const [queue, usage] = await Promise.all([client.getQueue(), client.getUsage()]);
    refresh(own, ...usageTiles(usage));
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
