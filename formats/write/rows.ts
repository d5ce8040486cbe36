/** The rows that CSV and workbooks share: one for each point of a solution, or part of one, and one for each job of a batch. */
import type { Instance } from "../../shared/instance.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import { COST_KINDS } from "../../shared/words/money.js";
import { unitOf } from "../../shared/words/terms.js";
import { sweptEntries } from "./batch-words.js";
import { type Solution, sharesOf } from "./solution.js";

export type TableCell = string | number | boolean | null | undefined;

const POINT_FIELDS = ["id", "center", "distance", "outlier", "point", "site"] as const;
const ROW_FIELDS = ["status", "outcome", "objective", "bound", "gap", "centerCount", "outlierCount"] as const;
const STATS_FIELDS = ["seconds", "nodes", "simplexIterations", "solutionsFound", "rootBound"] as const;
const SUMMARY_FIELDS = ["totalWeight", "servedWeight", "servedShare", "meanDistance", "maxDistance"] as const;
const TODAY_FIELDS = ["opened", "closed", "movedWeight"] as const;

/** `share` is there whenever the request lets a point be divided, so that the columns do not depend on the answer. */
export function pointFields(instance: Instance): string[] {
  return instance.allowsSplits ? [...POINT_FIELDS, "share"] : [...POINT_FIELDS];
}

/** Gives a row of `pointFields` for each part of a point, followed by `kept`. Places with no id go by their index. */
export function pointRows(
  { instance, assignment, result }: Solution,
  kept: ((point: number) => TableCell)[],
): (point: number) => TableCell[][] {
  const [partsOf, hasShare] = [sharesOf(assignment, result.splits), instance.allowsSplits];
  return (point: number): TableCell[][] =>
    partsOf(point).map(({ site, share }) => {
      const id = instance.pointId(point) ?? point;
      const row: TableCell[] =
        site === null
          ? [id, null, null, true, point, null]
          : [id, instance.siteId(site) ?? site, instance.distance(point, site), false, point, site];
      if (hasShare) row.push(share);
      for (const cell of kept) row.push(cell(point));
      return row;
    });
}

export function resultsHeader(paramKeys: string[]): string[] {
  const figures = [...ROW_FIELDS, ...STATS_FIELDS, ...SUMMARY_FIELDS, "unit"];
  const network = [...COST_KINDS.map((kind) => `costDetail.${kind}`), ...TODAY_FIELDS.map((field) => `today.${field}`)];
  return ["index", "jobId", "label", ...paramKeys, ...figures, "reason", ...network];
}

export function resultsRow(row: ResultRow, paramKeys: string[]): TableCell[] {
  const params = paramKeys.map((key): TableCell => {
    const value = sweptEntries(row, key)?.join("; ") ?? row.params[key];
    return typeof value === "object" && value !== null ? JSON.stringify(value) : (value as TableCell);
  });
  return [
    row.index,
    row.jobId,
    row.label,
    ...params,
    ...ROW_FIELDS.map((field) => row[field]),
    ...STATS_FIELDS.map((field) => row.stats?.[field]),
    ...SUMMARY_FIELDS.map((field) => row.summary?.[field]),
    unitOf(row),
    row.reason ?? row.error?.message,
    ...COST_KINDS.map((kind) => row.costDetail?.[kind]),
    ...TODAY_FIELDS.map((field) => row.summary?.today?.[field]),
  ];
}
