/** A batch as a report: charts of its figures, a row for each job, a few maps, and the settings that all share. */
import { Instance } from "../../../shared/instance.js";
import type { Batch } from "../../../shared/schema/batch.js";
import { hasEnded } from "../../../shared/schema/job.js";
import { readableReason } from "../../../shared/words/reasons.js";
import { readingOf, unitOf } from "../../../shared/words/terms.js";
import {
  batchWarnings,
  indexRanges,
  moneyFigures,
  rowsByText,
  sharedTerms,
  stateOf,
  todayFigures,
} from "../batch-words.js";
import { layOut } from "../layout.js";
import { type Scene, sceneOf } from "../map/index.js";
import { counted, formatDistance, formatGap, formatNumber, formatShare } from "../numbers.js";
import { completePlan } from "../plan.js";
import { goalName, inFormTerms, settingName } from "../setting-names.js";
import { formatObjective, objectiveHeading } from "../wording.js";
import { batchCharts, describeSettings } from "./batch-charts.js";
import { type Line, type ReportedBatch, type SortedSettings, sortSettings } from "./batch-rows.js";
import { heatMaps } from "./heat-map.js";
import type { Content } from "./html.js";
import { smallMaps } from "./maps.js";
import * as parts from "./parts.js";

export function batchReport(reported: ReportedBatch): string {
  const { batch } = reported;
  const sorted = sortSettings(reported);
  const { lines, fixed, varied } = sorted;
  const swept = varied.filter((key) => key in lines[0].params).map((key) => settingName(key).toLowerCase());
  const title =
    batch.label?.trim() ||
    (swept.length > 0 ? `A sweep of ${new Intl.ListFormat("en-GB").format(swept)}` : "A batch of jobs");
  return parts.page({ title, facts: [parts.dayOf(batch.finishedAt), batch.id] }, [
    parts.lead(`${question(lines)}${outcomes(lines)}`),
    parts.notes([...limits(batch, lines.length), ...batchWarnings(lines).map(inFormTerms)]),
    batchCharts(sorted),
    heatMaps(sorted),
    parts.section("Jobs", jobsTable(sorted, batch)),
    reasons(lines),
    maps(reported, sorted),
    parts.settingsSections(new Map(fixed)),
    varied.length > 0 && parts.remark("These settings hold for every job. The others are in the table of jobs."),
    !varied.includes("data") && parts.readingSection(readingOf(reported).notes),
  ]);
}

/** Such as "Least distance, weighted by Population. ", if all jobs ask the same. */
function question(lines: Line[]): string {
  const [goal, ...others] = new Set(lines.map(({ model }) => model.goal ?? "cost"));
  const { weight } = sharedTerms(lines);
  const weighted = weight ? `, weighted${weight === "weight" ? "" : ` by ${weight}`}` : "";
  return others.length > 0
    ? ""
    : `${goalName(
        goal,
        lines.some(({ terms }) => terms?.costKinds),
      )}${weighted}. `;
}

function outcomes(lines: Line[]): string {
  const words: Record<string, string> = {
    optimal: "proven optimal",
    "within gap": "within the gap that was asked for",
    feasible: "solved but not proven optimal",
    unknown: "stopped with no solution",
  };
  const counts = new Map<string, number>();
  for (const state of lines.map(stateOf)) counts.set(state, (counts.get(state) ?? 0) + 1);
  const told = [...counts].map(([state, count]) => `${formatNumber(count)} ${words[state] ?? state}`);
  return `${counted(lines.length, "job")}: ${told.join(", ")}.`;
}

function limits(batch: Batch, shown: number): (string | false)[] {
  return [
    !hasEnded(batch) && "The batch had not ended when this report was made.",
    shown < batch.total &&
      `This report covers the first ${formatNumber(shown)} of the batch's ${counted(batch.total, "job")}. Its CSV file has them all.`,
  ];
}

function jobsTable({ lines, varied }: SortedSettings, batch: Batch): Content {
  const goals = new Set(lines.map(({ model }) => model.goal ?? "cost"));
  const goal = goals.size === 1 ? [...goals][0] : null;
  const figure = (name: string, cell: (line: Line) => Content): parts.Column<Line> => ({ name, cell });
  const setting = (key: string): parts.Column<Line> => {
    const isText = lines.some(({ settings }) => typeof (settings.get(key) ?? 0) !== "number");
    return {
      name: settingName(key),
      isText,
      cell: ({ settings }: Line): Content => parts.shortValue(settings, key),
    };
  };
  return parts.table(lines, [
    figure("#", ({ index }) => String(index)),
    lines.some(({ label }) => label !== batch.label && label !== null) && {
      name: "Label",
      isText: true,
      cell: ({ label }: Line): Content => parts.name(label ?? ""),
    },
    ...varied.map(setting),
    { name: "Outcome", isText: true, cell: stateOf },
    figure(goal ? objectiveHeading(goal, { ...sharedTerms(lines), unit: null }) : "Objective", (line) =>
      formatObjective(line.objective, line.model.goal, unitOf(line)),
    ),
    ...moneyFigures(lines).map(({ name, text }) => figure(name, text)),
    figure("Gap", ({ gap }) => formatGap(gap)),
    goal !== "centers" && figure("Centers", ({ centerCount }) => formatNumber(centerCount)),
    ...todayFigures(lines).map(({ name, text }) => figure(name, text)),
    lines.some(({ outlierCount }) => outlierCount) &&
      figure("Outliers", ({ outlierCount }) => formatNumber(outlierCount)),
    figure("Share served", ({ summary }) => formatShare(summary?.servedShare)),
    figure("Mean distance", (line) => formatDistance(line.summary?.meanDistance, unitOf(line))),
    goal !== "radius" && figure("Greatest", (line) => formatDistance(line.summary?.maxDistance, unitOf(line))),
  ]);
}

/** Jobs with the same reason share a row. */
function reasons(lines: Line[]): Content {
  const found = rowsByText(lines, (row) => {
    const text = row.reason ? inFormTerms(readableReason(row.reason, unitOf(row))) : row.error?.message;
    return text ? [text] : [];
  });
  const table = parts.table(
    [...found],
    [
      { name: "#", isText: true, cell: ([, indexes]): Content => indexRanges(indexes) },
      { name: "Reason", isText: true, cell: ([text]): Content => text },
    ],
  );
  const title = lines.some(({ error }) => error) ? "Why jobs are infeasible or failed" : "Why jobs are infeasible";
  return found.size > 0 && parts.section(title, table);
}

function maps({ results, data }: ReportedBatch, { lines, varied }: SortedSettings): Content {
  const layout = layOut(new Instance(data));
  let last: Scene | null = null;
  const shown = lines.flatMap((line) => {
    const result = results[line.index];
    const scene = result && sceneOf(completePlan({ ...line, result, data }), layout, (site) => last?.colours.get(site));
    if (!scene) return [];
    last = scene;
    return [{ title: `#${line.index}: ${describeSettings(line, varied) || line.label || "the same settings"}`, scene }];
  });
  const solved = lines.filter(({ objective }) => objective !== null).length;
  const title = shown.length < solved ? `Maps of ${shown.length} of the ${formatNumber(solved)} solutions` : "Maps";
  return shown.length > 0 && parts.section(title, smallMaps(shown));
}
