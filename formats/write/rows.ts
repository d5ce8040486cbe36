/** The rows that CSV and workbooks share: one for each point of a solution, and one for each job of a batch. */
import type { Instance } from "../../shared/instance.js";
import type { ResultRow } from "../../shared/schema/batch.js";

export type TableCell = string | number | boolean | null | undefined;

export const POINT_FIELDS = ["id", "center", "distance", "outlier", "point", "site"] as const;
const ROW_FIELDS = ["status", "outcome", "objective", "bound", "gap", "centerCount", "outlierCount"] as const;
const STATS_FIELDS = ["seconds", "nodes", "simplexIterations", "solutionsFound", "rootBound"] as const;
const SUMMARY_FIELDS = ["totalWeight", "servedWeight", "servedShare", "meanDistance", "maxDistance", "unit"] as const;

/** Places with no id go by their index. */
export function pointRow(instance: Instance, point: number, site: number | null): TableCell[] {
  const id = instance.pointId(point) ?? point;
  if (site === null) return [id, null, null, true, point, null];
  return [id, instance.siteId(site) ?? site, instance.distance(point, site), false, point, site];
}

export function resultsHeader(paramKeys: string[]): string[] {
  return ["index", "jobId", "label", ...paramKeys, ...ROW_FIELDS, ...STATS_FIELDS, ...SUMMARY_FIELDS, "reason"];
}

export function resultsRow(row: ResultRow, paramKeys: string[]): TableCell[] {
  const params = paramKeys.map((key): TableCell => {
    const value = row.params[key];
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
    row.reason ?? row.error?.message,
  ];
}
