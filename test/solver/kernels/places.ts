import { blobPoints, seededRandom } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import type { Tuning } from "../../../solver/support/params.js";
import { searchOf } from "../auto/run-auto.js";

const METRICS = ["euclidean", "sqeuclidean", "manhattan", "haversine"] as const;

/** Places in a knapsack's row, as in assembly/smoothed.ts. */
export const [VALUE, WEIGHT, ROW] = [4, 5, 6];

/** A few hundred places that vary with the seed in metric, axes, weights, demands, duplicates and limits. */
export function placesFor(seed: number, tuning: Partial<Tuning> = {}, more = {}) {
  const random = seededRandom(seed);
  const metric = METRICS[seed % 4];
  const axes = 1 + ((seed >> 2) % 3);
  const [count, side] = [101 + Math.floor(150 * random()), random() < 0.5 ? 8 : 80];
  const [weighted, unequal, rounded] = [random() < 0.5, random() < 0.5, random() < 0.2];
  const points = blobPoints({ points: count, blobs: 3, side: 80, seed }).map((place) => {
    const coords = [...place, 80 * random()].map(
      (value) => ((rounded ? Math.round(value / 8) * 8 : value) * side) / 80,
    );
    return {
      ...(metric === "haversine" ? { lat: coords[0] / 2, lon: 2 * coords[1] - 80 } : { coords: coords.slice(0, axes) }),
      weight: weighted ? Math.floor(5 * random()) : 1,
      demand: unequal ? 1 + Math.floor(4 * random()) : 1,
    };
  });
  const data = { points, metric };
  const { costs } = searchOf({ data, model: {} }).search.problem;
  const usual = points.reduce((total, _, at) => total + costs.distance(at, (at + 1) % count), 0) / count;
  const model = {
    maxCenters: 4,
    openingCost: random() < 0.5 ? usual : 0,
    outlierPenalty: usual,
    ...(random() < 0.7 && { capacity: 30 }),
    ...(random() < 0.3 && { maxDistance: usual / 3 }),
    ...more,
  };
  const workspace = new Workspace(
    searchOf({ data, model }, { timeLimit: 1e6 }, { tabulatedPairs: 0, leafSize: 2, ...tuning }).search,
  );
  const rewards = Float64Array.from(points, ({ weight }) => (0.2 + weight) * usual * 0.5 * random());
  return { workspace, problem: workspace.problem, prepared: workspace.prepared, random, usual, rewards };
}

export const total = (values: Iterable<number>) => [...values].reduce((sum, value) => sum + value, 0);

/** The error against the larger of the expected value and a unit. */
export const errorOf = (got: number, expected: number, unit: number) =>
  got === expected ? 0 : Math.abs(got - expected) / Math.max(unit, Math.abs(expected));
