import { InputError } from "../../shared/errors.js";
import type { FileChoices, FileReport, SiteColumns } from "../../shared/schema/file.js";

export type SiteChoices = Omit<FileChoices, "demand" | "weight"> & SiteColumns;

export type Remarks = Pick<FileReport, "notes" | "warnings">;

export function emptyReport(format: FileReport["format"]): FileReport {
  const used = { coords: [], lat: null, lon: null, id: [], demand: null, weight: null };
  return { format, columns: [], preview: [], used, notes: [], warnings: [] };
}

/** A column that cannot be chosen or read. `file` lists the columns, so that another can be picked. */
export class ColumnError extends InputError {
  constructor(
    message: string,
    readonly file: FileReport,
  ) {
    super(message);
  }
}
