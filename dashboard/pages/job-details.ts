/** The text parts of a job's page: its notices, costs, settings and log. */

import { formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import { inFormTerms, settingName } from "../../formats/write/setting-names.js";
import {
  fewerCentersNote,
  headline,
  objectiveInTerms,
  objectiveName,
  piecesNote,
} from "../../formats/write/wording.js";
import { messageOf } from "../../shared/errors.js";
import type { Reading } from "../../shared/schema/data.js";
import { INVALID_REQUEST, type Job } from "../../shared/schema/job.js";
import type { Result } from "../../shared/schema/result.js";
import { unitOf } from "../../shared/words/terms.js";
import { button, type Child, card, fill, h, notice } from "../dom.js";
import { tiles } from "../format.js";
import { inPageTerms, reasonText, warningNotices } from "../messages.js";
import type { PageContext } from "../service.js";
import { type Settings, settingText, type Terms } from "../settings.js";

/** The reading has its warnings before there is a result, and has them all where a result repeats only the first. */
export function jobNotices({ status, startedAt, error, result, model }: Job, reading: Reading | undefined): Child[] {
  const fewer = result && fewerCentersNote(result, model);
  const inPieces = result && piecesNote(result);
  const guesses = reading?.warnings ?? [];
  const others = result?.warnings.filter(({ code }) => code !== "input_guess" || guesses.length === 0) ?? [];
  return [
    error && notice("error", error.code === INVALID_REQUEST ? inPageTerms(error.message) : error.message),
    result?.reason && notice("error", `No solution exists. ${reasonText(result.reason, unitOf(result))}`),
    status === "cancelled" &&
      !result &&
      notice("info", `The job was cancelled before it ${startedAt ? "found a solution" : "started"}.`),
    ...warningNotices([...guesses, ...others.map(({ message }) => message)]),
    result?.outcome === "feasible" && notice("info", headline(result)),
    fewer && notice("info", inFormTerms(fewer)),
    inPieces && notice("info", inFormTerms(inPieces)),
  ];
}

/** How far the search has come, and the parts of the cost if it has several. Money has a card of its own. */
export function searchFigures({ model: { goal }, result, progress }: Job, solution: Result | null): Child[] {
  const latest = result ?? progress;
  const { cost, terms } = solution ?? {};
  const part = (value: number | undefined): string | false =>
    !terms?.costKinds && Boolean(cost?.opening || cost?.outliers) && formatNumber(value);
  return tiles({
    [objectiveName(goal)]: objectiveInTerms(latest?.objective, goal, terms),
    "Lower bound": objectiveInTerms(latest?.bound, goal, terms),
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
