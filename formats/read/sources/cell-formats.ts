/** The number formats of a workbook, where they change what a stored number means. */
import type { Cell } from "../grid.js";
import { walkXml } from "./xml.js";

/** Turns a stored number into what the user sees. */
export type NumberFormat = (value: number) => Cell;

const BUILT_IN_TIMES = /^(?:1[89]|2[01]|3[23]|4[5-7])$/;
const BUILT_IN_DATES = /^(?:1[4-7]|2[27-9]|3[014-6]|5[0-8])$/;
const DAY = 86_400_000;

/** The format of each cell style. A workbook from an old Mac counts its days from 1904. */
export function readFormats(xml: Buffer | undefined, from1904: boolean): (NumberFormat | undefined)[] {
  const dayZero = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const codes = new Map<string | undefined, string | undefined>();
  const formats: (NumberFormat | undefined)[] = [];
  let inCellStyles = false;
  walkXml(xml, {
    open(element, attribute): void {
      if (element === "numFmt") codes.set(attribute("numFmtId"), attribute("formatCode")?.slice(0, 255));
      if (element === "cellXfs") inCellStyles = true;
      if (element !== "xf" || !inCellStyles) return;
      const id = attribute("numFmtId") ?? "0";
      const builtIn = BUILT_IN_TIMES.test(id) ? "h" : BUILT_IN_DATES.test(id) ? "d" : "";
      formats.push(formatOf(codes.get(id) ?? builtIn, dayZero));
    },
    close(element): void {
      if (element === "cellXfs") inCellStyles = false;
    },
  });
  return formats;
}

/** An id shown as 007 is stored as 7, and a date or a length of time is stored as a number of days. */
function formatOf(code: string, dayZero: number): NumberFormat | undefined {
  if (/^00+$/.test(code)) return (value) => (/^\d+$/.test(`${value}`) ? `${value}`.padStart(code.length, "0") : value);
  const letters = code.replace(/"[^"]*"|\[(?![hms]+\])[^\]]*\]|[\\_*]./gi, "");
  if (!/[dmyhs]/i.test(letters)) return undefined;
  if (/[hs]|\[m/i.test(letters) && !/[dy]/i.test(letters)) return clockText;
  return (value) => new Date(dayZero + Math.round(value * DAY)).toJSON()?.replace("T00:00:00.000Z", "") ?? "a date";
}

/** Always hours, minutes and seconds, as in `0:12:00` or `36:00:00.5`, so that it cannot be taken for minutes and seconds. */
function clockText(days: number): string {
  const total = Math.round(Math.abs(days) * DAY);
  const [minutes, seconds] = [Math.floor(total / 60_000) % 60, (total % 60_000) / 1000];
  const padded = (part: number): string => `${part < 10 ? "0" : ""}${part}`;
  return `${days < 0 ? "-" : ""}${Math.floor(total / 3_600_000)}:${padded(minutes)}:${padded(seconds)}`;
}
