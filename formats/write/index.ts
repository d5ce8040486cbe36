/** Results as files, for the commands and the API. */
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import type { Data } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import type { Result } from "../../shared/schema/result.js";
import type { SolverSettings } from "../../shared/schema/solver.js";
import { solutionCsv } from "./csv.js";
import { checkGeoJson, solutionGeoJson } from "./geojson.js";
import { keptColumns } from "./kept-columns.js";
import type { FileContent } from "./pieces.js";
import { pointFields } from "./rows.js";
import { noPicture, type Solution } from "./solution.js";
import { checkSheetSize, solutionXlsx } from "./xlsx.js";

export { type CsvCell, csvLine, resultsCsvHeader, resultsCsvLine } from "./csv.js";
export { resultsXlsx } from "./xlsx.js";

export const SOLUTION_FORMATS = ["json", "csv", "geojson", "svg", "xlsx", "html", "gpkg"] as const;
export type SolutionFormat = (typeof SOLUTION_FORMATS)[number];
type PlainFormat = "json" | "csv" | "geojson";

export const CONTENT_TYPES: Record<SolutionFormat, string> = {
  json: "application/json",
  csv: "text/csv; charset=utf-8",
  geojson: "application/geo+json",
  svg: "image/svg+xml",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  html: "text/html; charset=utf-8",
  gpkg: "application/geopackage+sqlite3",
};

export interface Export {
  result: Result;
  data: Data;
  model?: ModelSettings;
  /** Whether CSV and GeoJSON carry the input's columns. By default they do if `data` holds them. */
  keepColumns?: boolean;
  /** Whether GeoJSON has the input's polygons in place of the points. By default it has for contiguous districts. */
  polygons?: boolean;
  /** For a report or a workbook: the result with the existing sites alone, which shows the saving. */
  baseline?: Result;
  /** For a report. `finishedAt` is `null` while the job runs. */
  job?: { solver?: SolverSettings; label?: string | null; id?: string; finishedAt?: string | null };
}

/** Whether the format has nothing to say of a problem with no solution. */
export function needsSolution(format: SolutionFormat): boolean {
  return format !== "json" && format !== "html";
}

function solutionOf(format: SolutionFormat, { result, data, model, keepColumns }: Export): Solution {
  const { assignment, centers } = result;
  if (!assignment || !centers) {
    throw new InputError(`There is no solution to write as ${format}: the outcome is ${result.outcome}.`);
  }
  const instance = new Instance(data, model);
  return { data, instance, result, assignment, centers, keepColumns: keepColumns ?? Boolean(data.source?.columns) };
}

/** The text in pieces of whole lines. Throws `InputError` if the format needs a solution, or coordinates, that are not there. */
export function exportSolution(format: PlainFormat, given: Export): Iterable<string> {
  if (format === "json") return [`${JSON.stringify(given.result)}\n`];
  const solution = solutionOf(format, given);
  if (format === "csv") return solutionCsv(solution);
  checkGeoJson(solution.instance, given.polygons);
  return solutionGeoJson(solution, given.polygons ?? given.model?.contiguous);
}

/** The content of a file in any format. It fails as `exportSolution` does, and for a workbook that is too large. */
export async function solutionFile(format: SolutionFormat, given: Export): Promise<FileContent> {
  // The code for maps is loaded only when it is needed, so that commands start quickly.
  if (format === "html") return (await import("./report/job.js")).jobReport({ ...given.job, ...given });
  if (format === "svg") return (await import("./solution-svg.js")).solutionSvg(solutionOf(format, given));
  if (format === "gpkg") {
    checkExportable(format, given.data);
    return (await import("./geopackage.js")).solutionGeoPackage(solutionOf(format, given));
  }
  return format === "xlsx" ? solutionXlsx(solutionOf(format, given), given.baseline) : exportSolution(format, given);
}

/** Throws before a solve if its solution could not be written in this format. */
export function checkExportable(format: SolutionFormat, data: Data, polygons?: boolean): void {
  const instance = new Instance(data);
  if (format === "geojson") checkGeoJson(instance, polygons);
  if (format === "gpkg" && (instance.pointCoordinates(0)?.length ?? 0) !== 2) {
    throw new InputError("A GeoPackage needs lat and lon, or 2 coordinates, for each point. Use csv or json.");
  }
  if (format === "svg" && !hasCoordinates(instance)) throw noPicture();
  if (format === "xlsx") {
    const fields = pointFields(instance);
    checkSheetSize(instance.pointCount, fields.length + keptColumns(data, instance, fields).length);
  }
}

function hasCoordinates(instance: Instance): boolean {
  return Array.from({ length: instance.pointCount }).every((_, point) => instance.pointCoordinates(point));
}
