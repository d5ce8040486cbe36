/** A batch's results against its swept settings: a line for one, a heat map for two. Each mark links to its job. */
import { cell, dot, lineY, type PlotOptions, text } from "@observablehq/plot";
import { interpolateBlues, lab, scaleSequential } from "d3";
import { formatNumber } from "../../formats/write/numbers.js";
import { INK } from "../../formats/write/style.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import { field, fill, h, onResize, refresh, select } from "../dom.js";
import { settingName, settingValue } from "../format.js";
import { BLUE, chart, compact } from "./plot.js";

const MEASURES: Record<string, (row: ResultRow) => number | null | undefined> = {
  Cost: ({ objective }) => objective,
  Centers: ({ centerCount }) => centerCount,
  Outliers: ({ outlierCount }) => outlierCount,
  "Gap (%)": ({ gap }) => (gap === null ? null : 100 * gap),
  "Time (s)": ({ stats }) => stats?.seconds,
};

/** The x axis for a batch that is a list of jobs, and so has no swept setting. */
const INDEX = "Job";
const MOST_ON_A_LINE = 600;
const MOST_ON_A_SIDE = 50;

interface Mark {
  x: unknown;
  y: unknown;
  value: number | undefined;
  row: ResultRow;
}

export class SweepChart {
  private readonly title: HTMLElement = h("h2");
  private readonly controls: HTMLElement = h("div", { class: "actions" });
  private readonly figure: HTMLElement = h("div");
  private readonly caption: HTMLElement = h("p", { class: "muted" });
  readonly element: HTMLElement = h(
    "section",
    { class: "card" },
    h("div", { class: "heading" }, this.title, this.controls),
    this.figure,
    this.caption,
  );
  private rows: ResultRow[] = [];
  private keys: string[] = [];
  private chosen: { measure: string; across: string; down: string } = { measure: "Cost", across: INDEX, down: "" };

  constructor(signal: AbortSignal) {
    onResize(this.figure, signal, () => this.draw());
  }

  show(rows: ResultRow[]): void {
    const isFirst = this.rows.length === 0;
    this.rows = rows;
    if (isFirst) this.addControls();
    this.draw();
  }

  private addControls(): void {
    const sizes = new Map(Object.keys(this.rows[0]?.params ?? {}).map((key) => [key, this.valuesOf(key).length]));
    this.keys = [...sizes]
      .filter(([, size]) => size > 1)
      .sort((a, b) => b[1] - a[1])
      .map(([key]) => key);
    [this.chosen.across = INDEX, this.chosen.down = ""] = this.keys;
    const control = (label: string, name: keyof SweepChart["chosen"], options: string[]): HTMLElement =>
      field(
        label,
        select(
          options.map((key) => [key, settingName(key) || "nothing"]),
          this.chosen[name],
          (value) => {
            this.chosen[name] = value;
            this.draw();
          },
        ),
      );
    const axes =
      this.keys.length > 1 ? [control("Across", "across", this.keys), control("Down", "down", ["", ...this.keys])] : [];
    fill(this.controls, control("Show", "measure", Object.keys(MEASURES)), ...axes);
  }

  /** A key's values, once each and in the sweep's order. */
  private valuesOf(key: string): unknown[] {
    return [...new Set(this.rows.map((row) => placeOn(key, row)))];
  }

  private draw(): void {
    const width = this.figure.clientWidth;
    if (this.rows.length === 0 || width === 0) return;
    const { measure, across } = this.chosen;
    const down = this.chosen.down === across ? "" : this.chosen.down;
    const [allX, allY] = [this.valuesOf(across), this.valuesOf(down)];
    const [xs, ys] = [thinned(allX, down ? MOST_ON_A_SIDE : MOST_ON_A_LINE), thinned(allY, MOST_ON_A_SIDE)];
    const marks = this.marksOn(across, down, new Set(xs), new Set(ys));
    const describe = ({ row, value }: Mark): string => {
      const settings = Object.entries(row.params).map(([key, own]) => `${settingName(key)} ${settingValue(own)}`);
      return [`Job ${row.index}`, ...settings, `${measure} ${formatNumber(value)}`, row.outcome ?? row.status].join(
        ", ",
      );
    };
    const links: Links = {
      href: ({ row }: Mark): string => `#/jobs/${row.jobId}`,
      title: describe,
      ariaLabel: describe,
    };
    const options = down ? heatMap(marks, xs, ys, width, links) : line(marks, xs, links);
    const picture = chart({
      ...options,
      width,
      marginBottom: 44,
      x: { ...options.x, label: settingName(across), labelAnchor: "center", labelArrow: "none" },
      y: { ...options.y, label: down ? settingName(down) : measure, labelAnchor: "top", labelArrow: "none" },
    });
    for (const anchor of picture.querySelectorAll("a"))
      anchor.dataset.focus = anchor.getAttribute("xlink:href") ?? anchor.getAttribute("href") ?? "";
    refresh(this.figure, picture);
    fill(this.title, `${measure} by ${[across, down].filter(Boolean).map(settingName).join(" and ").toLowerCase()}`);
    const values = marks.flatMap(({ value }) => value ?? []);
    fill(
      this.caption,
      "Choose a mark to open its job.",
      down &&
        values.length > 0 &&
        ` The lightest is ${formatNumber(Math.min(...values))} and the darkest ${formatNumber(Math.max(...values))}.`,
      marks.some((mark) => mark.value === undefined && unsolvedSign(mark) === "×") && " × has no solution.",
      this.keys.length > (down ? 2 : 1) && " Each shows the lowest value over the other settings.",
      (xs.length < allX.length || ys.length < allY.length) &&
        " Only evenly spaced values are drawn; the table has all.",
    );
  }

