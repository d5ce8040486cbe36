/** The sheets of an .xlsx workbook. */
import { posix } from "node:path";
import type { Limits } from "../../../shared/limits.js";
import type { Grid } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { quote, quoteAll } from "../words.js";
import { readFormats, readSheet, readStrings, type SheetContext } from "./sheet.js";
import { pickNamed } from "./sheets.js";
import { walkXml } from "./xml.js";

interface Sheet {
  name: string;
  hidden: boolean;
  xml: Buffer;
}

/** The chosen sheet, or else every visible one that may hold the data. `main` is the path of workbook.xml. */
export function readWorkbook(
  parts: Map<string, Buffer>,
  main: string,
  chosen: string | undefined,
  limits: Limits,
): Grid[] {
  const beside = (path: string): Buffer | undefined => parts.get(pathFrom(main, path));
  const sheets = listSheets(parts, main);
  const names = sheets.map(({ name }) => name);
  const strings = readStrings(beside("sharedStrings.xml") ?? beside("SharedStrings.xml"), limits);
  const context: SheetContext = { strings, formats: readFormats(beside("styles.xml")), limits, cellCount: 0 };
  const gridOf = ({ name, xml }: Sheet): Grid => ({
    name,
    rows: readSheet(xml, context),
    notes: sheets.length > 1 && chosen === undefined ? [`Read the sheet ${quote(name)}, of ${quoteAll(names)}.`] : [],
  });
  if (chosen !== undefined) return [gridOf(sheets[pickNamed(names, chosen, "workbook")])];
  const grids = sheets.filter(({ hidden }) => !hidden).map(gridOf);
  if (grids.length === 0) throw new Error("it has no visible sheet");
  const withNumbers = grids.filter(({ rows }) => rows.some((cells) => cells.some(isNumeric)));
  return withNumbers.length > 0 ? withNumbers : grids;
}

function pathFrom(main: string, target: string): string {
  return /^(?:\/|xl\/)/.test(target) ? target.replace(/^\//, "") : posix.join(posix.dirname(main), target);
}

function listSheets(parts: Map<string, Buffer>, main: string): Sheet[] {
  const paths = new Map<string | undefined, string>();
  walkXml(parts.get(pathFrom(main, "_rels/workbook.xml.rels")), {
    open: (_, attribute): void => void paths.set(attribute("Id"), pathFrom(main, attribute("Target") ?? "")),
  });
  const sheets: Sheet[] = [];
  walkXml(parts.get(main), {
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
