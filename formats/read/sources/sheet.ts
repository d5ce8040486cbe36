/** The cells of one sheet of an .xlsx workbook. Limits are checked as they are read, as an address can be anything. */
import type { Limits } from "../../../shared/limits.js";
import { type Cell, checkCellCount, mostRows, tooMany } from "../grid.js";
import { walkXml } from "./xml.js";

/** Turns a stored number into what the user sees, where the difference matters. */
type NumberFormat = (value: number) => Cell;

export interface SheetContext {
  strings: string[];
  formats: (NumberFormat | undefined)[];
  limits: Limits;
  /** The rows and cells built so far, over all sheets. */
  cellCount: number;
}

const BUILT_IN_DATES = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;
const DAY_ZERO = Date.UTC(1899, 11, 30);
const DAY = 86_400_000;

export function readSheet(xml: Buffer | undefined, context: SheetContext): Cell[][] {
  const rows: Cell[][] = [];
  const value = new TextGatherer();
  let row = 0;
  let column = 0;
  let type: string | undefined;
  let style = 0;
  walkXml(xml, {
    open(element, attribute): void {
      value.open(element);
      if (element === "row") {
        row = Number(attribute("r") ?? row + 1);
        column = 0;
      } else if (element === "c") {
        column = columnNumber(attribute("r")) || column + 1;
        type = attribute("t");
        style = Number(attribute("s") ?? 0);
      }
    },
    close(element, text): void {
      value.close(element, text);
      const cell = element === "c" ? cellOf(value.take(), type, style, context) : "";
      if (cell === "") return;
      if (!Number.isInteger(row) || row < 1) throw new Error("a cell has no row");
      if (row > mostRows(context.limits)) throw tooMany("points", context.limits, "points");
      context.cellCount += Math.max(0, row - rows.length) + Math.max(0, column - (rows[row - 1]?.length ?? 0));
      checkCellCount(context.cellCount, context.limits);
      while (rows.length < row) rows.push([]);
      const cells = rows[row - 1];
      while (cells.length < column) cells.push("");
      cells[column - 1] = cell;
    },
  });
  const width = rows.reduce((most, cells) => Math.max(most, cells.length), 0);
  const filled = rows.filter((cells) => cells.length > 0);
  context.cellCount += filled.reduce((sum, cells) => sum + width - cells.length, 0);
  checkCellCount(context.cellCount, context.limits);
  for (const cells of filled) while (cells.length < width) cells.push("");
  return rows;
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

/** Two formats matter: an id shown as 007 is stored as 7, and a number that Excel took for a date is not a number. */
export function readFormats(xml: Buffer | undefined): SheetContext["formats"] {
  const codes = new Map<string | undefined, string | undefined>();
  const formats: SheetContext["formats"] = [];
  let inCellStyles = false;
  walkXml(xml, {
    open(element, attribute): void {
      if (element === "numFmt") codes.set(attribute("numFmtId"), attribute("formatCode")?.slice(0, 255));
      if (element === "cellXfs") inCellStyles = true;
      if (element !== "xf" || !inCellStyles) return;
      const id = attribute("numFmtId") ?? "0";
      formats.push(formatOf(codes.get(id) ?? (BUILT_IN_DATES.test(id) ? "d" : "")));
    },
    close(element): void {
      if (element === "cellXfs") inCellStyles = false;
    },
  });
  return formats;
}

function formatOf(code: string): NumberFormat | undefined {
  if (/^00+$/.test(code)) return (value) => (/^\d+$/.test(`${value}`) ? `${value}`.padStart(code.length, "0") : value);
  if (!/[dmyhs]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ""))) return undefined;
  return (value) => new Date(DAY_ZERO + Math.round(value * DAY)).toJSON()?.replace("T00:00:00.000Z", "") ?? "a date";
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