  /** One mark for each position on the axes. Of the jobs at that position, it shows the one with the lowest value. */
  private marksOn(across: string, down: string, xs: Set<unknown>, ys: Set<unknown>): Mark[] {
    const marks = new Map<string, Mark>();
    for (const row of this.rows) {
      const [x, y] = [placeOn(across, row), placeOn(down, row)];
      if (!xs.has(x) || !ys.has(y)) continue;
      const value = MEASURES[this.chosen.measure](row) ?? undefined;
      const other = marks.get(`${x}\n${y}`);
      if (!other || (value ?? Infinity) < (other.value ?? Infinity)) marks.set(`${x}\n${y}`, { x, y, value, row });
    }
    return [...marks.values()];
  }
}

type Links = Record<"href" | "title" | "ariaLabel", (mark: Mark) => string>;

function placeOn(key: string, row: ResultRow): unknown {
  const value = key === INDEX ? row.index : row.params[key];
  return typeof value === "number" ? value : settingValue(value);
}

function thinned(values: unknown[], most: number): unknown[] {
  const stride = Math.ceil(values.length / most);
  return values.filter((_, index) => index % stride === 0);
}

function line(marks: Mark[], xs: unknown[], links: Links): PlotOptions {
  const numbers = xs.filter((x) => typeof x === "number");
  const isNumeric = numbers.length === xs.length;
  const unsolved = marks.filter(({ value }) => value === undefined);
  return {
    height: 320,
    marginLeft: 56,
    marginTop: 28,
    x: isNumeric
      ? {
          domain: [Math.min(...numbers), Math.max(...numbers)],
          inset: 12,
          ticks: xs.length <= 12 ? numbers : undefined,
          tickFormat: settingValue,
        }
      : { type: "point", domain: xs },
    y: { type: "linear", grid: true, nice: true, insetBottom: 16, tickFormat: compact },
    marks: [
      isNumeric ? lineY(marks, { x: "x", y: "value", sort: "x", stroke: BLUE, strokeWidth: 2 }) : null,
      dot(marks, { x: "x", y: "value", r: xs.length > 60 ? 3 : 6, fill: BLUE, stroke: "white", ...links }),
      text(unsolved, { x: "x", frameAnchor: "bottom", text: unsolvedSign, fontSize: 15, ...links }),
    ],
  };
}

function heatMap(marks: Mark[], xs: unknown[], ys: unknown[], width: number, links: Links): PlotOptions {
  const values = marks.flatMap(({ value }) => value ?? []);
  const scale = scaleSequential([Math.min(...values), Math.max(...values)], (fraction) =>
    interpolateBlues(0.15 + 0.8 * fraction),
  );
  const colour = ({ value }: Mark): string => (value === undefined ? "#f1efea" : scale(value));
  const marginLeft = Math.min(width / 3, 24 + 7 * Math.max(...ys.map((y) => settingValue(y).length)));
  const [cellWidth, cellHeight] = [(width - marginLeft) / xs.length, Math.max(10, Math.min(52, 480 / ys.length))];
  const labels = text(marks, {
    x: "x",
    y: "y",
    text: (mark: Mark): string => (mark.value === undefined ? unsolvedSign(mark) : compact(mark.value)),
    fill: (mark: Mark): string => (lab(colour(mark)).l > 55 ? INK : "white"),
    pointerEvents: "none",
  });
  return {
    height: 72 + cellHeight * ys.length,
    marginLeft,
    marginTop: 28,
    marginRight: 0,
    padding: 0,
    color: { type: "identity" },
    x: { type: "band", domain: xs, ticks: thinned(xs, width / 50), tickSize: 0, tickFormat: settingValue },
    y: { type: "band", domain: ys, ticks: thinned(ys, 25), tickSize: 0, tickFormat: settingValue },
    marks: [
      cell(marks, { x: "x", y: "y", fill: colour, inset: 1, rx: 3, ...links }),
      cellWidth > 46 && cellHeight > 16 ? labels : null,
    ],
  };
}

function unsolvedSign({ row }: Mark): string {
  return row.status === "queued" || row.status === "running" ? "…" : "×";
}
