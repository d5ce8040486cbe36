/** Seeded covering problems. */
import type { Pair } from "../../shared/schema/data.js";
import type { Model } from "../../shared/schema/model.js";
import { Dice, several } from "../hunt/dice.js";
import { type BenchRequest, blobPoints } from "../instances.js";

export function evenPoints(points: number, side: number, seed: number): number[][] {
  return blobPoints({ points, blobs: 1, noise: 1, side, seed });
}

/** `sitesOf` has each point's sites. */
export function setCovering(openingCosts: number[], sitesOf: number[][]): BenchRequest {
  const pairs = sitesOf.flatMap((sites, point) => sites.map((site): Pair => [point, site, 0]));
  const sites = openingCosts.map((openingCost) => ({ openingCost }));
  return { data: { points: sitesOf.map(() => ({})), sites, pairs }, model: {} };
}

/** As Beasley drew those of the OR-Library: costs from 1 to 100, and each pair with the same chance. */
export function randomSets(points: number, sites: number, density: number, seed: number): BenchRequest {
  const dice = new Dice(seed);
  const all = several(sites, (site) => site);
  return setCovering(
    all.map(() => dice.whole(1, 100)),
    several(points, (point) => all.filter((site) => site === point || dice.chance(density))),
  );
}

/** Fifteen of a hundred sites for weighted customers, after Cordeau, Furini and Ljubić. */
export function customers(count: number, seed: number): BenchRequest {
  const dice = new Dice(seed);
  const points = evenPoints(count, 30, seed).map((coords) => ({ coords, weight: dice.whole(1, 100) }));
  return {
    data: { points, sites: evenPoints(100, 30, seed + 1000) },
    model: { goal: "coverage", maxCenters: 15, maxDistance: 4 },
  };
}

export function inBlobs(points: number, model: Model, seed: number): BenchRequest {
  return { data: { points: blobPoints({ points, blobs: 12, sigma: 5, noise: 0.02, seed }) }, model };
}

/** Towns whose sizes follow Zipf's law from rank 1, and that count both as weight and as demand. */
export function skewedTowns(count: number, seed: number, modelFor: (total: number) => Model): BenchRequest {
  const sizes = several(count, (rank) => Math.round(8e6 / (rank + 1) ** 0.78));
  const places = blobPoints({ points: count, blobs: 14, sigma: 4, noise: 0.2, seed });
  return {
    data: { points: places.map((coords, at) => ({ coords, demand: sizes[at], weight: sizes[at] })) },
    model: modelFor(sizes.reduce((total, size) => total + size)),
  };
}
