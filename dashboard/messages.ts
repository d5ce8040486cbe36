/** The service's warnings, reasons and notes, in the words of the pages. */

import { formatNumber } from "../formats/write/numbers.js";
import { inFormTerms } from "../formats/write/setting-names.js";
import type { Metadata } from "../shared/schema/job.js";
import { readableReason } from "../shared/words/reasons.js";
import { type Child, card, h, notice } from "./dom.js";
import { inControlTerms } from "./solve/choices.js";

const MOST_FAILURES = 10;

/** Names the page's controls where a message names a parameter of the upload or a field of the request. */
export function inPageTerms(message: string): string {
  // The form passes on what the files state, so that advice is not for its user.
  return inFormTerms(inControlTerms(message.replace(/ A dataset stores no model, .*/, "")));
}

export function reasonText(reason: string, unit: string | null | undefined): string {
  return inFormTerms(inControlTerms(readableReason(reason, unit)));
}

export function warningNotices(messages: string[]): HTMLElement[] {
  return messages.map((message) => notice("warning", `Warning: ${inPageTerms(message)}`));
}

export function noteLines(notes: string[]): HTMLElement[] {
  return notes.map((note) => h("p", { class: "muted" }, inControlTerms(note)));
}

/** The columns and units that made the data. Data that did not come from a file has none. */
export function readingCard(notes: string[] = []): Child {
  return notes.length > 0 && card("How the data was read", ...noteLines(notes));
}

/** The first of the problems that failed, each with its name and its error. */
export function failureList(title: string, failures: [name: Child, message: string][]): HTMLElement[] {
  const total = failures.length;
  if (total === 0) return [];
  const lines = failures
    .slice(0, MOST_FAILURES)
    .map(([name, message]) => h("li", {}, h("strong", {}, name), `: ${inPageTerms(message)}`));
  const more = total > lines.length && h("p", {}, `… and ${formatNumber(total - lines.length)} more.`);
  return [h("div", { class: "notice error", role: "alert" }, h("p", {}, title), h("ul", {}, ...lines), more)];
}

/** A user's own fields, as text. */
export function metadataCard(metadata: Metadata | null | undefined): Child {
  const entries = Object.entries(metadata ?? {});
  const pairs = entries.map(([name, value]) =>
    h("div", {}, h("dt", {}, name), h("dd", {}, typeof value === "string" ? value : JSON.stringify(value))),
  );
  return pairs.length > 0 && card("Metadata", h("dl", { class: "pairs" }, ...pairs));
}
