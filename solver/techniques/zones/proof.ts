/** Turns the copies of the multipliers into a proven bound, by pricing every site in every case of its zone. */

import type { Workspace } from "../../engine/workspace.js";
import type { Pricer } from "../../relaxation/pricer.js";
import { pickRows, sortedBy, sum } from "../../support/arrays.js";
import { safeDifference } from "../../support/bounds.js";
import { Copies, type ZoneCase } from "./cases.js";
import { cheapestCounts } from "./counts.js";
import { ZONES } from "./draw.js";

/** The gain that a site needs to be chosen in this case, going by the listed sites. */
function thresholdOf({ relaxation, least, most }: ZoneCase, view: Float64Array, centerDual: number): number {
  relaxation?.evaluate(view, true);
  const ranked = relaxation?.gains.toSorted().reverse() ?? [];
  return Math.max(Math.min(centerDual, ranked[least - 1] ?? Infinity), ranked[most - 1] ?? -Infinity);
}

/** What a zone adds to the bound for each number of centers. A multiplier counts only up to what other zones' sites saw. */
function costsOf({ problem }: Workspace, cases: ZoneCase[], copies: Copies, highest: Float64Array): number[] {
  const costs = new Array<number>(cases[cases.length - 1].most + 1).fill(Infinity);
  for (const { zone, copy, least, most, gains } of cases) {
    const own = copies.copy(copy);
    const counted = Float64Array.from(zone.points, (point) => Math.min(own[point], highest[point]));
    const [multiplierSum, magnitude] = [sum(counted), sum(counted.map(Math.abs))];
    const ranked = sortedBy([...gains.keys()], (at) => (problem.required[zone.sites[at]] ? -Infinity : -gains[at]));
    let gained = 0;
    for (let count = 0; count <= most; count++) {
      if (count > 0) gained += gains[ranked[count - 1]];
      if (count >= least) costs[count] = safeDifference(multiplierSum, gained, magnitude);
    }
  }
  return costs;
}

/** The bound leaves out the sites that are in no zone. `counts` are the zones' numbers of centers that reach it. */
export function* prove(
  workspace: Workspace,
  pricer: Pricer,
  zones: ZoneCase[][],
  ascended: Copies,
): Generator<void, { bound: number; counts: number[] }> {
  const { problem, prepared, search } = workspace;
  const { outlierCost, maxOutliers, minCenters, maxCenters, pointCount } = problem;
  const centerDual = minCenters > 0 ? ascended.duals.centers : Math.max(0, ascended.duals.centers);
  const outlierDual = prepared.unlimitedOutliers ? 0 : Math.max(0, ascended.duals.outliers);
  // With no multiplier above what an outlier pays, the outliers gain nothing.
  const paid = (at: number): number => (maxOutliers > 0 ? outlierCost[at % pointCount] + outlierDual : Infinity);
  const copies = new Copies(
    ascended.values.map((value, at) => Math.max(prepared.leastMultiplier, Math.min(value, paid(at)))),
    pointCount,
  );
  const highest = copies.highest(zones);
  const leeway = (ZONES.ofGap.leeway * (search.objective - search.bound)) / Math.max(1, search.centerCount);

  for (const zoneCase of zones.flat()) {
    const { zone, copy, smooth } = zoneCase;
    if (zoneCase.most === 0) continue;
    const view = copies.viewFrom(zoneCase, highest);
    const allowed = thresholdOf(zoneCase, view, centerDual) + leeway;
    const known = new Set(smooth?.lists.sites);
    yield* pricer.priceAll(Int32Array.from(zone.sites), view, { negligible: allowed, allowed, leeway, known });
    zoneCase.gains = pickRows(pricer.gains, zone.sites);
    // Pricing may have lowered multipliers: this case's own, and the highest of other zones.
    const own = copies.copy(copy);
    for (const point of zone.points) [own[point], view[point]] = [view[point], highest[point]];
    highest.set(view);
    workspace.work += 3 * pointCount;
  }

  const costs = zones.map((cases) => costsOf(workspace, cases, copies, highest));
  const { cost, counts } = cheapestCounts(costs, maxCenters, minCenters);
  const bound =
    cost === Infinity ? cost : safeDifference(Math.max(0, cost), outlierDual * maxOutliers) + Math.min(0, cost);
  return { bound, counts };
}
