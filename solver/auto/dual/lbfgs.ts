/** Limited-memory BFGS, which maximises a smooth concave function. */
import { LBFGS } from "../../params.js";

export interface SmoothFunction {
  evaluate(point: Float64Array, gradient: Float64Array): number;
}

interface Memory {
  step: Float64Array;
  /** How much the gradient fell over the step. */
  fall: Float64Array;
  curvature: number;
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

function addScaled(into: Float64Array, factor: number, values: Float64Array): void {
  for (let at = 0; at < into.length; at++) into[at] += factor * values[at];
}

export class Lbfgs {
  private readonly memory: Memory[] = [];
  /** The first guess at the inverse curvature is `stretch` · `scales`. */
  private stretch: number = 0.01;

  constructor(
    /** Improved in place. */
    private readonly point: Float64Array,
    private readonly scales: Float64Array,
    private readonly meter: { work: number; outOfBudget(): boolean },
  ) {}

  private direction(gradient: Float64Array, into: Float64Array): void {
    const { memory, scales } = this;
    into.set(gradient);
    const factors = memory.map(({ step, fall, curvature }) => {
      const factor = dot(step, into) / curvature;
      addScaled(into, -factor, fall);
      return factor;
    });
    for (let at = 0; at < into.length; at++) into[at] *= this.stretch * scales[at];
    for (let age = memory.length - 1; age >= 0; age--) {
      const { step, fall, curvature } = memory[age];
      addScaled(into, factors[age] - dot(fall, into) / curvature, step);
    }
    this.meter.work += (8 + 3 * memory.length) * into.length;
  }

  private remember(from: Float64Array, to: Float64Array, before: Float64Array, after: Float64Array): void {
    const { length } = from;
    const reused = this.memory.length === LBFGS.memory ? this.memory.pop() : undefined;
    const { step, fall } = reused ?? { step: new Float64Array(length), fall: new Float64Array(length) };
    let norm = 0;
    for (let at = 0; at < length; at++) {
      step[at] = to[at] - from[at];
      fall[at] = before[at] - after[at];
      norm += fall[at] * fall[at] * this.scales[at];
    }
    const curvature = dot(step, fall);
    if (curvature > 0 && norm > 0) {
      this.memory.unshift({ step, fall, curvature });
      this.stretch = curvature / norm;
    } else this.stretch *= 2;
  }

  /** Takes up to `steps` steps, and returns true if it ends sooner because a few together gained less than `little`. */
  maximise(smooth: SmoothFunction, steps: number, little: (value: number) => number): boolean {
    const { point, scales } = this;
    const [direction, trial] = [point.slice(), point.slice()];
    let [gradient, next] = [point.slice(), point.slice()];
    let value = smooth.evaluate(point, gradient);
    const values = [value];
    for (let step = 0; step < steps && !this.meter.outOfBudget(); step++) {
      this.direction(gradient, direction);
      const slope = dot(gradient, direction);
      // No variable moves by more than its scale.
      let length = 1;
      for (let at = 0; at < point.length; at++) length = Math.min(length, scales[at] / Math.abs(direction[at]));
      for (let tries = 0; ; tries++) {
        if (tries === LBFGS.mostBacktracks || !(slope > 0)) {
          this.memory.length = 0;
          return true;
        }
        for (let at = 0; at < point.length; at++) trial[at] = point[at] + length * direction[at];
        const reached = smooth.evaluate(trial, next);
        if (reached >= value + 1e-4 * length * slope) {
          value = reached;
          break;
        }
        length *= Math.max(0.1, (slope * length) / (2 * (value + slope * length - reached)) || 0);
      }
      this.remember(point, trial, gradient, next);
      point.set(trial);
      [gradient, next] = [next, gradient];
      values.push(value);
      if (value - (values.at(-1 - LBFGS.window) ?? -Infinity) < little(value)) return true;
    }
    return false;
  }
}
