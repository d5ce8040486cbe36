/** The sheets of an .xlsx workbook. */
import { InputError, messageOf } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { Grid } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { readFormats, readSheet, readStrings, type SheetContext } from "./sheet.js";
import { hasName, namesAxes, SHEETS } from "../vocabulary.js";
import { keyOf, quote, quoteAll } from "../words.js";
import { walkXml } from "./xml.js";
import { unzip } from "./zip.js";

interface Sheet {
  name: string;
  hidden: boolean;
  xml: Buffer;
}

/** The chosen sheet, or else every visible one that may hold the data. */
export async function readWorkbook(bytes: Buffer, chosen: string | undefined, limits: Limits): Promise<Grid[]> {
  try {
    const parts = await unzip(bytes, /^xl\/.*\.xml(?:\.rels)?$/, limits);
    const sheets = listSheets(parts);
    const names = quoteAll(sheets.map(({ name }) => name));
    const strings = readStrings(parts.get("xl/sharedStrings.xml"), limits);
    const context: SheetContext = { strings, formats: readFormats(parts.get("xl/styles.xml")), limits, cellCount: 0 };
    if (chosen !== undefined) {
      const sheet = sheets.find(({ name }) => keyOf(name) === keyOf(chosen)) ?? sheets[Number(chosen) - 1];
      if (!sheet) throw new InputError(`There is no sheet ${quote(chosen)}. The workbook has ${names}.`);
      return [{ rows: readSheet(sheet.xml, context), notes: [] }];
    }
    const grids = sheets
      .filter(({ hidden }) => !hidden)
      .map(({ name, xml }) => ({
        name,
        rows: readSheet(xml, context),
        notes: sheets.length > 1 ? [`Read the sheet ${quote(name)},  of ${names}.`] : [],
      }));
    if (grids.length === 0) throw new Error("it has no visible sheet");
    const withNumbers = grids.filter(({ rows }) => rows.some((cells) => cells.some(isNumeric)));
    return withNumbers.length > 0 ? withNumbers : grids;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The workbook is damaged: ${quote(messageOf(error))}. Save it again, or as CSV.`, [], 400);
  }
}

/** The sheet that is named for the purpose, else the first with coordinates, else the longest. */
export function likeliest(grids: Grid[], purpose: keyof typeof SHEETS): Grid {
  const hasAxes = ({ rows }: Grid): boolean =>
    rows.slice(0, 30).some((cells) => namesAxes(cells.slice(0, 100).map(String)));
  return (
    grids.find(({ name = "" }) => hasName(name, SHEETS[purpose])) ??
    (purpose === "costs" ? undefined : grids.find(hasAxes)) ??
    grids.reduce((best, grid) => (grid.rows.length > best.rows.length ? grid : best))
  );
}

function listSheets(parts: Map<string, Buffer>): Sheet[] {
  const workbook = parts.get("xl/workbook.xml");
  if (!workbook)
    throw new InputError("The file is a zip archive, but no .xlsx workbook. Save it as .xlsx or CSV.", [], 415);
  const paths = new Map<string | undefined, string>();
  walkXml(parts.get("xl/_rels/workbook.xml.rels"), {
    open: (_, attribute): void =>
      void paths.set(attribute("Id"), attribute("Target")?.replace(/^(?:\/?xl\/)?/, "xl/") ?? ""),
  });
  const sheets: Sheet[] = [];
  walkXml(workbook, {
    open(element, attribute): void {
      if (element !== "sheet") return;
      const path = paths.get(attribute("id")) ?? "";
      const xml = parts.get(path);
      if (!xml) throw new Error("a sheet is missing");
      // Listing one large sheet many times must not have it read many times.
      parts.delete(path);
      sheets.push({ name: attribute("name") ?? "", hidden: /hidden/i.test(attribute("state") ?? ""), xml });
    },
  });
  return sheets;
}
