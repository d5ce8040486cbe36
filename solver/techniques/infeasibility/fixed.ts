/** The causes of infeasibility that lie in single sites and fixed points. */

import { fixedLoads } from "../../costs/fixed.js";
import type { PlacedProblem } from "../../costs/placed.js";
import { kindsOf, maxLoad } from "../../model/problem.js";
import type { Cause } from "./causes.js";
import { figure, named } from "./words.js";

export function* fixedCauses(problem: PlacedProblem): Generator<Cause> {
  const { fixed, excluded, required, costs, origin } = problem;
  const barred = excluded.filter((site) => required[site]);
  if (barred.length > 0)
    yield {
      text: `Sites that must open are excluded ${named(barred, origin?.siteId)}`,
      hints: ["exclude fewer sites"],
    };
  if (!fixed) return;
  const hints = ["fix fewer points"];
  const points = [...fixed.keys()].filter((point) => fixed[point] >= 0 && costs.of(point, fixed[point]) === Infinity);
  if (points.length > 0)
    yield { text: `Points are fixed to sites that cannot reach them ${named(points, origin?.pointId)}`, hints, points };
  for (const kind of kindsOf(problem)) {
    for (const [site, load] of fixedLoads(kind, fixed).entries()) {
      if (load > maxLoad(kind.capacity[site]))
        yield {
          text: `The points fixed to a site ${named([site], origin?.siteId)} need ${figure(load)} of its ${figure(kind.capacity[site])}`,
          hints,
        };
    }
  }
}
