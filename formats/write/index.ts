/** Results as files, for the commands and the API. */
import { InputError } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import type { Data } from "../../shared/schema/data.js";
import type { ModelSettings } from "../../shared/schema/model.js";
import type { Result } from "../../shared/schema/result.js";
import { solutionCsv } from "./csv.js";
import { solutionGeoJson } from "./geojson.js";
import { solutionSvg } from "./solution-svg.js";

export { type CsvCell, csvLine, resultsCsvHeader, resultsCsvLine } from "./csv.js";

export const SOLUTION_FORMATS = ["json", "csv", "geojson", "svg"] as const;
export type SolutionFormat = (typeof SOLUTION_FORMATS)[number];

export const CONTENT_TYPES: Record<SolutionFormat, string> = {
  json: "application/json",
  csv: "text/csv; charset=utf-8",
  geojson: "application/geo+json",
  svg: "image/svg+xml",
};

const WRITERS = { csv: solutionCsv, geojson: solutionGeoJson, svg: solutionSvg };

/** Throws `InputError` if the format needs a solution, or coordinates, that are not there. */
export function exportSolution(
  format: SolutionFormat,
  { result, data, model }: { result: Result; data: Data; model?: ModelSettings },
): string {
  if (format === "json") return `${JSON.stringify(result)}\n`;
  const { assignment, centers } = result;
  if (!assignment || !centers) {
    throw new InputError(`There is no solution to write as ${format}: the outcome is ${result.outcome}.`);
  }
  return WRITERS[format]({ instance: new Instance(data, model), result, assignment, centers });
}
