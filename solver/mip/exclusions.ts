import type { Columns } from "../formulation/columns.js";
import { findOverload } from "../formulation/overload.js";
import { maxLoad } from "../problem.js";

/** At most `most` of these columns may be 1. */
export interface Exclusion {
  columns: number[];
  most: number;
}

/**
 * Rows that remove an assignment which HiGHS, within its tolerances, took for better than it is. If it overloads a
 * site they are cover inequalities, for every site as small; otherwise one row removes that assignment alone.
 */
export function exclusionsFor(columns: Columns, assignment: Int32Array): Exclusion[] {
  const { problem, pairs } = columns;
  const overload = findOverload(problem, assignment);
  if (!overload) return [{ columns: columns.chosenBy(assignment), most: problem.pointCount - 1 }];
  const load = overload.reduce((sum, point) => sum + problem.demand[point], 0);
  const members = new Set(overload);
  const inCover = (x: number): boolean =>
    members.has(pairs.point[x]) || columns.demandOf(x) >= problem.demand[overload[0]];
  return columns.ofSite
    .filter((_, site) => load > maxLoad(problem.capacity[site]))
    .map((xs) => ({ columns: xs.filter(inCover), most: overload.length - 1 }))
    .filter((row) => row.columns.length > row.most);
}
