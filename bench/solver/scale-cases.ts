/** Large inputs with 100 centers and little spare capacity. Each shape comes in every size. */
import { type BenchRequest, blobPoints, seededRandom } from "../instances.js";
import type { Case } from "./case.js";

const CENTERS = 100;
const SIZES = [50_000, 100_000, 200_000, 1_000_000];

const SHAPES: Record<string, (count: number) => BenchRequest> = {
  /** The capacity is 5% above the demand, and every point must be served. */
  uniform: (count) => ({
    data: { points: blobPoints({ points: count, blobs: 1, noise: 1, side: 1000, seed: 1 }) },
    model: { maxCenters: CENTERS, capacity: (1.05 * count) / CENTERS },
  }),
  /** The capacity equals the demand, and remote points may be outliers. */
  blobs: (count) => ({
    data: { points: blobPoints({ points: count, blobs: 20, side: 200, seed: 1 }) },
    model: { maxCenters: CENTERS, capacity: count / CENTERS, openingCost: 100, outlierPenalty: 20 },
  }),
  /** Places on the globe with demands of 1 to 9. The capacity is 3% above the demand, and 1% may be outliers. */
  orders: (count) => {
    const random = seededRandom(2);
    const points = blobPoints({ points: count, blobs: 30, side: 200, seed: 2 }).map(([x, y]) => ({
      lat: 35 + y / 20,
      lon: x / 10 - 100,
      demand: 1 + Math.floor(9 * random()),
    }));
    return {
      data: { points },
      model: { maxCenters: CENTERS, capacity: (1.03 * 5 * count) / CENTERS, maxOutliers: count / 100 },
    };
  },
};

export const SCALE_SHAPES: string[] = Object.keys(SHAPES);

export function scaleName(shape: string, count: number): string {
  return `${shape}, ${count.toLocaleString("en")} points`;
}

export function scaleCases(): Case[] {
  return Object.entries(SHAPES).flatMap(([shape, load]) =>
    SIZES.map((count) => ({ name: scaleName(shape, count), group: "scale", load: () => load(count) })),
  );
}
