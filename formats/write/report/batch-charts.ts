/** A batch's figures against the setting that varies most, with a line for each combination of the others. */

import { withinAskedGap } from "../../../shared/words/proof.js";
import { unitOf } from "../../../shared/words/terms.js";
import { moneyFigures, sharedTerms } from "../batch-words.js";
import { settingName } from "../setting-names.js";
import { INK, PALETTE } from "../style.js";
import { objectiveHeading, withUnit } from "../wording.js";
import type { Line, SortedSettings } from "./batch-rows.js";
import { type Axis, lineChart, markSymbol } from "./chart.js";
import { type Content, html } from "./html.js";
import { icon, name, remark, shortValue } from "./parts.js";

type Figure = number | null | undefined;
type Measure = [title: string, of: (line: Line) => Figure];

export function isProven(line: Line): boolean {
  return line.outcome === "optimal" && !withinAskedGap(line);
}

/** Such as "Max centers 4, Capacity 20". */
export function describeSettings({ settings }: Line, keys: string[]): string {
  return keys.map((key) => `${settingName(key)} ${shortValue(settings, key)}`).join(", ");
}

/** The objective, and each other figure that varies. Those that mean different things in different jobs are left out. */
function measuresOf(lines: Line[]): Measure[] {
  const goals = [...new Set(lines.map(({ model }) => model.goal ?? "cost"))];
  const units = [...new Set(lines.flatMap((line) => (line.summary ? [unitOf(line)] : [])))];
  const goal = goals.length === 1 ? goals[0] : null;
  const others: (Measure | false)[] = [
    ...moneyFigures(lines).map(({ name, of }): Measure => [`Cost of ${name.toLowerCase()}`, of]),
    [
      "Share served (%)",
      ({ summary }: Line): number | null => (summary?.totalWeight ? 100 * (summary.servedShare ?? 0) : null),
    ],
    units.length === 1 && [withUnit("Mean distance", units[0]), ({ summary }: Line): Figure => summary?.meanDistance],
    units.length === 1 &&
      goal !== "radius" && [
        withUnit("Greatest distance", units[0]),
        ({ summary }: Line): Figure => summary?.maxDistance,
      ],
    goal !== "centers" &&
      lines.some(({ centerCount, model }) => centerCount !== null && centerCount !== model.maxCenters) && [
        "Centers",
        ({ centerCount }: Line): Figure => centerCount,
      ],
  ];
  const varies = ([, of]: Measure): boolean => new Set(lines.flatMap((line) => of(line) ?? [])).size > 1;
  const objective: Measure[] = goal
    ? [
        [
          objectiveHeading(goal, { ...sharedTerms(lines), unit: units.length === 1 ? units[0] : null }),
          ({ objective }: Line): Figure => objective,
        ],
      ]
    : [];
  return [...objective, ...others.filter((measure) => measure !== false).filter(varies)];
}

function axisOf(lines: Line[], key: string | undefined): Axis & { x(line: Line): number } {
  const isSweep = Object.keys(lines[0].params).length > 0;
  if (!key || !isSweep) {
    const names = lines.map(({ index }) => String(index));
    return { name: "Job", names, x: ({ index }: Line): number => index };
  }
  if (lines.every(({ settings }) => typeof settings.get(key) === "number")) {
    return { name: settingName(key), names: null, x: ({ settings }: Line): number => Number(settings.get(key)) };
  }
  const textOf = ({ settings }: Line): string => shortValue(settings, key);
  const names = [...new Set(lines.map(textOf))];
  return { name: settingName(key), names, x: (line: Line): number => names.indexOf(textOf(line)) };
}

export function batchCharts({ lines, varied }: SortedSettings): Content {
  const solved = lines.filter(({ objective }) => objective !== null);
  if (solved.length < 2) return null;
  const axis = axisOf(lines, varied[0]);
  const otherKeys = varied.slice(1).filter((key) => key in lines[0].params);
  const drawn = new Set(solved.map((line) => describeSettings(line, otherKeys)));
  const names = [...new Set(lines.map((line) => describeSettings(line, otherKeys)))].filter((own) => drawn.has(own));
  const groups = names.slice(0, PALETTE.length).map((own) => {
    return lines.filter((line) => describeSettings(line, otherKeys) === own).sort((a, b) => axis.x(a) - axis.x(b));
  });
  const charts = measuresOf(lines).map(([title, of]) => {
    const series = groups.map((group, at) => ({
      colour: PALETTE[at],
      marks: group.map((line) => ({ x: axis.x(line), y: of(line) ?? null, isProven: isProven(line) })),
    }));
    return series.some(({ marks }) => marks.some(({ y }) => y !== null)) && lineChart(title, axis, series);
  });
  const legend = [
    names.length > 1 &&
      groups.map((_, at) => html`<span>${icon(markSymbol(PALETTE[at], true))}${name(names[at])}</span>`),
    !solved.every(isProven) && html`<span>${icon(markSymbol(INK, false))}not proven optimal</span>`,
  ];
  return [
    html`<div class="pictures">${charts}</div><p class="legend muted">${legend}</p>\n`,
    names.length > groups.length && remark(`The charts show ${groups.length} of the ${names.length} lines.`),
  ];
}
