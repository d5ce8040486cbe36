/** One result in words: its sentence, what its goal is about, and then who is served and from how far. */
import { costTable, loadColumn, loadColumns, networkTables, todayFacts } from "../../formats/write/network.js";
import {
  counted,
  formatBareDistance,
  formatDistance,
  formatGap,
  formatNumber,
  formatShare,
} from "../../formats/write/numbers.js";
import {
  formatObjective,
  hasPieces,
  headline,
  objectiveInTerms,
  objectiveName,
  withUnit,
} from "../../formats/write/wording.js";
import type { Instance } from "../../shared/instance.js";
import type { Goal } from "../../shared/schema/model.js";
import type { Center, Result, Summary, Terms } from "../../shared/schema/result.js";
import { readableReason } from "../../shared/words/reasons.js";
import { answerSentence } from "../../shared/words/sentence.js";
import {
  type Answer,
  idleCenters,
  isWeighted,
  leftOutCount,
  servedCount,
  termsOf,
  unitOf,
  wholeOf,
} from "../../shared/words/terms.js";
import { type Column, column, formatColumns, formatName, formatTextTable } from "./format.js";
import { inline } from "./output.js";

type Fact = [name: string, text: string];

const CENTERS_SHOWN = 40;
const NAMES_SHOWN = 8;
const ROWS_SHOWN = 12;

function objectiveFacts({ objective, bound, gap, cost }: Result, goal: Goal, terms: Terms): Fact[] {
  const show = (value: number | null): string => formatObjective(value, goal, terms.unit);
  const parts = goal === "cost" && !terms.costKinds ? Object.entries(cost ?? {}).filter(([, value]) => value > 0) : [];
  const sum = parts.map(([name, value]) => `${name} ${formatNumber(value)}`).join(" + ");
  return [
    [objectiveName(goal), `${objectiveInTerms(objective, goal, terms)}${parts.length > 1 ? ` (${sum})` : ""}`],
    ["Gap", bound === null ? "not proven" : `${formatGap(gap)} (proven lower bound ${show(bound)})`],
  ];
}

function centersFact(result: Result, centers: Center[], pointCount: number, terms: Terms): Fact {
  const required = centers.filter((center) => center.required).length;
  const open = `${formatNumber(centers.length)}${required > 0 ? ` (${formatNumber(required)} required)` : ""}`;
  const points = `${formatNumber(servedCount(result))} of ${counted(pointCount, "point")}`;
  const share = result.summary?.servedShare ?? null;
  if (share === null) return ["Centers", `${open}, serving ${points}`];
  if (isWeighted(result))
    return ["Centers", `${open}, serving ${points} and ${formatShare(share)} of ${wholeOf(terms)}`];
  return ["Centers", `${open}, serving ${points}${share < 1 ? ` (${formatShare(share)})` : ""}`];
}

function summaryFacts(summary: Summary, weighted: boolean, { unit }: Terms): Fact[] {
  const { totalWeight, servedWeight, meanDistance, maxDistance, within } = summary;
  const facts: Fact[] = [];
  if (weighted) facts.push(["Weight", `${formatNumber(servedWeight)} of ${formatNumber(totalWeight)} is served`]);
  if (maxDistance !== null) {
    const mean = `${weighted ? "weighted mean" : "mean"} ${formatDistance(meanDistance, unit)}`;
    facts.push(["Distance", `${mean}, greatest ${formatDistance(maxDistance, unit)}`]);
  }
  if (within.length > 1) {
    const pairs = within.map(({ distance, share }) => [formatDistance(distance, unit), formatShare(share)]);
    const row = (at: number): string =>
      pairs.map((pair) => pair[at].padStart(Math.max(pair[0].length, pair[1].length))).join("  ");
    facts.push(["Within", row(0)], ["Served", row(1)]);
  }
  return facts;
}

