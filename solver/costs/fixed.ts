/**
 * Takes the fixed points out of a problem, so that no technique needs to know of them. Each one's site is required, has
 * less room, and costs that point's cost more to open. The point itself stays, with no demand and no weight, and
 * `solutionOf` sends it to its site.
 */

import { kindsOf, type LoadKind, leastLoad, maxLoad } from "../model/problem.js";
import type { PlacedProblem } from "./placed.js";

/** What a difference of loads may lose by rounding, as a share of the limit. */
const ROUNDING = 4 * Number.EPSILON;

function withoutFixed(values: Float64Array, fixed: Int32Array): Float64Array {
  return values.map((value, point) => (fixed[point] < 0 ? value : 0));
}

/** By site. */
export function fixedLoads({ demand, capacity }: LoadKind, fixed: Int32Array): Float64Array {
  const loads = new Float64Array(capacity.length);
  for (let point = 0; point < fixed.length; point++) if (fixed[point] >= 0) loads[fixed[point]] += demand[point];
  return loads;
}

function remainder<Kind extends LoadKind>(kind: Kind, fixed: Int32Array): Kind {
  const loads = fixedLoads(kind, fixed);
  const less = (limit: number, load: number, sign: number): number =>
    limit - load + (load === 0 || (Number.isInteger(load) && Number.isInteger(limit)) ? 0 : sign * ROUNDING * limit);
  return {
    ...kind,
    demand: withoutFixed(kind.demand, fixed),
    capacity: kind.capacity.map((most, site) =>
      loads[site] > maxLoad(most) ? -1 : Math.max(0, less(most, loads[site], 1)),
    ),
    minLoad: kind.minLoad.map((least, site) => (loads[site] >= leastLoad(least) ? 0 : less(least, loads[site], -1))),
  };
}

/** `fixed` has each point's site, or -1. The result may be searched only if counting finds nothing wrong with `asked`. */
export function settleFixed(asked: PlacedProblem, fixed: Int32Array): PlacedProblem {
  const [required, openingCost] = [asked.required.slice(), asked.openingCost.slice()];
  fixed.forEach((site, point) => {
    if (site < 0) return;
    required[site] = 1;
    openingCost[site] += asked.costs.of(point, site);
  });
  const [{ demand, capacity, minLoad }] = kindsOf(asked)
    .slice(0, 1)
    .map((kind) => remainder(kind, fixed));
  const weight = withoutFixed(asked.weight, fixed);
  const { tariff } = asked.costs;
  return {
    ...asked,
    ...{ demand, capacity, minLoad, required, openingCost, weight },
    furtherLoads: asked.furtherLoads.map((kind) => remainder(kind, fixed)),
    outlierCost: withoutFixed(asked.outlierCost, fixed),
    outlierWeight: withoutFixed(asked.outlierWeight, fixed),
    costs: asked.costs.reweighted(weight, tariff && { ...tariff, volume: withoutFixed(tariff.volume, fixed) }),
    fixed,
    asked: { ...asked, fixed, required },
  };
}
