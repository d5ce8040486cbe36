/**
 * Which variable of a class to branch on. A pseudocost is the mean rise of the bound for each unit that a variable was
 * moved, down or up. The score of a variable with value v is (down · v) · (up · (1 − v)), which favours a rise on both
 * sides. A variable that was never branched on takes the mean of its class.
 */
import { LP_TREE } from "./frontier.js";

const INTEGRALITY_TOLERANCE = 1e-6;

export class Pseudocosts {
  /** Two entries a column, down and up. The last two are for the whole class. */
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;

  constructor(private readonly range: [number, number]) {
    const entries = 2 * (range[1] - range[0] + 1);
    this.sums = new Float64Array(entries);
    this.counts = new Float64Array(entries);
  }

  record(column: number, value: 0 | 1, risePerUnit: number): void {
    for (const entry of [2 * (column - this.range[0]) + value, this.sums.length - 2 + value]) {
      this.sums[entry] += risePerUnit;
      this.counts[entry]++;
    }
  }

  /** The fractional column with the best score, or -1 if the class has none. */
  select(values: Float64Array, fixed: Uint8Array): number {
    const [first, end] = this.range;
    const usualDown = this.mean(this.sums.length - 2, 0);
    const usualUp = this.mean(this.sums.length - 1, 0);
    const least = (usualDown + usualUp) * LP_TREE.leastRise || 1;
    let chosen = -1;
    let best = -1;
    for (let column = first; column < end; column++) {
      const value = values[column];
      if (value <= INTEGRALITY_TOLERANCE || value >= 1 - INTEGRALITY_TOLERANCE || fixed[column]) continue;
      const down = this.mean(2 * (column - first), usualDown) + least;
      const up = this.mean(2 * (column - first) + 1, usualUp) + least;
      const score = down * value * up * (1 - value);
      if (score <= best) continue;
      best = score;
      chosen = column;
    }
    return chosen;
  }

  private mean(entry: number, fallback: number): number {
    return this.counts[entry] > 0 ? this.sums[entry] / this.counts[entry] : fallback;
  }
}
