/**
 * Limited-memory BFGS, which maximises a smooth concave function.
 *
 * The two-loop recursion runs on the products of the stored vectors with each other, and not on the vectors. A step then
 * takes two passes over them, which kernels make.
 */
import { allocate, copyIn } from "../kernels/memory.js";
import { chunksFor, runKernel } from "../kernels/threads.js";
import { sum } from "../support/arrays.js";

export const LBFGS = {
  /** Past steps that shape the direction. */
  memory: 8,
  /** Progress is judged over this many steps. */
  window: 8,
  mostBacktracks: 12,
  /** What a step counts for, apart from its passes over the vectors. */
  stepWork: 1000,
};

export interface SmoothFunction {
  /** `shift` is how far the variables are from where `maximise` began, in their order and unit. */
  evaluate(shift: Float32Array, gradient: Float32Array): number;
}

/** How the kernels hold a vector: in this order, padded to whole blocks of four, and in multiples of `unit`. */
export interface VectorLayout {
  readonly order: Int32Array;
  readonly unit: number;
}

/** A past step and how much the gradient fell over it. Products with a fall on both sides are weighted by the scales. */
interface Memory {
  slot: number;
  stepByGradient: number;
  fallByGradient: number;
  /** By slot: with its own fall, and those of the later steps. */
  stepByFall: number[];
  fallByFall: number[];
}

/** What the steps so far have shown of the function. An ascent on a like one can start from it. */
export interface Curvature {
  /** Newest first. They use the first slots. */
  memory: Memory[];
  /** The first guess at the inverse curvature is `stretch` · `scales`. */
  stretch: number;
  /** The stored vectors, between two calls. */
  kept: Float32Array;
}

export const NO_CURVATURE: Curvature = { memory: [], stretch: 0.01, kept: new Float32Array(0) };

export class Lbfgs {
  private memory: Memory[];
  private stretch: number;
  private kept: Float32Array;
  private gradientNorm: number = 0;

  constructor(
    /** Improved in place. */
    private readonly point: Float64Array,
    private readonly scales: Float64Array,
    private readonly layout: VectorLayout,
    private readonly meter: { work: number; outOfBudget(): boolean },
    { memory, stretch, kept }: Curvature = NO_CURVATURE,
  ) {
    this.memory = memory.map((own) => ({ ...own, stepByFall: [...own.stepByFall], fallByFall: [...own.fallByFall] }));
    this.stretch = stretch;
    this.kept = kept.slice();
  }

  /** It is valid until the next call of `maximise`. */
  get curvature(): Curvature {
    return { memory: this.memory, stretch: this.stretch, kept: this.kept };
  }

  /** Writes each slot's share in the direction, and returns the direction's product with the gradient. */
  private weighSlots(factors: Float64Array): number {
    const { memory, stretch } = this;
    const ofFall: number[] = [];
    memory.forEach(({ slot, stepByGradient, stepByFall }, age) => {
      let left = stepByGradient;
      for (let newer = 0; newer < age; newer++) left -= ofFall[newer] * stepByFall[memory[newer].slot];
      ofFall.push(left / stepByFall[slot]);
    });
    let slope = stretch * this.gradientNorm;
    for (let age = memory.length - 1; age >= 0; age--) {
      const { slot, stepByGradient, fallByGradient, stepByFall, fallByFall } = memory[age];
      let along = stretch * fallByGradient;
      memory.forEach((other, otherAge) => {
        along -= stretch * ofFall[otherAge] * (otherAge > age ? other.fallByFall[slot] : fallByFall[other.slot]);
        if (otherAge > age) along += factors[2 * other.slot] * other.stepByFall[slot];
      });
      factors[2 * slot] = ofFall[age] - along / stepByFall[slot];
      factors[2 * slot + 1] = -stretch * ofFall[age];
      slope += factors[2 * slot] * stepByGradient + factors[2 * slot + 1] * fallByGradient;
    }
    factors[2 * memory.length] = stretch;
    return slope;
  }

  /** Makes room for a new step, in place of the oldest if the memory is full. */
  private newSlot(): number {
    const slot = (this.memory.length === LBFGS.memory ? this.memory.pop()?.slot : undefined) ?? this.memory.length;
    this.memory.unshift({ slot, stepByGradient: 0, fallByGradient: 0, stepByFall: [], fallByFall: [] });
    return slot;
  }

