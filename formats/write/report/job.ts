/** One job as a report: the answer first, then the map, who is served, the centers, the proof and the settings. */
import type { Instance } from "../../../shared/instance.js";
import type { Goal } from "../../../shared/schema/model.js";
import type { Center, Result, Split, Summary, Terms } from "../../../shared/schema/result.js";
import { readableReason } from "../../../shared/words/reasons.js";
import { answerSentence } from "../../../shared/words/sentence.js";
import {
  costHelp,
  formatCost,
  idleCenters,
  isWeighted,
  leftOutCount,
  readingOf,
  unitOf,
  wholeOf,
} from "../../../shared/words/terms.js";
import { type Scene, sceneOf } from "../map/index.js";
import { centerSymbol, GREY } from "../map/symbols.js";
import { costTable, loadColumns, networkTables, todayFacts, totalCost } from "../network.js";
import {
  counted,
  formatBareDistance,
  formatDistance,
  formatGap,
  formatNumber,
  formatPart,
  formatShare,
  MISSING,
} from "../numbers.js";
import { type CompletedPlan, completePlan, type Plan, planSettings } from "../plan.js";
import { savingOf } from "../saving.js";
import { goalName, inFormTerms } from "../setting-names.js";
import { centerName } from "../solution.js";
import { PALETTE } from "../style.js";
import {
  fewerCentersNote,
  hasPieces,
  headline,
  objectiveInTerms,
  objectiveName,
  piecesNote,
  withUnit,
} from "../wording.js";
import { type Content, html } from "./html.js";
import { fullMap } from "./maps.js";
import * as parts from "./parts.js";

export interface ReportedJob extends Plan {
  result: Result;
  /** The result with the existing sites alone. */
  baseline?: Result;
  finishedAt?: string | null;
}

const MOST_CENTERS = 200;
const MOST_POINTS = 30;
const THE_REST = "A workbook or a CSV file has them all.";

export function jobReport(job: ReportedJob): string {
  const plan = completePlan(job);
  const { instance, centers, summary, model, terms } = plan;
  const result = { ...job.result, centers, summary, terms };
  const reason = result.reason && readableReason(result.reason, terms.unit);
  const scene = sceneOf(plan);
  const goal = model?.goal ?? "cost";
  const fewer = model && fewerCentersNote(result, model, instance?.siteCount);
  const inPieces = piecesNote(result, instance);
  const size = instance ? ` for ${counted(instance.pointCount, "point")}` : "";
  const title = job.label?.trim() || `${goalName(goal, Boolean(terms.costKinds))}${size}`;
  return parts.page({ title, facts: [parts.dayOf(job.finishedAt), job.id] }, [
    parts.lead(answerSentence({ ...job, result })),
    parts.paragraph(inFormTerms(headline(result, reason))),
    parts.notes([
      job.finishedAt === null && "The job had not ended. This is what it would have given if it had been stopped then.",
      ...result.warnings.map(({ message }) => inFormTerms(message)),
      fewer && inFormTerms(fewer),
      inPieces && inFormTerms(inPieces),
    ]),
    centers && tiles(result, goal, terms),
    saving(job, result),
    scene && fullMap(scene),
    moneyAndChanges(result, instance),
    centers && parts.columns(summary && sharesByDistance(summary, terms), proof(result, goal, terms)),
    centers && centers.length > 0 && centersTable(plan, result, centers, scene),
    networkTables(result, instance, MOST_POINTS).map(parts.textTable),
    instance && pointsTable("Outliers", result.outliers, instance, result.splits),
    instance && pointsTable("Points that no center can take", result.infeasiblePoints, instance),
    parts.settingsSections(planSettings(plan)),
    parts.readingSection(readingOf(job).notes),
  ]);
}

function saving({ baseline, ...job }: ReportedJob, result: Result): Content {
  if (!baseline || !result.centers) return null;
  const { figure, text } = savingOf({ ...job, result }, baseline);
  return parts.section(figure ?? "Saving", parts.paragraph(text));
}

function moneyAndChanges(result: Result, instance: Instance | null): Content {
  const money = costTable(result);
  const today = todayFacts(result, instance, MOST_POINTS);
  return [
    money && parts.textTable(money),
    today.length > 0 && parts.section("Against today", parts.facts("pairs", today)),
  ];
}

/** The cost leads only where it is the goal, because the gap beside it is about the goal. */
function tiles(result: Result, goal: Goal, { unit, costUnit }: Terms): Content {
  const { centers, summary, gap } = result;
  return parts.facts("tiles", [
    ["Centers", formatNumber(centers?.length)],
    ["Share served", formatShare(summary?.servedShare)],
    ["Mean distance", formatDistance(summary?.meanDistance, unit)],
    ["Greatest distance", formatDistance(summary?.maxDistance, unit)],
    goal === "cost"
      ? [withUnit("Cost", costUnit), formatNumber(totalCost(result))]
      : ["Outliers", formatNumber(leftOutCount(result))],
    ["Proven gap", gap === null ? "not proven" : formatGap(gap)],
  ]);
}

function shareBar(part: number): Content {
  return html`${parts.bar(part)}<span class="share">${formatShare(part)}</span>`;
}

