/** The sheets of an .xlsx workbook. */
import { posix } from "node:path";
import type { Limits } from "../../../shared/limits.js";
import type { Grid } from "../grid.js";
import { quote, quoteAll } from "../words.js";
import { readFormats } from "./cell-formats.js";
import { readSheet, readStrings, type SheetContext } from "./sheet.js";
import { pickNamed } from "./sheets.js";
import { isTrue, walkXml } from "./xml.js";

interface Sheet {
  name: string;
  hidden: boolean;
  xml: Buffer;
}

interface Outline {
  sheets: Sheet[];
  from1904: boolean;
  isUncalculated: boolean;
}

/** The chosen sheet, or else every visible one. `main` is the path of workbook.xml. */
export function readWorkbook(
  parts: Map<string, Buffer>,
  main: string,
  chosen: string | undefined,
  limits: Limits,
): Grid[] {
  const beside = (path: string): Buffer | undefined => parts.get(pathFrom(main, path));
  const { sheets, from1904, isUncalculated } = readOutline(parts, main);
  const names = sheets.map(({ name }) => name);
  const strings = readStrings(beside("sharedStrings.xml") ?? beside("SharedStrings.xml"), limits);
  const formats = readFormats(beside("styles.xml"), from1904);
  const context: SheetContext = { strings, formats, isUncalculated, limits, cellCount: 0 };
  const hidden = sheets.filter((sheet) => sheet.hidden).map(({ name }) => name);
  const ofAll = `of ${quoteAll(names)}.${hidden.length > 0 ? ` Hidden, and read only with --sheet: ${quoteAll(hidden)}.` : ""}`;
  const gridOf = ({ name, xml }: Sheet): Grid => ({
    name,
    ...readSheet(xml, context),
    notes: sheets.length > 1 && chosen === undefined ? [`Read the sheet ${quote(name)}, ${ofAll}`] : [],
  });
  if (chosen !== undefined) return [gridOf(sheets[pickNamed(names, chosen, "workbook")])];
  const grids = sheets.filter(({ hidden }) => !hidden).map(gridOf);
  if (grids.length === 0) throw new Error("it has no visible sheet");
  return grids;
}

function pathFrom(main: string, target: string): string {
  return /^(?:\/|xl\/)/.test(target) ? target.replace(/^\//, "") : posix.join(posix.dirname(main), target);
}

function readOutline(parts: Map<string, Buffer>, main: string): Outline {
  const paths = new Map<string | undefined, string>();
  walkXml(parts.get(pathFrom(main, "_rels/workbook.xml.rels")), {
    open: (_, attribute): void => void paths.set(attribute("Id"), pathFrom(main, attribute("Target") ?? "")),
  });
  const outline: Outline = { sheets: [], from1904: false, isUncalculated: false };
  walkXml(parts.get(main), {
    open(element, attribute): void {
      if (element === "workbookPr") outline.from1904 ||= isTrue(attribute("date1904"));
      if (element === "calcPr") outline.isUncalculated = isTrue(attribute("fullCalcOnLoad"));
      if (element !== "sheet") return;
      const path = paths.get(attribute("id")) ?? "";
      const xml = parts.get(path);
      if (!xml) throw new Error("a sheet is missing");
      // Listing one large sheet many times must not have it read many times.
      parts.delete(path);
      outline.sheets.push({ name: attribute("name") ?? "", hidden: /hidden/i.test(attribute("state") ?? ""), xml });
    },
  });
  return outline;
}
