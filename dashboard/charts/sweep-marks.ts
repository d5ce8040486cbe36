/** The two pictures of a sweep: a line for one swept setting, and a heat map for two. */
import { cell, dot, lineY, type PlotOptions, ruleX, text } from "@observablehq/plot";
import { interpolateBlues, lab, scaleSequential } from "d3";
import { stateOf } from "../../formats/write/batch-words.js";
import { INK } from "../../formats/write/style.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import { hasEnded } from "../../shared/schema/job.js";
import { distinctFormat, fitting, numberAxis, thinned, widthOf } from "./axis.js";
import type { Measure } from "./measures.js";
import { BLUE } from "./plot.js";

export interface Mark {
  x: unknown;
  y: unknown;
  value: number | undefined;
  row: ResultRow;
}

export interface Side {
  values: unknown[];
  label(value: unknown): string;
}

export interface Picture {
  marks: Mark[];
  measure: Measure;
  width: number;
  links: Record<"href" | "title" | "ariaLabel", (mark: Mark) => string>;
}

export function isUnproven({ value, row }: Mark): boolean {
  return value !== undefined && stateOf(row) !== "optimal";
}

/** What stands in for a value, and what each sign says of its job. */
export const SIGNS: Record<string, string> = {
  "×": "has no solution",
  "?": "ended before it found one",
  "!": "failed",
  "○": "was cancelled with no result",
};

export function signOf({ row }: Mark): string {
  if (!hasEnded(row)) return "…";
  if (row.objective !== null) return "-";
  if (row.status === "failed") return "!";
  return row.outcome === "infeasible" ? "×" : row.outcome ? "?" : "○";
}

export function line({ marks, measure, width, links }: Picture, across: Side): PlotOptions {
  const numbers = across.values.filter((x) => typeof x === "number").sort((a, b) => a - b);
  const isNumeric = numbers.length === across.values.length;
  const unproven = marks.filter(isUnproven);
  const unsolved = marks.filter(({ value }) => value === undefined);
  const bound = ({ row }: Mark): number | undefined => measure.boundOf?.(row) ?? undefined;
  const values = [...marks.flatMap(({ value }) => value ?? []), ...unproven.flatMap((mark) => bound(mark) ?? [])];
  const { scale, margin } = numberAxis(values, 6, measure.suffix);
  const room = width - margin - 44;
  const [least, most] = [numbers[0], numbers[numbers.length - 1]];
  // Values at uneven steps may crowd, so each label keeps clear of the one before.
  const clearance = ((most - least) * widthOf(numbers.map(across.label))) / room;
  const ticks: number[] = [];
  for (const x of numbers) if (x >= (ticks.at(-1) ?? -Infinity) + clearance) ticks.push(x);
  const radius = across.values.length > 60 ? 3 : 6;
  return {
    height: 320,
    marginLeft: margin,
    marginRight: 20,
    marginTop: 28,
    x: isNumeric
      ? { domain: [least, most], inset: 12, ticks, tickFormat: across.label }
      : {
          type: "point",
          domain: across.values,
          ticks: fitting(across.values, across.label, room),
          tickFormat: across.label,
        },
    y: { ...scale, grid: true, insetBottom: unsolved.length > 0 ? 26 : 10, insetTop: 6 },
    marks: [
      isNumeric ? lineY(marks, { x: "x", y: "value", sort: "x", stroke: BLUE, strokeWidth: 2 }) : null,
      ruleX(unproven, { x: "x", y1: "value", y2: bound, stroke: BLUE, strokeOpacity: 0.35, strokeWidth: radius }),
      dot(marks, {
        x: "x",
        y: "value",
        r: radius,
        fill: (mark: Mark): string => (isUnproven(mark) ? "white" : BLUE),
        stroke: (mark: Mark): string => (isUnproven(mark) ? BLUE : "white"),
        ...links,
      }),
      text(unsolved, { x: "x", frameAnchor: "bottom", dy: -4, text: signOf, fontSize: 16, fill: INK, ...links }),
    ],
    color: { type: "identity" },
  };
}

export function heatMap({ marks, measure, width, links }: Picture, across: Side, down: Side): PlotOptions {
  const values = marks.flatMap(({ value }) => value ?? []);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const scale = scaleSequential([least, most], (fraction) => interpolateBlues(0.15 + 0.8 * fraction));
  const colour = ({ value }: Mark): string => (value === undefined ? "#f1efea" : scale(value));
  const ink = (mark: Mark): string => (lab(colour(mark)).l > 55 ? INK : "white");
  const marginLeft = Math.min(width / 3, 14 + widthOf(down.values.map(down.label)));
  const cellWidth = (width - marginLeft) / across.values.length;
  const cellHeight = Math.max(10, Math.min(52, 480 / down.values.length));
  const format = distinctFormat(most - least > 1e-9 * most ? [least, most] : [], 4);
  const label = (mark: Mark): string =>
    mark.value === undefined ? signOf(mark) : format(mark.value) + (measure.suffix ?? "");
  const hasRoom = cellWidth > widthOf(marks.map(label)) && cellHeight > 16;
  const at = { x: "x", y: "y", pointerEvents: "none" };
  const band = { type: "band", tickSize: 0 } as const;
  const xTicks = fitting(across.values, across.label, width - marginLeft);
  return {
    height: 72 + cellHeight * down.values.length,
    marginLeft,
    marginTop: 28,
    marginRight: 0,
    padding: 0,
    color: { type: "identity" },
    x: { ...band, domain: across.values, ticks: xTicks, tickFormat: across.label },
    y: { ...band, domain: down.values, ticks: thinned(down.values, 25), tickFormat: down.label },
    marks: [
      cell(marks, { x: "x", y: "y", fill: colour, inset: 1, rx: 3, ...links }),
      cell(marks.filter(isUnproven), { ...at, stroke: ink, strokeDasharray: "3 3", inset: cellHeight > 16 ? 4 : 2 }),
      text(hasRoom ? marks : marks.filter(({ value }) => value === undefined), { ...at, text: label, fill: ink }),
    ],
  };
}
