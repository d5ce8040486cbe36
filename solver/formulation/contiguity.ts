/**
 * Contiguity, by separators: if every path from point i to site j passes through a set of points, then j serves i only
 * if it serves one of those. The model starts with each point's own neighbours as that set. The others are too many, so
 * they are added when a solution breaks them.
 */

import type { Adjacency } from "../model/adjacency.js";
import type { Columns } from "./columns.js";
import type { Draft } from "./limits.js";
import type { Exclusion } from "./rows.js";

function separation(columns: Columns, x: number, separator: Iterable<number>): Exclusion {
  const site = columns.pairs.site[x];
  const through = Array.from(separator, (point) => columns.columnOf(point, site)).filter((column) => column >= 0);
  return { columns: [x, ...through], values: [1, ...through.map(() => -1)], most: 0 };
}

export function writeContiguity({ rows, upper }: Draft, columns: Columns): void {
  const { adjacency, fixed } = columns.problem;
  if (!adjacency) return;
  columns.ofSite.forEach((xs, site) => {
    const own = columns.columnOf(site, site);
    if (own >= 0) rows.add(own);
    rows.add(columns.y(site), -1).equal(0);
    for (const x of xs) {
      const around = adjacency.of(columns.pairs.point[x]);
      if (x === own || around.includes(site)) continue;
      for (const through of separation(columns, x, around).columns.slice(1)) rows.add(through);
      rows.add(x, -1).atLeast(0);
    }
  });
  // A fixed point has no cost and no demand left, but it still takes its place on the map.
  fixed?.forEach((site, point) => {
    if (site < 0) return;
    for (const column of [...columns.ofPoint[point], columns.z(point)])
      if (column !== columns.columnOf(point, site)) upper[column] = 0;
  });
}

/** The points around a piece that face its center, and the points on the center's side of them. */
function separatorOf(adjacency: Adjacency, piece: number[], center: number): { fence: Set<number>; beyond: number[] } {
  const around = new Set(piece.flatMap((point) => [...adjacency.of(point)]));
  const fence = new Set<number>();
  const beyond = adjacency.reach(center, (point) => !(around.has(point) && fence.add(point)));
  return { fence, beyond };
}

/** Rows against each piece that is cut off from its center: for all its points, and for one of them at the other sites beyond. */
export function againstStrays(columns: Columns, assignment: Int32Array): Exclusion[] {
  const { adjacency } = columns.problem;
  return (adjacency?.strays(assignment) ?? []).flatMap((piece) => {
    const center = assignment[piece[0]];
    const { fence, beyond } = separatorOf(adjacency as Adjacency, piece, center);
    const xs = [
      ...piece.map((point) => columns.columnOf(point, center)),
      ...beyond.slice(1).map((site) => columns.columnOf(piece[0], site)),
    ];
    return xs.filter((x) => x >= 0).map((x) => separation(columns, x, fence));
  });
}
