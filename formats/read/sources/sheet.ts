/** The cells of one sheet of an .xlsx workbook. Limits are checked as they are read, as an address can be anything. */
import type { Limits } from "../../../shared/limits.js";
import { unsavedFormula } from "../cell-faults.js";
import {
  type Cell,
  checkCellCount,
  checkColumnCount,
  columnLetters,
  type Grid,
  isFilled,
  mostRows,
  tooMany,
} from "../grid.js";
import type { NumberFormat } from "./cell-formats.js";
import { isTrue, walkXml } from "./xml.js";

export interface SheetContext {
  strings: string[];
  formats: (NumberFormat | undefined)[];
  /** Whether the workbook asks to be calculated when it is opened, as those do that a program wrote. */
  isUncalculated: boolean;
  limits: Limits;
  /** The rows and cells built so far, over all sheets. */
  cellCount: number;
}

export function readSheet(xml: Buffer | undefined, context: SheetContext): Pick<Grid, "rows" | "hidden"> {
  const rows: Cell[][] = [];
  const hiddenRows = new Set<number>();
  const hiddenSpans: [first: number, last: number][] = [];
  /** The formulas, for as long as every one of them has the value 0. */
  let zeros: [row: number, column: number][] | undefined = context.isUncalculated ? [] : undefined;
  const value = new TextGatherer();
  let [row, column, style] = [0, 0, 0];
  let [isHidden, isFormula, hasValue] = [false, false, false];
  let type: string | undefined;
  walkXml(xml, {
    open(element, attribute): void {
      value.open(element);
      if (element === "row") {
        row = Number(attribute("r") ?? row + 1);
        column = 0;
        isHidden = isTrue(attribute("hidden"));
      } else if (element === "c") {
        column = columnNumber(attribute("r")) || column + 1;
        type = attribute("t");
        style = Number(attribute("s") ?? 0);
        isFormula = hasValue = false;
      } else if (element === "f") isFormula = true;
      else if (element === "v") hasValue = true;
      else if (element === "col" && isTrue(attribute("hidden"))) {
        checkColumnCount(hiddenSpans.push([Number(attribute("min")), Number(attribute("max"))]));
      }
    },
    close(element, text): void {
      value.close(element, text);
      if (element !== "c") return;
      const saved = value.take();
      // A formula that gave empty text has saved that.
      const isUnsaved = isFormula && saved === "" && !(type === "str" && hasValue);
      const cell = isUnsaved ? unsavedAt(row, column) : cellOf(saved, type, style, context);
      if (cell === "") return;
      if (!Number.isInteger(row) || row < 1) throw new Error("a cell has no row");
      if (row > mostRows(context.limits)) throw tooMany("points", context.limits, "points");
      context.cellCount += Math.max(0, row - rows.length) + Math.max(0, column - (rows[row - 1]?.length ?? 0));
      checkCellCount(context.cellCount, context.limits);
      while (rows.length < row) rows.push([]);
      const cells = rows[row - 1];
      while (cells.length < column) cells.push("");
      cells[column - 1] = cell;
      if (isHidden) hiddenRows.add(row);
      if (isFormula && saved === "0") zeros?.push([row, column]);
      else if (isFormula && !isUnsaved) zeros = undefined;
    },
  });
  // XlsxWriter saves 0 for every formula, and leaves the calculation to the spreadsheet.
  for (const [row, column] of zeros ?? []) rows[row - 1][column - 1] = unsavedAt(row, column);
  const width = rows.reduce((most, cells) => Math.max(most, cells.length), 0);
  checkColumnCount(width);
  const filled = rows.filter((cells) => cells.length > 0);
  context.cellCount += filled.reduce((sum, cells) => sum + width - cells.length, 0);
  checkCellCount(context.cellCount, context.limits);
  for (const cells of filled) while (cells.length < width) cells.push("");
  const hiddenColumns = Array.from({ length: width }, (_, at) => at + 1).filter(
    (own) =>
      hiddenSpans.some(([first, last]) => first <= own && own <= last) &&
      filled.some((cells) => isFilled(cells[own - 1])),
  );
  return { rows, hidden: { rows: [...hiddenRows], columns: hiddenColumns } };
}

function unsavedAt(row: number, column: number): Cell {
  return unsavedFormula(`${columnLetters(column)}${row}`);
}

export function readStrings(xml: Buffer | undefined, limits: Limits): string[] {
  const strings: string[] = [];
  const value = new TextGatherer();
  walkXml(xml, {
    open: (element): void => value.open(element),
    close(element, text): void {
      value.close(element, text);
      if (element === "si") checkCellCount(strings.push(value.take()), limits);
    },
  });
  return strings;
}

function cellOf(text: string, type: string | undefined, style: number, { strings, formats }: SheetContext): Cell {
  if (text === "") return "";
  if (type === "s") {
    const shared = strings[Number(text)];
    if (shared === undefined) throw new Error("a cell's text is missing");
    return shared;
  }
  if (type === "b") return text === "1" ? "TRUE" : "FALSE";
  const value = type === undefined || type === "n" ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? (formats[style]?.(value) ?? value) : text;
}

function columnNumber(address = ""): number {
  const letters = /^[A-Z]{0,4}/.exec(address)?.[0] ?? "";
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);
}

/** Joins a value's runs of text, leaving out the phonetic guides of Japanese. */
class TextGatherer {
  private text = "";
  private phonetic = false;

  open(element: string): void {
    if (element === "rPh") this.phonetic = true;
  }

  close(element: string, text: string): void {
    if (element === "rPh") this.phonetic = false;
    else if ((element === "t" || element === "v") && !this.phonetic) this.text += text;
  }

  take(): string {
    const text = this.text.replace(/_x([0-9A-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    this.text = "";
    return text.trim();
  }
}