function sharesByDistance({ within, servedWeight, totalWeight }: Summary, terms: Terms): Content {
  return parts.section(
    "Share served by distance",
    within.length > 0 &&
      parts.table(within, [
        { name: "Within", isText: true, cell: ({ distance }): Content => formatDistance(distance, terms.unit) },
        { name: `Share of ${wholeOf(terms)}`, cell: ({ share }): Content => shareBar(share) },
      ]),
    parts.remark(`A weight of ${formatNumber(servedWeight)} is served, of ${formatNumber(totalWeight)} in all.`),
  );
}

function proof(result: Result, goal: Goal, terms: Terms): Content {
  const { objective, bound, gap } = result;
  // Money has a table of its own.
  const cost = terms.costKinds ? null : result.cost;
  const show = (value: number | null): string => objectiveInTerms(value, goal, terms);
  const meaning =
    gap === null
      ? "No bound is proven, so a much better plan may exist."
      : `No plan that meets the settings can go below the bound${formatGap(gap) === "0%" ? "" : `, so a better one would gain at most ${formatGap(gap)}`}.`;
  return parts.section(
    "Proof and cost",
    parts.facts("pairs", [
      [`Minimised: ${objectiveName(goal).toLowerCase()}`, show(objective)],
      ["Proven lower bound", show(bound)],
      ["Gap", formatGap(gap)],
      cost && ["Cost of distances", formatCost(cost.assignment, terms)],
      cost && cost.opening > 0 && ["Cost of opening", formatNumber(cost.opening)],
      cost && cost.outliers > 0 && ["Penalties for outliers", formatNumber(cost.outliers)],
    ]),
    parts.remark(`${costHelp(terms, result)} ${meaning}`),
  );
}

function centersTable(plan: CompletedPlan, result: Result, centers: Center[], scene: Scene | null): Content {
  const { instance } = plan;
  const idle = new Set(idleCenters({ ...plan, result }));
  const unit = unitOf(result);
  const capacity = ({ site }: Center): number => instance?.capacity(site) ?? Infinity;
  const hasCapacity = centers.some((center) => capacity(center) < Infinity);
  const use = (center: Center): Content =>
    capacity(center) > 0 && capacity(center) < Infinity ? shareBar(center.load / capacity(center)) : MISSING;
  const distance = (heading: string, field: "meanDistance" | "maxDistance"): parts.Column<Center> => ({
    name: withUnit(heading, unit),
    cell: (center: Center): Content => formatBareDistance(center[field], unit),
  });
  const named = (center: Center): Content => {
    const symbol = centerSymbol(center.required, scene ? PALETTE[scene.colours.get(center.site) ?? 0] : GREY);
    const mark = center.required && html` <span class="muted">existing</span>`;
    return [
      parts.icon(symbol),
      parts.name(centerName(center)),
      mark,
      idle.has(center) && html` <span class="muted">idle</span>`,
    ];
  };
  const table = parts.table(
    centers.toSorted((a, b) => (b.weight ?? b.size) - (a.weight ?? a.size)),
    [
      { name: "Center", isText: true, cell: named },
      { name: "Points", cell: ({ size }): Content => formatNumber(size) },
      hasPieces(centers) && { name: "Pieces", cell: ({ pieces }): Content => formatNumber(pieces) },
      isWeighted(result) && { name: "Weight", cell: ({ weight }): Content => formatNumber(weight) },
      centers.some(({ size, load }) => size !== load) && {
        name: "Load",
        cell: ({ load }): Content => formatNumber(load),
      },
      hasCapacity && { name: "Capacity used", cell: use },
      ...loadColumns(centers, instance).map(({ name, text }) => ({ name, cell: text })),
      distance("Mean distance", "meanDistance"),
      distance("Greatest", "maxDistance"),
    ],
    MOST_CENTERS,
    THE_REST,
  );
  return parts.section("Centers", table);
}

/** The heaviest come first. */
function pointsTable(
  title: string,
  points: number[] | null | undefined,
  instance: Instance,
  splits: Split[] = [],
): Content {
  if (!points?.length) return null;
  // An outlier's largest share is the part that is left out.
  const largest = new Map(splits.map(({ point, shares }) => [point, shares[0].share]));
  const amount = (name: string, field: "weight" | "demand"): parts.Column<number> | false =>
    points.some((point) => instance[field](point) !== 1) && {
      name,
      cell: (point: number): Content => formatNumber(instance[field](point)),
    };
  const named = (point: number): Content => parts.name(instance.pointId(point) ?? `point ${point}`);
  const columns = [
    { name: "Point", isText: true, cell: named },
    amount("Weight", "weight"),
    amount("Demand", "demand"),
    points.some((point) => largest.has(point)) && {
      name: "Left out",
      cell: (point: number): Content => formatPart(largest.get(point) ?? 1),
    },
  ];
  const shown = points.toSorted((a, b) => instance.weight(b) - instance.weight(a)).slice(0, MOST_POINTS);
  const half = Math.ceil(shown.length / 2);
  const halves = shown.length > 8 ? [shown.slice(0, half), shown.slice(half)] : [shown];
  const more =
    points.length > shown.length && parts.remark(`… and ${formatNumber(points.length - shown.length)} more.`);
  return parts.section(title, parts.columns(halves.map((some) => parts.table(some, columns))), more);
}
