import { OUTLIER } from "../../shared/task.js";
import type { PreparedProblem } from "../costs/prepared.js";
import { SiteFinder } from "../costs/site-finder.js";
import { solutionOf } from "../model/solution.js";
import { indexesWhere } from "../support/arrays.js";

/** Moves each served point to its cheapest open center, if the loads of both centers allow that. */
export function moveNearer(prepared: PreparedProblem, assignment: Int32Array): void {
  const { demand, capacity, minLoad, siteCount } = prepared;
  const { open } = solutionOf(prepared.problem, assignment);
  const finder = new SiteFinder(
    prepared,
    indexesWhere(siteCount, (site) => open[site] === 1),
    { work: 0 },
  );
  const load = new Float64Array(siteCount);
  assignment.forEach((site, point) => {
    if (site !== OUTLIER) load[site] += demand[point];
  });
  assignment.forEach((site, point) => {
    if (site === OUTLIER || (minLoad[site] > 0 && load[site] - demand[point] < minLoad[site])) return;
    finder.cheapestFor(point, 1);
    const nearest = finder.sites[finder.found[0]];
    if (
      !(prepared.cost(point, nearest) < prepared.cost(point, site)) ||
      load[nearest] + demand[point] > capacity[nearest]
    )
      return;
    load[site] -= demand[point];
    load[nearest] += demand[point];
    assignment[point] = nearest;
  });
}