function centersTable(answer: Answered, centers: Center[], instance: Instance | undefined): string {
  const { result } = answer;
  const { summary } = result;
  const further = loadColumns(centers, instance);
  // Beside further demands, the first has its name and its limits too.
  const load = further.length > 0 ? loadColumn(result.terms?.demand ?? "Load", instance) : loadColumn("Load", null);
  const showsLoad = centers.some((center) => load.text(center) !== formatNumber(center.size));
  const showsWeight = isWeighted(result) && (further.length === 0 || centers.some((own) => own.weight !== own.load));
  const idle = new Set(idleCenters(answer));
  const marks = (center: Center): string =>
    [center.required && "required", idle.has(center) && "idle"].filter(Boolean).join(", ");
  const distance = (heading: string, field: "meanDistance" | "maxDistance"): Column<Center> =>
    column(withUnit(heading, unitOf(result)), (center) => formatBareDistance(center[field], unitOf(result)));
  const largest = centers.toSorted((a, b) => (b.weight ?? b.size) - (a.weight ?? a.size)).slice(0, CENTERS_SHOWN);
  const table = formatColumns(largest, [
    centers.some(({ id }) => id !== null) && column("Center", ({ id }) => formatName(id ?? "-")),
    column("Site", ({ site }) => String(site)),
    column("Points", ({ size }) => formatNumber(size)),
    hasPieces(centers) && column("Pieces", ({ pieces }) => formatNumber(pieces)),
    ...(showsLoad ? [load, ...further] : further).map(({ name, text }) => column(formatName(name), text)),
    showsWeight && column("Weight", ({ weight }) => formatNumber(weight)),
    summary && distance("Mean", "meanDistance"),
    summary && distance("Greatest", "maxDistance"),
    centers.some(marks) && column("", marks),
  ]);
  const more = centers.length - largest.length;
  return more > 0 ? `${table}\n… and ${formatNumber(more)} more. --out writes them all.` : table;
}

function outlierNames(outliers: number[], instance: Instance | undefined): string {
  const names = outliers.slice(0, NAMES_SHOWN).map((point) => formatName(instance?.pointId(point) ?? `#${point}`));
  const more = outliers.length - names.length;
  return `Outliers: ${names.join("; ")}${more > 0 ? `; and ${formatNumber(more)} more` : ""}`;
}

type Answered = Answer & { result: Result };

/** The answer's sentence, and then how the search ended. */
export function opening(answer: Answered): string {
  const { result } = answer;
  const reason = result.reason && readableReason(result.reason, termsOf(answer).unit, { forFlags: true });
  return `${answerSentence(answer)}\n${headline(result, reason)}`;
}

/** `instance` gives places their names, and centers their limits. */
export function describeResult(answer: Answered, instance?: Instance): string {
  const { result, model: { goal = "cost" } = {} } = answer;
  const { summary, centers, assignment, outliers } = result;
  if (!centers || !assignment || !outliers) return opening(answer);
  const terms = termsOf(answer);
  const [objective, gap] = objectiveFacts(result, goal, terms);
  const open = centersFact(result, centers, assignment.length, terms);
  const facts: Fact[] = [
    ...(goal === "centers" ? [open, gap] : [objective, gap, open]),
    ["Outliers", formatNumber(leftOutCount(result))],
    ...(summary ? summaryFacts(summary, isWeighted(result), terms) : []),
    ...todayFacts(result, instance, NAMES_SHOWN),
  ];
  const money = costTable(result);
  const width = Math.max(...facts.map(([name]) => name.length));
  return [
    opening(answer),
    facts.map(([name, text]) => `${name.padEnd(width)}  ${inline(text)}`).join("\n"),
    ...(money ? [formatTextTable(money)] : []),
    ...(centers.length > 0 ? [centersTable(answer, centers, instance)] : []),
    ...networkTables(result, instance, ROWS_SHOWN).map(formatTextTable),
    ...(outliers.length > 0 ? [outlierNames(outliers, instance)] : []),
  ].join("\n\n");
}
