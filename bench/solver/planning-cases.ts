/** The goals and `minLoad`, on generated points. */
import type { Model } from "../../shared/schema/model.js";
import { type BenchRequest, blobPoints, seededRandom } from "../instances.js";
import type { Case } from "./case.js";

/** Blobs, or noise alone. The weights are heavy-tailed, as the sizes of towns are. */
function towns(count: number, noise: number, model: Model): BenchRequest {
  const random = seededRandom(count);
  const places = blobPoints({ points: count, blobs: 8, noise, seed: count });
  return {
    data: { points: places.map((coords) => ({ coords, weight: Math.round(1000 / (0.002 + random())) })) },
    model,
  };
}

function sizes(group: string, modelFor: (count: number) => Model): Case[] {
  return [300, 600, 1000].flatMap((count) =>
    [0.1, 1].map((noise) => ({
      name: `${group}, ${count} points ${noise < 1 ? "in blobs" : "spread evenly"}`,
      group,
      load: (): BenchRequest => towns(count, noise, modelFor(count)),
      textbook: true,
      quick: count === 300 && noise < 1,
    })),
  );
}

export function planningCases(): Case[] {
  const large = (name: string, blobs: number, side: number, noise: number): Case => ({
    name: `20 clusters of 400 to 600, ${name}`,
    group: "20 clusters of 400 to 600",
    load: (): BenchRequest => ({
      data: { points: blobPoints({ points: 1e4, blobs, side, noise, seed: 1 }) },
      model: { minCenters: 20, maxCenters: 20, minLoad: 400, capacity: 600 },
    }),
  });
  return [
    ...sizes("goal coverage", () => ({ goal: "coverage", maxCenters: 10, maxDistance: 14 })),
    ...sizes("goal centers", () => ({ goal: "centers", maxDistance: 14 })),
    ...sizes("goal centers for 90%", () => ({ goal: "centers", maxDistance: 14, minCoverage: 0.9 })),
    ...sizes("goal radius", () => ({ goal: "radius", maxCenters: 10 })),
    ...sizes("minLoad", (count) => ({ minCenters: 10, maxCenters: 10, minLoad: 0.09 * count })),
    large("10 blobs", 10, 100, 0.1),
    large("12 separate blobs", 12, 300, 0.02),
    large("spread evenly", 1, 100, 1),
  ];
}
