/** The chart of gap against time. Each run has its own panel, because most curves of a study would overlap. */

import { formatGap, formatSeconds } from "../../formats/write/numbers.js";
import { PALETTE } from "../../formats/write/style.js";
import { HEADER_HEIGHT, MUTED, svgPage, tenths, text } from "../../formats/write/svg.js";

import type { GapSample, StudyRun } from "./runs.js";

const COLUMNS = 3;
const PANEL = { width: 310, height: 180 };
const PLOT = { left: 50, top: 28, width: 240, height: 118 };
/** The time axis starts no earlier than this many seconds. */
const EARLIEST = 0.001;

/** The time axis is logarithmic, because the runs of a study differ by orders of magnitude. */
class TimeAxis {
  readonly ticks: number[] = [];
  private readonly from: number;
  private readonly to: number;

  constructor(runs: StudyRun[]) {
    const times = runs.flatMap((run) => run.gaps.map(({ seconds }) => Math.log10(Math.max(EARLIEST, seconds))));
    this.from = Math.floor(Math.min(0, ...times));
    this.to = Math.max(this.from + 1, ...times.map((time) => time + 0.1));
    for (let power = this.from; power <= this.to; power++) this.ticks.push(10 ** power);
  }

  x(seconds: number): number {
    const fraction = (Math.log10(Math.max(EARLIEST, seconds)) - this.from) / (this.to - this.from);
    return tenths(PLOT.left + fraction * PLOT.width);
  }
}

/** The gap axis has a square-root scale, which includes 0 and still separates 1% from 4%. */
function yOf(gap: number): number {
  return tenths(PLOT.top + (1 - Math.sqrt(Math.max(0, gap))) * PLOT.height);
}

function steps(gaps: GapSample[], axis: TimeAxis): string {
  const moves = gaps.map(
    ({ seconds, gap }, index) => `${index ? "H" : "M"}${axis.x(seconds)}${index ? "V" : " "}${yOf(gap)}`,
  );
  return moves.join("");
}

function grid(axis: TimeAxis): string[] {
  const label = (x: number, y: number, anchor: string, content: string): string =>
    text(x, y, content, `text-anchor="${anchor}" font-size="10" fill="${MUTED}"`);
  return [
    ...[0, 0.01, 0.1, 0.5, 1].flatMap((gap) => [
      `<path d="M${PLOT.left} ${yOf(gap)}h${PLOT.width}" stroke="#eceff3"/>`,
      label(PLOT.left - 6, yOf(gap) + 3, "end", `${gap * 100}%`),
    ]),
    ...axis.ticks.flatMap((seconds) => [
      `<path d="M${axis.x(seconds)} ${PLOT.top}v${PLOT.height}" stroke="#eceff3"/>`,
      label(axis.x(seconds), PLOT.top + PLOT.height + 15, "middle", `${Number(seconds.toPrecision(1))} s`),
    ]),
  ];
}

function curve(run: StudyRun, axis: TimeAxis): string[] {
  const last = run.gaps.at(-1);
  const caption = (content: string): string =>
    text(PLOT.left + PLOT.width, 18, content, `text-anchor="end" font-size="11" fill="${MUTED}"`);
  if (!last) return [caption(run.outcome === "infeasible" ? "infeasible" : "no solution")];
  const restricted = run.restrictedGap !== null;
  const colour = PALETTE[restricted ? 5 : 0];
  const dashes = restricted ? ' stroke-dasharray="5 3"' : "";
  return [
    `<path class="run" d="${steps(run.gaps, axis)}" fill="none" stroke="${colour}" stroke-width="2"${dashes}/>`,
    `<circle cx="${axis.x(last.seconds)}" cy="${yOf(last.gap)}" r="3.5" fill="${colour}"/>`,
    caption(`${formatGap(last.gap)}, ${formatSeconds(last.seconds)}`),
  ];
}

export function studyChart(runs: StudyRun[]): string {
  const axis = new TimeAxis(runs);
  const width = COLUMNS * PANEL.width;
  const height = HEADER_HEIGHT + Math.ceil(runs.length / COLUMNS) * PANEL.height;
  const backdrop = runs.map((run) => `<path d="${steps(run.gaps, axis)}" fill="none" stroke="#cdd3db"/>`);
  const panels = runs.flatMap((run, index) => [
    `<g transform="translate(${(index % COLUMNS) * PANEL.width} ${HEADER_HEIGHT + Math.floor(index / COLUMNS) * PANEL.height})">`,
    '<use href="#backdrop"/>',
    text(16, 18, run.run, 'font-weight="600"'),
    ...curve(run, axis),
    "</g>",
  ]);
  const subtitle =
    "Grey: the other runs. Dashed: the gap among the sites that indexOrder allows, which proves nothing.";
  return svgPage({ width, height, title: "Gap against time", subtitle }, [
    `<defs><g id="backdrop">${[...grid(axis), ...backdrop].join("")}</g></defs>`,
    ...panels,
  ]);
}
