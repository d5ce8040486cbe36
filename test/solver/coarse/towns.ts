import { blobPoints, seededRandom } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import type { Tuning } from "../../../solver/support/params.js";
import { searchOf } from "../auto/run-auto.js";

/** Points in four blobs, in random order. Unequal demands are 1 to 3. */
export function townsFor(seed: number, count: number, unequal: boolean) {
  const random = seededRandom(seed);
  const points = blobPoints({ points: count, blobs: 4, side: 60, seed })
    .map((coords, at) => ({ coords, demand: unequal ? 1 + (at % 3) : 1, order: random() }))
    .sort((a, b) => a.order - b.order)
    .map(({ coords, demand }) => ({ coords, demand }));
  return { points };
}

/** Models with ten centers, by the total demand. */
export const MODELS = {
  "no capacity": () => ({ maxCenters: 10 }),
  "little spare capacity": (demand: number) => ({ maxCenters: 10, capacity: 0.103 * demand }),
  "a penalty": (demand: number) => ({ maxCenters: 10, capacity: 0.09 * demand, outlierPenalty: 25 }),
  "a number of outliers": (demand: number) => ({ maxCenters: 10, capacity: 0.103 * demand, maxOutliers: 80 }),
  "a least coverage": (demand: number) => ({ maxCenters: 10, capacity: 0.103 * demand, minCoverage: 0.95 }),
  "a least load": (demand: number) => ({ maxCenters: 10, minCenters: 10, minLoad: 0.09 * demand }),
};

export const workspaceOf = (request, tuning: Partial<Tuning> = {}) =>
  new Workspace(searchOf(request, { timeLimit: 1e6 }, { tabulatedPairs: 0, ...tuning }).search);
