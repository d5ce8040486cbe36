import { type PlacedProblem, sitesOf } from "../costs/placed.js";
import { admits } from "../model/admission.js";
import { featuresOf } from "../model/features.js";
import { PENALTY_CAP } from "../model/reductions.js";

/** The point-site pairs that get an x variable, in any order. Each is allowed, and none is listed twice. */
export interface Pairs {
  readonly point: ArrayLike<number>;
  readonly site: ArrayLike<number>;
}

function pairsUpTo(problem: PlacedProblem, mostFor: (point: number) => number): Pairs {
  const pairs = { point: [] as number[], site: [] as number[] };
  for (let point = 0; point < problem.pointCount; point++) {
    const most = mostFor(point);
    for (const site of sitesOf(problem, point)) {
      if (problem.costs.of(point, site) > most) continue;
      pairs.point.push(point);
      pairs.site.push(site);
    }
  }
  return pairs;
}

/** Every pair that is neither forbidden nor too far. */
export function allPairs(problem: PlacedProblem): Pairs {
  return pairsUpTo(problem, () => Number.MAX_VALUE);
}

/** A pair that `PENALTY_CAP` leaves out is 0 in every optimum, that of the LP too. */
export function usefulPairs(problem: PlacedProblem): Pairs {
  return admits(featuresOf(problem), PENALTY_CAP)
    ? pairsUpTo(problem, (point) => problem.outlierCost[point])
    : allPairs(problem);
}
