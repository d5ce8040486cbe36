/** A batch's rows as a table. */

import { sharedTerms, stateOf } from "../../formats/write/batch-words.js";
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

function formatParam(value: unknown): string {
  if (Array.isArray(value)) return value.join(",") || "none";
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
  return keys.map((key) => column(key.replace(/^\w+\./, ""), ({ params }) => formatName(formatParam(params[key]))));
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
  const servesLess = rows.some(({ summary, outlierCount }) => summary && outlierCount);
  return formatColumns(rows, [
    column("#", ({ index }) => String(index)),
    ...settingColumns(rows),
    !goal && !rows.some(({ params }) => "model.goal" in params) && column("goal", goalOf),
    column("outcome", stateOf),
    column(objective, (row) => formatBareDistance(row.objective, row.goal === "radius" ? unitOf(row) : null)),
    column("gap", ({ gap }) => formatGap(gap)),
    goal !== "centers" && column("centers", ({ centerCount }) => formatNumber(centerCount)),
    column("outliers", ({ outlierCount }) => formatNumber(outlierCount)),
    servesLess && column("served", ({ summary }) => formatShare(summary?.servedShare)),
    hasSummary && distance("mean", "meanDistance"),
    hasSummary && goal !== "radius" && distance("greatest", "maxDistance"),
    hasSummary && unit === undefined && column("unit", (row) => unitOf(row) ?? "-"),
    column("time", ({ stats }) => formatSeconds(stats?.seconds)),
    column("job", ({ jobId }) => jobId),
  ]);
}
