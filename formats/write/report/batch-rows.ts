/** A batch's jobs as a report sees them: the settings that they share, and those that tell them apart. */
import type { Batch, ResultRow } from "../../../shared/schema/batch.js";
import type { Data } from "../../../shared/schema/data.js";
import type { Job } from "../../../shared/schema/job.js";
import type { Result } from "../../../shared/schema/result.js";
import { pricedKinds } from "../../../shared/words/money.js";
import { completePlan, planSettings } from "../plan.js";

/** A report has the first of a batch's jobs, up to this many. */
export const REPORTED_JOBS = 1000;
const MOST_MAPS = 6;

export type JobSettings = Pick<Job, "model" | "solver" | "datasetId">;
export type ReportedRow = ResultRow & JobSettings;

export interface ReportedBatch {
  batch: Batch;
  rows: ReportedRow[];
  /** The whole results of the rows that `rowsToMap` chose, by their index. */
  results: Record<number, Result>;
  /** The data that `datasetToMap` named. */
  data: Data;
}

export interface Line extends ReportedRow {
  settings: Map<string, unknown>;
}

export interface SortedSettings {
  lines: Line[];
  fixed: [string, unknown][];
  /** The keys that vary, with the one that has the most values first. */
  varied: string[];
}

/** The row whose data the maps show. */
export function datasetToMap(rows: ReportedRow[]): ReportedRow {
  return rows.find(({ objective }) => objective !== null) ?? rows[0];
}

/** A few solved rows with one dataset, evenly spaced from the first to the last. */
export function rowsToMap(rows: ReportedRow[]): ReportedRow[] {
  const { datasetId } = datasetToMap(rows);
  const solved = rows.filter((row) => row.objective !== null && row.datasetId === datasetId);
  if (solved.length <= MOST_MAPS) return solved;
  return Array.from({ length: MOST_MAPS }, (_, at) => solved[Math.round((at * (solved.length - 1)) / (MOST_MAPS - 1))]);
}

export function sortSettings({ rows, data }: ReportedBatch): SortedSettings {
  const hasOneDataset = rows.every(({ datasetId }) => datasetId === rows[0].datasetId);
  const common = completePlan({ result: null, data: hasOneDataset ? data : null });
  const lines = rows.map((row): Line => {
    const { model, solver, datasetId } = row;
    const { costKinds = pricedKinds(common.data, model), siteNames, pointNames } = row.terms ?? {};
    const settings = planSettings({
      ...common,
      model,
      solver,
      terms: { ...common.terms, costKinds, siteNames, pointNames },
    });
    return { ...row, settings: hasOneDataset ? settings : new Map([["data", datasetId], ...settings]) };
  });
  const counts = [...lines[0].settings.keys()].map((key) => ({
    key,
    count: new Set(lines.map(({ settings }) => JSON.stringify(settings.get(key)))).size,
  }));
  // In a sweep, a default may follow a swept setting, as maxOutliers follows the penalty. It comes after those.
  const isSwept = (key: string): number => Number(key in rows[0].params);
  return {
    lines,
    fixed: counts.filter(({ count }) => count === 1).map(({ key }) => [key, lines[0].settings.get(key)]),
    varied: counts
      .filter(({ count }) => count > 1)
      .sort((a, b) => isSwept(b.key) - isSwept(a.key) || b.count - a.count)
      .map(({ key }) => key),
  };
}
