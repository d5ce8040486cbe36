/**
 * Numbers as people write them. Most can be read in one way only. `1.234` and `1,234` cannot: the other numbers of
 * the column, then of the table, tell which mark is the decimal one.
 */
import type { Cell } from "./grid.js";

export type DecimalMark = "." | ",";

const LONGEST_NUMBER = 400;
const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED: Record<DecimalMark, RegExp> = {
  ".": /^[-+]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d*)?$/,
};
const DEGREES = /^([NSEW])? ?(-?[\d.,]+) ?°? ?(?:([\d.,]+) ?['′’] ?)?(?:([\d.,]+) ?(?:["″”]|'') ?)?([NSEW])?$/;
/** Degrees, minutes and perhaps seconds that are divided by spaces, colons or the letters d, m and s. */
const UNMARKED =
  /^([NSEW]? ?-?\d{1,3})(?:[ :]|[d°] ?)(\d\d?(?:[.,]\d+)?)(?:(?:[ :]|m ?)(\d\d?(?:[.,]\d+)?)s?|m)?( ?[NSEW])?$/;

/** A cell's number when the decimal mark is known, or `NaN`. */
export function numberWith(cell: Cell, mark: DecimalMark): number {
  if (typeof cell === "number") return cell;
  if (cell.length > LONGEST_NUMBER) return Number.NaN;
  if (mark === "." && PLAIN.test(cell)) return Number(cell);
  let text = tidy(cell);
  if (GROUPED[mark].test(text)) text = text.replace(mark === "." ? /[, '’]/g : /[. '’]/g, "");
  if (mark === ",") text = text.includes(".") ? "" : text.replace(",", ".");
  return PLAIN.test(text) ? Number(text) : Number.NaN;
}

/** A cell's number by the preferred mark, or by the other where only that makes sense. */
export function numberPreferring(cell: Cell, mark: DecimalMark): number {
  const value = numberWith(cell, mark);
  return Number.isNaN(value) ? numberWith(cell, mark === "." ? "," : ".") : value;
}

export function isNumeric(cell: Cell | undefined): boolean {
  return cell !== undefined && cell !== "" && !Number.isNaN(numberPreferring(cell, "."));
}

export function isAmbiguous(cell: Cell): boolean {
  return typeof cell === "string" && cell.length < 12 && AMBIGUOUS.test(tidy(cell));
}

/** The decimal mark of the first cell that can be read with one mark only. */
export function markShownBy(cells: Iterable<Cell>): DecimalMark | undefined {
  for (const cell of cells) {
    if (typeof cell === "number" || !/[.,]/.test(cell)) continue;
    const byPoint = !Number.isNaN(numberWith(cell, "."));
    if (byPoint === Number.isNaN(numberWith(cell, ","))) return byPoint ? "." : ",";
  }
  return undefined;
}

/** A latitude or longitude: a number, `47.37° N` or `47°22'37"N`. No mark in it can group thousands. */
export function degreesOf(cell: Cell, hemispheres: "NS" | "EW"): number {
  if (typeof cell === "number") return cell;
  const plain = numberWith(cell.includes(",") ? cell.replace(",", ".") : cell, ".");
  if (!Number.isNaN(plain) || cell.length > LONGEST_NUMBER) return plain;
  const [, before, whole, minutes = "0", seconds = "0", after] = DEGREES.exec(withUsualMarks(cell)) ?? [];
  const side = before ?? after;
  if (whole === undefined || (side && (whole.startsWith("-") || !hemispheres.includes(side)))) return Number.NaN;
  const [d, m, s] = [whole, minutes, seconds].map((part) => Math.abs(Number(part.replace(",", "."))));
  if (m >= 60 || s >= 60) return Number.NaN;
  return (whole.startsWith("-") || side === hemispheres[1] ? -1 : 1) * (d + m / 60 + s / 3600);
}

function withUsualMarks(degrees: string): string {
  return degrees
    .replace("−", "-")
    .replace(/[º˚∘]/, "°")
    .replace(/[´‘]/g, "'")
    .replace(/′′|’’|“/, '"')
    .replace(UNMARKED, (_, whole, minutes, seconds = "0", side = "") => `${whole}°${minutes}'${seconds}"${side}`);
}

/** Makes full-width digits, no-break spaces and the ways to write a minus plain, and drops a currency sign. */
function tidy(text: string): string {
  return text
    .replace(/[\uff0b-\uff19]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/\s/g, " ")
    .replace(/^[$€£¥] ?| ?[$€£¥]$/g, "")
    .replace(/^[−–]/, "-")
    .replace(/^\((.+)\)$|^(.+)-$/, "-$1$2");
}
