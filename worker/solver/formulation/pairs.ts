import type { Problem } from "../problem.js";

/** The point-site pairs that get an x variable, in any order. Each is allowed, and none is listed twice. */
export interface Pairs {
  readonly point: ArrayLike<number>;
  readonly site: ArrayLike<number>;
}

/** Every pair that is neither forbidden nor too far. */
export function allPairs(problem: Problem): Pairs {
  const pairs = { point: [] as number[], site: [] as number[] };
  for (let point = 0; point < problem.pointCount; point++) {
    for (let site = 0; site < problem.siteCount; site++) {
      if (problem.cost(point, site) === Infinity) continue;
      pairs.point.push(point);
      pairs.site.push(site);
    }
  }
  return pairs;
}
