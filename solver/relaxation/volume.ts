/**
 * The volume algorithm (Barahona and Anbil, 2000). It steps from the best multipliers so far along a running average
 * of subgradients. The average is far steadier than one subgradient, and the same average of the relaxation's
 * solutions is a fractional solution to round and to branch on.
 */

import type { Workspace } from "../engine/workspace.js";
import type { FractionalSolution } from "./fractional.js";
import type { LagrangianRelaxation } from "./relaxation.js";

const VOLUME = {
  /** The step grows after a success and decays after failures. */
  step: { growth: 1.3, decay: 0.66, most: 2 },
  /** The least weight of a subgradient in the average is the greatest weight divided by this. */
  blendRange: 10,
  /** The longest move of a multiplier, in units of its scale. It only keeps the multiplier finite. */
  longestMove: 1e9,
  /** Evaluations in the search for a common price of capacity, which halves its step at each failure. */
  priceProbes: 6,
};

export interface Pace {
  /** The first step, as a fraction of the one that would reach the target on a straight slope. */
  step: number;
  /** The most that one subgradient may weigh in the average. */
  blend: number;
  /** Failures in a row that shorten the step. */
  patience: number;
}

export class Volume {
  /** L at `multipliers`. */
  value: number = -Infinity;
  private readonly trial: Float64Array;
  private readonly direction: Float64Array;
  private readonly gradient: Float64Array;
  private readonly upper: Float64Array;
  private step: number;
  private started: boolean = false;
  private failures: number = 0;

  constructor(
    private readonly workspace: Workspace,
    /** The best so far; improved in place. */
    readonly multipliers: Float64Array,
    /** How far each multiplier moves, relative to the others. */
    private readonly scales: Float64Array,
    private readonly pace: Pace,
  ) {
    this.step = pace.step;
    this.trial = new Float64Array(multipliers.length);
    this.direction = new Float64Array(multipliers.length);
    this.gradient = new Float64Array(multipliers.length);
    this.upper = new Float64Array(multipliers.length);
  }

  /** Goes on with another relaxation, optionally keeping the multipliers below `limits`. */
  begin(relaxation: LagrangianRelaxation, fractional: FractionalSolution, limits?: Float64Array): void {
    const { multipliers, upper } = this;
    const { outliers } = relaxation.scope;
    upper.set(outliers.capped(limits ?? upper.fill(Infinity)));
    multipliers.set(outliers.capped(multipliers));
    this.value = relaxation.evaluate(multipliers);
    if (this.value === Infinity) return;
    fractional.blend(relaxation, this.pace.blend / VOLUME.blendRange);
    if (!this.started) relaxation.subgradient(this.direction);
    this.started = true;
  }

  /**
   * Changes the price of capacity at all sites at once. Once whole sites must hold the demand, the best price can be
   * far from the LP's, and the slope towards it is too slight for the subgradients to show.
   */
  shiftPrice(relaxation: LagrangianRelaxation): void {
    const { multipliers, trial, upper, workspace } = this;
    const { demand, leastMultiplier } = workspace.prepared;
    const { points } = relaxation.scope;
    let shift = -points.reduce((least, point) => Math.min(least, multipliers[point] / demand[point] || 0), Infinity);
    for (
      let probe = 0;
      probe < VOLUME.priceProbes && Number.isFinite(shift) && this.value < workspace.cutoff;
      probe++
    ) {
      for (const point of points)
        trial[point] = Math.max(leastMultiplier, Math.min(multipliers[point] + shift * demand[point], upper[point]));
      const value = relaxation.evaluate(trial);
      if (value > this.value) {
        this.value = value;
        for (const point of points) multipliers[point] = trial[point];
      } else shift /= -2;
    }
  }

  run(relaxation: LagrangianRelaxation, fractional: FractionalSolution, iterations: number, target: number): void {
    const { workspace, multipliers, trial, direction, gradient, upper, scales, pace } = this;
    const { points } = relaxation.scope;
    const { cutoff } = workspace;
    const lower = workspace.prepared.leastMultiplier;
    for (let iteration = 0; iteration < iterations && this.value < cutoff && !workspace.outOfBudget(); iteration++) {
      let norm = 0;
      for (let at = 0; at < points.length; at++) {
        const point = points[at];
        const blocked = direction[point] > 0 ? multipliers[point] >= upper[point] : multipliers[point] <= lower;
        if (!blocked) norm += scales[point] * direction[point] * direction[point];
      }
      const length = norm > 0 ? (this.step * Math.max(0, target - this.value)) / norm : 0;
      for (let at = 0; at < points.length; at++) {
        const point = points[at];
        const move = Math.max(-VOLUME.longestMove, Math.min(length * direction[point], VOLUME.longestMove));
        const moved = multipliers[point] + move * scales[point];
        trial[point] = moved > upper[point] ? upper[point] : Math.max(moved, lower);
      }
      const value = relaxation.evaluate(trial);
      relaxation.subgradient(gradient);

      let [old, mixed, fresh] = [0, 0, 0];
      for (let at = 0; at < points.length; at++) {
        const point = points[at];
        if (direction[point] > 0 && trial[point] >= upper[point] && gradient[point] > 0) continue;
        const along = direction[point] > 0 && trial[point] >= upper[point] ? 0 : direction[point];
        old += scales[point] * along * along;
        mixed += scales[point] * along * gradient[point];
        fresh += scales[point] * gradient[point] * gradient[point];
      }
      // The blend that makes the new average shortest, kept within limits.
      const shortest = (old - mixed) / (old - 2 * mixed + fresh);
      const blend =
        shortest > pace.blend / VOLUME.blendRange ? Math.min(shortest, pace.blend) : pace.blend / VOLUME.blendRange;
      for (let at = 0; at < points.length; at++) {
        direction[points[at]] += blend * (gradient[points[at]] - direction[points[at]]);
      }
      fractional.blend(relaxation, blend);

      if (value > this.value) {
        this.value = value;
        for (let at = 0; at < points.length; at++) multipliers[points[at]] = trial[points[at]];
        if (mixed >= 0) this.step = Math.min(VOLUME.step.most, this.step * VOLUME.step.growth);
        this.failures = 0;
      } else if (++this.failures >= pace.patience) {
        this.step *= VOLUME.step.decay;
        this.failures = 0;
      }
    }
  }
}
