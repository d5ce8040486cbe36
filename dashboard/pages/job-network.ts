/** A job's money by kind, its changes from today, and its divided points. A job that has none of them has no cards. */
import { costTable, networkTables, todayFacts } from "../../formats/write/network.js";
import type { TextTable } from "../../formats/write/text-table.js";
import type { Instance } from "../../shared/instance.js";
import type { Result } from "../../shared/schema/result.js";
import { type Child, card, h } from "../dom.js";
import { tiles } from "../format.js";
import { plainTable } from "../table.js";

const MOST_ROWS = 15;
const MOST_NAMES = 40;

function tableCard({ title, header, rows, textColumns, more }: TextTable): Child {
  return card(title, plainTable(title, header, rows, textColumns), more && h("p", { class: "muted" }, more));
}

export function networkCards(result: Result, instance: Instance | undefined): Child[] {
  const money = costTable(result);
  const today = todayFacts(result, instance, MOST_NAMES);
  return [
    money && tableCard(money),
    today.length > 0 && card("Against today", h("dl", { class: "pairs" }, ...tiles(Object.fromEntries(today)))),
    ...networkTables(result, instance, MOST_ROWS).map(tableCard),
  ].filter(Boolean);
}