  /** Adds up what the chunks of `multiplyVectors` wrote. */
  private readProducts(products: Float64Array, chunks: number, newest: number): void {
    const count = this.memory.length;
    for (const entry of this.memory) {
      const total = (column: number): number => {
        let added = 0;
        for (let chunk = 0; chunk < chunks; chunk++) added += products[4 * (chunk * count + entry.slot) + column];
        return added;
      };
      [entry.stepByGradient, entry.fallByGradient] = [total(0), total(2)];
      if (newest >= 0) [entry.stepByFall[newest], entry.fallByFall[newest]] = [total(1), total(3)];
    }
    if (newest < 0) return;
    const [curvature, norm] = [this.memory[0].stepByFall[newest], this.memory[0].fallByFall[newest]];
    if (curvature > 0 && norm > 0) {
      this.stretch = curvature / norm;
    } else {
      // The function was straight along this step. An infinite curvature gives the step no share in any direction.
      this.memory[0].stepByFall[newest] = Infinity;
      this.stretch *= 2;
    }
  }

  /**
   * Takes up to `steps` steps, and returns true if it ends sooner because a few together gained less than `little`.
   * Call it within `withScratch`.
   */
  maximise(smooth: SmoothFunction, steps: number, little: (value: number) => number): boolean {
    const { order, unit } = this.layout;
    const blocks = Math.ceil(order.length / 4);
    const vector = (): Float32Array => allocate(Float32Array, 4 * blocks).fill(0);
    const [scales, direction] = [vector(), vector()];
    let [shift, trial, gradient, next] = [vector(), vector(), vector(), vector()];
    for (let at = 0; at < order.length; at++) scales[at] = this.scales[order[at]] / unit;
    const history = allocate(Float32Array, 8 * blocks * LBFGS.memory);
    history.set(this.kept);
    const chunks = chunksFor(blocks * LBFGS.memory);
    const shape = [chunks, blocks] as const;
    const products = allocate(Float64Array, 4 * chunks * LBFGS.memory);
    const factors = copyIn(Float64Array, new Float64Array(2 * LBFGS.memory + 1));
    const multiply = (newest: number): void => {
      const stored = [scales, history, this.memory.length, newest, products] as const;
      this.gradientNorm = sum(runKernel("multiplyVectors", chunks, ...shape, trial, shift, next, gradient, ...stored));
      this.readProducts(products, chunks, newest);
      this.meter.work += LBFGS.stepWork + (4 + this.memory.length) * blocks;
    };

    let value = smooth.evaluate(shift, gradient);
    const values = [value];
    /** Backtracks until the function rises enough, and returns false if it never does. */
    const searchLine = (slope: number, longest: number): boolean => {
      for (let tries = 0, length = longest; tries < LBFGS.mostBacktracks && slope > 0; tries++) {
        runKernel("advanceVector", chunks, ...shape, shift, length, direction, trial);
        const reached = smooth.evaluate(trial, next);
        if (reached >= value + 1e-4 * length * slope) {
          value = reached;
          return true;
        }
        length *= Math.max(0.1, (slope * length) / (2 * (value + slope * length - reached)) || 0);
      }
      return false;
    };
    multiply(-1);
    let level = false;
    for (let step = 0; step < steps && !level && !this.meter.outOfBudget(); step++) {
      const slope = unit * this.weighSlots(factors);
      const stored = [history, this.memory.length, factors] as const;
      const moves = runKernel("combineVectors", chunks, ...shape, gradient, scales, ...stored, direction);
      // No variable moves by more than its scale.
      if (!searchLine(slope, 1 / Math.max(1, ...moves))) {
        [this.memory, level] = [[], true];
        break;
      }
      [shift, trial, gradient, next] = [trial, shift, next, gradient];
      multiply(this.newSlot());
      values.push(value);
      level = value - (values.at(-1 - LBFGS.window) ?? -Infinity) < little(value);
    }

    for (let at = 0; at < order.length; at++) this.point[order[at]] += unit * shift[at];
    const used = history.subarray(0, 8 * blocks * this.memory.length);
    if (this.kept.length < used.length) this.kept = used.slice();
    else this.kept.set(used);
    return level;
  }
}
