/** The text parts of a job's page: its notices, costs, settings and log. */

import { formatGap, formatNumber } from "../../formats/write/numbers.js";
import { messageOf } from "../../shared/errors.js";
import type { Job } from "../../shared/schema/job.js";
import type { Result, StoppedBy } from "../../shared/schema/result.js";
import { button, type Child, card, fill, h, notice } from "../dom.js";
import { settingName, settingValue, tiles, timeText } from "../format.js";
import type { PageContext } from "../service.js";

const STOPS: Record<StoppedBy, string> = {
  proof: "The search ended",
  timeLimit: "The time limit was reached",
  nodeLimit: "The node limit was reached",
  cancel: "The job was cancelled",
  solverError: "The solver failed",
};

export function jobNotices({ error, result }: Job): Child[] {
  return [
    error && notice("error", error.message),
    result?.reason && notice("error", `No solution exists. ${result.reason}`),
    result && unprovenNotice(result),
    ...(result?.warnings ?? []).map(({ message }) => notice("warning", message)),
  ];
}

function unprovenNotice({ outcome, stoppedBy, gap }: Result): Child {
  if (outcome === "unknown") return notice("warning", `${STOPS[stoppedBy]} before a solution was found.`);
  const guarantee = gap === null || gap === 1 ? "" : `; a better one would save at most ${formatGap(gap)}`;
  return outcome === "feasible" && notice("info", `${STOPS[stoppedBy]}. This is the best solution found${guarantee}.`);
}

export function costParts({ cost }: Result): Child[] {
  if (!cost) return [];
  return tiles({
    Distance: formatNumber(cost.assignment),
    Opening: formatNumber(cost.opening),
    Penalties: formatNumber(cost.outliers),
  });
}

/** The settings that are in force, by keys such as `model.capacity`. */
export function settingsOf(groups: { model?: object; solver?: object }): Map<string, unknown> {
  const entries = (["model", "solver"] as const).flatMap((group) =>
    Object.entries(groups[group] ?? {}).map(([name, value]): [string, unknown] => [`${group}.${name}`, value]),
  );
  return new Map(entries.filter(([, value]) => value !== null && value !== undefined));
}

export function settingsList(job: Job): HTMLElement {
  const settings = Object.fromEntries(
    [...settingsOf(job)].map(([key, value]) => [settingName(key), settingValue(value)]),
  );
  return h("dl", { class: "pairs" }, ...tiles({ ...settings, Created: timeText(job.createdAt), Id: job.id }));
}

export function logCard({ client, id }: PageContext): HTMLElement {
  const text = h("pre", { tabindex: 0, hidden: true });
  const load = button(
    "Show the log",
    async () => {
      fill(text, (await client.getLog(id).catch(messageOf)) || "Nothing yet.");
      text.hidden = false;
      text.scrollTop = text.scrollHeight;
      load.textContent = "Refresh the log";
    },
    { class: "log" },
  );
  return card("Solver log", text, load);
}
