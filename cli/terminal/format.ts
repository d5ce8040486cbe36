/** Numbers and tables for people. A missing number is a dash. */
import { GAP_TOLERANCE } from "../../shared/task.js";
import { inline } from "./output.js";

const CELL_CHARACTERS = 48;
const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/gu;
const MISSING = "-";

const large = new Intl.NumberFormat("en-US", {
  minimumFractionDigits: 2,
  maximumFractionDigits: 2,
  trailingZeroDisplay: "stripIfInteger",
});
const small = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 5 });

type Maybe = number | null | undefined;

export function formatNumber(value: Maybe): string {
  if (value === null || value === undefined) return MISSING;
  return (Math.abs(value) >= 100 ? large : small).format(value);
}

/** Rounds up, so that a gap is never shown as smaller than it was proven. */
export function formatGap(gap: Maybe): string {
  if (gap === null || gap === undefined) return MISSING;
  if (gap < 1e-4) return gap <= GAP_TOLERANCE ? "0%" : "<0.01%";
  return `${(Math.ceil((gap - GAP_TOLERANCE) * 1e4) / 100).toFixed(2)}%`;
}

export function formatSeconds(seconds: Maybe): string {
  if (seconds === null || seconds === undefined) return MISSING;
  if (seconds < 120) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Users' text, harmless and of a length that fits a cell. */
export function formatName(name: string | number): string {
  const characters = [...inline(name)];
  if (characters.length > CELL_CHARACTERS) characters.splice(CELL_CHARACTERS - 1, Infinity, "…");
  return characters.join("");
}

function widthOf(text: string): number {
  return [...text.replace(/\p{Mn}/gu, "")].length + (text.match(WIDE)?.length ?? 0);
}

/** Columns of numbers are set to the right, and others to the left. */
export function formatTable(header: string[], body: string[][]): string {
  const rows = [header, ...body].map((row) => row.map(inline));
  const columns = header.map((_, column) => ({
    width: rows.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0),
    numeric: body.every((row) => /^(-|none|<?[\d,.]+(%| s| min| h)?)$/.test(row[column])),
  }));
  const pad = (cell: string, column: number): string => {
    const space = " ".repeat(columns[column].width - widthOf(cell));
    return columns[column].numeric ? space + cell : cell + space;
  };
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
