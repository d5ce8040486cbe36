/** The rules of `data.pairs`. */
import { PairIndex } from "../pair-index.js";
import type { Data } from "../schema/data.js";
import { describeStray, type Fault, type Path } from "./faults.js";

export function* pairFaults({ points = [], sites = points, pairs, costs, metric }: Data, path: Path): Generator<Fault> {
  if (!pairs) return;
  const at = [...path, "pairs"];
  if (costs) yield { path: at, detail: "cannot be given with costs; leave one of them out" };
  if (metric) yield { path: [...path, "metric"], detail: "has no effect when pairs are given; leave one of them out" };
  const sizes = [points.length, sites.length];
  let inRange = true;
  for (let index = 0; index < pairs.length; index++) {
    for (let field = 0; field < 2; field++) {
      const detail = describeStray(field === 0 ? "point" : "site", pairs[index][field], sizes[field]);
      if (!detail) continue;
      inRange = false;
      yield { path: [...at, index, field], detail };
    }
  }
  if (!inRange) return;
  for (const [earlier, later] of PairIndex.of(pairs, points.length, sites.length).repeats()) {
    const [point, site] = pairs[later];
    yield {
      path: [...at, later],
      detail: `repeats point ${point} and site ${site} of pairs[${earlier}]; list a pair once`,
    };
  }
}
