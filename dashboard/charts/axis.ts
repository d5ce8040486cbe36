/** Number axes whose labels are short, and never repeat. */
import { nice, ticks } from "d3";

const LETTER_PIXELS = 7.5;

export interface Axis {
  scale: { type: "linear"; domain: number[]; ticks: number[]; tickFormat(value: number): string };
  /** The room that the labels need beside the chart. */
  margin: number;
}

/** The shortest way to write numbers that tells all of `values` apart, with at least `digits` digits. */
export function distinctFormat(values: number[], digits: number = 3): (value: number) => string {
  const distinct = [...new Set(values)];
  const options = { notation: "compact", maximumSignificantDigits: digits } as const;
  // 1.000012M is harder to read than 1,000,012.
  const { format } = new Intl.NumberFormat("en-US", digits > 5 ? { maximumSignificantDigits: digits } : options);
  const repeats = new Set(distinct.map((value) => format(value))).size < distinct.length;
  return repeats && digits < 17 ? distinctFormat(distinct, digits + 1) : format;
}

/** An axis over `values` with about `count` ticks. Whole values get whole ticks. */
export function numberAxis(values: number[], count: number, suffix: string = ""): Axis {
  const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
  // A smaller spread is rounding error, and is drawn flat.
  const isFlat = most - least <= 1e-9 * Math.abs(most);
  const steps = values.every(Number.isInteger) ? Math.min(count, most - least) : count;
  const room = Math.abs(most) / 10 || 1;
  const domain = isFlat ? [most - room, most + room] : nice(least, most, steps);
  const marks = isFlat ? [most] : ticks(domain[0], domain[1], steps);
  // Each label is exact to half a step, or it would misplace its tick.
  const span = isFlat ? Math.abs(most) / 100 : marks[1] - marks[0];
  const digits = Math.floor(Math.log10(Math.abs(domain[1]) || 1)) - Math.floor(Math.log10(span || 1) + 1e-9) + 1;
  const format = distinctFormat(marks, Math.max(3, Math.min(17, digits)));
  const tickFormat = (value: number): string => format(value) + suffix;
  const margin = 14 + LETTER_PIXELS * Math.max(...marks.map((mark) => tickFormat(mark).length));
  return { scale: { type: "linear", domain, ticks: marks, tickFormat }, margin };
}

/** At most `most` of the values, evenly spaced. */
export function thinned<Value>(values: Value[], most: number): Value[] {
  const stride = Math.ceil(values.length / Math.max(1, most));
  return values.filter((_, index) => index % stride === 0);
}

/** As many of the values as have room for their labels in `width`. */
export function fitting<Value>(values: Value[], label: (value: Value) => string, width: number): Value[] {
  return thinned(values, Math.floor(width / widthOf(values.map(label))));
}

export function widthOf(labels: string[]): number {
  return 10 + LETTER_PIXELS * Math.max(0, ...labels.map(({ length }) => length));
}
