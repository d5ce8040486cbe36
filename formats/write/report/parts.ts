/** The parts that every report has: the page, and its sections, figures and tables. */
import { VERSION } from "../../../shared/package.js";
import { formatNumber } from "../numbers.js";
import { readableSetting, settingName, settingValue } from "../setting-names.js";
import type { TextTable } from "../text-table.js";
import { type Content, Html, html } from "./html.js";
import { STYLES } from "./styles.js";

export interface Heading {
  title: string;
  /** Small print under the title. */
  facts: (string | null | undefined)[];
}

export interface Column<Row> {
  name: string;
  cell(row: Row): Content;
  /** Text is set to the left and may wrap. Any other column holds numbers. */
  isText?: boolean;
}

const MOST_PHONE_COLUMNS = 3;
const LONGEST_NAME = 120;
const LONGEST_LIST = 30;

/** The page has no script, and its policy lets it load nothing. */
export function page({ title, facts }: Heading, body: Content[]): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Html(STYLES)}</style>
</head>
<body>
<header><h1>${title}</h1><p class="muted">${[...facts, `siteq ${VERSION}`].filter(Boolean).join(" · ")}</p></header>
<main>${body}</main>
</body>
</html>
`.source;
}

/** The day of an ISO time, or today. */
export function dayOf(time?: string | null): string {
  return (time ? new Date(time) : new Date()).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
}

export function section(title: string, ...body: Content[]): Html {
  return html`<section><h2>${title}</h2>${body}</section>\n`;
}

/** Sections side by side, where there is room. */
export function columns(...sections: Content[]): Html {
  return html`<div class="columns">${sections}</div>\n`;
}

export function lead(text: string): Html {
  return html`<p class="lead">${text}</p>\n`;
}

export function paragraph(text: string): Html {
  return html`<p>${text}</p>\n`;
}

/** What the reader noted of the input. */
export function readingSection(texts: string[] = []): Content {
  return texts.length > 0 && section("How the input was read", texts.map(paragraph));
}

export function notes(texts: (string | null | false | undefined)[]): Content {
  return texts.map((text) => text && html`<p class="note">${text}</p>\n`);
}

export function remark(text: string): Html {
  return html`<p class="muted">${text}</p>\n`;
}

/** Names with their values: as large `tiles`, or as the lines of a list of `pairs`. */
export function facts(look: "tiles" | "pairs", entries: ([name: string, value: string] | false | null)[]): Html {
  const items = entries.map((entry) => entry && html`<div><dt>${entry[0]}</dt><dd>${entry[1]}</dd></div>`);
  return html`<dl class="${look}">${items}</dl>\n`;
}

export function bar(part: number): Html {
  return html`<span class="bar"><span style="width:${(100 * Math.min(1, part)).toFixed(1)}%"></span></span>`;
}

export function icon(symbol: string): Html {
  return html`<svg class="icon" viewBox="-8 -8 16 16" aria-hidden="true">${new Html(symbol)}</svg>`;
}

/** A user's name for something, cut if it is very long, and kept from changing the direction of the text around it. */
export function name(text: string | number): Html {
  const letters = [...String(text)];
  return html`<bdi>${letters.slice(0, LONGEST_NAME).join("")}${letters.length > LONGEST_NAME && "…"}</bdi>`;
}

/** The first `most` rows. If there are more, it says how many, and then `more`. */
export function table<Row>(rows: Row[], all: (Column<Row> | false | null)[], most = Infinity, more = ""): Html {
  const shown = all.filter((column): column is Column<Row> => Boolean(column));
  // On a phone, each row of a wide table is a block, and each cell has its own heading.
  const isWide = shown.length > MOST_PHONE_COLUMNS;
  const look = ({ isText }: Column<Row>): Content => isText && html` class="text"`;
  const head = shown.map((column) => html`<th scope="col"${look(column)}>${column.name}</th>`);
  const line = (row: Row): Html =>
    html`<tr>${shown.map((column) => html`<td${look(column)}${isWide && html` data-name="${column.name}"`}>${column.cell(row)}</td>`)}</tr>\n`;
  const rest = rows.length > most && remark(`… and ${formatNumber(rows.length - most)} more. ${more}`);
  return html`<div class="scroll" tabindex="0"><table${isWide && html` class="many"`}><thead><tr>${head}</tr></thead>
<tbody>${rows.slice(0, most).map(line)}</tbody></table></div>${rest}`;
}

export function textTable({ title, header, rows, more, textColumns }: TextTable): Html {
  const all = header.map((heading, at) => ({
    name: heading,
    isText: at < textColumns,
    cell: (row: string[]): Content => (at < textColumns ? name(row[at]) : row[at]),
  }));
  return section(title, table(rows, all), more && remark(more));
}

/** The value of one of `settings`. A long list is cut. */
export function shortValue(settings: Map<string, unknown>, key: string): string {
  const value = settings.get(key);
  const unit = settings.get("data.unit") as string | null | undefined;
  if (!Array.isArray(value) || value.length <= LONGEST_LIST)
    return readableSetting(key, value, unit, settings.get("data.cost") === "money");
  return `${settingValue(value.slice(0, LONGEST_LIST))} and ${formatNumber(value.length - LONGEST_LIST)} more`;
}

/** Those of `settings` whose keys match. One that is not in force is left out. */
function settingsList(settings: Map<string, unknown>, keys: RegExp): Html {
  const shown = [...settings].filter(([key, value]) => keys.test(key) && value !== null && value !== undefined);
  return facts(
    "pairs",
    shown.map(([key]) => [settingName(key), shortValue(settings, key)]),
  );
}

export function settingsSections(settings: Map<string, unknown>): Html {
  return columns(
    section("Model", settingsList(settings, /^model/)),
    section("Data and solver", settingsList(settings, /^(data|solver)/)),
  );
}
