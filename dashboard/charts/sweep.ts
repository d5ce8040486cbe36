/** A batch's results against its swept settings. Each mark links to its job. */

import { stateOf } from "../../formats/write/batch-words.js";
import { settingName } from "../../formats/write/setting-names.js";
import { withUnit } from "../../formats/write/wording.js";
import type { ResultRow } from "../../shared/schema/batch.js";
import { field, fill, h, onResize, refresh, select } from "../dom.js";
import { settingText, type Terms } from "../settings.js";
import { remember, remembered } from "../tab.js";
import { thinned } from "./axis.js";
import { type Measure, measuresOf } from "./measures.js";
import { chart } from "./plot.js";
import { heatMap, isUnproven, line, type Mark, SIGNS, type Side, signOf } from "./sweep-marks.js";

/** The x axis for a batch that is a list of jobs, and so has no swept setting. */
const INDEX = "Job";
const MOST_ON_A_LINE = 600;
const MOST_ON_A_SIDE = 50;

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
  private measures: Measure[] = [];
  private keys: string[] = [];
  private chosen: { measure: string; across: string; down: string } = { measure: "", across: INDEX, down: "" };

  constructor(
    signal: AbortSignal,
    private readonly terms: Terms,
  ) {
    onResize(this.figure, signal, () => this.draw());
  }

  show(rows: ResultRow[]): void {
    const isFirst = this.rows.length === 0;
    this.rows = rows;
    this.measures = measuresOf(rows);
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
    Object.assign(this.chosen, remembered("chart"));
    const control = (label: string, name: keyof SweepChart["chosen"], options: string[]): HTMLElement =>
      field(
        label,
        select(
          options.map((key) => [key, settingName(key) || "nothing"]),
          this.chosen[name],
          (value) => {
            this.chosen[name] = value;
            remember("chart", this.chosen);
            this.draw();
          },
        ),
      );
    const axes =
      this.keys.length > 1 ? [control("Across", "across", this.keys), control("Down", "down", ["", ...this.keys])] : [];
    const names = this.measures.map(({ name }) => name);
    fill(this.controls, control("Show", "measure", names), ...axes);
  }

  /** A row's place on an axis: a number, or else the setting's text. */
  private placeOn(key: string, row: ResultRow): unknown {
    const value = key === INDEX ? row.index : row.params[key];
    return typeof value === "number" ? value : settingText(key, value, this.terms);
  }

  /** A key's values, once each. Numbers rise, whatever order they were typed in, and other values follow them. */
  private valuesOf(key: string): unknown[] {
    const rank = (value: unknown): number => (typeof value === "number" ? value : Number.MAX_VALUE);
    return [...new Set(this.rows.map((row) => this.placeOn(key, row)))].sort((a, b) => rank(a) - rank(b));
  }

  private draw(): void {
    const width = this.figure.clientWidth;
    if (this.rows.length === 0 || width === 0) return;
    const { across } = this.chosen;
    const measure = this.measures.find(({ name }) => name === this.chosen.measure) ?? this.measures[0];
    const down = this.chosen.down === across ? "" : this.chosen.down;
    const [allX, allY] = [this.valuesOf(across), this.valuesOf(down)];
    const side = (key: string, values: unknown[]): Side => ({
      values,
      label: (value: unknown): string => (typeof value === "string" ? value : settingText(key, value, this.terms)),
    });
    const xs = side(across, thinned(allX, down ? MOST_ON_A_SIDE : MOST_ON_A_LINE));
    const ys = side(down, thinned(allY, MOST_ON_A_SIDE));
    const marks = this.marksOn(measure, [across, down], [new Set(xs.values), new Set(ys.values)]);
    const describe = (mark: Mark): string => this.describe(mark, measure);
    const links = { href: ({ row }: Mark): string => `#/jobs/${row.jobId}`, title: describe, ariaLabel: describe };
    const options = down
      ? heatMap({ marks, measure, width, links }, xs, ys)
      : line({ marks, measure, width, links }, xs);
    const picture = chart({
      ...options,
      width,
      marginBottom: 44,
      x: { ...options.x, label: settingName(across), labelAnchor: "center", labelArrow: "none" },
      y: {
        ...options.y,
        label: down ? settingName(down) : withUnit(measure.name, measure.unit),
        labelAnchor: "top",
        labelArrow: "none",
      },
    });
    for (const anchor of picture.querySelectorAll("a"))
      anchor.dataset.focus = anchor.getAttribute("xlink:href") ?? anchor.getAttribute("href") ?? "";
    refresh(this.figure, picture);
    const settings = [across, down].filter(Boolean).map(settingName).join(" and ");
    fill(this.title, `${withUnit(measure.name, measure.unit)} by ${settings.toLowerCase()}`);
    fill(
      this.caption,
      ...legendOf(marks, measure, down !== ""),
      this.keys.length > (down ? 2 : 1) &&
        ` Each shows the ${measure.isHigherBetter ? "highest" : "lowest"} value over the other settings.`,
      (xs.values.length < allX.length || ys.values.length < allY.length) &&
        " Only evenly spaced values are drawn; the table has all.",
    );
  }

  private describe(mark: Mark, measure: Measure): string {
    const { row } = mark;
    const settings = Object.entries(row.params).map(
      ([key, value]) => `${settingName(key)} ${settingText(key, value, this.terms)}`,
    );
    const state = stateOf(row) === "feasible" ? "not proven" : stateOf(row);
    return [`Job ${row.index}`, ...settings, `${measure.name} ${measure.text(row)}`, state].join(", ");
  }

  /** One mark for each position on the axes. Of the jobs at that position, it shows the one with the best value. */
  private marksOn(measure: Measure, keys: string[], [xs, ys]: Set<unknown>[]): Mark[] {
    const rank = (value: number | undefined): number =>
      value === undefined ? Infinity : measure.isHigherBetter ? -value : value;
    const marks = new Map<string, Mark>();
    for (const row of this.rows) {
      const [x, y] = keys.map((key) => this.placeOn(key, row));
      if (!xs.has(x) || !ys.has(y)) continue;
      const value = measure.of(row) ?? undefined;
      const other = marks.get(`${x}\n${y}`);
      if (!other || rank(value) < rank(other.value)) marks.set(`${x}\n${y}`, { x, y, value, row });
    }
    return [...marks.values()];
  }
}

function legendOf(marks: Mark[], measure: Measure, isHeatMap: boolean): (string | false)[] {
  const solved = marks.filter(({ value }) => value !== undefined).sort((a, b) => (a.value ?? 0) - (b.value ?? 0));
  const signs = new Set(marks.filter(({ value }) => value === undefined).map(signOf));
  const unproven = marks.filter(isUnproven);
  const hasBounds = !isHeatMap && unproven.some(({ row }) => typeof measure.boundOf?.(row) === "number");
  return [
    "Choose a mark to open its job.",
    isHeatMap &&
      solved.length > 0 &&
      ` The lightest is ${measure.text(solved[0].row)} and the darkest ${measure.text(solved[solved.length - 1].row)}.`,
    unproven.length > 0 && ` A ${isHeatMap ? "dashed cell" : "hollow dot"} is not proven to be the best.`,
    hasBounds && " The best lies on its pale bar.",
    ...Object.entries(SIGNS).map(([sign, meaning]) => signs.has(sign) && ` ${sign} ${meaning}.`),
  ];
}
