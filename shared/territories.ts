/** The pieces into which the centers' points fall, by `data.neighbours`. It runs in a browser too. */
import { forEachPart } from "./allocation.js";
import type { Instance } from "./instance.js";
import { type Allocation, OUTLIER } from "./task.js";

/** By site: one point of each of its pieces. A divided point belongs to each center that has a share of it. */
export function piecesOf(
  { neighbours = [], pointCount }: Instance,
  allocation: Allocation<ArrayLike<number>>,
): Map<number, number[]> {
  const [points, sites]: number[][] = [[], []];
  const first = new Int32Array(pointCount).fill(-1);
  forEachPart(allocation, (point, site) => {
    if (first[point] < 0) first[point] = points.length;
    points.push(point);
    sites.push(site);
  });
  const parent = Int32Array.from(points, (_, part) => part);
  const rootOf = (part: number): number => {
    let at = part;
    for (; parent[at] !== at; at = parent[at]) parent[at] = parent[parent[at]];
    return at;
  };
  for (const [a, b] of neighbours) {
    for (let from = first[a]; points[from] === a; from++)
      for (let to = first[b]; points[to] === b; to++) if (sites[from] === sites[to]) parent[rootOf(from)] = rootOf(to);
  }
  const pieces = new Map<number, number[]>();
  sites.forEach((site, part) => {
    if (site === OUTLIER || parent[part] !== part) return;
    const own = pieces.get(site);
    if (own) own.push(points[part]);
    else pieces.set(site, [points[part]]);
  });
  return pieces;
}
