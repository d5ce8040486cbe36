/** A sweep's objective over its two settings that vary most, with a table for each combination of the others. */
import { sharedTerms, stateOf } from "../batch-words.js";
import { formatNumber } from "../numbers.js";
import { settingName } from "../setting-names.js";
import { PALETTE } from "../style.js";
import { objectiveHeading } from "../wording.js";
import { describeSettings, isProven } from "./batch-charts.js";
import type { Line, SortedSettings } from "./batch-rows.js";
import { type Content, html } from "./html.js";
import { name, remark, section, shortValue } from "./parts.js";

const MOST_TABLES = 6;
/** The opacity of the highest value's colour, at which dark text still reads well. */
const DARKEST = 0.55;

const LEAST_COMPACT = 1e6;
const plain = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 });
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });

/** The values of a setting as texts. Numbers rise, whatever order they were typed in, and other values follow them. */
function valuesOf(lines: Line[], key: string): string[] {
  const rank = ({ settings }: Line): number => {
    const value = settings.get(key);
    return typeof value === "number" ? value : Number.MAX_VALUE;
  };
  return [...new Set(lines.toSorted((a, b) => rank(a) - rank(b)).map(({ settings }) => shortValue(settings, key)))];
}

export function heatMaps({ lines, varied }: SortedSettings): Content {
  const [down, across, ...others] = varied.filter((key) => key in lines[0].params);
  const goals = new Set(lines.map(({ model }) => model.goal ?? "cost"));
  const values = lines.flatMap(({ objective }) => objective ?? []);
  if (!across || goals.size > 1 || values.length < 2) return null;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const [rows, columns] = [valuesOf(lines, down), valuesOf(lines, across)];
  const place = (...texts: string[]): string => JSON.stringify(texts);
  const lineAt = new Map(
    lines.map((line) => {
      const own = [down, across].map((key) => shortValue(line.settings, key));
      return [place(describeSettings(line, others), ...own), line];
    }),
  );
  const cell = (line: Line | undefined): Content => {
    if (!line || line.objective === null) return html`<td class="muted">${line && stateOf(line)}</td>`;
    const part = most > least ? (line.objective - least) / (most - least) : 0;
    const alpha = Math.round(255 * DARKEST * part)
      .toString(16)
      .padStart(2, "0");
    const mark = !isProven(line) && "*";
    return html`<td style="background:${PALETTE[0]}${alpha}" title="#${String(line.index)}: ${formatNumber(line.objective)}">${(most < LEAST_COMPACT ? plain : compact).format(line.objective)}${mark}</td>`;
  };
  const table = (title: string): Content => {
    const head = columns.map((text) => html`<th scope="col">${name(text)}</th>`);
    const body = rows.map(
      (row) =>
        html`<tr><th scope="row">${name(row)}</th>${columns.map((column) => cell(lineAt.get(place(title, row, column))))}</tr>\n`,
    );
    return html`${title && html`<p>${name(title)}</p>`}<div class="scroll" tabindex="0"><table class="heat"><thead><tr><th>${settingName(down)} ↓ ${settingName(across)} →</th>${head}</tr></thead>
<tbody>${body}</tbody></table></div>`;
  };
  const titles = [...new Set(lines.map((line) => describeSettings(line, others)))];
  const hasUnproven = lines.some((line) => line.objective !== null && !isProven(line));
  return section(
    objectiveHeading([...goals][0], sharedTerms(lines)),
    titles.slice(0, MOST_TABLES).map(table),
    remark(`Darker is higher.${hasUnproven ? " A star marks a solution that is not proven optimal." : ""}`),
    titles.length > MOST_TABLES && remark(`These are ${MOST_TABLES} of ${formatNumber(titles.length)} such tables.`),
  );
}
