import { dot, lineY } from "@observablehq/plot";
import type { Progress } from "../../shared/schema/result.js";
import { fill, h, onResize } from "../dom.js";
import { numberAxis } from "./axis.js";
import { BLUE, chart, ORANGE } from "./plot.js";

const MOST_STEPS = 600;

type Step = Pick<Progress, "seconds" | "objective" | "bound">;

/** The chart of a job's objective and lower bound over time. */
export class ProgressChart {
  readonly element: HTMLElement = h("div", { hidden: true });
  private steps: Step[] = [];
  private frame: number = 0;

  /** `name` says what the objective is. */
  constructor(
    signal: AbortSignal,
    private readonly name: string,
  ) {
    onResize(this.element, signal, () => this.draw());
  }

  add({ seconds, objective, bound }: Step): void {
    // A job that moved to another worker starts its clock again.
    this.steps = this.steps.filter((step) => step.seconds < seconds);
    if (this.steps.length >= MOST_STEPS) this.steps = this.steps.filter((_, index) => index % 2 === 0);
    if (objective !== null || bound !== null) this.steps.push({ seconds, objective, bound });
    this.redraw();
  }

  /** Adds the stored samples from before the first live one. */
  addHistory(history: Step[]): void {
    const start = this.steps[0]?.seconds ?? Infinity;
    this.steps.unshift(...history.filter(({ seconds }) => seconds < start));
    this.redraw();
  }

  private redraw(): void {
    this.element.hidden = this.steps.length < 2;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  private draw(): void {
    const { element } = this;
    if (element.clientWidth === 0) return;
    // A bound of 0 is trivial, and drawing it would squeeze the rest of the chart.
    const steps = this.steps.map((step) => ({ ...step, bound: step.bound || null }));
    const line = { x: "seconds", curve: "step-after", strokeWidth: 2 } as const;
    const last = steps.slice(-1);
    const { scale, margin } = numberAxis(
      steps.flatMap(({ objective, bound }) => [objective ?? [], bound ?? []].flat()),
      4,
    );
    const time = numberAxis([0, ...last.map(({ seconds }) => seconds)], 3, " s");
    const picture = chart({
      width: element.clientWidth,
      height: 140,
      marginLeft: margin,
      marginTop: 8,
      marginBottom: 22,
      ariaLabel: `${this.name} and lower bound over time`,
      x: { label: null, ...time.scale },
      y: { label: null, grid: true, ...scale },
      marks: [
        lineY(steps, { ...line, y: "bound", stroke: ORANGE, strokeDasharray: "4 4" }),
        lineY(steps, { ...line, y: "objective", stroke: BLUE }),
        dot(last, { x: "seconds", y: "bound", fill: ORANGE }),
        dot(last, { x: "seconds", y: "objective", fill: BLUE }),
      ],
    });
    const legend = h(
      "p",
      { class: "legend" },
      h("span", { class: "cost" }, "Best found"),
      h("span", { class: "bound" }, "Lower bound"),
    );
    fill(element, legend, picture);
  }
}
