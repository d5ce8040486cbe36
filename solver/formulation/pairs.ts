import { hasOutlierLimit, type Problem, sitesOf } from "../model/problem.js";

/** The point-site pairs that get an x variable, in any order. Each is allowed, and none is listed twice. */
export interface Pairs {
  readonly point: ArrayLike<number>;
  readonly site: ArrayLike<number>;
}

function pairsUpTo(problem: Problem, mostFor: (point: number) => number): Pairs {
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
export function allPairs(problem: Problem): Pairs {
  return pairsUpTo(problem, () => Number.MAX_VALUE);
}

/** With no limit on outliers and no `minLoad`, a pair dearer than the point's penalty is 0 in every optimum, that of the LP too. */
export function usefulPairs(problem: Problem): Pairs {
  if (hasOutlierLimit(problem) || problem.minLoad.some((least) => least > 0)) return allPairs(problem);
  return pairsUpTo(problem, (point) => problem.outlierCost[point]);
}
