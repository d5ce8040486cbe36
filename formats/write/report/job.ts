/** One job as a report: the answer first, then the map, who is served, the centers, the proof and the settings. */
import type { Instance } from "../../../shared/instance.js";
import type { Goal } from "../../../shared/schema/model.js";
import type { Center, Result, Summary } from "../../../shared/schema/result.js";
import { type Scene, sceneOf } from "../map/index.js";
import { centerSymbol, GREY } from "../map/symbols.js";
import {
  counted,
  formatBareDistance,
  formatDistance,
  formatGap,
  formatNumber,
  formatShare,
  MISSING,
} from "../numbers.js";
import { type CompletedPlan, completePlan, type Plan, planSettings } from "../plan.js";
import { GOAL_NAMES, inFormTerms } from "../setting-names.js";
import { centerName } from "../solution.js";
import { PALETTE } from "../style.js";
import { fewerCentersNote, formatObjective, headline, isWeighted, objectiveName, withUnit } from "../wording.js";
import { type Content, html } from "./html.js";
import { fullMap } from "./maps.js";
import * as parts from "./parts.js";

export interface ReportedJob extends Plan {
  result: Result;
  id?: string;
  finishedAt?: string | null;
}

const MOST_CENTERS = 200;
const MOST_POINTS = 30;
const THE_REST = "A workbook or a CSV file has them all.";

export function jobReport(job: ReportedJob): string {
  const plan = completePlan(job);
  const { instance, centers, summary, model } = plan;
  const result = { ...job.result, centers, summary };
  const scene = sceneOf(plan);
  const goal = model?.goal ?? "cost";
  const fewer = model && fewerCentersNote(result, model, instance?.siteCount);
  const size = instance ? ` for ${counted(instance.pointCount, "point")}` : "";
  const title = job.label?.trim() || `${GOAL_NAMES[goal]}${size}`;
  return parts.page({ title, facts: [parts.dayOf(job.finishedAt), job.id] }, [
    parts.lead([answer(result, goal), inFormTerms(headline(result))].filter(Boolean).join(" ")),
    parts.notes([
      job.finishedAt === null && "The job had not ended. This is what it would have given if it had been stopped then.",
      ...result.warnings.map(({ message }) => inFormTerms(message)),
      fewer && inFormTerms(fewer),
    ]),
    centers && tiles(result, goal),
    scene && fullMap(scene),
    centers && parts.columns(summary && sharesByDistance(summary), proof(result, goal)),
    centers && centers.length > 0 && centersTable(plan, result, centers, scene),
    instance && pointsTable("Outliers", result.outliers, instance),
    instance && pointsTable("Points that no center can take", result.infeasiblePoints, instance),
    parts.settingsSections(planSettings(plan)),
  ]);
}

function answer(result: Result, goal: Goal): string | null {
  const { centers, assignment, outliers, summary } = result;
  if (!centers || !assignment || !outliers) return null;
  const required = centers.filter((center) => center.required).length;
  const who = `${counted(centers.length, "center")}${required > 0 ? ` (${formatNumber(required)} existing)` : ""}`;
  const all = counted(assignment.length, "point");
  const points =
    outliers.length === 0
      ? assignment.length > 1
        ? `all ${all}`
        : all
      : `${formatNumber(assignment.length - outliers.length)} of ${all}`;
  const share = outliers.length > 0 && isWeighted(result) && summary?.totalWeight;
  const whom = share ? `${formatShare(summary.servedShare)} of the weight (${points})` : points;
  const distance = goal === "cost" ? summary?.meanDistance : summary?.maxDistance;
  const far = distance && summary?.unit && formatDistance(distance, summary.unit);
  const reach = far ? (goal === "cost" ? `, at ${far} on average` : `, within ${far}`) : "";
  return `${who} ${centers.length === 1 ? "serves" : "serve"} ${whom}${reach}.`;
}

function totalCost({ cost }: Result): number | null {
  return cost && cost.assignment + cost.opening + cost.outliers;
}

/** The cost leads only where it is the goal, because the gap beside it is about the goal. */
function tiles(result: Result, goal: Goal): Content {
  const { centers, outliers, summary, gap } = result;
  return parts.facts("tiles", [
    ["Centers", formatNumber(centers?.length)],
    ["Share served", formatShare(summary?.servedShare)],
    ["Mean distance", formatDistance(summary?.meanDistance, summary?.unit)],
    ["Greatest distance", formatDistance(summary?.maxDistance, summary?.unit)],
    goal === "cost" ? ["Cost", formatNumber(totalCost(result))] : ["Outliers", formatNumber(outliers?.length)],
    ["Proven gap", gap === null ? "not proven" : formatGap(gap)],
  ]);
}

function shareBar(part: number): Content {
  return html`${parts.bar(part)}<span class="share">${formatShare(part)}</span>`;
}

function sharesByDistance({ within, unit, servedWeight, totalWeight }: Summary): Content {
  return parts.section(
    "Share served by distance",
    within.length > 0 &&
      parts.table(within, [
        { name: "Within", isText: true, cell: ({ distance }): Content => formatDistance(distance, unit) },
        { name: "Share of the weight", cell: ({ share }): Content => shareBar(share) },
      ]),
    parts.remark(`A weight of ${formatNumber(servedWeight)} is served, of ${formatNumber(totalWeight)} in all.`),
  );
}

function proof({ objective, bound, gap, cost, summary }: Result, goal: Goal): Content {
  const show = (value: number | null): string => formatObjective(value, goal, summary?.unit);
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
      cost && ["Cost of distances", formatNumber(cost.assignment)],
      cost && cost.opening > 0 && ["Cost of opening", formatNumber(cost.opening)],
      cost && cost.outliers > 0 && ["Penalties for outliers", formatNumber(cost.outliers)],
    ]),
    parts.remark(meaning),
  );
}

function centersTable({ instance }: CompletedPlan, result: Result, centers: Center[], scene: Scene | null): Content {
  const unit = result.summary?.unit;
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
    return [parts.icon(symbol), parts.name(centerName(center)), mark];
  };
  const table = parts.table(
    centers.toSorted((a, b) => (b.weight ?? b.size) - (a.weight ?? a.size)),
    [
      { name: "Center", isText: true, cell: named },
      { name: "Points", cell: ({ size }): Content => formatNumber(size) },
      isWeighted(result) && { name: "Weight", cell: ({ weight }): Content => formatNumber(weight) },
      centers.some(({ size, load }) => size !== load) && {
        name: "Load",
        cell: ({ load }): Content => formatNumber(load),
      },
      hasCapacity && { name: "Capacity used", cell: use },
      distance("Mean distance", "meanDistance"),
      distance("Greatest", "maxDistance"),
    ],
    MOST_CENTERS,
    THE_REST,
  );
  return parts.section("Centers", table);
}

/** The heaviest come first. */
function pointsTable(title: string, points: number[] | null | undefined, instance: Instance): Content {
  if (!points?.length) return null;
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
  ];
  const shown = points.toSorted((a, b) => instance.weight(b) - instance.weight(a)).slice(0, MOST_POINTS);
  const half = Math.ceil(shown.length / 2);
  const halves = shown.length > 8 ? [shown.slice(0, half), shown.slice(half)] : [shown];
  const more =
    points.length > shown.length && parts.remark(`… and ${formatNumber(points.length - shown.length)} more.`);
  return parts.section(title, parts.columns(halves.map((some) => parts.table(some, columns))), more);
}
