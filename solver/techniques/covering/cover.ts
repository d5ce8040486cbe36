/** A set of a program's columns, with what a swap needs to be priced quickly. */

import type { Meter } from "../../support/meter.js";
import type { Program } from "./program.js";

/** There is room for this share more rows, and so many besides, in all and in each column. */
const SPARE = { share: 0.5, rows: 200, inColumn: 16 };

export class Cover {
  readonly centers: number[] = [];
  readonly uncovered: number[] = [];
  readonly columnsOf: Int32Array[] = [];
  /** Column j has the `rows` from `start[j]` up to `end[j]`. */
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly rows: Int32Array;
  /** By row. It may change while the row is uncovered. */
  readonly worth: Float64Array;
  /** By row: how many centers cover it, and their indexes XORed, which names the center if there is one. */
  readonly count: Int32Array;
  readonly only: Int32Array;
  /** By center: the worth of the rows that it alone covers. */
  readonly loss: Float64Array;
  /** The sums over the centers, and over the uncovered rows. `lacking` counts those that must be covered. */
  opening: number = 0;
  penalty: number = 0;
  lacking: number = 0;
  readonly loads: number[];
  private readonly position: Int32Array;

  constructor(
    private readonly program: Program,
    worth: Float64Array,
    private readonly meter: Meter,
  ) {
    const { start, column, cost } = program;
    const most = Math.ceil((1 + SPARE.share) * worth.length) + SPARE.rows;
    [this.count, this.only, this.position] = [0, 0, 0].map(() => new Int32Array(most));
    this.worth = new Float64Array(most);
    this.loss = new Float64Array(cost.length);
    this.loads = program.loads.map(() => 0);
    this.start = new Int32Array(cost.length + 1);
    for (let at = 0; at < column.length; at++) this.start[column[at] + 1]++;
    for (let own = 0; own < cost.length; own++)
      this.start[own + 1] = this.start[own] + Math.ceil((1 + SPARE.share) * this.start[own + 1]) + SPARE.inColumn;
    this.end = this.start.slice(0, cost.length);
    this.rows = new Int32Array(this.start[cost.length]);
    for (let row = 0; row < worth.length; row++) this.addRow(column.subarray(start[row], start[row + 1]), worth[row]);
  }

  /** A row that no center covers, and that must be covered unless the program has it. Returns whether there was room. */
  addRow(columns: Int32Array, worth: number): boolean {
    const { start, end, rows } = this;
    const row = this.columnsOf.length;
    if (row === this.worth.length) return false;
    for (let at = 0; at < columns.length; at++) if (end[columns[at]] === start[columns[at] + 1]) return false;
    for (let at = 0; at < columns.length; at++) rows[end[columns[at]]++] = row;
    this.columnsOf.push(columns);
    this.worth[row] = worth;
    this.tally(row, 1);
    if (columns.length > 0) this.position[row] = this.uncovered.push(row) - 1;
    this.meter.work += 30 + 3 * columns.length;
    return true;
  }

  isHard(row: number): boolean {
    return row >= this.program.penalty.length || this.program.penalty[row] === Infinity;
  }

  private tally(row: number, sign: number): void {
    const { penalty, loads } = this.program;
    if (this.isHard(row)) this.lacking += sign;
    else this.penalty += sign * penalty[row];
    for (let budget = 0; budget < loads.length; budget++) this.loads[budget] += sign * loads[budget][row];
  }

  open(column: number): void {
    const { count, only, loss, worth, uncovered, position } = this;
    const { start, end, rows } = this;
    loss[column] = 0;
    for (let at = start[column]; at < end[column]; at++) {
      const row = rows[at];
      if (count[row] === 1) loss[only[row]] -= worth[row];
      only[row] ^= column;
      if (count[row]++ > 0) continue;
      loss[column] += worth[row];
      const last = uncovered[uncovered.length - 1];
      uncovered[position[row]] = last;
      position[last] = position[row];
      uncovered.pop();
      this.tally(row, -1);
    }
    this.centers.push(column);
    this.opening += this.program.cost[column];
    this.meter.work += 4 * (end[column] - start[column]);
  }

  close(column: number): void {
    const { count, only, loss, worth, centers } = this;
    const { start, end, rows } = this;
    for (let at = start[column]; at < end[column]; at++) {
      const row = rows[at];
      only[row] ^= column;
      if (--count[row] === 1) loss[only[row]] += worth[row];
      if (count[row] > 0) continue;
      this.position[row] = this.uncovered.push(row) - 1;
      this.tally(row, 1);
    }
    centers.splice(centers.indexOf(column), 1);
    this.opening -= this.program.cost[column];
    this.meter.work += 4 * (end[column] - start[column]) + (centers.length >> 2);
  }
}
