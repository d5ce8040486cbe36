/** Rows that remove an assignment which HiGHS, within its tolerances or for want of a separator, took for better than it is. */

import { OUTLIER } from "../../shared/task.js";
import { Ledger } from "../model/loads.js";
import { leastLoad, maxLoad, type Problem } from "../model/problem.js";
import { clustersOf } from "../model/solution.js";
import { indexesWhere, pickRows, sum } from "../support/arrays.js";
import type { Columns } from "./columns.js";
import { againstStrays } from "./contiguity.js";
import type { Exclusion } from "./rows.js";

/**
 * Points that share a site and do not fit in it, as few as possible and the largest first; `null` if all fit.
 * HiGHS accepts a load that passes a capacity by less than its tolerance, and the request does not.
 */
export function findOverload(problem: Problem, assignment: Int32Array): number[] | null {
  const served = [...assignment.keys()].filter((point) => assignment[point] !== OUTLIER);
  served.sort((a, b) => problem.demand[b] - problem.demand[a]);
  const ledger = new Ledger(problem, undefined, [problem]);
  for (const [index, point] of served.entries()) {
    const site = assignment[point];
    if (!ledger.hasRoom(site, point)) return served.slice(0, index + 1).filter((other) => assignment[other] === site);
    ledger.add(point, site);
  }
  return null;
}

/** Cover inequalities, for every site as small as the overloaded one. */
function againstOverload(columns: Columns, overload: number[]): Exclusion[] {
  const { problem, pairs } = columns;
  const load = sum(pickRows(problem.demand, overload));
  const members = new Set(overload);
  const inCover = (x: number): boolean =>
    members.has(pairs.point[x]) || columns.demandOf(x) >= problem.demand[overload[0]];
  return columns.ofSite
    .filter((_, site) => load > maxLoad(problem.capacity[site]))
    .map((xs) => ({ columns: xs.filter(inCover), most: overload.length - 1 }))
    .filter((row) => row.columns.length > row.most);
}

/** Where these points fall short, an open site needs more of them and of smaller ones, or else some other point. */
function againstShortfall(columns: Columns, points: number[]): Exclusion[] {
  const { problem, pairs } = columns;
  const demands = pickRows(problem.demand, points);
  const [load, smallest] = [sum(demands), demands.reduce((least, demand) => Math.min(least, demand))];
  const members = new Set(points);
  const needed = points.length + 1;
  const worth = (x: number): number => (members.has(pairs.point[x]) || columns.demandOf(x) <= smallest ? 1 : needed);
  return indexesWhere(problem.siteCount, (site) => load < leastLoad(problem.minLoad[site])).map((site) => ({
    columns: [columns.y(site), ...columns.ofSite[site]],
    values: [needed, ...columns.ofSite[site].map((x) => -worth(x))],
    most: 0,
  }));
}

/** The rows against a limit on the first kind of demand, or on the outliers, that the whole points break. */
function againstLimits(columns: Columns, assignment: Int32Array): Exclusion[] {
  const { problem } = columns;
  const overload = findOverload(problem, assignment);
  if (overload) return againstOverload(columns, overload);
  const ledger = new Ledger(problem, { assignment, shares: [] }, [problem]);
  for (const [site, points] of clustersOf(assignment))
    if (ledger.isShort(site)) return againstShortfall(columns, points);
  const outliers = indexesWhere(problem.pointCount, (point) => assignment[point] === OUTLIER).map((at) =>
    columns.z(at),
  );
  return ledger.hasRoom(OUTLIER) ? [] : [{ columns: outliers, most: outliers.length - 1 }];
}

/** If the values break none of those limits, one row removes their own whole values alone. */
export function exclusionsFor(columns: Columns, values: Float64Array): Exclusion[] {
  const assignment = columns.round(values);
  const rows = columns.problem.maySplit
    ? []
    : [...againstLimits(columns, assignment), ...againstStrays(columns, assignment)];
  if (rows.length > 0) return rows;
  const decisive = columns.decisive(values);
  const signs = decisive.map((column) => (columns.classOf(column) === "y" && values[column] <= 0.5 ? -1 : 1));
  return [{ columns: decisive, values: signs, most: signs.filter((sign) => sign > 0).length - 1 }];
}
