/** The text parts of a job's page: its notices, costs, settings and log. */

import { formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import { inFormTerms, settingName } from "../../formats/write/setting-names.js";
import { fewerCentersNote, formatObjective, objectiveName } from "../../formats/write/wording.js";
import { messageOf } from "../../shared/errors.js";
import type { Job } from "../../shared/schema/job.js";
import type { Result, StoppedBy } from "../../shared/schema/result.js";
import { button, type Child, card, fill, h, notice } from "../dom.js";
import { tiles } from "../format.js";
import type { PageContext } from "../service.js";
import { type Settings, settingText, type Terms } from "../settings.js";

const STOPS: Record<StoppedBy, string> = {
  proof: "The search ended",
  timeLimit: "The time limit was reached",
  nodeLimit: "The node limit was reached",
  cancel: "The job was cancelled",
  solverError: "The solver failed",
};

export function jobNotices({ error, result, model }: Job): Child[] {
  const fewer = result && fewerCentersNote(result, model);
  return [
    error && notice("error", error.message),
    result?.reason && notice("error", `No solution exists. ${inFormTerms(result.reason)}`),
    result && unprovenNotice(result),
    ...(result?.warnings ?? []).map(({ message }) => notice("warning", inFormTerms(message))),
    fewer && notice("info", inFormTerms(fewer)),
  ];
}

function unprovenNotice({ outcome, stoppedBy, gap }: Result): Child {
  if (outcome === "unknown") return notice("warning", `${STOPS[stoppedBy]} before a solution was found.`);
  const guarantee = gap === null || gap === 1 ? "" : `; it is proven to be within ${formatGap(gap)} of the best`;
  return outcome === "feasible" && notice("info", `${STOPS[stoppedBy]}. This is the best solution found${guarantee}.`);
}

/** How far the search has come, and the parts of the cost if it has several. */
export function searchFigures({ model: { goal }, result, progress }: Job, solution: Result | null): Child[] {
  const latest = result ?? progress;
  const { cost, summary } = solution ?? {};
  const part = (value: number | undefined): string | false =>
    Boolean(cost?.opening || cost?.outliers) && formatNumber(value);
  return tiles({
    [objectiveName(goal)]: formatObjective(latest?.objective, goal, summary?.unit),
    "Lower bound": formatObjective(latest?.bound, goal, summary?.unit),
    Time: formatSeconds((result?.stats ?? progress)?.seconds),
    "Cost of travel": part(cost?.assignment),
    "Cost of opening": part(cost?.opening),
    "Cost of penalties": part(cost?.outliers),
  });
}

export function settingsList(settings: Settings, terms: Terms, more: Record<string, string>): HTMLElement {
  const texts = [...new Map([["model.goal", "cost"], ...settings])].map(([key, value]) => [
    settingName(key),
    settingText(key, value, terms),
  ]);
  return h("dl", { class: "pairs" }, ...tiles({ ...Object.fromEntries(texts), ...more }));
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
