/** A workbook is chosen once, and its sheets from a list: one for the points, and maybe others for sites and costs. */
import type { FileReport } from "../../shared/schema/file.js";
import { field, select } from "../dom.js";
import { type Choices, type Files, labelOf, type Part, SHEET_CHOICES, TABLE_PARTS } from "./choices.js";

/** The sheets that each part can be read from. A workbook of one sheet leaves nothing to choose. */
export function sheetLists(files: Files, choices: Choices, report: FileReport | undefined): [Part, string[]][] {
  return TABLE_PARTS.flatMap((part): [Part, string[]][] => {
    const sheets = (part !== "file" && files.has(part) ? report?.[part] : report)?.sheets;
    return sheets && (sheets.length > 1 || choices[SHEET_CHOICES[part]] !== undefined) ? [[part, sheets]] : [];
  });
}

/** The sheets that are named for a part which has no file, provided that another sheet is left for the points. */
export function namedSheets(
  files: Files,
  choices: Choices,
  { sheets = [], suggestedSheets }: FileReport,
): [Part, string][] {
  const named = (["sites", "costs"] as const).flatMap((part): [Part, string][] => {
    const sheet = suggestedSheets?.[part];
    return sheet !== undefined && !files.has(part) && choices[SHEET_CHOICES[part]] === undefined ? [[part, sheet]] : [];
  });
  return named.length < sheets.length ? named : [];
}

export function sheetControl(
  part: Part,
  sheets: string[],
  isDetected: boolean,
  choices: Choices,
  onChange: (sheet: string | undefined) => void,
): HTMLElement {
  const chosen = String(choices[SHEET_CHOICES[part]] ?? "");
  // A sheet that the workbook lacks stays in the list, as the refusal names it.
  const options = [...new Set([...sheets, chosen])].filter(Boolean).map((name): [string, string] => [name, name]);
  const list = select([["", isDetected ? "detected" : "none"], ...options], chosen, (sheet) =>
    onChange(sheet || undefined),
  );
  return field(labelOf(SHEET_CHOICES[part]), list);
}
