/**
 * Solves the linear relaxation of a `Program` roughly, by the proximal point method. Each pass takes one step on the
 * multiplier of each row in turn, and then moves the shares to where those steps have led. Unlike a subgradient method
 * it needs no target, gives a fractional solution, and goes on well from that of a parent node.
 */

import { sum } from "../../support/arrays.js";
import type { Meter } from "../../support/meter.js";
import { type Bound, boundOf } from "./bound.js";
import type { Program } from "./program.js";

const ASCENT = {
  /** How far a share moves for a reduced cost that equals the column's cost. The same for a missed row. */
  columnStep: 1.5,
  rowStep: 2,
  /** A row's step allows for this much of the columns that have a share, and of all. */
  active: 0.8,
  all: 0.15,
  /** The same for the step of a price. */
  ofPrice: 0.02,
  /** The step of something that costs nothing is as if it cost this share of the mean. */
  leastCost: 0.02,
};

export class Ascent {
  /** By column: the sum of its rows' multipliers, as of the last `bound`. */
  readonly gain: Float64Array;
  /** By column: its step, and its share before that is cut off at 0. */
  private readonly step: Float64Array;
  private readonly pull: Float64Array;
  /** By row: the sum of its columns' steps, its own step, and how far it is missed. */
  private readonly steps: Float64Array;
  private readonly missStep: Float64Array;
  private readonly missed: Float64Array;
  /** By row: what it costs to miss it, with the prices of the budgets. */
  private readonly price: Float64Array;

  constructor(
    private readonly program: Program,
    private readonly meter: Meter,
  ) {
    const { start, column, cost, share, multiplier, centerPrice } = program;
    const [columns, rows] = [cost.length, multiplier.length];
    const room = new Float64Array(3 * columns + 4 * rows);
    const [gain, step, pull] = [0, 1, 2].map((at) => room.subarray(at * columns, (at + 1) * columns));
    const [steps, missStep, missed, price] = [0, 1, 2, 3].map((at) =>
      room.subarray(3 * columns + at * rows).subarray(0, rows),
    );
    [this.gain, this.step, this.pull] = [gain, step, pull];
    [this.steps, this.missStep, this.missed, this.price] = [steps, missStep, missed, price];
    this.addGains();
    this.setPrices();
    const least = ASCENT.leastCost * (sum(gain) / columns || sum(cost) / columns || 1);
    for (let own = 0; own < columns; own++) {
      step[own] = ASCENT.columnStep / (cost[own] + centerPrice + least);
      pull[own] = share[own] + step[own] * (gain[own] - cost[own] - centerPrice);
    }
    for (let row = 0; row < rows; row++) {
      let covered = 0;
      for (let at = start[row]; at < start[row + 1]; at++) {
        steps[row] += step[column[at]];
        covered += share[column[at]];
      }
      missStep[row] = ASCENT.rowStep / (price[row] + (least * (columns || 1)) / (column.length + 1));
      if (price[row] < Infinity && multiplier[row] > 0.9 * price[row]) missed[row] = Math.max(0, 1 - covered);
    }
    meter.work += 1000 + column.length;
  }

  private setPrices(): void {
    const { penalty, loads, loadPrices } = this.program;
    this.price.set(penalty);
    for (let budget = 0; budget < loads.length; budget++)
      for (let row = 0; row < penalty.length; row++) this.price[row] += loadPrices[budget] * loads[budget][row];
  }

  private addGains(): void {
    const { start, column, multiplier } = this.program;
    const gain = this.gain.fill(0);
    for (let row = 0; row < multiplier.length; row++) {
      const own = multiplier[row];
      if (own > 0) for (let at = start[row], end = start[row + 1]; at < end; at++) gain[column[at]] += own;
    }
    this.meter.work += this.program.column.length >> 1;
  }

  private passRows(): void {
    const { start, column, multiplier } = this.program;
    const { step, pull, steps, missStep, missed, price } = this;
    for (let row = 0; row < multiplier.length; row++) {
      const from = start[row];
      const to = start[row + 1];
      let covered = 0;
      let active = 0;
      for (let at = from; at < to; at++) {
        const own = column[at];
        if (pull[own] <= 0) continue;
        covered += pull[own];
        active += step[own];
      }
      const slope = Math.min(steps[row], ASCENT.active * active + steps[row] * (ASCENT.all + 1 / (to - from))) || 0;
      let change = (1 - covered) / slope;
      if (price[row] < Infinity) {
        const miss = missed[row] + missStep[row] * (multiplier[row] - price[row]);
        if (miss + missStep[row] * change > 0) change = (1 - covered - miss) / (slope + missStep[row]);
        missed[row] = Math.max(0, miss + missStep[row] * Math.max(change, -multiplier[row]));
      }
      change = Math.max(change, -multiplier[row]);
      if (change === 0 || change === Infinity) continue;
      multiplier[row] += change;
      for (let at = from; at < to; at++) pull[column[at]] += change * step[column[at]];
    }
  }

  pass(): void {
    const { program, step, pull, missStep, missed } = this;
    const { share, loads, rooms, loadPrices } = program;
    this.passRows();
    let [open, steps] = [0, 0];
    for (let own = 0; own < pull.length; own++) {
      if (pull[own] > 0) open += pull[own];
      steps += step[own] * (pull[own] > 0 ? 1 : ASCENT.ofPrice);
    }
    const raised = Math.max(-program.centerPrice, (open - program.centers) / steps || 0);
    program.centerPrice += raised;
    for (let own = 0; own < pull.length; own++) {
      const reached = pull[own] - raised * step[own];
      const next = Math.max(0, reached);
      pull[own] = next + reached - share[own];
      share[own] = next;
    }
    for (const [budget, load] of loads.entries()) {
      let [used, slope] = [0, 0];
      for (let row = 0; row < load.length; row++) {
        used += load[row] * missed[row];
        slope += load[row] * load[row] * missStep[row] * (missed[row] > 0 ? 1 : ASCENT.ofPrice);
      }
      const change = slope > 0 ? Math.max(-loadPrices[budget], (used - rooms[budget]) / slope) : 0;
      loadPrices[budget] += change;
      for (let row = 0; row < load.length; row++)
        missed[row] = Math.max(0, missed[row] - missStep[row] * load[row] * change);
    }
    if (loads.length > 0) this.setPrices();
    this.meter.work += 50 + program.column.length + 2 * pull.length + 8 * missed.length;
  }

  bound(): Bound {
    this.addGains();
    return boundOf(this.program, this.program.cost, this.gain, this.meter);
  }
}
