/** Numbers for people to read, the same in the terminal, the pictures and the dashboard. A missing number is a dash. */
import { CAPACITY_TOLERANCE, GAP_TOLERANCE } from "../task.js";

type Maybe = number | null | undefined;

export const MISSING = "-";

const large = new Intl.NumberFormat("en-US", {
  minimumFractionDigits: 2,
  maximumFractionDigits: 2,
  trailingZeroDisplay: "stripIfInteger",
});
const money = new Intl.NumberFormat("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 5 });

export function formatNumber(value: Maybe): string {
  if (value === null || value === undefined) return MISSING;
  const size = Math.abs(value);
  if (size < 1000 && Number.isInteger(value)) return String(value);
  if (size >= 1e15 || (size > 0 && size < 1e-6)) return value.toExponential(3);
  return (size >= 100 ? large : small).format(value);
}

/** Rounds up, so that a gap is never shown as smaller than it was proven. */
export function formatGap(gap: Maybe): string {
  if (gap === null || gap === undefined) return MISSING;
  if (gap < 1e-4) return gap <= GAP_TOLERANCE ? "0%" : "<0.01%";
  return `${(Math.ceil((gap - GAP_TOLERANCE) * 1e4) / 100).toFixed(2)}%`;
}

/** Rounds down, so that a plan never seems to serve more than it does. */
export function formatShare(share: Maybe): string {
  if (share === null || share === undefined) return MISSING;
  const tenths = Math.floor(share * 1000 * (1 + CAPACITY_TOLERANCE));
  return tenths === 0 && share > 0 ? "<0.1%" : `${tenths === 1000 ? 100 : (tenths / 10).toFixed(1)}%`;
}

/** A part of a whole, to the nearest tenth of a percent. Only nothing reads as 0, and only all as 100. */
export function formatPart(part: Maybe): string {
  if (part === null || part === undefined) return MISSING;
  if (part > 0 && part < 0.0005) return "<0.1%";
  return part >= 1 - CAPACITY_TOLERANCE ? "100%" : `${Math.min(99.9, 100 * part).toFixed(1)}%`;
}

/** Always with two decimals, so that a column of money lines up. An amount below 1 keeps its digits. */
export function formatMoney(value: Maybe): string {
  return typeof value === "number" && (value === 0 || (value >= 1 && value < 1e15))
    ? money.format(value)
    : formatNumber(value);
}

/** A share that no plan can pass, rounded up. */
export function formatCeiling(share: number): string {
  return `${Math.min(1000, Math.ceil(share * 1000 * (1 - CAPACITY_TOLERANCE))) / 10}%`;
}

/** A share that the user gave, with all its digits. */
export function formatPercent(share: number): string {
  return `${Number((100 * share).toPrecision(12))}%`;
}

/** A positive lower bound with three significant digits, which is never more than was proven. */
export function roundedDown(bound: number): number {
  const step = 10 ** (Math.floor(Math.log10(bound)) - 2);
  return Number((Math.floor((bound / step) * (1 + GAP_TOLERANCE)) * step).toPrecision(3));
}

/** Kilometres and miles get two decimals. A distance with no unit may be of any scale, so it is left as it is. */
export function formatBareDistance(distance: Maybe, unit?: string | null): string {
  return unit && distance && distance >= 1 ? large.format(distance) : formatNumber(distance);
}

/** With its unit, if it has one. */
export function formatDistance(distance: Maybe, unit?: string | null): string {
  const text = formatBareDistance(distance, unit);
  return unit && text !== MISSING ? `${text} ${unit}` : text;
}

export function formatSeconds(seconds: Maybe): string {
  if (seconds === null || seconds === undefined) return MISSING;
  if (seconds < 120) return `${seconds.toFixed(seconds < 10 ? 2 : 0)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A count of points that includes parts of some, to two decimals. It is whole only if the count is. */
export function roundedCount(count: number): number {
  const [whole, hundredths] = [Math.round(count), Math.round(100 * count) / 100];
  if (Math.abs(count - whole) < 1e-6) return whole;
  return hundredths === whole ? whole + Math.sign(count - whole) / 100 : hundredths;
}

/** A count with its noun, such as "1 job" or "1,200 jobs". */
export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}
