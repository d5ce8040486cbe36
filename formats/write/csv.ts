import { stringify } from "csv-stringify/sync";
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Solution } from "./solution.js";

export type CsvCell = string | number | boolean | null | undefined;

const FORMULA = /^(?:[\t\r]|\s*[-=+@＝＋－＠])/;
const PLAIN_NUMBER = /^[-+]?\d+(?:\.\d+)?$/;

const ROW_FIELDS = ["status", "outcome", "objective", "bound", "gap", "centerCount", "outlierCount"] as const;
const STATS_FIELDS = ["seconds", "nodes", "simplexIterations", "solutionsFound", "rootBound"] as const;

/** One line, with its line end. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvLine(cells: CsvCell[]): string {
  return csvLines([cells]);
}

function csvLines(rows: CsvCell[][]): string {
  return stringify(rows, {
    // Where Excel divides cells at semicolons, an unquoted one would start a new cell, and so a formula.
    quoted_match: /[;\t\r]/,
    cast: {
      boolean: String,
      string: (text) => (FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text),
    },
  });
}

/** A row for each point, in the order of the input. Places with no id go by their index. */
export function solutionCsv({ instance, assignment }: Solution): string {
  const rows = assignment.map((site, point): CsvCell[] => {
    const id = instance.pointId(point) ?? point;
    if (site === null) return [id, null, null, true, point, null];
    return [id, instance.siteId(site) ?? site, instance.distance(point, site), false, point, site];
  });
  return csvLines([["id", "center", "distance", "outlier", "point", "site"], ...rows]);
}

export function resultsCsvHeader(paramKeys: string[]): string {
  return csvLine(["index", "jobId", "label", ...paramKeys, ...ROW_FIELDS, ...STATS_FIELDS]);
}

export function resultsCsvLine(row: ResultRow, paramKeys: string[]): string {
  const params = paramKeys.map((key): CsvCell => {
    const value = row.params[key];
    return typeof value === "object" && value !== null ? JSON.stringify(value) : (value as CsvCell);
  });
  const stats = STATS_FIELDS.map((field) => row.stats?.[field]);
  return csvLine([row.index, row.jobId, row.label, ...params, ...ROW_FIELDS.map((field) => row[field]), ...stats]);
}
