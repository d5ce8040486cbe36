/**
 * The rows that stand for the points. With any of these sets of rows the problem is a relaxation of the whole, and
 * `refine` makes it tighter where a solution has gained by that.
 */

import type { Runs } from "../../costs/places.js";
import type { Reach } from "./reach.js";

export interface Row {
  /** The sites that cover it in the relaxation. */
  readonly sites: Runs;
  /** Those that cover most of it, which is the better guide to good solutions. */
  readonly likely: Runs;
  readonly penalty: number;
  /** By budget. */
  readonly loads: number[];
  multiplier: number;
}

export interface Rows {
  readonly rows: Row[];
  /** They lose nothing. */
  readonly isExact: boolean;
  /**
   * Returns whether the rows have changed. For whole centers, they stay only if they are right about them.
   * A fractional solution has `shares`, which are on a grid. With `isAmple` there is room for many more rows.
   */
  refine(sites: number[], shares: number[] | undefined, isAmple: boolean): boolean;
}

/** A row for the points from `from` up to `to`. */
export function rowOf(reach: Reach, from: number, to: number, sites: Runs, likely: Runs = sites): Row {
  const [penalty, ...loads] = [reach.penalty, ...reach.loads].map((values) => {
    let total = 0;
    for (let point = from; point < to; point++) if (reach.matters[point]) total += values[point];
    return total;
  });
  reach.workspace.work += 50 + 2 * (to - from);
  return { sites, likely, penalty, loads, multiplier: 0 };
}

/** By point: a class that it shares with just the points that the same sites reach. Each site splits the classes. */
function classesOf(reach: Reach): Int32Array {
  const { length } = reach.penalty;
  const classes = new Int32Array(length);
  const [sizes, reached, moved] = [0, 0, 0].map(() => new Int32Array(length + 1));
  sizes[0] = length;
  for (let site = 0, count = 1; site < reach.cost.length; site++) {
    if (reach.cost[site] === Infinity) continue;
    const runs = reach.pointsOf(site);
    const touched: number[] = [];
    for (let at = 0; at < runs.length; at += 2) {
      for (let point = runs[at]; point < runs[at + 1]; point++)
        if (reached[classes[point]]++ === 0) touched.push(classes[point]);
    }
    for (const own of touched) {
      moved[own] = reached[own] === sizes[own] ? own : count++;
      sizes[own] -= reached[own];
      sizes[moved[own]] += reached[own];
      reach.workspace.work += 5 + 2 * reached[own];
      reached[own] = 0;
    }
    for (let at = 0; at < runs.length; at += 2)
      for (let point = runs[at]; point < runs[at + 1]; point++) classes[point] = moved[classes[point]];
  }
  return classes;
}

/** One row for the points that the same sites reach. It loses nothing, but looks at every pair. */
export function mergedRows(reach: Reach): Rows {
  const classes = classesOf(reach);
  const [penalties, ...loads] = [reach.penalty, ...reach.loads].map((values) => {
    const totals = new Float64Array(classes.length + 1);
    for (let point = 0; point < classes.length; point++)
      if (reach.matters[point]) totals[classes[point]] += values[point];
    return totals;
  });
  const hasRow = new Uint8Array(classes.length + 1);
  const rows: Row[] = [];
  for (let point = 0; point < classes.length; point++) {
    const own = classes[point];
    if (hasRow[own] || !reach.matters[point]) continue;
    hasRow[own] = 1;
    const sites = reach.sitesOf(point);
    rows.push({ sites, likely: sites, penalty: penalties[own], loads: loads.map((load) => load[own]), multiplier: 0 });
  }
  if (rows.length < classes.length) reach.workspace.search.used.add("pointsMerged");
  return { rows, isExact: true, refine: (): boolean => false };
}
