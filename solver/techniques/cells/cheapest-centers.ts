import type { Geometry } from "../../costs/geometry.js";
import { loadSiteRows } from "../../costs/kernel-sites.js";
import type { Workspace } from "../../engine/workspace.js";
import { allocate, copyIn, withScratch } from "../../kernels/memory.js";
import { chunksFor, runKernel, threadCount } from "../../kernels/threads.js";
import { sum } from "../../support/arrays.js";
import type { Cells } from "./cells.js";

/** The doubles of a thread's scratch space in assembly/centers.ts, apart from one for each center. */
const GROUP_ROOM = 1040;

/** By point. Costs include the price of the point's demand. */
export interface CheapestCenters {
  /** A position among the centers, or -1 if none may serve the point. */
  chosen: Int32Array;
  first: Float64Array;
  /** The cost at the next center. It may be too high where it is far above the first. */
  second: Float64Array;
}

/** `prices` are by site. The answer lasts as long as the scratch space in which this is called. */
export function cheapestCenters(
  workspace: Workspace,
  { metric, points: order }: Pick<Cells, "metric" | "points">,
  centers: number[],
  prices: Float64Array | null,
): CheapestCenters {
  const { pointCount, weight } = workspace.problem;
  const geometry = workspace.problem.geometry as Geometry;
  const found = [
    allocate(Int32Array, pointCount),
    allocate(Float64Array, pointCount),
    allocate(Float64Array, pointCount),
  ] as const;
  withScratch(() => {
    const rows = loadSiteRows(geometry, centers, prices);
    const [places, weights, demands] = [geometry.points, weight, workspace.prepared.demand].map((column) =>
      copyIn(Float64Array, column),
    );
    const inputs = [pointCount, copyIn(Int32Array, order), places, weights, demands, centers.length, rows] as const;
    const room = allocate(Float64Array, threadCount() * (GROUP_ROOM + centers.length));
    const chunks = chunksFor(2 * pointCount, 64);
    workspace.work += 6 * pointCount;
    workspace.work += sum(runKernel("rankCenters", chunks, chunks, ...metric, ...inputs, room, ...found));
  });
  return { chosen: found[0], first: found[1], second: found[2] };
}
