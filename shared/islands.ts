/** The parts of the data that no neighbours join to the rest. It runs in a browser too. */
import { Instance } from "./instance.js";
import type { Data } from "./schema/data.js";
import { nameList, namesFrom, shortName } from "./words/names.js";
import { counted } from "./words/numbers.js";

const MOST_NAMED = 5;

/** The points that hang together, the largest part first. */
function partsOf({ pointCount, neighbours = [] }: Instance): number[][] {
  const parents = Int32Array.from({ length: pointCount }, (_, point) => point);
  const rootOf = (point: number): number => {
    let at = point;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  };
  // Data that is not yet validated may name a point that it does not have.
  for (const [a, b] of neighbours) if (a < pointCount && b < pointCount) parents[rootOf(a)] = rootOf(b);
  const parts = new Map<number, number[]>();
  for (let point = 0; point < pointCount; point++)
    if (!parts.get(rootOf(point))?.push(point)) parts.set(rootOf(point), [point]);
  return [...parts.values()].sort((a, b) => b.length - a.length);
}

/** A sentence that names the islands, or `null` if there are none. */
export function describeIslands(data: Data): string | null {
  const instance = new Instance(data);
  const [, ...islands] = partsOf(instance);
  if (islands.length === 0) return null;
  const { point } = namesFrom(instance);
  const names = islands.map(([first, ...others], at) =>
    at < MOST_NAMED
      ? `${JSON.stringify(shortName(point(first)))}${others.length > 0 ? ` with ${counted(others.length, "other")}` : ""}`
      : "",
  );
  return `${counted(islands.length, "island")} ${islands.length === 1 ? "is" : "are"} cut off from the rest: ${nameList(names, MOST_NAMED)}.`;
}
