/** A batch's rows as a table. */

import {
  moneyFigures,
  type RowFigure,
  sharedTerms,
  stateOf,
  sweptEntries,
  todayFigures,
} from "../../formats/write/batch-words.js";
import {
  formatBareDistance,
  formatGap,
  formatNumber,
  formatSeconds,
  formatShare,
} from "../../formats/write/numbers.js";
import { objectiveHeading, withUnit } from "../../formats/write/wording.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Goal } from "../../shared/schema/model.js";
import { unitOf } from "../../shared/words/terms.js";
import { type Column, column, formatColumns, formatName } from "./format.js";

function formatParam(row: ResultRow, key: string): string {
  const value = sweptEntries(row, key) ?? row.params[key];
  if (Array.isArray(value)) return value.join(value === row.params[key] ? "," : "; ") || "none";
  return typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? "none");
}

function goalOf({ goal = "cost" }: ResultRow): Goal {
  return goal;
}

/** The value that all share, if there is one. */
function shared<Value>(values: Value[]): Value | undefined {
  return new Set(values).size === 1 ? values[0] : undefined;
}

function settingColumns(rows: ResultRow[]): Column<ResultRow>[] {
  const keys = Object.keys(rows[0]?.params ?? {});
  if (keys.length === 0) return [column("label", ({ label }) => formatName(label ?? "-"))];
  return keys.map((key) => column(key.replace(/^\w+\./, ""), (row) => formatName(formatParam(row, key))));
}

/** A figure that is the objective of every row is shown once, as the objective. */
export function resultsTable(rows: ResultRow[]): string {
  const goal = shared(rows.map(goalOf));
  const units = rows.flatMap((row) => (row.summary ? [unitOf(row)] : []));
  const unit = shared(units);
  const distance = (heading: string, field: "meanDistance" | "maxDistance"): Column<ResultRow> =>
    column(withUnit(heading, unit), (row) => formatBareDistance(row.summary?.[field], unitOf(row)));
  const objective = goal
    ? objectiveHeading(goal, { ...sharedTerms(rows), weight: null, unit }).replace(/^./, (first) => first.toLowerCase())
    : "objective";
  const hasSummary = units.length > 0;
  const servesLess = rows.some(
    ({ summary, outlierCount }) => summary && (outlierCount || (summary.servedShare ?? 1) < 1),
  );
  const figures = (some: RowFigure[]): Column<ResultRow>[] =>
    some.map(({ name, text }) => column(name.toLowerCase(), text));
  return formatColumns(rows, [
    column("#", ({ index }) => String(index)),
    ...settingColumns(rows),
    !goal && !rows.some(({ params }) => "model.goal" in params) && column("goal", goalOf),
    column("outcome", stateOf),
    column(objective, (row) => formatBareDistance(row.objective, row.goal === "radius" ? unitOf(row) : null)),
    ...figures(moneyFigures(rows)),
    column("gap", ({ gap }) => formatGap(gap)),
    goal !== "centers" && column("centers", ({ centerCount }) => formatNumber(centerCount)),
    ...figures(todayFigures(rows)),
    column("outliers", ({ outlierCount }) => formatNumber(outlierCount)),
    servesLess && column("served", ({ summary }) => formatShare(summary?.servedShare)),
    hasSummary && distance("mean", "meanDistance"),
    hasSummary && goal !== "radius" && distance("greatest", "maxDistance"),
    hasSummary && unit === undefined && column("unit", (row) => unitOf(row) ?? "-"),
    column("time", ({ stats }) => formatSeconds(stats?.seconds)),
    column("job", ({ jobId }) => jobId),
  ]);
}
