/**
 * A covering problem as a sparse matrix, with the state of its linear relaxation.
 *
 *   minimise   base + Σ cost_j y_j + Σ penalty_i z_i
 *   subject to Σ_{j in row i} y_j + z_i ≥ 1,  Σ y ≤ centers,  Σ load_i z_i ≤ room for each budget
 */

import { FREE, OPEN } from "../../relaxation/cardinality.js";
import { pickRows } from "../../support/arrays.js";
import type { Meter } from "../../support/meter.js";

export interface Program {
  /** Row i has the columns from `start[i]` up to `start[i + 1]`. */
  readonly start: Int32Array;
  readonly column: Int32Array;
  /** By column. */
  readonly site: Int32Array;
  readonly cost: Float64Array;
  readonly share: Float64Array;
  /** By row. */
  readonly penalty: Float64Array;
  readonly multiplier: Float64Array;
  /** By budget, and `loads` then by row. */
  readonly loads: Float64Array[];
  readonly rooms: number[];
  readonly loadPrices: number[];
  readonly centers: number;
  centerPrice: number;
  readonly base: number;
  /** The sites that are open already. Their cost is in `base`, and their rows are gone. */
  readonly opened: number[];
}

/** By row: its free columns, or -1 if it has an open one. It opens the last column of a row that must be covered. */
function countFree({ start, column, penalty }: Program, state: Uint8Array, meter: Meter): Int32Array {
  const free = new Int32Array(penalty.length);
  for (let again = true; again; meter.work += column.length) {
    again = false;
    for (let row = 0; row < free.length; row++) {
      if (free[row] < 0) continue;
      let count = 0;
      let last = 0;
      for (let at = start[row]; at < start[row + 1] && count >= 0; at++) {
        const own = state[column[at]];
        if (own === OPEN) count = -1;
        else if (own === FREE) {
          count++;
          last = column[at];
        }
      }
      free[row] = count;
      if (count !== 1 || penalty[row] < Infinity) continue;
      state[last] = OPEN;
      again = true;
    }
  }
  return free;
}

/**
 * What is left once some columns are open or closed, or `null` if nothing is feasible then. It changes `state`.
 * With `oneOf`, one of those columns must open.
 */
export function narrow(program: Program, state: Uint8Array, meter: Meter, oneOf: number[] = []): Program | null {
  const { start, column, cost, penalty, loads } = program;
  const free = countFree(program, state, meter);
  const [opened, rooms] = [program.opened.slice(), program.rooms.slice()];
  let { base, centers } = program;
  for (let own = 0; own < state.length; own++) {
    if (state[own] !== OPEN) continue;
    opened.push(program.site[own]);
    base += cost[own];
    centers--;
  }
  const rows: number[] = [];
  let entries = 0;
  for (let row = 0; row < free.length; row++) {
    if (free[row] < 0) continue;
    if (free[row] > 0 && centers > 0) {
      rows.push(row);
      entries += free[row];
      continue;
    }
    base += penalty[row];
    for (let budget = 0; budget < rooms.length; budget++) rooms[budget] -= loads[budget][row];
  }
  const added = oneOf.some((own) => state[own] === OPEN) ? [] : oneOf;
  if (centers < Math.min(1, added.length) || base === Infinity || rooms.some((room) => room < 0)) return null;

  const renamed = new Int32Array(state.length).fill(-1);
  const columns: number[] = [];
  const newStart = new Int32Array(rows.length + Math.min(1, added.length) + 1);
  const newColumn = new Int32Array(entries + added.length);
  let next = 0;
  const copy = (list: ArrayLike<number>, from: number, to: number): void => {
    for (let at = from; at < to; at++) {
      const own = list[at];
      if (state[own] !== FREE) continue;
      if (renamed[own] < 0) renamed[own] = columns.push(own) - 1;
      newColumn[next++] = renamed[own];
    }
  };
  for (let at = 0; at < rows.length; at++) {
    copy(column, start[rows[at]], start[rows[at] + 1]);
    newStart[at + 1] = next;
  }
  copy(Int32Array.from(added), 0, added.length);
  newStart[newStart.length - 1] = next;
  const byRow = (values: Float64Array, ofAdded: number): Float64Array => {
    const picked = new Float64Array(newStart.length - 1).fill(ofAdded);
    for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
    return picked;
  };
  const site = new Int32Array(columns.length);
  for (let at = 0; at < site.length; at++) site[at] = program.site[columns[at]];
  meter.work += 2000 + 2 * entries + 5 * (free.length + state.length);
  return {
    start: newStart,
    column: newColumn,
    site,
    cost: pickRows(cost, columns),
    share: pickRows(program.share, columns),
    penalty: byRow(penalty, Infinity),
    multiplier: byRow(program.multiplier, 0),
    loads: loads.map((load) => byRow(load, 0)),
    rooms,
    loadPrices: program.loadPrices.slice(),
    centers,
    centerPrice: program.centerPrice,
    base,
    opened,
  };
}
