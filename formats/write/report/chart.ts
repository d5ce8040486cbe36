/** A line chart of one figure of a batch against a setting. */
import { nice, ticks } from "d3-array";
import { MUTED, tenths, text } from "../svg.js";
import { Html, html } from "./html.js";
import { HALF_WIDTH } from "./maps.js";

export interface Mark {
  x: number;
  /** `null` breaks the line. */
  y: number | null;
  isProven: boolean;
}

export interface Series {
  colour: string;
  marks: Mark[];
}

export interface Axis {
  name: string;
  /** For values that are not numbers: the name of each, whose x is its index. */
  names: string[] | null;
}

const HEIGHT = 230;
const PLOT = { left: 52, right: HALF_WIDTH - 22, top: 10, bottom: HEIGHT - 42 };
const MOST_NAMES = 8;
/** With more marks than this, they are small, so that the line still shows. */
const MOST_LARGE_MARKS = 60;

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 6 });

export function markSymbol(colour: string, isProven: boolean, x = 0, y = 0, radius = 3.5): string {
  return `<circle cx="${x}" cy="${y}" r="${radius}" fill="${isProven ? colour : "#fff"}" stroke="${colour}" stroke-width="1.5"/>`;
}

/** Round values in the range. Whole values get whole ticks. */
function ticksFor(values: number[], from: number, to: number): number[] {
  const areWhole = values.every(Number.isInteger);
  return ticks(from, to, 5).filter((tick) => !areWhole || Number.isInteger(tick));
}

function scale(from: number, to: number, start: number, end: number): (value: number) => number {
  return (value: number): number => tenths(start + (end - start) * (to > from ? (value - from) / (to - from) : 0.5));
}

function xTicks({ names }: Axis, xs: number[]): [number, string][] {
  if (!names) return ticksFor(xs, Math.min(...xs), Math.max(...xs)).map((tick) => [tick, compact.format(tick)]);
  const step = Math.ceil(names.length / MOST_NAMES);
  const room = Math.floor((60 * step) / names.length);
  const shortened = (name: string): string =>
    [...name].length > room ? `${[...name].slice(0, room - 1).join("")}…` : name;
  return names.flatMap((name, at): [number, string][] => (at % step === 0 ? [[at, shortened(name)]] : []));
}

/** The y axis starts at 0. Values that have only names are not joined by a line. */
export function lineChart(title: string, axis: Axis, series: Series[]): Html {
  const all = series.flatMap(({ marks }) => marks);
  const [xs, ys] = [all.map(({ x }) => x), all.flatMap(({ y }) => y ?? [])];
  const [, top] = nice(0, Math.max(...ys) || 1, 5);
  const inset = axis.names ? 0.5 : 0;
  const across = scale(Math.min(...xs) - inset, Math.max(...xs) + inset, PLOT.left + 8, PLOT.right);
  const down = scale(0, top, PLOT.bottom, PLOT.top);
  const label = (x: number, y: number, anchor: string, content: string): string =>
    text(x, y, content, `text-anchor="${anchor}" fill="${MUTED}"`);
  const line = (marks: Mark[]): string =>
    marks
      .map(({ x, y }, at) => (y === null ? "" : `${marks[at - 1]?.y == null ? "M" : "L"}${across(x)} ${down(y)}`))
      .join("");
  const radius = all.length > MOST_LARGE_MARKS ? 1.6 : 3.5;
  const elements = [
    ...ticksFor(ys, 0, top).flatMap((tick) => [
      `<path d="M${PLOT.left} ${down(tick)}H${PLOT.right + 8}" stroke="${tick === 0 ? "#b9c3cf" : "#e8ecf1"}"/>`,
      label(PLOT.left - 6, down(tick) + 4, "end", compact.format(tick)),
    ]),
    ...xTicks(axis, xs).map(([x, name]) => label(across(x), PLOT.bottom + 17, "middle", name)),
    label((PLOT.left + PLOT.right) / 2, HEIGHT - 6, "middle", axis.name),
    ...series.flatMap(({ colour, marks }) => [
      axis.names ? "" : `<path d="${line(marks)}" fill="none" stroke="${colour}" stroke-width="1.8"/>`,
      ...marks.map(({ x, y, isProven }) =>
        y === null ? "" : markSymbol(colour, isProven, across(x), down(y), radius),
      ),
    ]),
  ];
  const box = `0 0 ${HALF_WIDTH} ${HEIGHT}`;
  return html`<figure><figcaption class="title">${title}</figcaption>
<svg class="chart" viewBox="${box}" role="img" aria-label="${title} against ${axis.name}">${new Html(elements.join(""))}</svg></figure>\n`;
}
