/**
 * The Lagrangian bound of a `Program`, which holds for any multipliers. They add the rows up to one inequality,
 * Σ gain_j y_j ≥ need. Many sites are nearly alike, so a small excess of gain over cost would count many times. The
 * inequality is therefore scaled to where its bound is highest.
 */

import { safeDifference } from "../../support/bounds.js";
import type { Meter } from "../../support/meter.js";
import { selectFitting, selectLargest } from "../../support/select.js";
import type { Program } from "./program.js";

export interface Bound {
  readonly value: number;
  /** A site's reduced cost is cost + `price` − `scale` · gain. To open or close it against its sign adds that much. */
  readonly scale: number;
  readonly price: number;
}

let keys = new Float64Array(0);
let ids = new Int32Array(0);

function makeRoom(count: number): void {
  if (keys.length < count) [keys, ids] = [new Float64Array(count), new Int32Array(count)];
}

/** The multipliers' sum, less the most that missed rows can save. The first budget gets its best price. */
function needOf({ multiplier, penalty, loads, rooms, loadPrices }: Program): number {
  const savingAt = (row: number, from: number): number => {
    let saving = multiplier[row] - penalty[row];
    for (let budget = from; budget < loads.length; budget++) saving -= loadPrices[budget] * loads[budget][row];
    return saving;
  };
  let firstPrice = 0;
  if (loads.length > 0) {
    let count = 0;
    for (let row = 0; row < multiplier.length; row++) {
      keys[count] = savingAt(row, 1) / loads[0][row];
      if (keys[count] > 0 && keys[count] < Infinity) ids[count++] = row;
    }
    const last = selectFitting(keys, ids, count, loads[0], rooms[0]);
    firstPrice = last < count ? keys[last] : 0;
  }
  let total = 0;
  let saved = rooms.reduce((all, room, budget) => all + room * (budget > 0 ? loadPrices[budget] : firstPrice), 0);
  for (let row = 0; row < multiplier.length; row++) {
    total += multiplier[row];
    saved += Math.max(0, savingAt(row, 1) - (firstPrice && firstPrice * loads[0][row]));
  }
  return safeDifference(total, saved);
}

/** The sum of the greatest positive values of `scale` · gain − `costShare` · cost, and the least if there are enough. */
function best(cost: Float64Array, gain: Float64Array, centers: number, scale: number, costShare: number): number[] {
  let count = 0;
  for (let site = 0; site < cost.length; site++) {
    keys[count] = scale * gain[site] - costShare * cost[site];
    if (keys[count] > 0) count++;
  }
  if (count > centers) selectLargest(keys, ids, 0, count, centers);
  let [total, least] = [0, Infinity];
  for (let at = 0; at < Math.min(count, centers); at++) {
    total += keys[at];
    least = Math.min(least, keys[at]);
  }
  return [total, count >= centers ? least : 0];
}

/** The scale at which the sites that gain more than they cost just meet the need. */
function breakEven(cost: Float64Array, gain: Float64Array, need: number): number {
  let count = 0;
  for (let site = 0; site < cost.length; site++) {
    keys[count] = gain[site] / cost[site];
    if (keys[count] > 0) ids[count++] = site;
  }
  const last = selectFitting(keys, ids, count, gain, need);
  return last < count ? 1 / keys[last] : Infinity;
}

/** `cost` and `gain` are those of the program's columns, or of all sites. */
export function boundOf(program: Program, cost: Float64Array, gain: Float64Array, meter: Meter): Bound {
  const { base, centers, penalty, centerPrice } = program;
  makeRoom(Math.max(cost.length, penalty.length) + 1);
  meter.work += 300 + 8 * (cost.length + penalty.length);
  const need = needOf(program);
  if (need <= 0) return { value: base, scale: 0, price: 0 };
  // A penalty does not grow with the scale, so the need would not hold above 1.
  const mostScale = penalty.some((own) => own > 0 && own < Infinity) ? 1 : Infinity;
  const even = Math.min(mostScale, breakEven(cost, gain, need));
  const mayFail = mostScale === Infinity && (even === Infinity || centerPrice > 0);
  if (mayFail && safeDifference(need, best(cost, gain, centers, 1, 0)[0]) > 0)
    return { value: Infinity, scale: 0, price: 0 };
  const boundAt = (scale: number): Bound => {
    const [gained, price] = best(cost, gain, centers, scale, 1);
    return { value: base + safeDifference(scale * need, gained), scale, price };
  };
  const scaled = boundAt(even < Infinity ? even : 1);
  const plain = centerPrice > 0 ? boundAt(1) : scaled;
  return plain.value > scaled.value ? plain : scaled;
}
