/** The service's warnings, reasons and notes, in the words of the pages. */
import { inFormTerms } from "../formats/write/setting-names.js";
import { readableReason } from "../shared/words/reasons.js";
import { type Child, card, h, notice } from "./dom.js";
import { inControlTerms } from "./solve/choices.js";

/** Names the page's controls where a message names a parameter of the upload or a field of the request. */
export function inPageTerms(message: string): string {
  return inFormTerms(inControlTerms(message));
}

export function reasonText(reason: string, unit: string | null | undefined): string {
  return inFormTerms(readableReason(reason, unit));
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
